"""Matching rows of several tracks in one order. It is never built: only walked, from any row."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate, compress, islice
from operator import neg
from typing import NamedTuple

from logview.store.ring.block import Block
from logview.store.ring.track import Track
from logview.store.view.context import CONTEXT, FIRST_OF_GROUP, MATCH
from logview.store.view.matches import Matches

EARLIEST, LATEST = -(2**63), 2**63 - 1


class Place(NamedTuple):
    """Orders events. All but the key name one event, through eviction, filters and reparsing."""

    key: int
    track: int = -1
    position: int = 0
    nth: int = 0  # among the events of one line

    @property
    def id(self) -> tuple[int, ...]:
        return self[1:]


START, END = Place(EARLIEST), Place(LATEST)


class Row(NamedTuple):
    place: Place
    track: Track
    block: Block
    number: int  # in the block's sheet
    role: int = MATCH

    @property
    def time(self) -> int:
        return self.block.times[self.number]

    @property
    def is_context(self) -> bool:
        return bool(self.role & CONTEXT)

    @property
    def starts_group(self) -> bool:
        """With context, whether the event above it in its track is not shown."""
        return bool(self.role & FIRST_OF_GROUP)


def row_at(
    track: Track, block: Block, number: int, key: int | None = None, role: int = MATCH
) -> Row:
    firsts = block.sheet.firsts
    line = firsts[number]
    nth = number - bisect_left(firsts, line)
    key = block.keys[number] if key is None else key
    return Row(Place(key, track.number, block.raw.base + line, nth), track, block, number, role)


class TrackOrder:
    """One track's rows. No key in it is lower than one above, so it keeps its own order."""

    def __init__(self, track: Track, found: Sequence[Matches]) -> None:
        self.track, self.found = track, found
        self._is_stamped = any(each.block.stamped_from is not None for each in found)
        # In a track with stamps, a block without any stays where the one above it ended.
        ends = (each.block.key_range[1] if self._has_keys(each) else EARLIEST for each in found)
        self._floors = [EARLIEST, *accumulate(ends, max)]
        self._above = [0, *accumulate(each.count for each in found)]
        self.count = self._above[-1]

    @cached_property
    def first(self) -> Place:
        return next(self._walk_from(0, 0, forward=True)).place

    @cached_property
    def last(self) -> Place:
        return next(self._walk_from(len(self.found), 0, forward=False)).place

    def row(self, at: int, number: int) -> Row:
        """By its block's place in `found`, and its own in the block."""
        matches = self.found[at]
        key = self._floors[at]
        if self._has_keys(matches):
            key = max(key, matches.block.keys[number])
        return row_at(self.track, matches.block, number, key, matches.roles[number])

    def current(self, place: Place) -> Place:
        """One of its own places, with the key that it has here."""
        at, number = self._split(place)
        if number < len(self.found[at].shown):
            here = self.row(at, number).place
            if here.position <= place.position:
                return place._replace(key=here.key)
        return place

    def count_above(self, place: Place) -> int:
        if place.track != self.track.number and not self.first < place <= self.last:
            return self.count if self.last < place else 0
        at, number = self._split(place)
        return self._above[at] + (number and self.found[at].shown.count(1, 0, number))

    def count_from(self, position: int) -> int:
        if position > self.last.position:
            return 0
        return self.count - self.count_above(Place(0, self.track.number, position))

    def walk(self, place: Place, forward: bool) -> Iterator[Row]:
        """Forward from `place` itself, or backward from above it."""
        return self._walk_from(*self._split(place), forward)

    def _has_keys(self, matches: Matches) -> bool:
        return matches.block.stamped_from is not None or not self._is_stamped

    def _split(self, place: Place) -> tuple[int, int]:
        """The block and the row in it before which all rows are above `place`."""
        if place.track == self.track.number:
            at = bisect_right(self.found, place.position, key=lambda m: m.block.raw.base) - 1
            if at < 0:
                return 0, 0
            block = self.found[at].block
            return at, block.rows_above(place.position - block.raw.base, place.nth)
        key = place.key + (self.track.number < place.track)
        at = bisect_left(self._floors, key, 1) - 1
        if at == len(self.found) or self._floors[at] >= key:
            return at, 0
        return at, bisect_left(self.found[at].block.keys, key)

    def _walk_from(self, start: int, first: int, forward: bool) -> Iterator[Row]:
        last = len(self.found) - 1
        for at in range(start, last + 1) if forward else range(min(start, last), -1, -1):
            shown = self.found[at].shown
            number = first if at == start else 0 if forward else len(shown)
            while (number := shown.find(1, number) if forward else shown.rfind(1, 0, number)) >= 0:
                yield self.row(at, number)
                number += forward


