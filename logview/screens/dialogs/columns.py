"""Choosing the table's columns, and choosing a field."""

from typing import Any, ClassVar

from textual.binding import BindingType

from logview.event import Event
from logview.query.completion import field_names
from logview.query.fields import as_text, value_of
from logview.screens.dialogs.dialog import CLOSE, Dialog, LiveDialog
from logview.store.browser import Browser
from logview.widgets.bar import Hint
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line, fit
from logview.widgets.table.columns import GAP, Columns

_OWN = ("time", "level", "service", "source", "message", "format", "line")
_NAME = 30
_NARROWEST = 3


def _examples(events: list[Event]) -> dict[str, str]:
    """The fields that these events have, each with one of its values."""
    examples = {}
    for name in (*_OWN, *field_names(events)[:300]):
        values = (value_of(event, name) for event in events if name != "time")
        examples[name] = as_text(next((value for value in values if value is not None), ""))[:80]
    return examples


class ColumnsDialog(LiveDialog[str]):
    """It edits the columns in place, and returns one to filter by."""

    BINDINGS: ClassVar[list[BindingType]] = keys(
        *(("c", "close"), ("space", "switch"), ("a", "ask"), ("f,slash", "filter"), ("r", "reset")),
        *(("K,shift+up", "reorder(-1)"), ("J,shift+down", "reorder(1)")),
        *(("minus,left", "resize(-2)"), ("plus,right", "resize(2)")),
    )
    DEFAULT_CLASSES = "medium"
    HEADING = "Columns"
    HINTS = (
        *(Hint("space", "show"), Hint("K", "up"), Hint("J", "down"), Hint("plus", "wider")),
        *(Hint("f", "filter"), Hint("a", "add"), Hint("r", "reset"), CLOSE),
    )

    def __init__(self, browser: Browser, columns: Columns) -> None:
        super().__init__(browser)
        self._columns, self._examples = columns, _examples(browser.sample())
        self.listing.chooses_on_click = True

    def lines(self) -> list[Line]:
        shown, lines = self._columns.listed, []
        for name in dict.fromkeys((*shown, *self._examples)):
            width = self._columns.fixed.get(name, "") if name in shown else ""
            line = Line(value=name).add("✓ " if name in shown else "  ", self.palette.good)
            line.add(f"{fit(name, _NAME)} {width:>3}  ")
            lines.append(line.add(self._examples.get(name, ""), self.palette.dim))
        gap = Line(value=GAP).add("✓ " if self._columns.gap else "  ", self.palette.good)
        gap.add(fit("gap", _NAME + 6)).add("the time since the row above", self.palette.dim)
        return [*lines[: len(shown)], gap, *lines[len(shown) :]]

    def choose(self, name: str) -> None:
        if name == GAP:
            self._columns.switch("gap")
        elif name not in self._columns.listed:
            self._columns.add(name)
        elif len(self._columns.listed) > 1:
            self._columns.editable().remove(name)
            self._examples.setdefault(name, "")
        self._changed()

    def action_switch(self) -> None:
        self.choose(self.listing.value)

    def action_reorder(self, step: int) -> None:
        shown, name = self._columns.editable(), self.listing.value
        if name in shown:
            index = shown.index(name)
            shown.insert(max(0, index + step), shown.pop(index))
            self._changed()

    def action_resize(self, step: int) -> None:
        columns, name = self._columns, self.listing.value
        if name in columns.listed:
            width = columns.fixed.get(name) or columns.widths.get(name, 10)
            columns.fixed[name] = max(_NARROWEST, width + step)
            self._changed()

    def action_reset(self) -> None:
        self._columns.reset(self.browser.readers.config.columns)
        self._changed()

    def action_filter(self) -> None:
        self.finish(self.listing.value)

    async def action_ask(self) -> None:
        await FieldChooser(self.browser.sample()).open(self, self._add)

    def _add(self, name: str) -> None:
        self._columns.add(name)
        self._changed()

    def _changed(self) -> None:
        self.paint()
        self.browser.ring.updates.notify()


class FieldChooser(Dialog[str]):
    DEFAULT_CLASSES = "medium"
    HEADING = "Which field?"
    HINTS = (Hint("enter", "choose"), CLOSE)

    def __init__(self, events: list[Event]) -> None:
        super().__init__()
        self._examples = _examples(events)
        self.prompt = Prompt("> ", placeholder="type any field's name")

    def lines(self) -> list[Line]:
        names = [n for n in self._examples if self.typed.lower() in n.lower() and n != "time"]
        names.sort(key=lambda name: (name != self.typed, name in _OWN))
        names += [self.typed] * bool(self.typed and self.typed not in names)
        return [
            Line(f"{fit(name, _NAME)}  ", value=name).add(
                self._examples.get(name, ""), self.palette.dim
            )
            for name in names
        ]

    def on_input_changed(self) -> None:
        self.listing.show(self.lines(), keep_place=False)

    def choose(self, name: Any) -> None:
        self.finish(name)
