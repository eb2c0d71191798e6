"""Batches of several streams into one order: by time, each stream keeping its own."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import chain

from logview.printing.render import Batch, Item

Rank = tuple[int, int]  # names a stream by its source's number and its own, and breaks ties


class Merge:
    """Holds one batch of each stream. A turn costs nothing for those that have no part in it."""

    def __init__(self) -> None:
        self._heads: dict[Rank, Batch] = {}
        self._by_start: list[tuple[int, Rank]] = []  # two heaps
        self._by_end: list[tuple[int, Rank]] = []

    def __contains__(self, rank: Rank) -> bool:
        return rank in self._heads

    def __bool__(self) -> bool:
        return bool(self._heads)

    def add(self, rank: Rank, batch: Batch) -> None:
        if batch.items:
            self._heads[rank] = batch
            heappush(self._by_start, (batch.keys[0], rank))
            heappush(self._by_end, (batch.keys[-1], rank))

    def take(self) -> tuple[Rank, Sequence[Item], bytes]:
        """The stream whose batch ends first, and all items up to there with their match flags."""
        horizon, first = end = heappop(self._by_end)
        ranks = []
        while self._by_start and self._by_start[0] <= end:
            ranks.append(heappop(self._by_start)[1])
        if ranks == [first]:
            batch = self._heads.pop(first)
            return first, batch.items, batch.matched
        parts = [self._cut(rank, horizon, rank <= first) for rank in sorted(ranks)]
        keys, items, matched = (list(chain(*column)) for column in zip(*parts, strict=True))
        order = sorted(range(len(keys)), key=keys.__getitem__)
        flags = bytes(matched[i] for i in order) if matched else b""
        return first, [items[i] for i in order], flags

    def _cut(self, rank: Rank, time: int, inclusive: bool) -> tuple[list[int], list[Item], bytes]:
        batch = self._heads[rank]
        cut = (bisect_right if inclusive else bisect_left)(batch.keys, time)
        part = batch.keys[:cut], batch.items[:cut], batch.matched[:cut]
        del batch.keys[:cut], batch.items[:cut]
        batch.matched = batch.matched[cut:]
        if batch.items:
            heappush(self._by_start, (batch.keys[0], rank))
        else:
            del self._heads[rank]
        return part
