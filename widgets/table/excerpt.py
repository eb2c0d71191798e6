"""Keeping a match in sight when it lies deep in a long line."""

from collections.abc import Sequence

from rich.style import Style

from logview.query.query import Query
from logview.widgets.line import Line

_LEAD = 12  # characters shown before the match


def _first_match(query: Query, text: str) -> tuple[int, int] | None:
    return next(query.highlights(text), None)


def with_match_in_sight(
    line: Line, texts: Sequence[str], queries: Sequence[Query], room: int, dim: Style
) -> Line:
    """The line as it is, or its start and then the part of one of `texts` that matches."""
    shown = line.head(room - 1).text
    for query in queries:
        if _first_match(query, shown):
            return line
        for text in texts:
            if match := _first_match(query, text):
                spare = room - line.hang - (match[1] - match[0])
                lead = max(0, min(_LEAD, spare // 4))
                excerpt = text[max(0, match[0] - lead) : match[0] + room].replace("\n", " ")
                head = line.head(line.hang + max(0, min(spare // 2, room // 2)))
                return head.add(" …", dim).add(excerpt)
    return line
