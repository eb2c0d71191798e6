"""Counts over the loaded events that match a query, kept up block by block."""

import asyncio
import re
from collections import Counter
from collections.abc import Callable, Coroutine, Hashable
from dataclasses import dataclass
from itertools import compress
from typing import Any, Generic, TypeVar

from logview.event import Event
from logview.parse.bulk.sheet import Page
from logview.parse.reader import Reader
from logview.query.counting import texts_of
from logview.query.query import Query
from logview.query.templates import group, template
from logview.store.ring.block import Block, build
from logview.store.ring.reading import BlockPage
from logview.store.ring.track import Track
from logview.store.view.matches import select
from logview.store.view.view import View

K = TypeVar("K", bound=Hashable)

OTHER = "\0other"  # stands for the values that a block had too many of
_VALUES_A_BLOCK = 500
_LONGEST_VALUE = 200
_VARYING = re.compile(r" = |:? '| at column|:? (?:original size )?\d")
_REST = 0.3  # seconds


@dataclass(frozen=True)
class Measure(Generic[K]):
    count: Callable[[Page, list[int]], Counter[K]]
    parses: bool = True


@dataclass(frozen=True)
class _Kinds:
    most_services: int

    def __call__(self, page: Page, rows: list[int]) -> Counter[tuple[str, str, str, str]]:
        counts: Counter[tuple[str, str, str, str]] = Counter()
        sheet, source = page.sheet, page.reader.origin.source
        codes = sheet.codes if len(rows) == len(sheet) else map(sheet.codes.__getitem__, rows)
        levels, services = set[str](), set[str]()
        for code, count in Counter(codes).most_common():
            kind = sheet.kinds[code]
            level = _admit(kind.level, levels, _VALUES_A_BLOCK)
            service = _admit(kind.service, services, self.most_services)
            counts[level, service, source, kind.format] += count
        return counts


def _admit(value: str, known: set[str], most: int) -> str:
    if len(known) < most:
        known.add(value)
    return value if value in known else OTHER


KINDS = Measure(_Kinds(_VALUES_A_BLOCK), parses=False)  # by level, service, source and format
COARSE_KINDS = Measure(_Kinds(0), parses=False)  # the same, with all services as one


@dataclass(frozen=True)
class _Values:
    name: str

    def __call__(self, page: Page, rows: list[int]) -> Counter[str]:
        texts = (text for event in page.events(rows) for text in texts_of(event, self.name))
        counts = Counter(text if len(text) <= _LONGEST_VALUE else OTHER for text in texts)
        kept = Counter(dict(counts.most_common(_VALUES_A_BLOCK)))
        return kept + Counter({OTHER: counts.total() - kept.total()})


def values(name: str) -> Measure[str]:
    return Measure(_Values(name))


@dataclass(frozen=True)
class _Templates:
    slices: int

    def __call__(self, page: Page, rows: list[int]) -> Counter[tuple[str, str, int]]:
        events = page.events(rows)
        shapes = list(map(template, events))
        distinct = dict.fromkeys(shapes)
        merged: dict[str, str] = {}
        if len(distinct) > _VALUES_A_BLOCK // 5:
            merged = {shape: pattern for pattern, fit in group(distinct).items() for shape in fit}
        shapes = [merged.get(shape, shape) for shape in shapes]
        kept = dict(Counter(shapes).most_common(2 * _VALUES_A_BLOCK))
        step = -(-len(events) // self.slices)
        return Counter(
            (shape if shape in kept else OTHER, event.level[:20], events[n - n % step].placed)
            for n, (shape, event) in enumerate(zip(shapes, events, strict=True))
        )


def templates(events: int) -> Measure[tuple[str, str, int]]:
    """By template, level and a rough time, which is finer when there are few events."""
    return Measure(_Templates(max(1, 200_000 // (events + 2000))))


def _warnings(page: Page, rows: list[int]) -> Counter[tuple[str, str]]:
    events = page.events(rows)
    return Counter((kind, event.source) for event in events for kind in _warning_kinds(event))


def _warning_kinds(event: Event) -> set[str]:
    """Each warning's wording up to the first thing that varies."""
    return {_VARYING.split(w)[0][:80] for w in event.warnings}


WARNINGS = Measure(_warnings)  # by kind and source


def _measure(
    block: Block,
    reader: Reader,
    first_line: int | None,
    edition: int,
    query: Query,
    measure: Measure[K],
) -> Counter[K]:
    if block.version != edition and not block.is_thin:
        block = build(block.unpacked(), reader, edition)
    page = BlockPage(block, reader, first_line)
    return measure.count(page, list(compress(range(len(page.sheet)), query.select(page) or b"")))


class Tally(Generic[K]):
    """Counts in the ring, and in what the view has loaded from outside it."""

    def __init__(self, view: Callable[[], View], query: Query, measure: Measure[K]) -> None:
        self.counts: Counter[K] = Counter()
        self.progress = 0.0  # 1 when it has caught up
        self._view, self._query, self._measure = view, query, measure
        self._blocks: dict[tuple[Block, int], Counter[K]] = {}

    async def run(self) -> None:
        pulse = self._view().ring.pulse
        while True:
            seen = pulse.count
            await self.catch_up()
            await pulse.after(seen)
            await asyncio.sleep(_REST)

    async def catch_up(self) -> None:
        ring = self._view().ring
        scope = {(block, t.version): t for t in ring.tracks for block in t.blocks}
        for track, stretch in self._view().search.tracks.items():
            scope |= {(part.block, track.version): track for part in stretch.outside_ring()}
        missing = [key for key in scope if key not in self._blocks]
        gone = [key for key in self._blocks if key not in scope]
        is_first = self.progress < 1
        found: dict[tuple[Block, int], Counter[K]] = {}

        def plan() -> Coroutine[Any, Any, tuple[tuple[Block, int], Counter[K]]] | None:
            return self._count(scope[missing[-1]], missing.pop()) if missing else None

        def take(result: tuple[tuple[Block, int], Counter[K]]) -> None:
            found.update([result])
            if is_first:  # later rounds land whole, so that counts do not flicker
                self.progress = 0.99 * (1 - len(missing) / len(scope))
                self._apply(found, [])

        await ring.work.in_order(plan, take)
        if found or gone or is_first:
            self.progress = 1
            self._apply(found, gone)

    def _apply(
        self, found: dict[tuple[Block, int], Counter[K]], gone: list[tuple[Block, int]]
    ) -> None:
        while found:
            key, counts = found.popitem()
            self._blocks[key] = counts
            self.counts.update(counts)
        for key in gone:
            for value, count in self._blocks.pop(key).items():
                self.counts[value] -= count
                if not self.counts[value]:
                    del self.counts[value]
        self._view().ring.pulse.beat()

    async def _count(
        self, track: Track, key: tuple[Block, int]
    ) -> tuple[tuple[Block, int], Counter[K]]:
        (block, edition), ring, query = key, self._view().ring, self._query
        if block.version == edition and not query.has_regex:
            page = track.page(block)
            flags = (
                query.select(page, 0)
                if self._measure.parses
                else await select(ring, track, block, query)
            )
            if flags is not None and not (self._measure.parses and flags.count(1) > 20):
                rows = list(compress(range(len(flags)), flags))
                return key, await ring.work.run_here(self._measure.count, page, rows)
        job = (block, track.reader, track.first_line(block.raw), edition, query, self._measure)
        return key, await ring.work.run(_measure, *job, size=3 * block.size, risky=query.has_regex)
