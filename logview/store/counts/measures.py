"""What the facets, the patterns and the summary of warnings count in a block."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial

from logview.event import Event
from logview.parse.bulk.page import Page
from logview.query.columns import columns_of, fields_behind
from logview.query.counting import count_groups
from logview.query.fields import PATTERN_FIELD
from logview.query.templates import group, template
from logview.store.counts.tally import Counts, Measure

OTHER = "\0other"  # stands for the values that a block had too many of
_VALUES_A_BLOCK = 500
_MOST_VALUES = 300_000
_LONGEST_VALUE = 200
_VARYING = re.compile(r" = |:? '| at column|:? (?:original size )?\d")


def _kinds(page: Page, rows: Sequence[int], most_services: int) -> Counter[tuple[str, ...]]:
    counts: Counter[tuple[str, ...]] = Counter()
    sheet, source = page.sheet, page.reader.origin.source
    codes = sheet.codes if len(rows) == len(sheet) else map(sheet.codes.__getitem__, rows)
    levels, services = set[str](), set[str]()
    for code, count in Counter(codes).most_common():
        kind = sheet.kinds[code]
        level = _admit(kind.level, levels, _VALUES_A_BLOCK)
        service = _admit(kind.service, services, most_services)
        counts[level, service, source, kind.format] += count
    return counts


def _admit(value: str, known: set[str], most: int) -> str:
    if len(known) < most:
        known.add(value)
    return value if value in known else OTHER


# By level, service, source and format; and the same with all services as one.
KINDS = Measure(partial(_kinds, most_services=_VALUES_A_BLOCK), parses=False)
COARSE_KINDS = Measure(partial(_kinds, most_services=0), parses=False)


def _values(page: Page, rows: Sequence[int], name: str) -> Counter[str]:
    counts = count_groups(page, rows, [name])
    commonest = counts.most_common(_VALUES_A_BLOCK)
    kept = Counter({text: count for (text,), count in commonest if len(text) <= _LONGEST_VALUE})
    return kept + Counter({OTHER: counts.total() - kept.total()})


class ValueCounts(Counts[str]):
    """A field of ids must not fill memory: beyond a limit, the rarest become `OTHER`."""

    def add(self, part: Counter[str], is_final: bool) -> None:
        super().add(part, is_final)
        if len(self) > _MOST_VALUES:
            rarest = self.most_common()[_MOST_VALUES // 2 :]
            self.remove(Counter(dict(rarest)))
            self[OTHER] += sum(count for _, count in rarest)


def values(name: str) -> Measure[Counter[str]]:
    return Measure(partial(_values, name=name))


def _templates(page: Page, rows: Sequence[int], slices: int) -> Counter[tuple[str, str, int]]:
    shapes = page.evaluate(fields_behind(PATTERN_FIELD), template, rows)
    distinct = dict.fromkeys(shapes)
    merged: dict[str, str] = {}
    if len(distinct) > _VALUES_A_BLOCK // 5:
        merged = {shape: pattern for pattern, fit in group(distinct).items() for shape in fit}
    shapes = [merged.get(shape, shape) for shape in shapes]
    kept = dict(Counter(shapes).most_common(2 * _VALUES_A_BLOCK))
    step, (levels,) = -(-len(rows) // slices), columns_of(page, ["level"], rows)
    return Counter(
        (shape if shape in kept else OTHER, (level or "")[:20], page.times[rows[n - n % step]])
        for n, (shape, level) in enumerate(zip(shapes, levels, strict=True))
    )


def templates(events: int) -> Measure[Counter[tuple[str, str, int]]]:
    """By template, level and a rough time, which is finer when there are few events."""
    return Measure(partial(_templates, slices=max(1, 200_000 // (events + 2000))))


def _warnings(page: Page, rows: Sequence[int]) -> Counter[tuple[str, str]]:
    events = page.events(rows)
    return Counter((kind, event.source) for event in events for kind in _warning_kinds(event))


def _warning_kinds(event: Event) -> set[str]:
    """Each warning's wording up to the first thing that varies."""
    return {_VARYING.split(w)[0][:80] for w in event.warnings}


WARNINGS = Measure(_warnings)  # by kind and source
