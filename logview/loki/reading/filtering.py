"""Reading through a line filter, without losing the other lines of a trace."""

from collections.abc import Iterator

from logview.loki.reading.folding import NEAR, folds
from logview.loki.reading.paging import Entry, EntryPage, Pager, between


def with_traces(
    pager: Pager, selector: str, logql: str, start: int, end: int
) -> Iterator[EntryPage]:
    """What `logql` passes, and every entry near one that folds, so that traces are whole."""
    if logql == selector:
        yield from pager.pages(selector, start, end)
        return
    held: list[Entry] = []
    for page in pager.pages(logql, start, end):
        held += page.entries
        for first, last in _surroundings(page.entries):
            if start < first:
                yield _part(held, start, first)
            yield from pager.pages(selector, max(start, first), min(end, last))
            start = max(start, last)
        # An entry of the next page may fold, and need the end of this one read again.
        settled = end if page.end == end else max(page.start, page.end - NEAR)
        if start < settled:
            yield _part(held, start, settled)
            start = settled
        held = between(held, start, end)


def _part(entries: list[Entry], start: int, end: int) -> EntryPage:
    return EntryPage(between(entries, start, end), start, end)


def _surroundings(entries: list[Entry]) -> list[tuple[int, int]]:
    ranges: list[tuple[int, int]] = []
    for moment in (entry.time for entry in entries if folds(entry.line)):
        is_close = ranges and moment - ranges[-1][1] < 4 * NEAR  # one request will do for both
        ranges.append((ranges.pop()[0] if is_close else moment - NEAR, moment + NEAR + 1))
    return ranges
