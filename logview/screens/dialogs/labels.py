"""Choosing the streams of a Loki by their labels."""

from typing import ClassVar

from textual.binding import BindingType
from textual.widget import Widget

from logview.loki.logql import selector_of
from logview.loki.source import LokiSource
from logview.screens.dialogs.dialog import Dialog
from logview.sources.base import Source
from logview.store.work import in_daemon_thread
from logview.widgets.bar import Hint
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line

_MOST_SHOWN = 500


async def pick_labels(over: Widget, source: Source) -> None:
    if isinstance(source, LokiSource):
        await LabelPicker(source).open(over, source.select)


class LabelPicker(Dialog[str]):
    """It lists the labels, and then the values of one. Its result is a selector."""

    BINDINGS: ClassVar[list[BindingType]] = keys(("tab", "mark"))
    HINTS = (Hint("enter", "choose"), Hint("tab", "mark several"), Hint("escape", "back"))

    def __init__(self, source: LokiSource) -> None:
        super().__init__()
        self.prompt = Prompt("> ", placeholder='type to narrow, or a selector such as {app="shop"}')
        self._source = source
        self._label = ""  # whose values are listed
        self._marked: dict[str, list[str]] = {}
        self._names: list[str] | None = None  # until they have come
        self._error = ""

    def on_mount(self) -> None:
        self._list("")

    def heading(self) -> str:
        return f"Which {self._label or 'label'}? These are on {self._source.name}"

    def lines(self) -> list[Line]:
        if self.typed.startswith("{"):
            return [self.said("Enter opens this selector.")]
        if self._error or self._names is None:
            return [self.said(self._error or "Asking…", bool(self._error))]
        marked = self._marked.get(self._label, [])
        names = [name for name in self._names if self.typed.casefold() in name.casefold()]
        lines = [
            Line(value=name).add("✓ " if name in marked else "  ", self.palette.good).add(name)
            for name in names[:_MOST_SHOWN]
        ]
        if len(names) > _MOST_SHOWN:
            lines.append(self.said(f"  and {len(names) - _MOST_SHOWN:,} more: type to narrow"))
        if self._names and not (self._label or self.typed):
            selector = selector_of(self._marked)
            row = Line(value=selector).add(f"  open {selector}", self.palette.bold)
            lines.insert(0 if self._marked else len(lines), row)
        return lines or [self.said("None has this text." if self._names else "Loki lists none.")]

    def action_mark(self) -> None:
        if self._label and (value := self.listing.value):
            marked = self._marked.pop(self._label, [])
            marked = [each for each in marked if each != value] + [value] * (value not in marked)
            self._marked |= {self._label: marked} if marked else {}
            self.listing.action_move(1)
            self.paint()

    def choose(self, value: str | None) -> None:
        if self.typed.startswith("{"):
            self.finish(self.typed)
        elif value and self._label:
            self.finish(selector_of({self._label: [value]} | self._marked))
        elif value and value.startswith("{"):
            self.finish(value)
        else:
            self._list(value or self._label)  # after a failure, this asks again

    def action_close(self) -> None:
        if self._label:
            self._list("")
        else:
            super().action_close()

    def _list(self, label: str) -> None:
        self._label, self._names, self._error = label, None, ""
        if self.prompt:
            self.prompt.field.clear()
        self.paint()
        self.run_worker(self._fetch(label), exclusive=True)

    async def _fetch(self, label: str) -> None:
        others = {name: values for name, values in self._marked.items() if name != label}
        try:
            among = selector_of(others) if others else ""
            self._names = await in_daemon_thread(self._source.names, label, among)
        except OSError as error:
            self._error = str(error)
        self.paint()
