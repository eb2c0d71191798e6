"""Keeping a match in sight when it lies deep in a long line."""

from collections.abc import Sequence

from rich.cells import cell_len
from rich.style import Style

from logview.query.query import Query
from logview.widgets.line import Line

_LEAD = 12  # characters before the match, where there is room
_CUT = " …"


def with_match_in_sight(
    line: Line, texts: Sequence[str], queries: Sequence[Query], room: int, dim: Style
) -> Line:
    """The line as it is, or its start and then the part of one of `texts` that matches.

    The first of `texts` is what the line shows after its hanging indent.
    """
    shown = line.head(room - 1).text
    for query in queries:
        if _first_match(query, shown):
            return line
        for text in texts:
            if match := _first_match(query, text):
                return _around(line, texts[0], text, match, room, dim)
    return line


def _around(
    line: Line, opening: str, text: str, match: tuple[int, int], room: int, dim: Style
) -> Line:
    """A short opening stays whole, and a long one gets half of the room that the match leaves."""
    start, end = match
    spare = max(0, room - line.hang - len(_CUT) - cell_len(text[start:end][:room]) - 1)
    whole = cell_len(opening[:room])
    kept = whole if whole <= spare else spare // 2
    after = cell_len(text[end : end + room])
    lead = max(min(_LEAD, (spare - kept) // 3), spare - kept - after)
    before = text[max(0, start - lead) : start]
    while cell_len(before) > lead:  # wide characters
        before = before[1:]
    excerpt = (before + text[start : start + room]).replace("\n", " ")
    return line.head(line.hang + kept).add(_CUT, dim).add(excerpt)


def _first_match(query: Query, text: str) -> tuple[int, int] | None:
    """A field's value is no reason to cut a message short."""
    return next(query.highlights(text, of_fields=False), None)
