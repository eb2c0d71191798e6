"""A measure of each block's matching rows, added up and kept up as blocks come and go."""

import asyncio
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any, Generic, Protocol, TypeVar

from logview.parse.bulk.page import Page
from logview.query.query import Query
from logview.store.browser import Browser
from logview.store.counts.coverage import Coverage, coverage_of, first_countable
from logview.store.ring.block import Block, RawBlock
from logview.store.ring.block_reader import BlockReader
from logview.store.ring.track import Track
from logview.store.view.matches import basis_of, select

Part = TypeVar("Part")
Key = TypeVar("Key", bound=Hashable)

_REST = 0.3  # seconds between rounds
_PARSED_HERE = 20  # rows of one block; more is a worker's job

_Place = tuple[Track, int]  # a block's index in its track


@dataclass(frozen=True)
class Measure(Generic[Part]):
    of: Callable[[Page, Sequence[int]], Part]  # a page and its matching rows; it must pickle
    parses: bool = True
    reads_other_rows: bool = False

    def is_light(self, hits: bytes) -> bool:
        return not self.parses or (hits.count(1) <= _PARSED_HERE and not self.reads_other_rows)


class Total(Protocol):
    can_forget: bool  # or else an event that the ring has evicted stays counted

    def add(self, part: Any, is_final: bool) -> None: ...

    def remove(self, part: Any) -> None:
        """Only a part that was not final."""
        return


class Counts(Counter[Key]):
    """The total of parts that are counters."""

    can_forget = True

    def add(self, part: Counter[Key], is_final: bool) -> None:
        self.update(part)

    def remove(self, part: Counter[Key]) -> None:
        self.subtract(part)
        for key in part:
            if self[key] <= 0:
                del self[key]


