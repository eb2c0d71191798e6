"""The events that have been picked out: a range that ends at the cursor, or else the marks."""

from collections.abc import Callable, Iterator
from itertools import islice, takewhile

from logview.store.picks.marks import MOST_MARKS, Mark, Marks
from logview.store.view.order import END, START, Place, Row
from logview.store.view.view import View


class Selection:
    def __init__(self, view: Callable[[], View], marks: Marks) -> None:
        self.marks = marks
        self.start: Place | None = None
        self._view = view

    def __bool__(self) -> bool:
        return bool(self.marks or self.start)

    @property
    def is_partial(self) -> bool:
        """Whether the range starts in a part of the sources that is not loaded."""
        return bool(self.start and not self._view().covers(self.start))

    def among(self, places: list[Place]) -> set[Place]:
        first, last = (self._ends() if self.start else None) or (END, START)
        return {place for place in places if self.marks.has(place.id) or first <= place <= last}

    def rows(self) -> Iterator[Row]:
        """The range; or else the marked events; or else the one at the cursor."""
        return (mark.row for mark in self.marks) if self.marks and not self.start else self._range()

    def toggle_mark(self) -> None:
        """A range is marked whole. The event at the cursor is unmarked if it had a mark."""
        rows = list(islice(self._range(), MOST_MARKS + 1))
        if rows and not self.start and rows[0] in self.marks:
            self.marks.remove(rows[0])
        elif self.marks.put(Mark(row) for row in rows if row not in self.marks):
            self.start = None

    def _ends(self) -> tuple[Place, Place] | None:
        row = self._view().row
        if row is None:
            return None
        start = self.start or row.place
        return min(start, row.place), max(start, row.place)

    def _range(self) -> Iterator[Row]:
        ends = self._ends()
        if ends is None:
            return iter(())
        return takewhile(lambda row: row.place <= ends[1], self._view().order.walk(ends[0]))
