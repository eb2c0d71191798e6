"""The blocks that a stream already had when it was opened, which are read only when wanted."""

import asyncio
from bisect import bisect_right, insort
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from logview.parse.framing.chunk import Chunk
from logview.sources.base import History
from logview.store.ring.block import POSITION_BITS, RawBlock
from logview.store.work import in_daemon_thread

T = TypeVar("T")

_FIRST_PAUSE, _LONGEST_PAUSE = 0.25, 8.0  # seconds before asking a server again


class OlderBlocks:
    """As it stands, those of a stream that has none: a pipe, or a small file."""

    count = 0  # of indexes
    size = 0  # in bytes
    is_on_demand = False  # reading is dear, and one block has many indexes
    history: History | None = None
    lines_above: Sequence[int] = (0,)  # of each block that the line count has reached

    def bytes_above(self, index: int) -> int:
        return 0

    def corrected(self, raw: RawBlock) -> RawBlock:
        return raw

    def index_of_time(self, time: int) -> int | None:
        """None unless it is known without reading."""
        return None

    def times_of(self, indexes: range) -> tuple[int, int] | None:
        return None

    async def load(self, index: int, forward: bool, query: str) -> RawBlock:
        """The block at this index, or a further one if none between can match the query."""
        raise IndexError(index)


class HistoryBlocks(OlderBlocks):
    """Those that a server keeps. Each nanosecond is an index, and a block is a page of them."""

    is_on_demand = True
    history: History
    lines_above = ()

    def __init__(self, history: History, now: int, on_error: Callable[[str], object]) -> None:
        self.count = history.end - history.start
        self.history, self._opened, self._on_error = history, now, on_error
        self._known: list[tuple[int, int]] = []  # a block keeps the times that it was first given
        self._turn = asyncio.Lock()

    def index_of_time(self, time: int) -> int | None:
        return max(0, time - self.history.start) if time < self.history.end else None

    def times_of(self, indexes: range) -> tuple[int, int] | None:
        start = self.history.start
        return (start + indexes[0], start + indexes[-1]) if indexes.stop <= self.count else None

    async def load(self, index: int, forward: bool, query: str) -> RawBlock:
        history, here = self.history, self.history.start + index
        start, end = (here, history.end) if forward else (history.start, here + 1)
        time = await self._ask(history.skip, start, end, forward, query) if query else here
        if time is None:
            return self._block(b"", start, end)
        async with self._turn:
            return await self._read(max(start, min(time, end - 1)), forward)

    async def _read(self, time: int, forward: bool) -> RawBlock:
        history, known = self.history, self._known
        after = bisect_right(known, time, key=lambda times: times[0])
        start, end = known[after - 1] if after else (history.start, history.start)
        if time < end:
            pages, done = [], start
            while done < end:
                data, _, done = await self._ask(history.read, done, end, True)
                pages.append(data)
            return self._block(b"".join(pages), start, end)
        next_start = known[after][0] if after < len(known) else history.end
        wanted = (time, next_start) if forward else (end, time + 1)
        data, start, end = await self._ask(history.read, *wanted, forward)
        insort(known, (start, end))
        return self._block(data, start, end)

    def _block(self, data: bytes, start: int, end: int) -> RawBlock:
        index, chunk = start - self.history.start, Chunk(data, 0, observed=self._opened)
        return RawBlock(chunk, index, index << POSITION_BITS, span=end - start)

    async def _ask(self, method: Callable[..., T], *arguments: Any) -> T:
        """An outage is waited out, as going on would leave a gap that nobody sees."""
        pause = _FIRST_PAUSE
        while True:
            try:
                return await in_daemon_thread(method, *arguments)
            except OSError as error:
                self._on_error(f"{error.strerror or error}; trying again")
            await asyncio.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)
