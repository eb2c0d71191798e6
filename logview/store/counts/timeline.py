"""The timeline of the whole input, in buckets that widen as it turns out longer."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import repeat
from operator import floordiv
from typing import NamedTuple

from logview import levels
from logview.parse.bulk.page import Page
from logview.parse.times.stamps import DAY
from logview.store.browser import Browser
from logview.store.counts.tally import Counting, Counts, Measure
from logview.store.view.histogram import RANKS, Histogram, Histograms
from logview.store.view.volume import ServerCounts

_MILLISECOND = 10**6
_MOST_BUCKETS = 1024


class _Buckets(NamedTuple):
    step: int  # a millisecond, doubled some times
    counts: Counter[tuple[int, int]]  # by bucket and rank

    def widened(self, step: int) -> Counter[tuple[int, int]]:
        wide: Counter[tuple[int, int]] = Counter()
        for (bucket, rank), count in self.counts.items():
            wide[bucket * self.step // step, rank] += count
        return wide


def _measure(page: Page, rows: Sequence[int]) -> _Buckets:
    times = list(map(page.times.__getitem__, rows))
    step = _MILLISECOND
    if len(times) > _MOST_BUCKETS:
        first, last = _usual(sorted(times[:: len(times) // 64]))
        step <<= ((last - first) // _MILLISECOND // _MOST_BUCKETS).bit_length()
    rank_of = [levels.rank(kind.level) for kind in page.sheet.kinds]
    ranks = map(rank_of.__getitem__, map(page.sheet.codes.__getitem__, rows))
    return _Buckets(step, Counter(zip(map(floordiv, times, repeat(step)), ranks, strict=True)))


def _usual(times: list[int]) -> tuple[int, int]:
    """The first and the last of sorted times, but for stray stamps such as one from 1970."""
    first, last = times[len(times) // 20], times[-1 - len(times) // 20]
    reach = max(DAY, 10 * (last - first))
    return times[bisect_left(times, first - reach)], times[bisect_right(times, last + reach) - 1]


class _Total:
    can_forget = True

    def __init__(self) -> None:
        self.step, self.counts = _MILLISECOND, Counts[tuple[int, int]]()

    def add(self, part: _Buckets, is_final: bool) -> None:
        while self.step < part.step or len(self.counts) > RANKS * _MOST_BUCKETS:
            self.counts = Counts(_Buckets(self.step, self.counts).widened(2 * self.step))
            self.step *= 2
        self.counts.update(part.widened(self.step))

    def remove(self, part: _Buckets) -> None:
        self.counts.remove(part.widened(self.step))


class TimelineCounts:
    """The view's own histogram, or while everything is counted, that of the whole input."""

    def __init__(self, browser: Browser) -> None:
        self.note = ""  # on what it covers, when that is not what the status line says
        self._browser, self._loaded = browser, Histograms()
        self._server = ServerCounts(browser.jobs)
        self._counting = Counting(browser, Measure(_measure, parses=False), _Total)

    @property
    def is_whole(self) -> bool:
        browser = self._browser
        return browser.counts_everything or browser.shown.is_whole or self._server.fills_timeline

    def histogram(self, width: int) -> Histogram | None:
        """Ask again until it is complete."""
        browser, self.note = self._browser, ""
        if not browser.counts_everything:
            self._counting.stop()
            return self._server.timeline(self._loaded, browser.shown, width)
        total, coverage = self._counting.of(browser.view.query.text)
        self.note = f"timeline and counts: {coverage.text}"
        if not total.counts or width < 4:
            return None
        times = sorted(bucket * total.step for bucket, _ in total.counts)
        first, last = (time // total.step for time in _usual(times))
        merged = -(-(last - first + 1) // (width - 1))
        first -= first % merged
        buckets = [[0] * RANKS for _ in range((last - first) // merged + 1)]
        for (bucket, rank), count in total.counts.items():
            buckets[(max(first, min(last, bucket)) - first) // merged][rank] += count
        return Histogram(first * total.step, merged * total.step, buckets, True)