class Order:
    def __init__(self, tracks: Sequence[TrackOrder] = ()) -> None:
        self.tracks = [each for each in tracks if each.count]
        self._by_number = {each.track.number: each for each in self.tracks}
        self._count = sum(each.count for each in self.tracks)

    def __len__(self) -> int:
        return self._count

    @cached_property
    def match_count(self) -> int:
        """Its rows without their context."""
        return sum(matches.hit_count for matches in self.matches())

    @cached_property
    def warned(self) -> int:
        return sum(matches.warned for matches in self.matches())

    def matches(self) -> Iterator[Matches]:
        return (matches for each in self.tracks for matches in each.found)

    def index(self, place: Place) -> int:
        """How many rows are above it."""
        place = self._current(place)
        return sum(each.count_above(place) for each in self.tracks)

    def walk(self, place: Place, forward: bool = True) -> Iterator[Row]:
        place = self._current(place)
        if len(self.tracks) == 1:
            return self.tracks[0].walk(place, forward)
        return self._merge(place, forward)

    def after(self, place: Place) -> Iterator[Row]:
        return (row for row in self.walk(place) if row.place.id != place.id)

    def nearest(self, place: Place) -> Row | None:
        """The row at this place, or else the next, or else the last."""
        if own := self._by_number.get(place.track):
            row = next(own.walk(place, True), None)
            if row and row.place.id == place.id:
                return row
        return next(self.walk(place), None) or next(self.walk(place, forward=False), None)

    def at(self, index: int) -> Row | None:
        """The row with this index, or one very near it."""
        if len(self.tracks) == 1:
            return self._in_only_track(index)
        first, last = self.nearest(START), self.nearest(END)
        if not (first and last):
            return None
        keys = range(first.place.key // 1024, last.place.key // 1024 + 1)
        step = bisect_right(keys, index, key=lambda key: self.index(Place(key * 1024))) - 1
        place = Place(max(EARLIEST, keys[max(0, step)] * 1024))
        rest = min(index - self.index(place), 50_000)
        return next(islice(self.walk(place), max(0, rest), None), last)

    def _in_only_track(self, index: int) -> Row | None:
        for at, matches in enumerate(self.tracks[0].found):
            if index < matches.count:
                numbers = compress(range(len(matches.shown)), matches.shown)
                return self.tracks[0].row(at, next(islice(numbers, index, None)))
            index -= matches.count
        return self.nearest(END)

    def _current(self, place: Place) -> Place:
        own = self._by_number.get(place.track)
        return own.current(place) if own else place

    @cached_property
    def _by_start(self) -> list[TrackOrder]:
        return sorted(self.tracks, key=lambda each: each.first)

    @cached_property
    def _by_end(self) -> list[TrackOrder]:
        return sorted(self.tracks, key=lambda each: each.last, reverse=True)

    def _merge(self, place: Place, forward: bool) -> Iterator[Row]:
        """A track joins only when the walk gets to it, as there may be thousands."""
        heap: list[tuple[tuple[int, ...], Row, Iterator[Row]]] = []

        def rank(place: Place) -> tuple[int, ...]:
            return place if forward else tuple(map(neg, place))

        def advance(rows: Iterator[Row]) -> None:
            if row := next(rows, None):
                heapq.heappush(heap, (rank(row.place), row, rows))

        def drain(until: Place) -> Iterator[Row]:
            limit = rank(until)
            while heap and heap[0][0] < limit:
                _, row, rows = heapq.heappop(heap)
                yield row
                advance(rows)

        for each in self._by_start if forward else self._by_end:
            is_passed = each.last < place if forward else each.first >= place
            if not is_passed or each.track.number == place.track:
                yield from drain(each.first if forward else each.last)
                advance(each.walk(place, forward))
        yield from drain(Place(LATEST, LATEST) if forward else START)
