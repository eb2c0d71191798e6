"""Marked events, each with an optional note."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from logview.errors import UsageError
from logview.store.ring.ring import Ring
from logview.store.view.order import Row
from logview.store.view.seek import row_of_place

MOST_MARKS = 10_000
LONGEST_NOTE = 500  # characters


class Mark(NamedTuple):
    row: Row  # it keeps its event past eviction
    note: str = ""


class Marks:
    def __init__(self, ring: Ring, on_change: Callable[[], None]) -> None:
        self.changes = self.clearings = 0
        self._ring, self._on_change = ring, on_change
        self._marks: dict[tuple[int, ...], Mark] = {}

    def __len__(self) -> int:
        return len(self._marks)

    def __contains__(self, row: Row) -> bool:
        return self.has(row.place.id)

    def __iter__(self) -> Iterator[Mark]:
        """In the table's order."""
        return iter(sorted(self._marks.values(), key=lambda mark: mark.row.place))

    def has(self, event_id: tuple[int, ...]) -> bool:
        return event_id in self._marks

    def note_of(self, row: Row) -> str:
        mark = self._marks.get(row.place.id)
        return mark.note if mark else ""

    def after(self, row: Row | None) -> Mark | None:
        """After the last comes the first."""
        marks = list(self)
        later = (
            m for m in marks if row and m.row.place > row.place and m.row.place.id != row.place.id
        )
        return next(later, marks[0] if marks else None)

    def put(self, marks: Iterable[Mark]) -> bool:
        """False, and nothing changes, if there would be too many."""
        wanted = self._marks | {mark.row.place.id: mark for mark in marks}
        if len(wanted) > MOST_MARKS:
            self._ring.note(f"at most {MOST_MARKS:,} events can be marked", error=True)
            return False
        self._marks = wanted
        self._changed()
        return True

    def annotate(self, row: Row, note: str) -> None:
        if len(note) > LONGEST_NOTE:
            raise UsageError(f"a note holds at most {LONGEST_NOTE} characters")
        self.put([Mark(row, " ".join(note.split()))])

    def remove(self, row: Row) -> None:
        del self._marks[row.place.id]
        self._changed()

    def clear(self) -> None:
        self._marks = {}
        self.clearings += 1
        self._changed()

    async def read_again(self) -> None:
        """Bring each mark to its event as that is now parsed: another time, or more lines."""
        for mark in list(self._marks.values()):
            row = await row_of_place(self._ring, mark.row.track, mark.row.place)
            if row and (current := self._marks.pop(mark.row.place.id, None)):
                joined = self._marks.get(row.place.id, Mark(row))  # two events may now be one
                note = " ".join(filter(None, (joined.note, current.note)))
                self._marks[row.place.id] = Mark(row, note[:LONGEST_NOTE])
        if self._marks:
            self._changed()

    def _changed(self) -> None:
        by_track: dict[int, list[tuple[int, int]]] = {}
        for number, position, nth in sorted(self._marks):
            by_track.setdefault(number, []).append((position, nth))
        for track in self._ring.tracks:
            track.marked = tuple(by_track.get(track.number, ()))
        self.changes += 1
        self._on_change()
