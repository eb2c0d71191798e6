"""What is shown: the rows that match a query, in one order, around a cursor."""

from logview.store.ring.ring import Ring
from logview.store.ring.track import Track
from logview.store.view.order import Place
from logview.store.view.seek import row_of_line
from logview.store.view.view import View

__all__ = ["View", "place_of_line"]


async def place_of_line(ring: Ring, track: Track, line: int) -> Place | None:
    row = await row_of_line(ring, track, line)
    return row.place if row else None
