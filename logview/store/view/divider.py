"""A line drawn under all that has been read."""

from logview.store.ring.ring import Ring
from logview.store.ring.track import Track
from logview.store.view.order import Order, Row


class Divider:
    """Parts the events that have been read by now from those that come later."""

    def __init__(self, ring: Ring) -> None:
        self.arrived = ring.arrived
        self._ends = {track: track.end for track in ring.tracks}

    def is_above(self, row: Row) -> bool:
        return row.place.position < self._end(row.track)

    def count_below(self, order: Order) -> int:
        return sum(each.count_from(self._end(each.track)) for each in order.tracks)

    def _end(self, track: Track) -> int:
        return self._ends.get(track, track.live_base)
