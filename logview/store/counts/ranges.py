"""The facet of a numeric field: ranges and percentiles in place of its many values."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from logview.query import editing
from logview.query.fields import as_text
from logview.questions.stats.histogram import Spread, count_numbers
from logview.questions.stats.numbers import as_number, is_quantity
from logview.store.counts.measures import OTHER
from logview.store.counts.tally import Measure

_FEW_VALUES = 24
_PERCENTILES = (50, 95, 99)
_SUFFIXES = ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k"))


class Range(NamedTuple):
    label: str
    events: int
    low: float
    terms: str


def is_numeric(name: str, values: Counter[str]) -> bool:
    """Whether these are too many to list, and nearly all amounts."""
    texts = [text for text, _ in values.most_common(200) if text not in ("", OTHER)]
    numbers = {f"{number:.2e}" for text in texts if (number := as_number(name, text)) is not None}
    words = sum(as_number(name, text) is None for text in texts)
    return is_quantity(name) and len(numbers) > max(_FEW_VALUES, 10 * words)


def numbers(name: str) -> Measure[Counter[float | None]]:
    return Measure(partial(count_numbers, name=name))


def ranges(name: str, counts: Counter[float | None]) -> tuple[list[Range], list[tuple[str, str]]]:
    """The ranges from the lowest up, and some percentiles with their names."""
    if counts.keys() <= {None}:
        return [], []
    spread, field = Spread(counts), editing.field(name)
    found = [
        Range(
            f"{_short(low)}–{_short(high)}",
            events,
            low,
            f"{field}>={as_text(low)} {field}<{as_text(high)}",
        )
        for low, high, events in spread.bins()
    ]
    return found, [(f"p{percent}", _short(spread.percentile(percent))) for percent in _PERCENTILES]


def _short(number: float) -> str:
    unit, suffix = next((pair for pair in _SUFFIXES if abs(number) >= pair[0]), (1, ""))
    return f"{number / unit:.3g}{suffix}"
