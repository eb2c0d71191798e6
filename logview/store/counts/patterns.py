"""The events' messages as patterns, each with a count, its commonest level and a trend."""

import time
from collections import Counter, defaultdict
from typing import NamedTuple

from logview import levels
from logview.query import editing
from logview.query.fields import PATTERN_FIELD
from logview.query.templates import group
from logview.store.browser import Browser
from logview.store.counts import measures
from logview.store.counts.coverage import Coverage
from logview.store.counts.tally import Counting, Counts

_MOST_TEMPLATES = 4000  # the commonest half and the rarest half are grouped
_SHARE = 0.15  # of the time that regrouping may take


class Pattern(NamedTuple):
    text: str
    events: int
    level: str
    trend: list[int]


class PatternCounts:
    TREND = 12

    def __init__(self, browser: Browser) -> None:
        self.patterns: list[Pattern] = []  # the commonest first
        self.events, self.coverage = 0, Coverage()
        self._browser = browser
        self._counting = Counting(
            browser, measures.templates(browser.ring.events), Counts[tuple[str, str, int]]
        )
        self._due = 0.0

    def stop(self) -> None:
        self._counting.stop()

    def update(self) -> None:
        text = editing.without(self._browser.view.query.text, [PATTERN_FIELD])
        counts, coverage = self._counting.of(text)
        started = time.monotonic()
        if started < self._due and (coverage == self.coverage or coverage.progress < 1):
            return
        self.events, self.coverage = counts.total(), coverage
        self.patterns = _patterns(counts)
        self._due = started + (time.monotonic() - started) / _SHARE


def _patterns(counts: Counter[tuple[str, str, int]]) -> list[Pattern]:
    first = min((moment for _, _, moment in counts), default=0)
    length = max((moment for _, _, moment in counts), default=0) - first + 1
    trends: defaultdict[str, list[int]] = defaultdict(lambda: [0] * PatternCounts.TREND)
    seen: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for (shape, level, moment), count in counts.items():
        trends[shape][(moment - first) * PatternCounts.TREND // length] += count
        seen[shape][level] += count
    shapes = sorted(trends.keys() - {measures.OTHER}, key=lambda shape: (sum(trends[shape]), shape))
    others = shapes[_MOST_TEMPLATES // 2 : -_MOST_TEMPLATES // 2]
    groups = group(set(shapes) - set(others))
    if others := others + [measures.OTHER] * (measures.OTHER in trends):
        groups[measures.OTHER] = others
    patterns = []
    for text, members in groups.items():
        trend = [sum(column) for column in zip(*(trends[m] for m in members), strict=True)]
        counted = sum((seen[member] for member in members), Counter[str]())
        level = max(counted, key=lambda word: (counted[word], levels.rank(word), word))
        patterns.append(Pattern(text, sum(trend), level, trend))
    return sorted(patterns, key=lambda pattern: (-pattern.events, pattern.text))
