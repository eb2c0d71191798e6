"""The entries that keep coming, each once."""

import time
from collections.abc import Callable, Iterable, Iterator

from logview.loki.reading.paging import Entry, EntryPage
from logview.parse.times.stamps import SECOND

_OVERLAP, _LATEST = 3 * SECOND, 600 * SECOND
_REMEMBERED = 100_000  # entries
_SHORTEST_REST, _LONGEST_REST = 2.0, 30.0  # seconds between sweeps
_SWEEP_SHARE = 0.05  # of all time
_OUTAGE = 60 * SECOND  # between two polls


class Follower:
    """Polls with an overlap, since entries arrive late, and passes each only the first time.

    Most polls go back a few seconds. A sweep goes back over all that is remembered, as often as
    that costs little. An outage is remembered whole, since shippers deliver its lines after it.
    """

    def __init__(self, read: Callable[[int, int], Iterable[EntryPage]], start: int) -> None:
        self._read = read
        self._floor = self._polled = start  # nothing below the floor is asked for again
        self._seen: dict[int, int] = {}  # each entry's hash, with its time
        self._unswept = 0
        self._sweep_due = 0.0
        self._forgets_from = 0

    def poll(self, now: int, end: int) -> Iterator[EntryPage]:
        began, is_first = time.monotonic(), not self._sweep_due
        if not is_first and now - self._polled > _OUTAGE:
            self._forgets_from = now + _LATEST
        sweeps = began >= self._sweep_due or self._unswept > _REMEMBERED // 2
        start = self._floor if sweeps else max(self._floor, self._polled - _OVERLAP)
        for page in self._read(start, end):
            yield page._replace(entries=self._unseen(page.entries))
            if len(self._seen) > 2 * _REMEMBERED:
                self._forget(min(page.end, sorted(self._seen.values())[-_REMEMBERED]))
        self._polled = now
        if sweeps:
            if now >= self._forgets_from:
                self._forget(now - _LATEST)
            # The first poll reads the past, and says nothing of what a sweep costs.
            rest = 0 if is_first else (time.monotonic() - began) / _SWEEP_SHARE
            self._sweep_due = time.monotonic() + min(max(_SHORTEST_REST, rest), _LONGEST_REST)
            self._unswept = 0

    def _unseen(self, entries: list[Entry]) -> list[Entry]:
        hashed = [(_identity(entry), entry) for entry in entries]
        fresh = [(name, entry) for name, entry in hashed if name not in self._seen]
        self._seen |= {name: entry.time for name, entry in fresh}
        self._unswept += len(fresh)
        return [entry for _, entry in fresh]

    def _forget(self, floor: int) -> None:
        self._floor = max(self._floor, floor)
        self._seen = {name: moment for name, moment in self._seen.items() if moment >= self._floor}


def _identity(entry: Entry) -> int:
    moment, line, labels, metadata = entry
    return hash((moment, line, frozenset(labels.items()), frozenset(metadata.items())))
