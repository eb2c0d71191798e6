"""A range of entries in pages that meet exactly, so that none is lost and none comes twice."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import repeat
from operator import contains, itemgetter
from typing import Any, NamedTuple

from logview.loki.connection import Connection, LokiError
from logview.parse.times.stamps import DAY

LONGEST_RANGE = 30 * DAY  # of one request
LINE_KEY, SOURCE_KEY = "logview_line", "logview_source"  # the metadata of a pushed entry

_FIRST_LIMIT, _HIGHEST_LIMIT, _GROWTH = 100, 5000, 10
_PAGE_BYTES, _MOST_BYTES = 2_000_000, 3_600_000  # Loki never delivers an answer over 4 MiB
_ENTRY_BYTES = 50  # beside its line and metadata
_SERVER_LIMIT = re.compile(r"max entries limit.*\(\d+ > (\d+)\)")
_TOO_LARGE = "message larger than max"  # when Loki says so at all
_NO_METADATA: dict[str, str] = {}


class Entry(NamedTuple):
    time: int
    line: str
    labels: dict[str, str]
    metadata: dict[str, str]


_new_entry = partial(tuple.__new__, Entry)  # spares a call in Python for each
_time = itemgetter(0)


def between(entries: list[Entry], start: int, end: int) -> list[Entry]:
    """Of entries in order, those from `start` up to but not including `end`."""
    return entries[bisect_left(entries, start, key=_time) : bisect_left(entries, end, key=_time)]


class EntryPage(NamedTuple):
    """Every entry from `start` up to but not including `end`, oldest first."""

    entries: list[Entry]
    start: int
    end: int


class Pager:
    """It learns how many entries fit into an answer. `warn` hears of entries that it cannot get."""

    def __init__(
        self, connection: Connection, warn: Callable[[str], None], most: int = _HIGHEST_LIMIT
    ) -> None:
        self._connection, self._most = connection, most
        self._warn = cache(warn)  # following reads a nanosecond many times
        self._limit, self._growth, self._highest = _FIRST_LIMIT, _GROWTH, _HIGHEST_LIMIT

    def pages(self, logql: str, start: int, end: int) -> Iterator[EntryPage]:
        while start < end:
            yield (page := self.page(logql, start, end, True))
            start = page.end

    def page(self, logql: str, start: int, end: int, forward: bool) -> EntryPage:
        """From one end of the range. The nanosecond at which an answer stops is left for later."""
        start, end = _within_one_request(start, end, forward)
        entries, is_full = self._connection.retrying(
            partial(self._sized_answer, logql, start, end, forward)
        )
        if not is_full:
            return EntryPage(entries, start, end)
        edge = entries[-1 if forward else 0].time
        whole = between(entries, start, edge) if forward else between(entries, edge + 1, end)
        if not whole:
            whole = self._nanosecond(logql, edge, entries)
            edge += 1 if forward else -1
        return EntryPage(whole, start, edge) if forward else EntryPage(whole, edge + 1, end)

    def newest(self, logql: str, start: int, end: int, limit: int) -> list[Entry]:
        """Up to `limit` entries, for a look at what is there."""
        entries: list[Entry] = []
        while start < end and not entries:
            first, _ = _within_one_request(start, end, False)
            entries, end = self._answer(logql, first, end, False, limit), first
        return entries

    def _sized_answer(
        self, logql: str, start: int, end: int, forward: bool
    ) -> tuple[list[Entry], bool]:
        limit = min(self._limit, self._highest, self._most)
        try:
            entries = self._answer(logql, start, end, forward, limit)
        except LokiError as error:
            if (allowed := _SERVER_LIMIT.search(error.words)) and 0 < int(allowed[1]) < limit:
                self._highest = int(allowed[1])
                return self._sized_answer(logql, start, end, forward)
            if error.may_pass and error.status != 429:  # which is how too large an answer fails
                self._limit, self._growth = max(1, limit // 8), 2
                if limit > 1 and _TOO_LARGE in error.words:
                    return self._sized_answer(logql, start, end, forward)
            raise
        if len(entries) >= min(limit, _FIRST_LIMIT):
            self._limit = min(limit * self._growth, _fitting(entries, _PAGE_BYTES))
        return entries, len(entries) >= limit

    def _nanosecond(self, logql: str, time: int, entries: list[Entry]) -> list[Entry]:
        """All entries of a nanosecond that has filled a page. Only a higher limit gets them."""
        limit = len(entries)
        while len(entries) >= limit:
            if limit >= (most := min(self._highest, _fitting(entries, _MOST_BYTES))):
                self._warn(
                    f"lines may be missing: Loki gives at most {limit:,} with the stamp {time}; "
                    "narrow the selector"
                )
                break
            limit = min(most, limit * _GROWTH)
            try:
                ask = partial(self._answer, logql, time, time + 1, True, limit)
                entries = self._connection.retrying(ask)
            except LokiError as error:
                allowed = _SERVER_LIMIT.search(error.words)
                if not allowed or int(allowed[1]) >= limit:
                    raise
                self._highest, limit = int(allowed[1]), len(entries)
        return entries

    def _answer(self, logql: str, start: int, end: int, forward: bool, limit: int) -> list[Entry]:
        direction = "forward" if forward else "backward"
        data = self._connection.get(
            "query_range", query=logql, start=start, end=end, limit=limit, direction=direction
        )
        try:
            entries = _entries(data["result"], forward)
        except (TypeError, KeyError, ValueError, AttributeError):
            raise LokiError("the answer holds no log lines: is this a stream selector?") from None
        if entries and not start <= entries[0].time <= entries[-1].time < end:
            raise LokiError("the answer holds lines from outside the range that was asked for")
        return entries


def _within_one_request(start: int, end: int, forward: bool) -> tuple[int, int]:
    if forward:
        return start, min(end, start + LONGEST_RANGE)
    return max(start, end - LONGEST_RANGE), end


def _fitting(sample: list[Entry], room: int) -> int:
    """How many entries like these there is room for."""
    line_bytes = len("".join(map(itemgetter(1), sample)).encode()) // len(sample)
    return max(1, room // (line_bytes + len(str(sample[-1].metadata)) + _ENTRY_BYTES))


def _entries(streams: list[dict[str, Any]], forward: bool) -> list[Entry]:
    """In an order that is the same whichever way they were asked for."""
    entries: list[Entry] = []
    were_pushed = False
    for stream in sorted(streams, key=lambda stream: sorted(stream["stream"].items())):
        values = stream["values"] if forward else stream["values"][::-1]
        times, lines = map(int, map(itemgetter(0), values)), map(itemgetter(1), values)
        metadata = list(map(_metadata, values))
        entries += map(_new_entry, zip(times, lines, repeat(stream["stream"]), metadata))
        were_pushed |= any(map(contains, metadata, repeat(LINE_KEY)))
    entries.sort(key=_time_and_line if were_pushed else _time)
    return entries


def _metadata(value: list[Any]) -> dict[str, str]:
    kinds = value[2] if len(value) > 2 else {}
    own: dict[str, str] = kinds.get("structuredMetadata", _NO_METADATA)
    return own | kinds["parsed"] if "parsed" in kinds else own


def _time_and_line(entry: Entry) -> tuple[int, str, int, str]:
    """Lines of one second went to a stream for each level, and come back in their own order."""
    number = entry.metadata.get(LINE_KEY, "")
    return entry.time, entry.metadata.get(SOURCE_KEY, ""), len(number), number
