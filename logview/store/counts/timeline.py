"""The timeline of the whole input, in buckets that widen as it turns out longer."""

from collections import Counter
from collections.abc import Sequence
from itertools import repeat
from operator import floordiv
from typing import NamedTuple

from logview import levels
from logview.parse.bulk.sheet import NO_STAMP, Page
from logview.store.browser import Browser
from logview.store.counts.tally import Counting, Counts, Measure
from logview.store.view.histogram import RANKS, Histogram, Histograms
from logview.store.view.volume import ServerCounts

_MILLISECOND = 10**6
_MOST_BUCKETS = 2048


class _Buckets(NamedTuple):
    step: int  # a millisecond, doubled some times
    counts: Counter[tuple[int, int]]  # by bucket and rank

    def widened(self, step: int) -> Counter[tuple[int, int]]:
        wide: Counter[tuple[int, int]] = Counter()
        for (bucket, rank), count in self.counts.items():
            wide[bucket * self.step // step, rank] += count
        return wide


def _step_for(length: int) -> int:
    return _MILLISECOND << (length // _MILLISECOND // _MOST_BUCKETS).bit_length()


def _measure(page: Page, rows: Sequence[int]) -> _Buckets:
    sheet = page.sheet
    is_timeless = sheet.stamps.count(NO_STAMP) == len(sheet) and not page.follows_a_stamp(0)
    times = [] if is_timeless else list(map(page.times.__getitem__, rows))
    step = _step_for(max(times, default=0) - min(times, default=0))
    rank_of = [levels.rank(kind.level) for kind in sheet.kinds]
    ranks = map(rank_of.__getitem__, map(sheet.codes.__getitem__, rows))
    return _Buckets(step, Counter(zip(map(floordiv, times, repeat(step)), ranks, strict=False)))


class _Total:
    can_forget = True

    def __init__(self) -> None:
        self.step, self.counts = _MILLISECOND, Counts[tuple[int, int]]()
        self._ends: list[int] = []  # the first and the last time

    def add(self, part: _Buckets, is_final: bool) -> None:
        if not part.counts:
            return
        times = [*self._ends, min(part.counts)[0] * part.step, max(part.counts)[0] * part.step]
        self._ends = [min(times), max(times)]
        if (step := max(part.step, _step_for(max(times) - min(times)))) > self.step:
            self.step, self.counts = step, Counts(_Buckets(self.step, self.counts).widened(step))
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
        first, last = min(total.counts)[0], max(total.counts)[0]
        merged = -(-(last - first + 1) // (width - 1))
        first -= first % merged
        buckets = [[0] * RANKS for _ in range((last - first) // merged + 1)]
        for (bucket, rank), count in total.counts.items():
            buckets[(bucket - first) // merged][rank] += count
        return Histogram(first * total.step, merged * total.step, buckets, True)
