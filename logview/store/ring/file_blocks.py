"""The part of a file that was there before it was opened, as blocks to be read in any order.

The file lies on a grid. A block runs from the first safe cut after one grid line to the first
after a later one, so that it is the same whichever way the file is read.
"""

import asyncio
from array import array
from bisect import bisect_right
from dataclasses import replace

from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import count_lines, first_cut
from logview.parse.framing.directives import advance_over
from logview.parse.framing.tables import opening_directives
from logview.parse.reader import Reader
from logview.sources.base import Archive
from logview.store.ring.block import ABOVE_BYTES, POSITION_BITS, Arrival, RawBlock
from logview.store.ring.older import OlderBlocks

_UNKNOWN, _NO_CUT = -2, -1
_PROBES = (4096, 131_072)
_HUGE_LINE = _PROBES[-1] // 3
_FORCED_EVERY = 8  # blocks; where no cut is safe, any line start must do
_MOST_BLOCKS = 100_000
_TAIL_BYTES = 24_576
_USUAL_LINE, _MOST_STRETCH = 180, 2


class FileBlocks(OlderBlocks):
    """The methods that read the file may raise OSError, and can run in any thread."""

    def __init__(self, archive: Archive, reader: Reader, block_bytes: int, written: int) -> None:
        self._archive, self._reader = archive, reader
        self._opened = Arrival(0, reader.clock.now(), written)
        # Until the line count has passed, the file's opening lines are the best guess.
        head = archive.read(0, min(archive.size, _PROBES[-1]))
        self.block_bytes = max(_stretched(block_bytes, head), archive.size // _MOST_BLOCKS)
        opening = opening_directives(head)
        self.guess = advance_over(opening, head)
        self.size = self._tail_start(min(_TAIL_BYTES, block_bytes))
        self.count = -(-self.size // self.block_bytes)
        self._starts = array("q", [0] + [_UNKNOWN] * self.count)
        self._starts[self.count] = self.size
        self.lines_above: array[int] = array("q", [0])
        self._directives: list[tuple[int, tuple[str, ...]]] = [(0, opening)]  # from which index on

    @property
    def is_counted(self) -> bool:
        return len(self.lines_above) > self.count

    @property
    def guessed_right(self) -> bool:
        return all(found == self.guess for index, found in self._directives if index) and (
            self.directives_at(self.count) == self.guess
        )

    def tail(self) -> bytes:
        """The end of the file, which is in no older block: what is appended goes on from it."""
        return self._archive.read_lines(self.size, self._archive.size)

    def above(self, offset: int) -> bytes:
        data = self._archive.read(max(0, offset - ABOVE_BYTES), offset)
        return data if offset <= ABOVE_BYTES else data.partition(b"\n")[2]

    def bytes_above(self, index: int) -> int:
        return index * self.block_bytes

    async def load(self, index: int, forward: bool, query: str) -> RawBlock:
        return await asyncio.to_thread(self._read, index)

    def _read(self, index: int) -> RawBlock:
        data = self._data(index)
        chunk = Chunk(data, 0, self.directives_at(index), self._opened.read)
        above = self.above(self._starts[index]) if data else b""
        return RawBlock(chunk, index, index << POSITION_BITS, above, (self._opened,))

    def corrected(self, raw: RawBlock) -> RawBlock:
        """With the directives that the line count found, where a guess had stood in."""
        if raw.chunk.directives != self.guess:
            return raw
        directives = self.directives_at(min(raw.index, self.count))
        return replace(raw, chunk=raw.chunk._replace(directives=directives))

    def directives_at(self, index: int) -> tuple[str, ...]:
        if index >= len(self.lines_above):
            return self.guess
        after = bisect_right(self._directives, index, key=lambda entry: entry[0])
        return self._directives[after - 1][1]

    def count_on(self, most_bytes: int) -> None:
        """Count more lines, which gives true line numbers and the directives in force."""
        start = len(self.lines_above) - 1
        for index in range(start, min(self.count, start + 1 + most_bytes // self.block_bytes)):
            data = self._data(index)
            directives = advance_over(self._directives[-1][1], data)
            if directives != self._directives[-1][1]:
                self._directives.append((index + 1, directives))
            self.lines_above.append(self.lines_above[-1] + count_lines(data))

    def _data(self, index: int) -> bytes:
        start = self._start(index)
        if start == _NO_CUT:
            return b""
        later = (self._start(other) for other in range(index + 1, self.count + 1))
        return self._archive.read_lines(start, next(end for end in later if end != _NO_CUT))

    def _start(self, index: int) -> int:
        if self._starts[index] == _UNKNOWN:
            offset = index * self.block_bytes
            end = min(self.size, offset + self.block_bytes)
            cut = self._cut(offset, end, forced=index % _FORCED_EVERY == 0)
            self._starts[index] = _NO_CUT if cut is None else cut
        return self._starts[index]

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
            if cut := self._cut(size - reach, size, forced=reach > 4 * self.block_bytes):
                return cut
            reach *= 2
        return 0


def _stretched(block_bytes: int, head: bytes) -> int:
    """Long lines get larger blocks, as much of a block's cost is the same however few it has."""
    stretch = len(head) / max(1, count_lines(head)) / _USUAL_LINE
    return int(block_bytes * min(_MOST_STRETCH, max(1, stretch)))
