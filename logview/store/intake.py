"""From the sources into the ring."""

import asyncio
import time
from collections import deque
from collections.abc import Iterable
from dataclasses import replace

from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import Cutter, count_lines
from logview.readers import Readers
from logview.sources.base import Archive, Backlog, Data, End, Found, Note, Source, Stream
from logview.store.block import ABOVE_BYTES, Block, Piece
from logview.store.cells import Cells
from logview.store.ring import Ring
from logview.store.track import Track

_TICK = 0.07  # seconds
_SLICE = 0.01
_SEAL_BYTES = 65_536


class _Inlet:
    """A track's growing end. What cannot be cut off yet is shown as an open block."""

    def __init__(self, track: Track, ring: Ring) -> None:
        self.track, self._ring = track, ring
        self.building: deque[tuple[asyncio.Future[Block], bool]] = deque()
        self.ended = False
        self.cutter = Cutter(track.reader, 0)
        self.above = b""
        self._slot = track.first_live
        self._previous: int | None = None
        self._arrivals: list[tuple[int, int]] = []  # lines are counted from the first live one
        self._lines = 0
        self._is_shown = True

    def feed(self, data: bytes) -> None:
        step = self._ring.block_bytes
        for start in range(0, len(data), step):
            if not self._arrivals or self._arrivals[-1][0] < self._lines:
                self._arrivals.append((self._lines, self.track.reader.clock.now()))
            self._lines += count_lines(data[start : start + step])
            self._seal(self.cutter.feed(data[start : start + step], min(step, _SEAL_BYTES)))
        self._is_shown = False

    def end(self) -> None:
        self.ended = True
        self._seal(self.cutter.rest())

    def land(self) -> None:
        self._land_built()
        if not (self.building or self._is_shown or self.ended):
            self._is_shown = True
            self.building.append(
                (self._ring.build(self.track, self._piece(self.cutter.peek())), True)
            )
            self._land_built()

    def _land_built(self) -> None:
        while self.building and self.building[0][0].done():
            future, is_open = self.building.popleft()
            block = future.result()
            if not is_open and block.stamped_from is not None and block.sheet:
                self._previous = block.times[-1]
            self._ring.append(self.track, block, is_open)

    def _seal(self, chunk: Chunk | None) -> None:
        if chunk:
            self.building.append((self._ring.build(self.track, self._piece(chunk)), False))
            self._slot += 1
            self.above = chunk.data[-ABOVE_BYTES:]
            if len(chunk.data) > ABOVE_BYTES:
                self.above = self.above.partition(b"\n")[2]
            earlier = sum(line <= self.cutter.line for line, _ in self._arrivals)
            del self._arrivals[: max(0, earlier - 1)]

    def _piece(self, chunk: Chunk) -> Piece:
        arrivals = tuple((line - chunk.first_line, clock) for line, clock in self._arrivals)
        base = self.track.live_base + chunk.first_line
        piece = Piece(
            chunk._replace(previous=self._previous), self._slot, base, self.above, arrivals
        )
        return self.track.corrected(piece)


class Intake:
    def __init__(self, ring: Ring, readers: Readers, sources: Iterable[Source]) -> None:
        self.readers = readers
        self.sources = list(sources)
        self.is_caught_up = False  # it has once had all that there was
        self._ring = ring
        self._inlets: dict[Stream, _Inlet] = {}
        self._busy: dict[Stream, _Inlet] = {}  # those that have something on its way to the ring

    def remove(self, source: Source) -> None:
        source.close()
        self.sources.remove(source)
        source.done = True
        self._inlets = {s: i for s, i in self._inlets.items() if i.track.source is not source}
        self._busy = {s: inlet for s, inlet in self._busy.items() if s in self._inlets}
        self._ring.remove_tracks(source)

    def close(self) -> None:
        for source in self.sources:
            source.close()

    def read_by(self, **changes: object) -> None:
        """Change how streams are read. Blocks are parsed again as windows come to them."""
        self.readers = replace(self.readers, **changes)  # type: ignore[arg-type]
        for track in self._ring.tracks:
            track.reader = self.readers.for_stream(track.stream)
            track.edition += 1
        for inlet in self._inlets.values():
            inlet.cutter.reader = inlet.track.reader
        self._ring.pulse.beat()

    async def run(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            moved, due = False, loop.time() + _SLICE
            now, crowded = time.monotonic(), self._crowded()
            for source in [s for s in self.sources if s.quiet_until <= now]:
                moved |= not (source.done or source in crowded) and self._poll(source)
                if loop.time() > due:
                    await asyncio.sleep(0)
                    due = loop.time() + _SLICE
            self._land()
            building = [inlet.building[0][0] for inlet in self._busy.values()]
            if moved:
                await asyncio.sleep(0 if not self.is_caught_up or building else _SLICE)
            elif building:
                await asyncio.wait(building, timeout=_TICK, return_when=asyncio.FIRST_COMPLETED)
            else:
                if not self.is_caught_up:
                    self.is_caught_up = True
                    self._ring.pulse.beat()
                await asyncio.sleep(_TICK)

    def _crowded(self) -> set[Source]:
        """Not polling these is the back-pressure. Any source may have one block on its way."""
        busy = self._busy.values()
        is_full = sum(len(inlet.building) for inlet in busy) >= self._ring.work.depth
        return {inlet.track.source for inlet in busy} if is_full else set()

    def _land(self) -> None:
        for stream, inlet in list(self._busy.items()):
            inlet.land()
            if not inlet.building:
                del self._busy[stream]
                if inlet.ended:
                    del self._inlets[stream]

    def _poll(self, source: Source) -> bool:
        state = source.state
        share = 16 * self._ring.block_bytes // len(self.sources)
        messages = source.poll(max(_SEAL_BYTES, min(self._ring.block_bytes, share)))
        for message in messages:
            match message:
                case Data(stream, data):
                    (self._inlets.get(stream) or self._open(source, stream)).feed(data)
                case Backlog(stream, archive):
                    self._open_at_end(source, stream, archive)
                case End(stream) if stream in self._inlets:
                    self._inlets[stream].end()
                case Note(text, error):
                    self._ring.note(text, error)
                case Found(found):
                    self.sources.append(found)
            if isinstance(message, Data | Backlog | End) and message.stream in self._inlets:
                self._busy[message.stream] = self._inlets[message.stream]
        if source.state != state:
            self._ring.pulse.beat()
        return bool(messages)

    def _open(self, source: Source, stream: Stream, archive: Archive | None = None) -> _Inlet:
        reader = self.readers.for_stream(stream)
        while self.readers.catalog.notes:
            self._ring.note(self.readers.catalog.notes.pop(0))
        cells = Cells(archive, reader, self._ring.block_bytes) if archive else None
        tail, above = (cells.tail(), cells.above(cells.size)) if cells else (b"", b"")
        inlet = _Inlet(self._ring.add_track(source, stream, reader, cells), self._ring)
        self._inlets[stream] = inlet
        if cells:
            inlet.above, inlet.cutter.directives = above, cells.guess if cells.size else ()
            inlet.feed(tail)
        return inlet

    def _open_at_end(self, source: Source, stream: Stream, archive: Archive) -> None:
        try:
            self._open(source, stream, archive)
        except OSError as error:
            self._ring.note(f"{source.name}: {error.strerror or error}", error=True)
