"""A view's events over time, by level."""

import math
import time
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import compress, repeat
from operator import floordiv
from typing import NamedTuple
from weakref import WeakKeyDictionary

from logview import levels
from logview.parse.times.stamps import DAY, SECOND
from logview.store.view.matches import Matches
from logview.store.view.order import EARLIEST, LATEST, Order
from logview.store.view.view import View

RANKS = len(levels.RANK_NAMES)
_SLICE = 0.008  # seconds
_STEPS_A_DOUBLING = 12
_SAMPLED, _FEW = 32, 10  # matches of a block; among a few, none counts as a stray
_STRAY = 10  # times the length of the rest, and at least a day, away from it
_SKEW = 60 * SECOND  # that another machine's clock may be ahead

_Counts = dict[tuple[int, int], int]  # by bucket and rank


class Histogram(NamedTuple):
    start: int
    step: int
    buckets: list[list[int]]  # a count for each rank. Strays are in the first and the last
    is_complete: bool
    now: int = LATEST  # it reaches no further
    later: int = 0  # events that are stamped after that, and are in no bucket
    earliest: int = LATEST  # of its events, which may be a stray

    @property
    def end(self) -> int:
        return min(self.now, self.time_of(len(self.buckets)))

    def bucket_of(self, moment: int) -> int:
        return max(0, min(len(self.buckets) - 1, (moment - self.start) // self.step))

    def time_of(self, bucket: int) -> int:
        return self.start + bucket * self.step

    def first_moment(self, bucket: int) -> int:
        """From which the bucket's events are to be looked for."""
        return self.time_of(bucket) if bucket else min(self.start, self.earliest)


class _Extent(NamedTuple):
    first: int
    last: int
    usual_first: int  # leaving out what may be a stray stamp
    usual_last: int


class Histograms:
    """Buckets lie on a fixed grid, so a block is counted again only when the step changes."""

    def __init__(self) -> None:
        self._counted: WeakKeyDictionary[Matches, tuple[int, _Counts]] = WeakKeyDictionary()
        self._extents: WeakKeyDictionary[Matches, _Extent] = WeakKeyDictionary()

    def of(self, view: View, width: int) -> Histogram | None:
        """It works for a moment only: ask again until the answer is complete."""
        found = _with_times(view.order)
        if not found or width < 4:
            return None
        now = view.order.tracks[0].track.reader.clock.now()
        if not self._within(found, EARLIEST, now):  # all is in the future, and is still shown
            now = LATEST
        first, last = self._extent(found, now)
        low, high = view.bounds()
        if first < high.key and low.key < min(last, high.key):
            first, last = max(first, low.key), min(last, high.key)
        step = step_for(last - first + 1, width - 1)
        grid = Histogram(
            first // step * step, step, [[]] * (last // step - first // step + 1), True, now
        )
        earliest = min(self._extents[matches].first for matches in found)
        return self._filled(grid._replace(earliest=earliest), found)

    def like(self, other: Histogram, order: Order) -> Histogram:
        """Other events in the same buckets."""
        return self._filled(other, _with_times(order))

    def _filled(self, grid: Histogram, found: list[Matches]) -> Histogram:
        buckets, later = [[0] * RANKS for _ in grid.buckets], 0
        deadline, is_complete = time.monotonic() + _SLICE, True
        offset, top, horizon = grid.start // grid.step, len(buckets) - 1, grid.now + _SKEW
        for matches in reversed(found):
            step, counts = self._counted.get(matches, (0, {}))
            if step != grid.step:
                if time.monotonic() < deadline:
                    step, counts = self._counted[matches] = grid.step, _count(matches, grid.step)
                else:
                    is_complete = False  # its counts at the old step stand in
            for (bucket, rank), count in counts.items():
                if bucket * step > horizon:
                    later += count
                else:
                    buckets[max(0, min(top, bucket * step // grid.step - offset))][rank] += count
        return grid._replace(buckets=buckets, is_complete=is_complete, later=later)

    def _extent(self, found: list[Matches], now: int) -> tuple[int, int]:
        """A stamp from 1970 must not squeeze the rest into one bar."""
        extents = self._within(found, EARLIEST, now)
        first = min(extent.usual_first for extent in extents)
        last = max(extent.usual_last for extent in extents)
        reach = max(DAY, _STRAY * (last - first))
        extents = self._within(found, first - reach, min(now, last + reach))
        return min(extent.first for extent in extents), max(extent.last for extent in extents)

    def _within(self, found: list[Matches], earliest: int, latest: int) -> list[_Extent]:
        extents = []
        for matches in found:
            if (extent := self._extents.get(matches)) is None:
                extent = self._extents[matches] = _extent_of_block(matches)
            if earliest <= extent.first and extent.last <= latest:
                extents.append(extent)
            elif extent.first <= latest and earliest <= extent.last:
                times = [moment for moment in matches.times if earliest <= moment <= latest]
                extents += [_extent_of(times, min(times), max(times))] if times else []
        return extents


def _with_times(order: Order) -> list[Matches]:
    """Blocks without a stamp count only when there are no others."""
    found = [matches for matches in order.matches() if matches.hit_count]
    return [matches for matches in found if matches.block.stamped_from is not None] or found


def _extent_of_block(matches: Matches) -> _Extent:
    block, hits = matches.block, matches.hits
    if matches.hit_count == len(hits):
        return _extent_of(block.times, *block.time_range)
    if block.keys is block.times and matches.hit_count > _SAMPLED:  # in order, and dear to list
        first, last = hits.find(1), hits.rfind(1)
        return _extent_of(block.times[first : last + 1], block.times[first], block.times[last])
    times = matches.times
    return _extent_of(times, min(times), max(times))


def _extent_of(times: Sequence[int], first: int, last: int) -> _Extent:
    sample = sorted(times[:: 1 + len(times) // _SAMPLED])
    return _Extent(first, last, *((sample[1], sample[-2]) if len(sample) > _FEW else (first, last)))


def step_for(length: int, buckets: int) -> int:
    """The smallest step of a fine ladder that fits, in whole seconds or milliseconds."""
    rung = math.ceil(math.log2(max(1, length / buckets)) * _STEPS_A_DOUBLING)
    step = 2 ** (rung / _STEPS_A_DOUBLING)
    unit = SECOND if step > 5 * SECOND else SECOND // 1000
    return math.ceil(step / unit) * unit


def _count(matches: Matches, step: int) -> _Counts:
    block, sheet = matches.block, matches.block.sheet
    rank_of = bytes(levels.rank(kind.level) + 1 for kind in sheet.kinds)
    if isinstance(sheet.codes, bytes):
        ranks = sheet.codes.translate(rank_of.ljust(256, b"\0"))
    else:
        ranks = bytes(map(rank_of.__getitem__, sheet.codes))
    earliest, latest = block.time_range
    if block.keys is not block.times and earliest // step != latest // step:  # no bisecting that
        buckets = map(floordiv, matches.times, repeat(step))
        pairs = Counter(zip(buckets, compress(ranks, matches.hits), strict=True))
        return {(bucket, rank - 1): count for (bucket, rank), count in pairs.items()}
    if matches.hit_count < len(ranks):  # zero the rows that do not match
        ranks = (int.from_bytes(ranks) & int.from_bytes(matches.hits) * 255).to_bytes(len(ranks))
    counts, start = {}, 0
    while start < len(ranks):
        bucket = block.times[start] // step
        stop = bisect_left(block.times, (bucket + 1) * step, start)
        for rank in set(rank_of):
            if count := ranks.count(rank, start, stop):
                counts[bucket, rank - 1] = count
        start = stop
    return counts
