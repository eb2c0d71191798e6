"""A selector's older lines, which the viewer asks for by time."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from logview.loki import logql
from logview.loki.connection import Connection, LokiError
from logview.loki.reading.counting import Counts
from logview.loki.reading.folding import NEAR, Folding
from logview.loki.reading.paging import EntryPage, Pager, between
from logview.parse.reader import Reader
from logview.parse.times.stamps import DAY
from logview.query.query import Query
from logview.sources.base import Excerpt

_EXCERPT_ENTRIES, _HITS = 2000, 100
_REACH = DAY // 4


class LokiHistory:
    """Any thread may call it. `sent` hears of the LogQL of each search."""

    start = end = 0

    def __init__(
        self,
        connection: Connection,
        selector: str,
        reader: Reader,
        query_of: Callable[[str], Query],
        warn: Callable[[str], None],
        sent: Callable[[str], None],
    ) -> None:
        self._name, self._selector, self._reader = connection.address.name, selector, reader
        self._query_of, self._sent = query_of, sent
        self._pager = Pager(connection, warn, _EXCERPT_ENTRIES)
        self._searcher, self._last_hits = Pager(connection, warn, _HITS), ("", EntryPage([], 0, 0))
        self._counts = Counts(connection, Pager(connection, warn), selector, reader.copy())
        self._folding = Folding(reader.copy())
        self._reading, self._counting = threading.Lock(), threading.Lock()

    def leave_newest(self, since: int) -> None:
        """End before the newest few hundred lines since this time, which are to come live."""
        for _ in range(2):  # the first page is small, to learn how long the lines are
            if since < self.end:
                page = self._pager.page(self._selector, since, self.end, False)
                self.end = self._folding.excerpt(page, since, self.end).start

    def read(self, start: int, end: int, forward: bool) -> Excerpt:
        with self._turn(self._reading):
            first = start if forward else self._nearest_start(start, end)
            page = self._pager.page(self._selector, first, end, forward)
            return self._folding.excerpt(page, start, end)

    def skip(self, start: int, end: int, forward: bool, query: str) -> int | None:
        term = self._query_of(query).term
        start, end = logql.within(term, start, end)
        self._sent(narrowed := logql.narrowed(self._selector, term, self._reader))
        if narrowed == self._selector or start >= end:
            return None if start >= end else start if forward else end - 1
        page = self._hits(narrowed, start, end, forward)
        if hits := between(page.entries, start, end):  # with room for the rest of a trace
            return (
                max(start, hits[0].time - NEAR) if forward else min(end - 1, hits[-1].time + NEAR)
            )
        beyond = page.end if forward else page.start - 1
        return beyond if start <= beyond < end else None

    def volume(self, start: int, end: int, step: int, query: str) -> dict[int, int] | None:
        with self._turn(self._counting):
            return self._counts.over_time(start, end, step, self._query_of(query))

    def counts(self, field: str, start: int, end: int, query: str) -> Counter[str] | None:
        parsed = self._query_of(query)
        start, end = logql.within(parsed.term, start, end)
        with self._turn(self._counting):
            return self._counts.by_label(field, start, end, parsed)

    def _hits(self, narrowed: str, start: int, end: int, forward: bool) -> EntryPage:
        """Loki searches the whole range however few are wanted, so a page of them is kept."""
        asked, page = self._last_hits
        if asked != narrowed or not page.start <= (start if forward else end - 1) < page.end:
            first = start if forward else self._nearest_start(start, end)
            with self._turn(nullcontext()):  # a search that was given up must hold up nothing
                page = self._searcher.page(narrowed, first, end, forward)
            self._last_hits = narrowed, page
        return page

    def _nearest_start(self, start: int, end: int) -> int:
        """Loki works through a long range by the hour, so the near past is asked for first."""
        return max(start, end - _REACH - 8 * (self.end - end))

    @contextmanager
    def _turn(self, lock: AbstractContextManager[object]) -> Iterator[None]:
        with lock:
            try:
                yield
            except LokiError as error:
                raise OSError(f"{self._name}: {error}") from None
