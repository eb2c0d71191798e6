"""How far one track has been searched, and what was found there."""

from bisect import bisect_left

from logview.store.ring.track import Track
from logview.store.view.context import Overhang
from logview.store.view.matches import Matches
from logview.store.view.order import EARLIEST, LATEST, TrackOrder


class TrackSearch:
    """The indexes from `low` up to `high` are done. Those that were asked for reach further."""

    def __init__(self, track: Track, index: int, basis: object) -> None:
        self.track, self.basis = track, basis  # what its results rest on
        self.low = self.high = self.asked_low = self.asked_high = index
        self.earliest, self.latest = LATEST, EARLIEST
        self.found: list[Matches] = []  # only the blocks that have rows to show
        self.count = 0  # of those rows
        self._asked_open: object = None  # the last block, if it was still growing
        self._context: dict[int, Overhang] = {}  # what crosses the line above each index
        # Blocks that a neighbour's context has turned out to reach, and whether going forward.
        self._again: dict[int, bool] = {}
        self._asked_again: dict[int, bool] = {}
        self._order: TrackOrder | None = None

    @property
    def order(self) -> TrackOrder:
        self._order = self._order or TrackOrder(self.track, tuple(self.found))
        return self._order

    @property
    def has_begun(self) -> bool:
        return self.asked_low < self.asked_high

    @property
    def has_more(self) -> bool:
        return bool(self._again) or self.can_go(True) or self.can_go(False)

    def can_go(self, forward: bool) -> bool:
        if not forward:
            return self.asked_low > self.track.first_shown
        return self.asked_high < self.track.length or self._has_grown

    def next_index(self, forward: bool) -> int | None:
        is_waiting = (self.low, self.high) != (self.asked_low, self.asked_high)
        if not self.can_go(forward) or (is_waiting and self.track.older.is_on_demand):
            return None  # there, only an answer tells where the next block starts
        return self.asked_high - self._has_grown if forward else self.asked_low - 1

    @property
    def _has_grown(self) -> bool:
        last = self.track.block(self.asked_high - 1)
        return self._asked_open is not None and last is not self._asked_open

    def ask(self, index: int) -> None:
        if index < self.asked_low:
            self.asked_low = index
        else:
            self.asked_high = index + 1
            is_open = self.track.is_open and self.asked_high == self.track.length
            self._asked_open = self.track.block(index) if is_open else None

    def ask_again(self) -> tuple[int, bool] | None:
        if not self._again:
            return None
        index, forward = self._again.popitem()
        self._asked_again[index] = forward
        return index, forward

    def forget_asking(self) -> None:
        """What was asked for will not come. The last block may have changed, so it is redone."""
        self.asked_low, self.asked_high = self.low, self.high
        self._asked_open = self if self.high > max(self.low, self.track.first_live) else None
        self._again, self._asked_again = self._again | self._asked_again, {}

    def reach(self, indexes: range, keys: tuple[int, int] | None) -> None:
        """These have been looked at."""
        self.low, self.high = min(self.low, indexes.start), max(self.high, indexes.stop)
        self.asked_low = min(self.asked_low, self.low)
        self.asked_high = max(self.asked_high, self.high)
        self._asked_again = {n: way for n, way in self._asked_again.items() if n not in indexes}
        if keys:
            self.earliest, self.latest = min(self.earliest, keys[0]), max(self.latest, keys[1])

    def matches_at(self, index: int) -> Matches | None:
        at = self._position(index)
        return next((m for m in self.found[at : at + 1] if m.block.raw.index == index), None)

    def put(self, matches: Matches) -> None:
        """In place of any that were found in the same block."""
        index = matches.block.raw.index
        at, before = self._position(index), self.matches_at(index)
        self.found[at : at + bool(before)] = [matches] if matches.count else []
        self.count += matches.count - (before.count if before else 0)
        self._order = None

    def context_into(self, indexes: range) -> Overhang:
        return Overhang(self._crossing(indexes.start).down, self._crossing(indexes.stop).up)

    def is_reached_by_context(self, index: int) -> bool:
        return self.context_into(range(index, index + 1)) != Overhang()

    def pass_on(self, indexes: range, outgoing: Overhang) -> None:
        """Hand a block's overhang to its neighbours."""
        top, bottom = indexes.start, indexes.stop
        for line, crossing, neighbour in (
            (top, self._crossing(top)._replace(up=outgoing.up), top - 1),
            (bottom, self._crossing(bottom)._replace(down=outgoing.down), bottom),
        ):
            if crossing != self._crossing(line):
                self._context[line] = crossing
                if self.asked_low <= neighbour < self.asked_high:
                    self._again[neighbour] = neighbour == bottom

    def outside_ring(self) -> list[Matches]:
        return self.found[: self._position(self.track.first_held)]

    def cut(self, matches: Matches, forward: bool) -> None:
        """Let go of this block and all beyond it."""
        raw, key_range = matches.block.raw, matches.block.key_range
        at = self._position(raw.index)
        if forward:
            del self.found[at:]
            self.high = self.asked_high = raw.index
            self._asked_open, self.latest = None, key_range[0]
        else:
            del self.found[: at + 1]
            self.low = self.asked_low = raw.index + raw.span
            self.earliest = key_range[1]
        self._context = {n: each for n, each in self._context.items() if self.low <= n <= self.high}
        self._again = {n: each for n, each in self._again.items() if self.low <= n < self.high}
        self.count = sum(each.count for each in self.found)
        self._order = None

    def _position(self, index: int) -> int:
        return bisect_left(self.found, index, key=lambda matches: matches.block.raw.index)

    def _crossing(self, line: int) -> Overhang:
        return self._context.get(line, Overhang())
