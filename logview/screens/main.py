"""The main screen: it takes keys and pointing to what they do."""

from collections.abc import Sequence
from inspect import isawaitable
from typing import ClassVar

from textual.binding import BindingType
from textual.widgets import Input

from logview.query import editing
from logview.query.fields import TIME_FIELDS
from logview.screens import actions, openers
from logview.screens.commands import COMMANDS, GROUPS
from logview.screens.keymap import Keymap
from logview.screens.panes import Panes
from logview.store.browser import Browser
from logview.store.view.order import END
from logview.widgets.detail import Fields
from logview.widgets.facets import Facets
from logview.widgets.filter_bar import FilterBar
from logview.widgets.keys import is_own_key, keys
from logview.widgets.table.table import Table
from logview.widgets.timeline import Timeline

_WITHOUT_CURSOR = {"back", "quit", "help", "filter", "level", "warnings", "redact"}


class MainScreen(Panes):
    def on_mount(self) -> None:
        if not self.browser.intake.sources:
            self.call_later(openers.picker, self)

    def on_screen_resume(self) -> None:
        self.call_later(openers.label_picker, self)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """A key is the focused pane's before it is the screen's."""
        if action != "key" or self.focused is None:
            return True
        return not (isinstance(self.focused, Input) or is_own_key(self.focused, str(parameters[0])))

    async def action_key(self, key: str, name: str) -> None:
        await self.action_command(name)

    async def action_command(self, name: str) -> None:
        if name not in _WITHOUT_CURSOR:
            await self.browser.arrive()
        if isawaitable(pending := COMMANDS[name].run(self)):
            await pending
        self.browser.ring.updates.notify()
        self.paint()

    def on_filter_bar_changed(self) -> None:
        self.app.call_later(self._filter_as_typed)  # behind waiting keys: one search for a burst

    def _filter_as_typed(self) -> None:
        if self.focused is self.filter_bar.field:
            self.browser.set_filter(self.filter_bar.field.value)

    def on_filter_bar_left(self, message: FilterBar.Left) -> None:
        self.browser.set_filter(message.text)
        if not self.browser.error:
            actions.remember_filter(self, message.text)
        self.set_focus(self.table)

    def on_table_scrolled(self, message: Table.Scrolled) -> None:
        actions.scroll(self, message.rows)

    def on_table_pointed(self, message: Table.Pointed) -> None:
        if message.extends and not self.browser.selection.start:
            actions.toggle_range(self)
        self.browser.go(message.place)
        if message.opens and message.place != END:
            self.toggle_detail()

    def on_table_header_clicked(self, message: Table.HeaderClicked) -> None:
        actions.filter_column(self, message.name)

    def on_timeline_pointed(self, message: Timeline.Pointed) -> None:
        self.browser.go_to_time(message.moment)

    def on_timeline_narrowed(self, message: Timeline.Narrowed) -> None:
        text = editing.without(self.browser.view.query.text, TIME_FIELDS)
        for sign, moment in zip((">=", "<"), message.times or (), strict=False):
            text = editing.limit_time(text, sign, moment)
        self.browser.set_filter(text)
        self.set_focus(self.table)

    def on_facets_toggled(self, message: Facets.Toggled) -> None:
        self.facet_counts.toggle(message.name, message.value, message.exclude)

    def on_facets_asked(self) -> None:
        self.app.call_later(openers.field, self, self.show_facet)

    def on_facets_dropped(self, message: Facets.Dropped) -> None:
        self.facet_counts.drop(message.name)
        self.browser.ring.updates.notify()

    def on_fields_used(self, message: Fields.Used) -> None:
        actions.use_field(self, message.name, message.how)
        self.browser.ring.updates.notify()


def main_screen(browser: Browser, columns: Sequence[str]) -> MainScreen:
    """Textual takes a screen's keys from its class, and ours depend on the config file."""
    keymap = Keymap(GROUPS, browser.readers.config)
    pairs = [(key, f"key({key!r}, {name!r})") for name, own in keymap.keys.items() for key in own]

    class BoundScreen(MainScreen):
        BINDINGS: ClassVar[list[BindingType]] = keys(*pairs)

    return BoundScreen(browser, columns, keymap)
