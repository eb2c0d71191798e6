"""Candidates into findings: the strongest first, and nothing said twice."""

from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass, field
from enum import IntEnum

from logview.query.fields import PATTERN_FIELD, SHORT_NAMES
from logview.questions.compare.candidates import Candidate
from logview.questions.compare.evidence import Counts, evidence, threshold

MOST_FINDINGS = 30
_MOST_WEIGHED = 200
_MOST_SYMPTOMS_AHEAD = 2
_EXCLUSIVE = 200  # times the rest's share
_FEW = 0.1  # of a candidate's events
# These tell how an event turned out or where it was read, seldom why.
_GENERIC = {"level", "source", "format", "status_class", *SHORT_NAMES["status"]}
_GENERIC_WEIGHT = 0.8
_RANGE_WEIGHT = 0.6  # its cut was chosen to fit, and a size or a duration is mostly an effect


class _Kind(IntEnum):
    """From what is mostly an effect to what may be a cause."""

    GENERIC, MESSAGE, VALUE = range(3)


@dataclass(eq=False)
class Finding:
    candidate: Candidate
    twins: list[Candidate] = field(default_factory=list)  # true of the same events


class Ranking:
    def __init__(self, sizes: Counts) -> None:
        self._sizes = sizes
        self._these = int.from_bytes(b"\x01" * sizes.these, "little")

    def of(self, candidates: list[Candidate], own_fields: Set[str]) -> list[Finding]:
        own = [each for each in candidates if each.field in own_fields and each.is_range]
        others = [each for each in candidates if each.field not in own_fields]
        findings: list[Finding] = []
        for candidate in sorted(others, key=_strength, reverse=True)[:_MOST_WEIGHED]:
            if candidate.is_range and any(self._are_twins(candidate, each) for each in own):
                continue  # the query's own number, under another name
            if twin := next((f for f in findings if self._are_twins(f.candidate, candidate)), None):
                twin.twins.append(candidate)
            elif not any(self._blurs(candidate, each.candidate) for each in findings):
                findings.append(Finding(candidate))
        return self._with_a_circumstance_early(self._ordered(findings))[:MOST_FINDINGS]

    def _with_a_circumstance_early(self, findings: list[Finding]) -> list[Finding]:
        """Symptoms have more evidence than a cause that only raises the odds, and would bury it.

        A circumstance, such as a host, is a value of a field whose findings the rest have too.
        """
        found = [each.candidate for each in findings]
        symptoms = {c.field for c in found if _kind(c) != _Kind.VALUE or self._is_exclusive(c)}
        first = next((n for n, each in enumerate(found) if each.field not in symptoms), 0)
        if first > _MOST_SYMPTOMS_AHEAD:
            findings.insert(_MOST_SYMPTOMS_AHEAD, findings.pop(first))
        return findings

    def _is_exclusive(self, candidate: Candidate) -> bool:
        these, rest = candidate.counts
        return rest * self._sizes.these * _EXCLUSIVE < these * self._sizes.rest

    def _ordered(self, findings: list[Finding]) -> list[Finding]:
        """What only subdivides the findings of a stronger field, no less telling, goes last."""
        by_field: defaultdict[str, int] = defaultdict(int)
        for each in findings:
            by_field[each.candidate.field] |= each.candidate.members
        leading: list[Finding] = []
        for each in findings:
            found, above = each.candidate, (other.candidate for other in leading)
            told = (by_field[other.field] for other in above if _kind(other) >= _kind(found))
            if not any(self._lies_within(found.members, members) for members in told):
                leading.append(each)
        return [*leading, *(each for each in findings if each not in leading)]

    def _counts(self, members: int) -> Counts:
        these = (members & self._these).bit_count()
        return Counts(these, members.bit_count() - these)

    def _lies_within(self, inner: int, outer: int) -> bool:
        """On both sides, but for a few events."""
        (these, rest), outside = self._counts(inner), self._counts(inner & ~outer)
        rest_scale = max(rest, these * min(1, self._sizes.rest / self._sizes.these))
        return outside.these <= _FEW * these and outside.rest <= _FEW * rest_scale

    def _are_twins(self, one: Candidate, other: Candidate) -> bool:
        """A message and a field's value each say something of their own."""
        if {_kind(one), _kind(other)} == {_Kind.MESSAGE, _Kind.VALUE}:
            return False
        first, second = one.members, other.members
        return self._lies_within(first, second) and self._lies_within(second, first)

    def _blurs(self, wide: Candidate, narrow: Candidate) -> bool:
        """Whether it stands out only by holding the other, as a region holds a bad node."""
        if narrow.counts.rest < 5 or not self._lies_within(narrow.members, wide.members):
            return False
        others = Counts(*(size - n for size, n in zip(self._sizes, narrow.counts, strict=True)))
        return evidence(self._counts(wide.members & ~narrow.members), others) < threshold(1)


def _kind(candidate: Candidate) -> _Kind:
    is_request = candidate.value.partition(" ")[2].startswith("/")  # which its fields tell too
    if candidate.field == PATTERN_FIELD:
        return _Kind.GENERIC if is_request else _Kind.MESSAGE
    return _Kind.GENERIC if candidate.field in _GENERIC or candidate.is_range else _Kind.VALUE


def _strength(candidate: Candidate) -> float:
    if candidate.is_range:
        return candidate.evidence * _RANGE_WEIGHT
    return candidate.evidence * (_GENERIC_WEIGHT if _kind(candidate) == _Kind.GENERIC else 1)
