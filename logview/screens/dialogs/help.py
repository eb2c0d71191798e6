"""Help: every key, and the query language."""

from itertools import zip_longest
from typing import ClassVar

from textual.binding import BindingType

from logview.screens.dialogs.dialog import CLOSE, Dialog
from logview.screens.keymap import Keymap
from logview.widgets.bar import Hint
from logview.widgets.keys import keys
from logview.widgets.line import Line, fit

_ORDER = ("Narrow", "Understand", "Count", "Watch", "Move", "Share", "Read", "Look")
_QUERIES = (
    ('timeout  "no route"', "text, in any letter case"),
    (r"/5\d\d/", "a regular expression"),
    ("service:auth,bill*", "a field is any of these"),
    ("level>=warn  duration>1.5s", "comparisons; also  user!=bob  path~^/api"),
    ("time>=15m  time<14:30", "a time or an age"),
    ("has:_parse_warn  has:_mark", "the field is there; the event is marked"),
    ("a b   a or b   -a   (a or b) c", "and, or, not, grouping"),
    ("status method path ip host pid", "short names for every format; also trace, duration"),
)
_COLUMN = 37


class Help(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = keys(("question_mark", "close"))
    HEADING = "Help"
    HINTS = (Hint("pagedown", "more"), CLOSE)

    def __init__(self, keymap: Keymap) -> None:
        super().__init__()
        self._keymap = keymap

    def lines(self) -> list[Line]:
        across = max(1, (self.room + 1) // _COLUMN)
        columns: list[list[Line]] = [[] for _ in range(across)]
        for name in _ORDER:
            min(columns, key=len).extend((*self._group(name), Line()))
        lines = []
        for cells in zip_longest(*columns, fillvalue=Line()):
            lines.append(Line())
            for cell in cells:
                lines[-1].extend(cell).add(" " * (_COLUMN - cell.width))
        lines.append(Line().add("Filters", self.palette.bold))
        lines += (Line().add(fit(q, 32), self.palette.accent).add(text) for q, text in _QUERIES)
        return [*lines, Line(), self.said("Ctrl+P finds any command. Shift and drag selects text.")]

    def _group(self, name: str) -> list[Line]:
        lines = [Line().add(name, self.palette.bold)]
        for command in self._keymap.groups[name]:
            labels = self._keymap.labels(command.id) or ["^p"]  # the palette still has it
            label = " ".join(labels) if len(" ".join(labels)) < 6 else labels[0]
            lines.append(Line().add(f"{label:7}", self.palette.accent).add(command.title))
        return lines