class Tally:
    """Over the ring and what the view has loaded from outside it, or else the whole input."""

    def __init__(self, browser: Browser, query: Query, measure: Measure[Any], total: Total) -> None:
        self.coverage = Coverage()
        self._browser, self._query, self._measure, self._total = browser, query, measure, total
        self._readers, self._is_whole = browser.readers, browser.counts_everything
        self._bases: dict[Track, object] = {}
        self._final: set[_Place] = set()
        self._passing: dict[_Place, tuple[Block, Any]] = {}  # these may still change, or go
        self._lost: set[_Place] = set()

    @property
    def is_stale(self) -> bool:
        """Whether it was counted from something that has since changed."""
        browser = self._browser
        if (self._readers, self._is_whole) != (browser.readers, browser.counts_everything):
            return True
        bases = {track: basis_of(track, self._query) for track in browser.ring.tracks}
        return any(bases.get(track) != basis for track, basis in self._bases.items())

    async def run(self) -> None:
        await self.catch_up()
        while True:
            await self.next_change()

    async def next_change(self) -> None:
        updates = self._browser.ring.updates
        while True:
            await asyncio.sleep(_REST)
            seen = updates.count
            if await self.catch_up():
                return
            await updates.after(seen)

    async def catch_up(self) -> bool:
        """Whether anything has changed."""
        ring, wanted, searched = self._browser.ring, self._wanted(), self._searched()
        missing = [place for place, block in wanted.items() if not self._has(place, block)]
        gone = [place for place in self._passing if place not in wanted]
        missing.sort(key=lambda place: (place[0].number, place[1]))
        jobs = (self._measured(place, wanted[place]) for place in missing)
        is_first, done = self.coverage.progress < 1, 0

        def take(result: tuple[_Place, Block | None, Any, bool]) -> None:
            nonlocal done
            self._take(*result)
            if is_first:
                self.coverage = Coverage(progress=0.99 * (done := done + 1) / len(missing))
                ring.updates.notify()

        await ring.work.in_order(lambda: next(jobs, None), take)
        for place in gone:
            self._total.remove(self._passing.pop(place)[1])
        thin = {place for place, block in wanted.items() if block and block.is_thin}
        counted = (self._final | self._passing.keys()) - thin - self._lost
        before, self.coverage = self.coverage, coverage_of(self._browser, counted, searched)
        if has_changed := bool(missing or gone or before != self.coverage):
            ring.updates.notify()
        return has_changed

    def _wanted(self) -> dict[_Place, Block | None]:
        """None for a block that has to be loaded."""
        wanted: dict[_Place, Block | None] = {}
        searches = self._browser.view.search.tracks
        for track in self._browser.ring.tracks:
            self._bases.setdefault(track, basis_of(track, self._query))
            outside = [m.block for m in searches[track].outside_ring()] if track in searches else []
            wanted |= {(track, block.raw.index): block for block in (*outside, *track.blocks)}
            if self._is_whole:
                wanted |= {
                    (track, n): None for n in range(first_countable(track), track.first_held)
                }
        return wanted

    def _has(self, place: _Place, block: Block | None) -> bool:
        return place in self._final or self._passing.get(place, (False,))[0] is block

    def _take(self, place: _Place, block: Block | None, part: Any, may_grow: bool) -> None:
        if place in self._passing:
            self._total.remove(self._passing.pop(place)[1])
        may_go = self._total.can_forget and not self._is_whole
        if block and (may_grow or may_go):
            self._passing[place] = block, part
        else:
            self._final.add(place)
        if part is not None:
            self._total.add(part, place in self._final)

    def _searched(self) -> dict[Track, range]:
        """Where the view has looked for the same events, and so holds all that there are."""
        view = self._browser.view
        if self._query.text != view.query.text or self._measure.reads_other_rows or self._is_whole:
            return {}
        return {
            t: range(each.low, each.high) for t, each in view.search.tracks.items() if not t.loss
        }

    async def _measured(
        self, place: _Place, block: Block | None
    ) -> tuple[_Place, Block | None, Any, bool]:
        track, index = place
        # A block that was open may have been replaced, and closed, since it was asked for.
        is_last = track.is_open and index == track.length - 1
        may_grow = is_last or track.block(index) not in (block, None)
        loaded = block or await track.load(index)
        if loaded is None:
            self._lost.add(place)
        return place, block, loaded and await self._part(track, loaded), may_grow

    async def _part(self, track: Track, block: Block | RawBlock) -> Any:
        work, measure, query = self._browser.ring.work, self._measure, self._query
        if isinstance(block, Block):
            raw, size, hits = block.raw, block.size, await self._hits(track, block)
        elif measure.reads_other_rows or query.may_match(block.chunk, track.reader):
            raw, size, hits = block, len(block.chunk.data), None
        else:
            return None
        job = (block, track.block_reader(raw), query, hits, measure)
        if hits is not None and measure.is_light(hits):
            return await work.run_here(_measure, *job)
        return await work.run(_measure, *job, size=3 * size, risky=query.has_regex and hits is None)

    async def _hits(self, track: Track, block: Block) -> bytes | None:
        """None if they are better found where the rows are parsed."""
        view, query = self._browser.view, self._query
        if block.version != track.version:
            return None
        if query.text == view.query.text and track in view.search.tracks and view.is_settled:
            known = view.search.tracks[track].matches_at(block.raw.index)
            if known and known.block is block:
                return known.hits
        if not self._measure.parses:
            return await select(self._browser.ring, track, block, query)
        reader = track.block_reader(block.raw)
        return None if query.has_regex else reader.select(reader.page(block), query, 0)


def _measure(
    block: Block | RawBlock,
    reader: BlockReader,
    query: Query,
    hits: bytes | None,
    measure: Measure[Part],
) -> Part:
    page = reader.page(reader.parsed(block))
    if hits is None:
        hits = reader.select(page, query) or b""
    rows = range(len(hits))
    return measure.of(page, list(compress(rows, hits)) if 0 in hits else rows)


Kept = TypeVar("Kept", bound=Total)


class Counting(Generic[Kept]):
    """A running tally that starts again when its query changes, or what it was counted from."""

    def __init__(self, browser: Browser, measure: Measure[Any], new: Callable[[], Kept]) -> None:
        self._browser, self._measure, self._new = browser, measure, new
        self._running: tuple[str, Tally, Kept, asyncio.Task[None]] | None = None

    def of(self, text: str) -> tuple[Kept, Coverage]:
        browser = self._browser
        if not self._running or self._running[0] != text or self._running[1].is_stale:
            self.stop()
            tally = Tally(browser, browser.query(text), self._measure, total := self._new())
            self._running = text, tally, total, browser.spawn(tally.run())
        return self._running[2], self._running[1].coverage

    def stop(self) -> None:
        if self._running:
            self._running[3].cancel()
        self._running = None
