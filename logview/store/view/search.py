"""A search: each track's blocks held against a query, outwards from a place."""

from collections.abc import Callable, Coroutine, Iterator
from typing import Any, NamedTuple

from logview.event import MARK
from logview.query import editing
from logview.query.query import Query
from logview.store.ring.block import Block, RawBlock, first_stamp
from logview.store.ring.ring import Ring
from logview.store.ring.track import Track
from logview.store.view.context import with_context
from logview.store.view.matches import Matches, basis_of, parse_and_select, select
from logview.store.view.order import END, LATEST, Order, Place
from logview.store.view.track_search import TrackSearch

_STEPS_A_ROUND = 48  # and one more for each track
_TRACKS_A_JOB = 25


class _Step(NamedTuple):
    """What came of looking at one block."""

    search: TrackSearch
    indexes: range
    keys: tuple[int, int] | None = None
    block: Block | None = None
    hits: bytes = b""


# Whether to take a track one block further: forward or back, and whether the ring holds that block.
Policy = Callable[[TrackSearch, bool, bool], bool]


class Search:
    def __init__(self, ring: Ring, query: Query, context: int = 0) -> None:
        self.ring, self.query, self.context = ring, query, context if query else 0
        self.tracks: dict[Track, TrackSearch] = {}
        self.count = 0  # of rows, known without building the order
        self._order: Order | None = None
        self._steps = 0
        clauses = editing.clauses(query.text)
        self._is_of_marks = any(clause.text == f"has:{MARK}" for clause in clauses)

    @property
    def order(self) -> Order:
        if self._order is None:
            self._order = Order([each.order for each in self.tracks.values()])
        return self._order

    @property
    def is_current(self) -> bool:
        """Whether it knows every track, as that is now read."""
        return all(self._knows(track) for track in self.ring.tracks if track.length)

    def changed(self) -> None:
        self._order, self.count = None, sum(each.count for each in self.tracks.values())
        self.ring.updates.notify()

    def edge(self, forward: bool, ring_is_covered: bool = False) -> Place | None:
        """Beyond this place some track has not been looked at. None if all have been."""
        keys = []
        for track, search in self.tracks.items():
            index = search.high if forward else search.low - 1
            is_there = 0 <= index < track.length and index >= track.first_shown
            if is_there and not (ring_is_covered and track.block(index)):
                keys.append(search.latest if forward else search.earliest)
        if not keys:
            return None
        return Place(min(keys), LATEST) if forward else Place(max(keys))

    def coverage(self) -> tuple[int, int]:
        """The bytes that have been looked at, and the bytes that there are."""
        done = sum(t.bytes_above(s.high) - t.bytes_above(s.low) for t, s in self.tracks.items())
        tracks = self.ring.tracks
        return done, sum(t.bytes_above(t.length) - t.bytes_above(t.first_shown) for t in tracks)

    def forget_overtaken(self) -> None:
        """Where the ring has evicted blocks before they were reached, start again at the end."""
        self._keep({t: each for t, each in self.tracks.items() if each.high >= t.first_held})

    async def adopt(self, place: Place) -> None:
        """Start at this place on each track that is new, or is now read differently."""
        self._keep({track: self.tracks[track] for track in self.ring.tracks if self._knows(track)})
        for track in [t for t in self.ring.tracks if t not in self.tracks and t.length]:
            basis = basis_of(track, self.query)
            if place == END:
                index = max(track.length - 1, track.first_live)
            elif place.track == track.number:
                index = track.index_of_position(place.position)
            else:
                index = await track.index_of_time(place.key)
            self.tracks[track] = TrackSearch(track, max(index, track.first_shown), basis)

    async def extend(self, policy: Policy) -> bool:
        """Take some steps. False if the policy wanted none. May raise QueryError."""
        self._steps, steps = 0, self._plan(policy)
        more = len(self.tracks) // _TRACKS_A_JOB
        await self.ring.work.in_order(lambda: next(steps, None), self._take, more)
        return self._steps > 0

    def _knows(self, track: Track) -> bool:
        return track in self.tracks and self.tracks[track].basis == basis_of(track, self.query)

    def _keep(self, tracks: dict[Track, TrackSearch]) -> None:
        if len(tracks) < len(self.tracks):
            self.tracks = tracks
            self.changed()

    def _plan(self, policy: Policy) -> Iterator[Coroutine[Any, Any, _Step] | None]:
        """None where nothing more can be asked until an answer has come."""
        searches = [each for each in self.tracks.values() if each.has_more]
        while self._steps < _STEPS_A_ROUND + len(searches):
            before = self._steps
            for search in searches if self.context else ():
                while again := search.ask_again():
                    yield self._start(search, *again)
            for forward in (True, False):
                yield from self._one_further(searches, forward, policy)
            if self._steps == before:
                yield None

    def _one_further(
        self, searches: list[TrackSearch], forward: bool, policy: Policy
    ) -> Iterator[Coroutine[Any, Any, _Step]]:
        """Outside the ring, only the track that is furthest behind goes on."""
        ready = [each for each in searches if each.can_go(forward)]
        ready.sort(key=lambda each: each.latest if forward else -each.earliest)
        for rank, search in enumerate(ready):
            if (index := search.next_index(forward)) is None:
                continue
            is_first = forward and not search.has_begun
            is_held = search.track.block(index) is not None
            if is_first or ((is_held or not rank) and policy(search, forward, is_held)):
                search.ask(index)
                yield self._start(search, index, forward)

    def _start(self, search: TrackSearch, index: int, forward: bool) -> Coroutine[Any, Any, _Step]:
        self._steps += 1
        return self._look(search, index, forward, search.track.block(index))

    async def _look(
        self, search: TrackSearch, index: int, forward: bool, held: Block | None
    ) -> _Step:
        track, query, only = search.track, self.query, range(index, index + 1)
        if held and held.version == track.version:
            known = search.matches_at(index)
            if known and known.block is held:
                return _Step(search, only, _keys(held), held, known.hits)
            hits = await select(self.ring, track, held, query)
            return _Step(search, only, _keys(held), held, hits)
        if held:
            raw = track.older.corrected(held.unpacked())
            block, hits = await parse_and_select(self.ring, track, raw, query, thin=False)
            self.ring.renew(track, held, block)
            return _Step(search, only, _keys(block), block, hits)
        return await self._look_outside(search, index, forward)

    async def _look_outside(self, search: TrackSearch, index: int, forward: bool) -> _Step:
        track, query = search.track, self.query
        may_skip = not search.is_reached_by_context(index)
        raw = await track.load(index, forward, query.text if may_skip else "")
        if raw is None:
            return _Step(search, range(index, index + 1))
        indexes = range(min(index, raw.index), max(index + 1, raw.index + raw.span))
        times = track.older.times_of(indexes)
        if may_skip and not self._may_match(track, raw):
            if not times and len(self.tracks) > 1 and (stamp := first_stamp(raw, track.reader)):
                times = stamp, stamp
            return _Step(search, indexes, times)
        block, hits = await parse_and_select(self.ring, track, raw, query, not self.context)
        return _Step(search, indexes, times or _keys(block), block, hits)

    def _may_match(self, track: Track, raw: RawBlock) -> bool:
        if self._is_of_marks and not track.block_reader(raw).marked:
            return False
        return self.query.may_match(raw.chunk, track.reader)

    def _take(self, step: _Step) -> None:
        search, before = step.search, step.search.count
        search.reach(step.indexes, step.keys)
        if step.block:
            search.put(self._matches(search, step.block, step.hits))
        self._order, self.count = None, self.count + search.count - before
        self.ring.updates.notify()

    def _matches(self, search: TrackSearch, block: Block, hits: bytes) -> Matches:
        if not self.context:
            return Matches(block, hits)
        indexes = range(block.raw.index, block.raw.index + block.raw.span)
        hidden = search.track.block_reader(block.raw).hidden_rows(block)
        roles, outgoing = with_context(hits, self.context, search.context_into(indexes), hidden)
        search.pass_on(indexes, outgoing)
        return Matches(block, roles)


def _keys(block: Block) -> tuple[int, int] | None:
    return block.key_range if block.key_range != (0, 0) else None
