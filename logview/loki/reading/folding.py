"""Entries as lines for the parser, one a record, with each stream's traces put together.

An entry is a record by itself, unless it is near an indented one of its stream. There the parser
says which belong together. So a filter can tell from the entries alone where it must let all pass.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import NamedTuple

from logview.loki.connection import LokiError
from logview.loki.reading.envelopes import SHARD, envelopes
from logview.loki.reading.paging import Entry, EntryPage, between
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.parse.times.stamps import SECOND
from logview.sources.base import Excerpt

# In what RE2 and Python share: an indented line or a numbered frame, bare or as a container
# runtime wraps it, and the pieces of a line that the runtime split.
FOLDS = r'^(?:[ \t]|#\d|\d\S+ std(?:out|err) (?:P|F [ \t])|\{"log":"(?: |\\t))'
NEAR = 2 * SECOND

_NEAR_ENTRIES = 8
folds = re.compile(FOLDS, re.ASCII).match


class _Joined(NamedTuple):
    records: list[Entry]  # in order; one of several entries is its first, with the lines of all
    spans: list[tuple[int, int]]  # of each such, the times of its first and its last entry


class Folding:
    def __init__(self, reader: Reader) -> None:
        self._reader = reader

    def lines(self, pages: Iterable[EntryPage]) -> Iterator[bytes]:
        """Pages that follow one another. The end of each waits for the next, which may go on."""
        held: list[Entry] = []
        try:
            for page in pages:
                entries = held + page.entries
                records, spans = self._joined(entries)
                cut = _safe_cut(spans, max(page.start, page.end - NEAR), page.start, False)
                held = between(entries, cut, page.end)
                yield self._written(between(records, 0, cut))
        except LokiError:  # what has come is not lost with what has not
            yield self._written(self._joined(held).records)
            raise
        yield self._written(self._joined(held).records)

    def excerpt(self, page: EntryPage, start: int, end: int) -> Excerpt:
        """The lines of a page from this range, less the end at which a trace may go on."""
        entries, first, stop = page
        records, spans = self._joined(entries)
        if entries and stop < end:
            wanted = max(stop - NEAR, entries[len(entries) * 3 // 4].time + 1)
            stop = _safe_cut(spans, wanted, entries[0].time + 1, False)
        if entries and first > start:
            wanted = min(first + NEAR, entries[len(entries) // 4].time)
            first = _safe_cut(spans, wanted, entries[-1].time, True)
        return Excerpt(self._written(between(records, first, stop)), first, stop)

    def _written(self, records: list[Entry]) -> bytes:
        if not self._reader.settings.multiline:
            records = [r._replace(line=line) for r in records for line in r.line.split("\n")]
        return envelopes(records)

    def _joined(self, entries: list[Entry]) -> _Joined:
        groups = [
            run[first:stop] for run in self._runs(entries) for first, stop in self._spans(run)
        ]
        if not groups:
            return _Joined(entries, [])
        wholes = {id(group[0]): _whole(group) for group in groups}
        taken = {id(entry) for group in groups for entry in group[1:]}
        records = [wholes.get(id(entry), entry) for entry in entries if id(entry) not in taken]
        return _Joined(records, [(group[0].time, group[-1].time) for group in groups])

    def _runs(self, entries: list[Entry]) -> Iterator[list[Entry]]:
        """Entries that follow one another in a stream, and of which some may be one record."""
        settings = self._reader.settings
        if not settings.multiline or not (
            settings.fold_unstamped or any(map(folds, map(attrgetter("line"), entries)))
        ):
            return
        for stream in _streams(entries):
            near = range(len(stream)) if settings.fold_unstamped else _near_folding(stream)
            run: list[Entry] = []
            for before, index in pairwise([-2, *near]):
                if run and (index > before + 1 or stream[index].time - run[-1].time > NEAR):
                    yield run
                    run = []
                run.append(stream[index])
            yield run

    def _spans(self, run: list[Entry]) -> Iterator[tuple[int, int]]:
        """Which entries of a run the parser takes together."""
        texts = [entry.line.rstrip("\n") + "\n" for entry in run]
        continuing: set[int] = set()
        for event in self._reader.events(Chunk("".join(texts).encode())):
            continuing.update(range(event.line + 1, event.line + 1 + event.raw.count("\n")))
        starts = accumulate((text.count("\n") for text in texts[:-1]), initial=1)
        firsts = [index for index, line in enumerate(starts) if line not in continuing]
        return (span for span in pairwise([*firsts, len(run)]) if span[1] - span[0] > 1)


def _streams(entries: list[Entry]) -> Iterable[list[Entry]]:
    streams: dict[frozenset[tuple[str, str]], list[Entry]] = {}
    by_labels: dict[int, list[Entry]] = {}  # entries of one answer share their stream's labels
    for entry in entries:
        if id(entry.labels) not in by_labels:
            name = frozenset(pair for pair in entry.labels.items() if pair[0] != SHARD)
            by_labels[id(entry.labels)] = streams.setdefault(name, [])
        by_labels[id(entry.labels)].append(entry)
    return streams.values()


def _near_folding(stream: list[Entry]) -> list[int]:
    near = {
        other
        for index, entry in enumerate(stream)
        if folds(entry.line)
        for other in range(max(0, index - _NEAR_ENTRIES), index + _NEAR_ENTRIES + 1)
        if other < len(stream) and abs(stream[other].time - entry.time) <= NEAR
    }
    return sorted(near)


def _whole(group: list[Entry]) -> Entry:
    line = "\n".join(entry.line.rstrip("\n") for entry in group)
    metadata = {name: value for entry in group[::-1] for name, value in entry.metadata.items()}
    return group[0]._replace(line=line, metadata=metadata)


def _safe_cut(spans: list[tuple[int, int]], wanted: int, limit: int, later: bool) -> int:
    """The time nearest to `wanted`, on one side and not past `limit`, that is inside no span."""
    cut = wanted
    for first, last in sorted(spans, key=lambda span: span[0] if later else -span[1]):
        if first < cut <= last:
            cut = last + 1 if later else first
    return min(cut, limit) if later else max(cut, limit)
