"""How surely a trait is commoner on one side than on the other."""

import math
from typing import NamedTuple

_CHANCE = 7.0  # noise passes this about once in five thousand tries
_LEAST_RATIO = 1.25
_LEAST_EVENTS = 3


class Counts(NamedTuple):
    these: int
    rest: int


def evidence(having: Counts, among: Counts) -> float:
    """The log of the likelihood ratio of two shares against one (half the G statistic).

    Zero unless the first share is the larger by enough to matter.
    """
    (a, b), (m, n) = having, among
    if a < _LEAST_EVENTS or not n or a * n < _LEAST_RATIO * b * m:
        return 0
    return _fit(a, m) + _fit(b, n) - _fit(a + b, m + n)


def threshold(tried: int) -> float:
    """The evidence that chance does not reach, even in so many tries."""
    return _CHANCE + math.log(max(1, tried))


def _fit(count: int, total: int) -> float:
    return sum(part * math.log(part / total) for part in (count, total - count) if part)
