"""A track: one stream's whole history as a row of blocks, of which the ring holds the newest."""

import asyncio
from array import array
from bisect import bisect_left, bisect_right
from collections import deque

from logview.parse.reader import Reader
from logview.sources.base import Source, Stream
from logview.store.ring.block import POSITION_BITS, Block, RawBlock, first_stamp
from logview.store.ring.block_reader import BlockPage, BlockReader
from logview.store.ring.older import OlderBlocks
from logview.store.ring.spool import GONE, Spool


class Track:
    """Its indexes are first those of the older blocks, then those of the blocks that came live."""

    def __init__(
        self,
        number: int,
        source: Source,
        stream: Stream,
        reader: Reader,
        spool: Spool,
        older: OlderBlocks,
    ) -> None:
        self.number, self.source, self.stream, self.older = number, source, stream, older
        self.reader, self.version = reader, 0  # the version grows when it is read differently
        self.first_live = older.count
        self.live_base = self.first_live << POSITION_BITS
        self.end = self.live_base  # the position after its last event
        self.blocks: deque[Block] = deque()
        self.first_held = self.first_live
        self.is_open = False  # its last block is still growing
        self.is_filling = self.first_live > 0 and not older.is_on_demand
        self.loss = ""  # why some blocks can no longer be read
        self.marked: tuple[tuple[int, int], ...] = ()  # sorted: a position, and which event of it
        self.shown_from = 0  # the position above which the user has hidden everything
        self._spool = spool
        self._spooled: list[tuple[int, int]] = []
        self._live_lines = array("q")  # above each live block
        self._live_bytes = array("q", [0])

    @property
    def length(self) -> int:
        """The index after its last block."""
        return self.first_held + len(self.blocks)

    @property
    def first_shown(self) -> int:
        return self.index_of_position(self.shown_from) if self.shown_from else 0

    def block(self, index: int) -> Block | None:
        is_held = self.first_held <= index < self.length
        return self.blocks[index - self.first_held] if is_held else None

    def page(self, block: Block) -> BlockPage:
        return BlockPage(block, self.reader, self.first_line(block.raw))

    def block_reader(self, raw: RawBlock) -> BlockReader:
        start = bisect_left(self.marked, (raw.base,))
        stop = bisect_left(self.marked, (self._base_after(raw),))
        marked = tuple((position - raw.base, nth) for position, nth in self.marked[start:stop])
        hidden = max(0, self.shown_from - raw.base)
        return BlockReader(self.version, marked, hidden, self.reader, self.first_line(raw))

    def _base_after(self, raw: RawBlock) -> int:
        after = raw.index + 1
        if after <= self.first_live:
            return after << POSITION_BITS
        if after < self.length:
            return self.live_base + self._live_lines[after - self.first_live]
        return self.end

    def append(self, block: Block, is_open: bool) -> Block | None:
        """Add the newest block, and give back the open one that it replaces."""
        replaced = self.blocks.pop() if self.is_open else None
        if replaced:
            self._live_lines.pop()
            self._live_bytes.pop()
        self.blocks.append(block)
        self._live_lines.append(block.raw.base - self.live_base)
        self._live_bytes.append(self._live_bytes[-1] + block.size)
        self.is_open = is_open
        if block.sheet:
            self.end = block.raw.base + block.sheet.stops[-1]
        return replaced

    def evict(self) -> Block:
        block = self.blocks.popleft()
        self.first_held += 1
        self.is_filling = False
        if block.raw.index >= self.first_live:
            self._spooled.append(self._spool.put(block))
            if self._spooled[-1] == GONE:
                self.loss = f"older lines cannot be kept: {self._spool.trouble}"
        return block

    def bytes_above(self, index: int) -> int:
        if index < self.first_live:
            return self.older.bytes_above(index)
        return self.older.size + self._live_bytes[index - self.first_live]

    def first_line(self, raw: RawBlock) -> int | None:
        """None until the lines above it have been counted."""
        index, counted = min(raw.index, self.first_live), self.older.lines_above
        if index >= len(counted):
            return None
        return 1 + counted[index] + max(0, raw.base - self.live_base)

    def index_of_line(self, line: int) -> int:
        """For a track whose lines have been counted."""
        above, counted = line - 1, self.older.lines_above
        if above < counted[-1]:
            return max(0, bisect_right(counted, above) - 1)
        return self.index_of_position(self.live_base + above - counted[-1])

    def index_of_position(self, position: int) -> int:
        if position < self.live_base:
            return position >> POSITION_BITS
        above = bisect_right(self._live_lines, position - self.live_base) - 1
        return self.first_live + max(0, above)

    async def index_of_time(self, time: int) -> int:
        """The last block that begins before this time, if the track is in order."""
        if (known := self.older.index_of_time(time)) is not None:
            return known
        low, high = self.first_live * self.older.is_on_demand, self.length - 1
        if self.blocks and self.blocks[0].sheet and self.blocks[0].key_range[0] < time:
            low = self.first_held
        while low < high:
            middle = probe = (low + high + 1) // 2
            last_probe = min(high, middle + 8)
            while (start := await self._start_time(probe)) is None and probe < last_probe:
                probe += 1
            if start is not None and start < time:
                low = probe
            else:
                high = middle - 1
        return min(low, self.length - 1)

    async def _start_time(self, index: int) -> int | None:
        block = self.block(index)
        if block and block.version == self.version:
            return block.key_range[0] if block.sheet else None
        raw = await self.load(index)
        return first_stamp(raw, self.reader) if raw else -(2**63)

    async def load(self, index: int, forward: bool = True, query: str = "") -> RawBlock | None:
        """None, with `loss` set, if it is gone. A query lets a server skip what cannot match."""
        try:
            if block := self.block(index):
                raw = block.unpacked()
            elif index < self.first_live:
                raw = await self.older.load(index, forward, query)
            else:
                kept = self._spooled[index - self.first_live]
                raw = await asyncio.to_thread(self._spool.get, *kept)
        except OSError as error:
            self.loss = self.loss or error.strerror or str(error)
            return None
        return self.older.corrected(raw)
