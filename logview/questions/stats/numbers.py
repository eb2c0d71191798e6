"""A field's values as numbers, and a summary of any amount of them in bounded memory."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from logview.parse.patterns import lazy
from logview.query.field_terms import number_of

if TYPE_CHECKING:
    from ddsketch import DDSketch

_CODE = lazy(r"(?:^|[._-])(?i:[pt]?id|port|thread|code|status)$|[a-z](?:I[dD]|Code|Port)$")
_LARGEST = 1e290  # so that no sum overflows
_KEPT_EXACTLY = 500  # different values
_ACCURACY = 0.005  # leaves half of the promised 1% for rounding


def is_quantity(name: str) -> bool:
    """Whether a field's numbers are amounts, and not codes or ids."""
    return not _CODE.search(name)


def as_number(name: str, value: Any) -> float | None:
    """As a query would compare it. NaN and the infinities are no numbers."""
    number = number_of(name, value)
    return number if number is not None and abs(number) < _LARGEST else None


def as_numbers(name: str, column: list[Any]) -> list[Any]:
    """`as_number` of each value. A column that needs no change is given back itself."""
    are_integers = set(map(type, column)) <= {int, type(None)}
    if are_integers and max(map(abs, filter(None, column)), default=0) < _LARGEST:
        return column
    return [None if value is None else as_number(name, value) for value in column]


def tidy(number: float, digits: int = 15) -> float:
    """Without the noise of binary fractions, and an integer if it is whole."""
    if type(number) is int:
        return number
    rounded = float(f"{number:.{digits}g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


class Summary:
    """Count, sum, least and greatest, all exact."""

    __slots__ = ("_fraction", "_residue", "_whole", "count", "greatest", "least")

    def __init__(self) -> None:
        self.count, self.least, self.greatest = 0, math.inf, -math.inf
        self._whole, self._fraction, self._residue = 0, 0.0, 0.0

    def add(self, numbers: Sequence[float]) -> None:
        self.count += len(numbers)
        self.least = min(self.least, min(numbers))
        self.greatest = max(self.greatest, max(numbers))
        if type(total := sum(numbers)) is int:
            self._whole += total
        else:  # what rounding takes from the sum is carried on
            terms = [self._fraction, self._residue, *numbers]
            self._fraction = math.fsum(terms)
            self._residue = math.fsum([*terms, -self._fraction])

    @property
    def sum(self) -> float:
        return tidy(self._whole + self._fraction) if self._fraction else self._whole


class Distribution(Summary):
    """Percentiles too: exact while there are few different values, then within 1%."""

    __slots__ = ("_are_whole", "_counts", "_sketch")

    def __init__(self) -> None:
        super().__init__()
        self._counts: Counter[float] = Counter()
        self._sketch: DDSketch | None = None
        self._are_whole = True

    def add(self, numbers: Sequence[float]) -> None:
        super().add(numbers)
        self._counts.update(numbers)
        if len(self._counts) > _KEPT_EXACTLY:
            self._move_to_sketch()

    def percentile(self, percent: float) -> float:
        """The least value that so many percent of the values do not exceed."""
        rank = max(1, math.ceil(round(percent * self.count / 100, 6)))
        if rank in (1, self.count):
            return self.least if rank == 1 else self.greatest
        if self._sketch is None:
            values = sorted(self._counts)
            return values[bisect_left(list(accumulate(self._counts[v] for v in values)), rank)]
        near = self._move_to_sketch().get_quantile_value((rank - 0.5) / (self.count - 1)) or 0
        near = round(near) if self._are_whole else tidy(near, 4)
        return max(self.least, min(self.greatest, near))

    def _move_to_sketch(self) -> "DDSketch":
        if self._sketch is None:
            from ddsketch import DDSketch

            self._sketch = DDSketch(_ACCURACY)
        for value, count in self._counts.items():
            self._sketch.add(value, count)
        self._are_whole = self._are_whole and not any(value % 1 for value in self._counts)
        self._counts.clear()
        return self._sketch
