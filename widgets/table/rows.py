"""From an event to the rows of the screen that show it."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

from rich.segment import Segment
from rich.style import Style

from logview.query.query import Query
from logview.widgets.line import Line, filled
from logview.widgets.palette import Palette
from logview.widgets.table.columns import Columns, Entry
from logview.widgets.table.excerpt import with_match_in_sight

_MOST_WRAPPED = 12  # rows for one event
_MOST_PAINTED = 100  # matches of a query in one line


class Look(NamedTuple):
    """While this stays equal, an entry is drawn the same."""

    columns: object
    palette: Palette
    room: int
    wrap: bool
    sought: Sequence[Query]
    keeps_match_in_sight: bool


class Drawn:
    """An entry's line, and the rows that were last made of it."""

    def __init__(self, entry: Entry, columns: Columns, look: Look) -> None:
        self.entry, self._look = entry, look
        self._rows: dict[int, tuple[int, Style, list[Segment]]] = {}
        event, palette, line = entry.event, look.palette, columns.row(entry, look.palette)
        self.width = line.width  # before anything is left out for a match
        if entry.is_context:
            kept = (span for span in line.spans if span[2] in (palette.badge, palette.silence))
            line.spans = [(0, len(line.text), palette.dim), *kept]
        if look.keeps_match_in_sight:
            room = look.room * (_MOST_WRAPPED // 2 if look.wrap else 1)
            texts = (event.raw,) if columns.raw else (event.message, event.raw)
            line = with_match_in_sight(line, texts, look.sought, room, palette.dim)
        colours = [(each.query, palette.highlight(each.colour)) for each in entry.highlights]
        _paint(line, [*colours, *((query, palette.match) for query in look.sought)])
        self._line = line
        self.parts = line.rows(look.room)[:_MOST_WRAPPED] if look.wrap else [(0, len(line.text))]

    def row(self, number: int, left: int, style: Style) -> list[Segment]:
        if self._rows.get(number, ())[:2] != (left, style):
            (start, end), room = self.parts[number], self._look.room
            if self._look.wrap:
                segments = self._line.segments(start, end, start and self._line.hang)
            else:
                segments = self._line.window(left, room)
            self._rows[number] = left, style, filled(segments, room, style)
        return self._rows[number][2]


def _paint(line: Line, styles: Iterable[tuple[Query, Style]]) -> None:
    for query, style in styles:
        line.paint(islice(query.highlights(line.text), _MOST_PAINTED), style)
