"""How a field's numbers are spread: exact counts between round edges."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from decimal import ROUND_FLOOR, Context, Decimal
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from logview.parse.bulk.page import Page
from logview.query.columns import columns_of
from logview.questions.stats.numbers import as_numbers, tidy

_THREE_DIGITS = Context(3, ROUND_FLOOR)
_MOST_BINS = 10
_SKEWED = 10  # the greatest over the median, from which bins grow in place of being even


class Bin(NamedTuple):
    low: float
    high: float  # the first number above it
    events: int


def count_numbers(page: Page, rows: Sequence[int], name: str) -> Counter[float | None]:
    """By the number rounded down to three digits. None is for rows that have no number."""
    counts: Counter[float | None] = Counter()
    for number, events in Counter(as_numbers(name, columns_of(page, [name], rows)[0])).items():
        counts[number and float(_THREE_DIGITS.create_decimal(repr(number)))] += events
    return counts


class Spread:
    """Of counts that hold at least one number."""

    def __init__(self, counts: Counter[float | None]) -> None:
        self._numbers = sorted(number for number in counts if number is not None)
        self._below = list(accumulate((counts[number] for number in self._numbers), initial=0))

    def percentile(self, percent: int) -> float:
        """Within 1%."""
        rank = max(1, -(-percent * self._below[-1] // 100))
        return tidy(self._numbers[bisect_left(self._below, rank) - 1])

    def bins(self) -> list[Bin]:
        edges = [tidy(float(edge)) for edge in self._edges()]
        below = [self._below[bisect_left(self._numbers, edge)] for edge in edges]
        return [
            Bin(*ends, b - a) for ends, (a, b) in zip(pairwise(edges), pairwise(below), strict=True)
        ]

    def _edges(self) -> list[Decimal]:
        """Each has three digits at most, so that rounding has moved no number across one."""
        least, greatest = Decimal(repr(self._numbers[0])), Decimal(repr(self._numbers[-1]))
        if least >= 0 and greatest > _SKEWED * self.percentile(50):
            positive = self._numbers[bisect_right(self._numbers, 0)]
            return _growing(least, Decimal(repr(max(positive, self.percentile(2)))), greatest)
        finest = max(abs(least), abs(greatest)).adjusted() - 2
        steps = (Decimal(digit).scaleb(power) for power in count(finest) for digit in (1, 2, 5))
        step = next(step for step in steps if greatest - least < step * (_MOST_BINS - 1))
        first, last = (int((end / step).to_integral(ROUND_FLOOR)) for end in (least, greatest))
        return [number * step for number in range(first, last + 2)]


def _growing(least: Decimal, usual: Decimal, greatest: Decimal) -> list[Decimal]:
    for digits in ((1, 2, 5), (1, 3), (1,)):
        powers = range(usual.adjusted(), greatest.adjusted() + 2)
        edges = [Decimal(digit).scaleb(power) for power in powers for digit in digits]
        edges = edges[bisect_right(edges, usual) - 1 : bisect_right(edges, greatest) + 1]
        if len(edges) <= _MOST_BINS:
            break
    return [Decimal(0)] * (least < edges[0]) + edges
