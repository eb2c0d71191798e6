"""A view: a search that follows a cursor, reaches past the ring, and stays within bounds."""

from collections.abc import Iterator
from itertools import islice

from logview.query.query import Query
from logview.store.ring.block import thinned
from logview.store.ring.ring import Ring
from logview.store.view.matches import Matches
from logview.store.view.order import END, START, Order, Place, Row, row_at
from logview.store.view.search import Search
from logview.store.view.track_search import TrackSearch

_MARGIN = 300  # rows kept ready on either side of the cursor
_BYTES_OUTSIDE_RING = 16 * 2**20


class View:
    def __init__(self, ring: Ring, query: Query, cursor: Place = END, context: int = 0) -> None:
        self.ring, self.query = ring, query
        self.cursor = cursor  # END while following; its event need not match
        self.search = Search(ring, query, context)
        self.may_search = bool(query)
        self.is_stopped = False  # by the user: nothing more is read until they move
        self.is_settled = False  # it has all that it wants for now
        self.is_waiting = False  # for a change: it has no work under way
        self._margin = min(_MARGIN, ring.capacity)
        self._weight_outside = 0

    @property
    def order(self) -> Order:
        return self.search.order

    @property
    def match_count(self) -> int:
        return self.order.match_count

    @property
    def reaches_outside(self) -> bool:
        """Whether it has looked at blocks that the ring does not hold."""
        return any(each.low < track.first_held for track, each in self.search.tracks.items())

    @property
    def is_following(self) -> bool:
        return self.cursor == END

    @property
    def row(self) -> Row | None:
        return self.order.nearest(self.cursor)

    @property
    def is_whole(self) -> bool:
        """Whether every block that is outside the ring has been looked at."""
        return all(
            each.low <= track.first_shown and each.high >= track.first_held
            for track, each in self.search.tracks.items()
            if track.first_held and track.first_held > track.first_shown
        )

    @property
    def is_searching(self) -> bool:
        return self.may_search and not self.is_stopped and not self.is_whole

    def bounds(self) -> tuple[Place, Place]:
        """Between these, no track has a gap. During a search, gaps are expected."""
        if self.query and (self.may_search or self.is_stopped):
            return START, END
        return self.search.edge(False, True) or START, self.search.edge(True, True) or END

    def covers(self, place: Place) -> bool:
        for track, each in self.search.tracks.items():
            is_own = track.number == place.track
            if is_own and not each.low <= track.index_of_position(place.position) < each.high:
                return False
        first, last = self.search.edge(False) or START, self.search.edge(True, True) or END
        return first <= place <= last

    def go(self, place: Place) -> None:
        self.cursor, self.is_stopped, self.is_settled = place, False, False
        self.ring.updates.notify()

    def move(self, rows: int) -> None:
        """Down past the last row, following resumes."""
        row = self.row
        if row is None:
            self.go(self.cursor)
            return
        first, last = self.bounds()
        walk = self.order.after(row.place) if rows > 0 else self.order.walk(row.place, False)
        passed = [other for other in islice(walk, abs(rows)) if first <= other.place <= last]
        at_end = rows > 0 and not passed and not self.search.edge(True, True)
        self.go(END if at_end else (passed[-1] if passed else row).place)

    async def run(self) -> None:
        """Keep up with the ring and the cursor. Ends only by cancelling, or a QueryError."""
        for each in self.search.tracks.values():  # it may have been cancelled before
            each.forget_asking()
        if "line" in self.query.field_names:
            await self.ring.counted()
        while True:
            seen, self.is_waiting = self.ring.updates.count, False
            if self.is_following and not self.query:
                self.search.forget_overtaken()
            self.is_settled &= self.search.is_current
            await self.search.adopt(self.cursor)
            moved = await self.search.extend(self._wants)
            self._trim()
            if moved:
                continue
            if not self.is_settled:
                self.is_settled = True
                self.ring.updates.notify()
            self.is_waiting = True
            await self.ring.updates.after(seen)

    def _wants(self, each: TrackSearch, forward: bool, is_held: bool) -> bool:
        if is_held or (forward and self.is_following):
            return True
        track = each.track
        if self.is_stopped or (track.is_filling and each.asked_low == track.first_held):
            return False
        if self.may_search:
            # A server is someone's cluster: it is searched only until the screen has enough.
            enough = self._margin if track.older.is_on_demand else self.ring.capacity
            is_light = self._weight_outside < _BYTES_OUTSIDE_RING
            self.may_search = self.search.count < enough and is_light
            return True
        edge = self.search.edge(forward)
        if self.is_following or edge is None:
            return False
        ready = self.order.index(edge) - self.order.index(self.cursor)
        return (ready if forward else -ready) < self._margin

    def _trim(self) -> None:
        """Thin what the ring has evicted, then drop what is farthest from the cursor."""
        thick = [pair for pair in self._outside() if _is_worth_thinning(pair[1])]
        for each, matches in thick:
            each.put(Matches(*thinned(matches.block, matches.roles)))
        if thick:
            self.search.changed()
        slack = 0 if self.is_following else self.ring.capacity // 4 + 4 * self._margin
        while True:
            self._weight_outside = sum(matches.block.weight for _, matches in self._outside())
            is_over = self.search.count > self.ring.capacity + slack
            unwanted = self.is_following and not self.query and self._weight_outside
            if not (is_over or unwanted or self._weight_outside > 1.5 * _BYTES_OUTSIDE_RING):
                return
            if not self._drop_farthest():
                return

    def _outside(self) -> Iterator[tuple[TrackSearch, Matches]]:
        searches = (each for track, each in self.search.tracks.items() if track.first_held)
        return ((each, matches) for each in searches for matches in each.outside_ring())

    def _drop_farthest(self) -> bool:
        here, choices = self.order.index(self.cursor), []
        for each in self.search.tracks.values():
            if outside := each.outside_ring():
                above = row_at(each.track, outside[0].block, len(outside[0].shown) - 1)
                below = row_at(each.track, outside[-1].block, 0)
                choices.append((here - self.order.index(above.place), each, outside[0], False))
                choices.append((self.order.index(below.place) - here, each, outside[-1], True))
        if not choices:
            return False
        distance, each, matches, forward = max(choices, key=lambda choice: choice[0])
        if distance <= (1 if self.is_following else 2 * self._margin):
            return False
        each.cut(matches, forward)
        self.may_search = False
        self.search.changed()
        return True


def _is_worth_thinning(matches: Matches) -> bool:
    return not matches.block.is_thin and 2 * matches.count <= len(matches.shown)
