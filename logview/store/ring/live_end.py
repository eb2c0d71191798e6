"""Cutting what arrives on a stream into blocks."""

import asyncio
from collections import deque
from datetime import tzinfo

from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import Cutter, count_lines
from logview.sources.base import Stream
from logview.store.ring.block import ABOVE_BYTES, Arrival, Block, RawBlock
from logview.store.ring.ring import Ring
from logview.store.ring.track import Track

SEAL_BYTES = 65_536


class LiveEnd:
    """A track's growing end. What cannot be cut off yet is shown as an open block."""

    def __init__(self, track: Track, ring: Ring) -> None:
        self.track, self._ring = track, ring
        self.building: deque[tuple[asyncio.Future[Block], bool]] = deque()
        self.ended = False
        self.is_old = True  # its newest data was there when its source was opened
        self.cutter = Cutter(track.reader, 0)
        self.above = b""
        self._index = track.first_live
        self._previous: int | None = None  # the last stamp, as it was read in this zone:
        self._zone: tzinfo | None = None
        self._arrivals: list[Arrival] = []  # lines are counted from the first live one
        self._lines = 0
        self._is_shown = True

    def feed(self, data: bytes, is_old: bool) -> None:
        self.is_old = is_old
        step, track = self._ring.block_bytes, self.track
        for start in range(0, len(data), step):
            if not self._arrivals or self._arrivals[-1].line < self._lines:
                now = track.reader.clock.now()
                written = last_write(track.stream, now) if is_old else now
                self._arrivals.append(Arrival(self._lines, now, written))
            self._lines += count_lines(data[start : start + step])
            self._seal(self.cutter.feed(data[start : start + step], min(step, SEAL_BYTES)))
        self._is_shown = False

    def finish(self) -> None:
        self.ended = True
        self._seal(self.cutter.rest())

    def cancel(self) -> None:
        while self.building:
            self.building.pop()[0].cancel()

    def land(self) -> None:
        self._land_built()
        if not (self.building or self._is_shown or self.ended):
            self._is_shown = True
            self.building.append(
                (self._ring.build(self.track, self._raw(self.cutter.peek())), True)
            )
            self._land_built()

    def _land_built(self) -> None:
        while self.building and self.building[0][0].done():
            future, is_open = self.building.popleft()
            block = future.result()
            if not is_open and block.stamped_from is not None and block.sheet:
                self._previous, self._zone = block.times[-1], block.raw.zone
            self._ring.append(self.track, block, is_open)

    def _seal(self, chunk: Chunk | None) -> None:
        if chunk:
            self.building.append((self._ring.build(self.track, self._raw(chunk)), False))
            self._index += 1
            self.above = chunk.data[-ABOVE_BYTES:]
            if len(chunk.data) > ABOVE_BYTES:
                self.above = self.above.partition(b"\n")[2]
            earlier = sum(arrival.line <= self.cutter.line for arrival in self._arrivals)
            del self._arrivals[: max(0, earlier - 1)]

    def _raw(self, chunk: Chunk) -> RawBlock:
        arrivals = tuple(
            each._replace(line=each.line - chunk.first_line) for each in self._arrivals
        )
        base = self.track.live_base + chunk.first_line
        chunk = chunk._replace(previous=self._previous)
        raw = RawBlock(chunk, self._index, base, self.above, arrivals, zone=self._zone)
        return self.track.older.corrected(raw)


def last_write(stream: Stream, now: int) -> int:
    return now if stream.last_write is None else min(now, stream.last_write)
