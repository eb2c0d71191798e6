"""The traits that are commoner among these events than chance would have it."""

import math
import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from logview.query import editing
from logview.query.fields import PATTERN_FIELD, SHORT_NAMES, as_text
from logview.query.syntax import quote
from logview.query.templates import as_written, group
from logview.questions.compare.evidence import Counts, evidence, threshold
from logview.questions.compare.sample import Traits
from logview.questions.stats.numbers import as_number, is_quantity, tidy

_MOST_GROUPED = 2000  # templates
_FEW_VALUES = 12  # a field with no more is a code, whatever its values look like
_CUTS = 24
_LEAST_SHARE, _LEAST_SHARE_AMONG_MANY = 0.02, 0.1
_SINGLE_USE = re.compile(r"(?:trace|span|req(?:uest)?|correlation|message|event)[._-]?id$", re.I)

Places = list[int]  # of events in the sample, ascending: these come first, then the rest


@dataclass
class Candidate:
    field: str
    value: str
    query: str
    places: Places
    counts: Counts
    evidence: float
    is_range: bool = False

    @cached_property
    def members(self) -> int:
        """A byte for each place, so that & and | do the set work."""
        flags = bytearray(max(self.places) + 1)
        for place in self.places:
            flags[place] = 1
        return int.from_bytes(flags, "little")


class Search:
    def __init__(self, these: Sequence[Traits], rest: Sequence[Traits]) -> None:
        self.sizes = Counts(len(these), len(rest))
        self._tried = 0
        self._fields: defaultdict[str, defaultdict[str, Places]] = defaultdict(
            lambda: defaultdict(list)
        )
        self._templates: defaultdict[str, Places] = defaultdict(list)
        for place, traits in enumerate((*these, *rest)):
            self._templates[traits.template].append(place)
            for name, text in traits.values:
                self._fields[name][text].append(place)

    def candidates(self) -> list[Candidate]:
        found = list(self._patterns())
        for name, values in self._fields.items():
            if not (name in SHORT_NAMES["trace"] or _SINGLE_USE.search(name)):
                found += (*self._values(name, values), *self._range(name, values))
        least = threshold(self._tried)
        return [candidate for candidate in found if candidate.evidence > least]

    def _counts(self, places: Places) -> Counts:
        these = bisect_left(places, self.sizes.these)
        return Counts(these, len(places) - these)

    def _weigh(self, having: Counts, with_field: Counts) -> float:
        """A value must also stand out among the events that have its field at all."""
        self._tried += having.these > 1
        overall = evidence(having, self.sizes)
        return min(overall, evidence(having, with_field)) if with_field.rest else overall

    def _patterns(self) -> Iterator[Candidate]:
        templates = self._templates
        commonest = sorted(templates, key=lambda shape: -self._counts(templates[shape]).these)
        for pattern, shapes in group(commonest[:_MOST_GROUPED]).items():
            places = sorted(place for shape in shapes for place in templates[shape])
            if pattern and (weight := self._weigh(counts := self._counts(places), self.sizes)):
                query = f"{PATTERN_FIELD}:{quote(pattern)}"
                yield Candidate(PATTERN_FIELD, as_written(pattern), query, places, counts, weight)

    def _values(self, name: str, values: dict[str, Places]) -> Iterator[Candidate]:
        having = self._counts(sorted({place for places in values.values() for place in places}))
        are_many = len(values) > max(50, sum(having) / 20)  # perhaps ids, of a few events each
        least = self.sizes.these * (_LEAST_SHARE_AMONG_MANY if are_many else _LEAST_SHARE)
        for text, places in values.items():
            if len(places) >= least and (counts := self._counts(places)).these >= least:
                is_the_usual = counts.these >= 0.9 * having.these  # then having the field is news
                if weight := self._weigh(counts, self.sizes if is_the_usual else having):
                    yield Candidate(name, text, editing.term(name, [text]), places, counts, weight)

    def _range(self, name: str, values: dict[str, Places]) -> Iterator[Candidate]:
        """The one cut, from above or below, that parts the sides best."""
        if len(values) <= _FEW_VALUES or not is_quantity(name):
            return
        numbers: dict[int, float] = {}
        for text, places in values.items():
            if (number := as_number(name, text)) is not None:
                numbers.update(dict.fromkeys(places, number))
        places = sorted(numbers)
        having, in_time = self._counts(places), [numbers[place] for place in places]
        if not all(having) or _is_counter(in_time):
            return
        these, rest = sorted(in_time[: having.these]), sorted(in_time[having.these :])
        options = []
        for cut in _cuts(these):
            below = Counts(bisect_left(these, cut), bisect_left(rest, cut))
            above = Counts(having.these - below.these, having.rest - below.rest)
            options += [
                (self._weigh(above, having), cut, ">="),
                (self._weigh(below, having), cut, "<"),
            ]
        weight, cut, sign = max(options)
        if weight:
            places = [place for place in places if (numbers[place] < cut) == (sign == "<")]
            value = f"{sign}{as_text(cut)}"
            query = editing.field(name) + value
            yield Candidate(name, value, query, places, self._counts(places), weight, is_range=True)


def _is_counter(numbers: list[float]) -> bool:
    """One that only grows, as a sequence number or a second clock does, tells only the time."""
    steps = [after > before for before, after in pairwise(numbers) if after != before]
    return sum(steps) > 0.8 * len(steps)


def _cuts(numbers: list[float]) -> set[float]:
    """Round numbers on either side of evenly spaced ones among these, which are sorted."""
    cuts = set()
    for step in range(_CUTS + 1):
        number = numbers[step * (len(numbers) - 1) // _CUTS]
        unit = 10 ** (math.floor(math.log10(max(abs(number), 1e-99))) - 1)
        cuts |= {tidy(float(unit * (number // unit + up))) for up in (0, bool(number))}
    return cuts
