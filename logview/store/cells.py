"""The part of a file that was there before it was opened, as pieces to be read in any order.

The file lies on a grid. A cell's piece runs from the first safe cut in that cell to the first one
in a later cell, so that it is the same whichever way the file is read.
"""

from array import array
from bisect import bisect_right

from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import count_lines, first_cut
from logview.parse.framing.directives import advance_over
from logview.parse.reader import Reader
from logview.sources.base import Archive
from logview.store.block import ABOVE_BYTES, Piece

POSITION_BITS = 32
_UNKNOWN, _NO_CUT = -2, -1
_PROBES = (4096, 131_072)
_HUGE_LINE = _PROBES[-1] // 3
_FORCED_EVERY = 8  # cells; where no cut is safe, any line start must do
_MOST_CELLS = 100_000
_TAIL_BYTES = 24_576


class Cells:
    """Its methods read the file, may raise OSError, and can run in any thread."""

    def __init__(self, archive: Archive, reader: Reader, cell_bytes: int) -> None:
        self._archive, self._reader = archive, reader
        self._opened = reader.clock.now()
        self.cell_bytes = max(cell_bytes, archive.size // _MOST_CELLS)
        # Until the census has passed, the file's opening lines are the best guess.
        self.guess = advance_over((), archive.read(0, min(archive.size, _PROBES[-1])))
        self.size = self._tail_start(min(_TAIL_BYTES, cell_bytes))
        self.count = -(-self.size // self.cell_bytes)
        self._starts = array("q", [0] + [_UNKNOWN] * self.count)
        self._starts[self.count] = self.size
        self.lines_above = array("q", [0])  # of each cell that the census has reached
        self._directives: list[tuple[int, tuple[str, ...]]] = [(0, ())]  # from which cell on

    @property
    def is_counted(self) -> bool:
        return len(self.lines_above) > self.count

    @property
    def guessed_right(self) -> bool:
        return all(found == self.guess for cell, found in self._directives if cell) and (
            self.directives_at(self.count) == self.guess
        )

    def tail(self) -> bytes:
        """The end of the file, which is no cell's: what is appended goes on from it."""
        return self._archive.read_lines(self.size, self._archive.size)

    def above(self, offset: int) -> bytes:
        data = self._archive.read(max(0, offset - ABOVE_BYTES), offset)
        return data if offset <= ABOVE_BYTES else data.partition(b"\n")[2]

    def piece(self, cell: int) -> Piece:
        data = self._data(cell)
        chunk = Chunk(data, 0, self.directives_at(cell), self._opened)
        above = self.above(self._starts[cell]) if data else b""
        return Piece(chunk, cell, cell << POSITION_BITS, above)

    def directives_at(self, cell: int) -> tuple[str, ...]:
        if cell >= len(self.lines_above):
            return self.guess
        index = bisect_right(self._directives, cell, key=lambda entry: entry[0])
        return self._directives[index - 1][1]

    def count_on(self, most_bytes: int) -> None:
        """Take the census further: true line numbers, and the directives in force."""
        start = len(self.lines_above) - 1
        for cell in range(start, min(self.count, start + 1 + most_bytes // self.cell_bytes)):
            data = self._data(cell)
            directives = advance_over(self._directives[-1][1], data)
            if directives != self._directives[-1][1]:
                self._directives.append((cell + 1, directives))
            self.lines_above.append(self.lines_above[-1] + count_lines(data))

    def _data(self, cell: int) -> bytes:
        start = self._start(cell)
        if start == _NO_CUT:
            return b""
        later = (self._start(other) for other in range(cell + 1, self.count + 1))
        return self._archive.read_lines(start, next(end for end in later if end != _NO_CUT))

    def _start(self, cell: int) -> int:
        if self._starts[cell] == _UNKNOWN:
            offset = cell * self.cell_bytes
            end = min(self.size, offset + self.cell_bytes)
            cut = self._cut(offset, end, forced=cell % _FORCED_EVERY == 0)
            self._starts[cell] = _NO_CUT if cut is None else cut
        return self._starts[cell]

    def _cut(self, start: int, end: int, forced: bool) -> int | None:
        reader = self._reader.copy()
        for size in _PROBES:
            reader.context.directives = self.guess
            data = self._archive.read(start, min(self._archive.size, start + size))
            if cut := first_cut(data, reader):
                return start + cut if start + cut < end else None
        if not forced and data.count(b"\n") > 2:
            return None
        cut = start + self._archive.read(start, end).find(b"\n") + 1
        return cut if start < cut < end and (forced or self._is_huge(cut)) else None

    def _is_huge(self, line_start: int) -> bool:
        """Too long a line to judge. Unless it is indented, it is taken to start an event."""
        data = self._archive.read(line_start, min(self._archive.size, line_start + _HUGE_LINE))
        return len(data) == _HUGE_LINE and b"\n" not in data and not data[:1].isspace()

    def _tail_start(self, reach: int) -> int:
        size = self._archive.size
        while reach < size:
            if cut := self._cut(size - reach, size, forced=reach > 4 * self.cell_bytes):
                return cut
            reach *= 2
        return 0
