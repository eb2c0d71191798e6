"""The worst burst of errors, and the rare messages just before it."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise, repeat
from operator import floordiv
from typing import NamedTuple

from logview.output.text import headline
from logview.parse.bulk.page import Page
from logview.parse.times.stamps import SECOND
from logview.query import editing
from logview.query.fields import PATTERN_FIELD
from logview.query.syntax import both, quote
from logview.query.templates import group, template
from logview.questions.compare.evidence import threshold
from logview.questions.compare.sample import Traits
from logview.questions.table import Row

ERRORS = "level>=error"
_SURGES = (2, 8, 64, 1024)  # times the usual rate
_LEAD_SECONDS, _LEAD_EVENTS = 300, 4000
_RARE = 2  # times seen elsewhere
_MOST_BEFORE, _MOST_WITH = 3, 2


class Burst(NamedTuple):
    start: int
    end: int  # the first moment after it
    errors: int
    lead: tuple[int, int]  # the times in which to look for what set it off

    @property
    def query(self) -> str:
        return both(ERRORS, editing.between(self.start, self.end))


@dataclass
class ErrorTimes:
    seconds: Counter[int] = field(default_factory=Counter)
    minutes: set[int] = field(default_factory=set)  # in which anything was logged
    events: int = 0  # of any level

    @classmethod
    def measure(cls, page: Page, errors: Sequence[int]) -> "ErrorTimes":
        times = page.times
        minutes = set(map(floordiv, times, repeat(60 * SECOND)))
        return cls(Counter([times[row] // SECOND for row in errors]), minutes, len(times))

    def add(self, other: "ErrorTimes") -> None:
        self.seconds.update(other.seconds)
        self.minutes |= other.minutes
        self.events += other.events

    def worst_burst(self) -> Burst | None:
        """The run of errors that is least likely at the log's average rate, if any is unlikely."""
        if not (seconds := sorted(self.seconds)):
            return None
        counts = [self.seconds[second] for second in seconds]
        # Time stands still while the log is silent, or each day would be a burst after its night.
        starts = {minute: 60 * n for n, minute in enumerate(sorted(self.minutes))}
        moments = [
            -1,
            *(starts[second // 60] + second % 60 for second in seconds),
            60 * len(starts),
        ]
        gaps = [after - before for before, after in pairwise(moments)]
        rate = sum(counts) / sum(gaps)
        surprise, low, high = max(_densest(counts, gaps, rate, surge) for surge in _SURGES)
        if surprise < threshold(len(seconds)):
            return None
        reach = min(_LEAD_SECONDS, math.ceil(_LEAD_EVENTS * sum(gaps) / self.events))
        # A stray error ahead of the burst may have been taken for its start.
        under_way = min(seconds[min(high, low + 2)] + 1, seconds[low] + reach)
        lead = (seconds[low] - reach) * SECOND, under_way * SECOND
        errors = sum(counts[low : high + 1])
        return Burst(seconds[low] * SECOND, (seconds[high] + 1) * SECOND, errors, lead)


def _densest(counts: list[int], gaps: list[int], rate: float, surge: int) -> tuple[float, int, int]:
    """The run that most favours the surge over the rate: its log likelihood ratio, and its ends."""
    gain, cost = math.log(surge), rate * (surge - 1)
    best, score, low = (0.0, 0, 0), -math.inf, 0
    for high, count in enumerate(counts):
        score -= cost * gaps[high]
        if score < -cost:
            score, low = -cost, high
        score += gain * count
        if score > best[0]:
            best = score, low, high
    return best


class Message(NamedTuple):
    time: int
    template: str
    text: str


def messages(page: Page, rows: Sequence[int]) -> list[Message]:
    return [Message(e.placed, template(e), headline(e)[:300]) for e in page.events(rows)]


class RareMessage(NamedTuple):
    """A message that came just before the burst or with it, and hardly ever at other times."""

    first: Message
    pattern: str

    def row(self, burst: Burst) -> Row:
        """In the columns of the findings."""
        ahead = math.ceil((burst.start - self.first.time) / SECOND)
        when = f"{ahead} s before" if ahead > 0 else "at its start"
        query = f"{PATTERN_FIELD}:{quote(self.pattern)}"
        return when, self.first.text, None, None, None, None, query, ""


def rare_messages(
    burst: Burst, lead: list[Message], errors: list[Traits], rest: list[Traits]
) -> list[RareMessage]:
    """The rarest, and of those the nearest to the burst's start, in the order of time."""
    usual = Counter(each.template for each in rest if not burst.lead[0] <= each.time < burst.end)
    usual.update(each.template for each in errors)
    firsts = {message.template: message for message in sorted(lead, reverse=True)}
    ranked = []
    for pattern, shapes in group({*firsts, *dict(usual.most_common(2000))}).items():
        first = min((firsts[shape] for shape in shapes if shape in firsts), default=None)
        if pattern and first and (elsewhere := sum(usual[shape] for shape in shapes)) <= _RARE:
            ranked.append((elsewhere, abs(burst.start - first.time), RareMessage(first, pattern)))
    rare = [each for _, _, each in sorted(ranked)]
    before = [each for each in rare if each.first.time < burst.start][:_MOST_BEFORE]
    return sorted(before + [each for each in rare if each.first.time >= burst.start][:_MOST_WITH])
