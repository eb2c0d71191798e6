"""A view's events over time, by level."""

import math
import time
from bisect import bisect_left
from collections import Counter
from itertools import compress, repeat
from operator import floordiv
from typing import NamedTuple
from weakref import WeakKeyDictionary

from logview import levels
from logview.parse.times.stamps import SECOND
from logview.store.order import Part
from logview.store.view import View

RANKS = len(levels.RANK_NAMES)
_SLICE = 0.008  # seconds
_STEPS_A_DOUBLING = 12

_Counts = dict[tuple[int, int], int]  # by bucket and rank


class Histogram(NamedTuple):
    start: int
    step: int
    buckets: list[list[int]]  # a count for each rank
    is_complete: bool

    def bucket_of(self, moment: int) -> int:
        return max(0, min(len(self.buckets) - 1, (moment - self.start) // self.step))

    def time_of(self, bucket: int) -> int:
        return self.start + bucket * self.step


class Histograms:
    """Buckets lie on a fixed grid, so a part is counted again only when the step changes."""

    def __init__(self) -> None:
        self._counted: WeakKeyDictionary[Part, tuple[int, _Counts]] = WeakKeyDictionary()

    def of(self, view: View, width: int) -> Histogram | None:
        """It works for a moment only: ask again until the answer is complete."""
        parts = list(view.order.parts())
        parts = [part for part in parts if part.block.stamped_from is not None] or parts
        if not parts or width < 4:
            return None
        first, last = _extent(parts, view)
        step = _step(last - first + 1, width - 1)
        offset = first // step
        buckets = [[0] * RANKS for _ in range(last // step - offset + 1)]
        deadline, is_complete, top = time.monotonic() + _SLICE, True, len(buckets) - 1
        for part in reversed(parts):
            known, counts = self._counted.get(part, (0, {}))
            if known != step:
                if time.monotonic() < deadline:
                    known, counts = self._counted[part] = step, _count(part, step)
                else:
                    is_complete = False  # its counts at the old step stand in
            for (bucket, rank), count in counts.items():
                buckets[max(0, min(top, bucket * known // step - offset))][rank] += count
        return Histogram(offset * step, step, buckets, is_complete)


def _extent(parts: list[Part], view: View) -> tuple[int, int]:
    first, last = min(part.span[0] for part in parts), max(part.span[1] for part in parts)
    low, high = view.bounds()
    return (
        (max(first, low.key), min(last, high.key))
        if first < high.key and low.key < min(last, high.key)
        else (first, last)
    )


def _step(length: int, buckets: int) -> int:
    """The smallest step of a fine ladder that fits, in whole seconds or milliseconds."""
    rung = math.ceil(math.log2(max(1, length / buckets)) * _STEPS_A_DOUBLING)
    step = 2 ** (rung / _STEPS_A_DOUBLING)
    unit = SECOND if step > 5 * SECOND else SECOND // 1000
    return math.ceil(step / unit) * unit


def _count(part: Part, step: int) -> _Counts:
    block, sheet = part.block, part.block.sheet
    rank_of = bytes(levels.rank(kind.level) + 1 for kind in sheet.kinds)
    if isinstance(sheet.codes, bytes):
        ranks = sheet.codes.translate(rank_of.ljust(256, b"\0"))
    else:
        ranks = bytes(map(rank_of.__getitem__, sheet.codes))
    earliest, latest = block.time_range
    if block.keys is not block.times and earliest // step != latest // step:  # no bisecting that
        buckets = map(floordiv, compress(block.times, part.flags), repeat(step))
        pairs = Counter(zip(buckets, compress(ranks, part.flags), strict=True))
        return {(bucket, rank - 1): count for (bucket, rank), count in pairs.items()}
    if part.count < len(ranks):  # zero the rows that do not match
        ranks = (int.from_bytes(ranks) & int.from_bytes(part.flags) * 255).to_bytes(len(ranks))
    counts, start = {}, 0
    while start < len(ranks):
        bucket = block.times[start] // step
        stop = bisect_left(block.times, (bucket + 1) * step, start)
        for rank in set(rank_of):
            if count := ranks.count(rank, start, stop):
                counts[bucket, rank - 1] = count
        start = stop
    return counts
