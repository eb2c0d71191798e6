"""A second query over a view's matches, which hides none of them."""

from collections.abc import Coroutine, Iterator
from typing import Any
from weakref import WeakKeyDictionary

from logview.query.query import Query
from logview.store.ring.block import Block
from logview.store.ring.track import Track
from logview.store.view.matches import Matches, basis_of, select
from logview.store.view.order import Order, Row, TrackOrder
from logview.store.view.view import View

_BLOCKS_A_ROUND = 16  # so that a new filter or another overlay soon has its turn


class Overlay:
    def __init__(self, query: Query) -> None:
        self.query = query
        self._hits: WeakKeyDictionary[Block, tuple[object, bytes]] = WeakKeyDictionary()
        self._both: WeakKeyDictionary[Matches, tuple[bytes, Matches]] = WeakKeyDictionary()
        self._orders: WeakKeyDictionary[Order, Order] = WeakKeyDictionary()

    def has(self, row: Row) -> bool | None:
        """None until its block has been looked at."""
        hits = self._known(row.track, row.block)
        return None if hits is None else bool(hits and hits[row.number])

    def order(self, view: View) -> Order:
        """The view's matches that match this too, as far as they are known."""
        if view.order not in self._orders:
            self._orders[view.order] = Order(
                [
                    TrackOrder(each.track, [self._within(each.track, m) for m in each.found])
                    for each in view.order.tracks
                ]
            )
        return self._orders[view.order]

    def position(self, view: View) -> str:
        """Such as `3 of 41`, with a `+` if there may be more."""
        order, row = self.order(view), view.row
        is_all = view.is_whole and view.is_settled and not any(self._missing(view))
        total = f"{len(order):,}{'' if is_all else '+'}"
        if row and not row.is_context and self.has(row):
            return f"{order.index(row.place) + 1:,} of {total}"
        return "1 match" if total == "1" else f"{total} matches"

    async def advance(self, view: View) -> None:
        """Look at a few more blocks, those nearest the cursor first. May raise QueryError."""
        here = view.cursor.key
        missing = sorted(self._missing(view), key=lambda pair: abs(pair[1].block.keys[0] - here))
        if not missing:
            return
        jobs: Iterator[Coroutine[Any, Any, None]] = (
            self._look(view, *pair) for pair in missing[: _BLOCKS_A_ROUND + len(view.order.tracks)]
        )
        await view.ring.work.in_order(lambda: next(jobs, None), lambda _: None)
        self._orders.clear()
        view.ring.updates.notify()

    async def _look(self, view: View, track: Track, matches: Matches) -> None:
        basis = basis_of(track, self.query)
        hits = await select(view.ring, track, matches.block, self.query)
        self._hits[matches.block] = basis, hits if 1 in hits else b""

    def _known(self, track: Track, block: Block) -> bytes | None:
        basis, hits = self._hits.get(block, (None, b""))
        return hits if basis == basis_of(track, self.query) else None

    def _missing(self, view: View) -> Iterator[tuple[Track, Matches]]:
        for each in view.order.tracks:
            for matches in each.found:
                if self._known(each.track, matches.block) is None:
                    yield each.track, matches

    def _within(self, track: Track, matches: Matches) -> Matches:
        hits, made = self._known(track, matches.block) or b"", self._both.get(matches)
        if made is None or made[0] is not hits:
            both = int.from_bytes(hits, "little") & int.from_bytes(matches.hits, "little")
            roles = both.to_bytes(len(matches.hits), "little") if both else b""
            made = self._both[matches] = hits, Matches(matches.block, roles)
        return made[1]
