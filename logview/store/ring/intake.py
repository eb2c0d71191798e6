"""From the sources into the ring."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from logview.readers import Readers
from logview.sources.base import (
    Archive,
    Backlog,
    Data,
    End,
    Found,
    Message,
    Note,
    Past,
    Source,
    Stream,
)
from logview.store.ring.file_blocks import FileBlocks
from logview.store.ring.live_end import SEAL_BYTES, LiveEnd, last_write
from logview.store.ring.loading import Loading
from logview.store.ring.older import HistoryBlocks, OlderBlocks
from logview.store.ring.ring import Ring
from logview.store.work import in_slices

_TICK = 0.07  # seconds
_SLICE = 0.01


class Intake:
    def __init__(self, ring: Ring, readers: Readers, sources: Iterable[Source]) -> None:
        self.readers = readers
        self.sources = list(sources)
        self.is_caught_up = False  # it has once had all that there was
        self._loading: defaultdict[Source, Loading] = defaultdict(Loading)
        self._has_news = False  # of a source's state. It is told once for all, as there may be many
        self._ring = ring
        self._ends: dict[Stream, LiveEnd] = {}
        self._busy: dict[Stream, LiveEnd] = {}  # those that have something on its way to the ring

    @property
    def is_loading(self) -> bool:
        """Whether some source has yet to give what it held when it was opened."""
        is_unread = not all(self._loading[source].is_over for source in self.sources)
        return is_unread or any(end.is_old for end in self._busy.values())

    def is_reading(self, source: Source) -> bool:
        """Whether this one has yet to."""
        is_landing = any(end.is_old and end.track.source is source for end in self._busy.values())
        return is_landing or not self._loading[source].is_over

    async def loaded(self) -> None:
        """Returns once there are lines, and all that the sources already had is in."""
        while self.is_loading or not self._ring.tracks:
            await self._ring.updates.after(self._ring.updates.count)

    def remove(self, source: Source) -> None:
        source.close()
        self.sources.remove(source)
        self._loading.pop(source, None)
        source.done = True
        for stream in [s for s, end in self._ends.items() if end.track.source is source]:
            self._ends.pop(stream).cancel()
        self._busy = {s: end for s, end in self._busy.items() if s in self._ends}
        self._ring.remove_tracks(source)

    def close(self) -> None:
        for source in self.sources:
            source.close()

    def read_by(self, **changes: object) -> None:
        """Change how streams are read. Blocks are parsed again as searches come to them."""
        self.readers = replace(self.readers, **changes)  # type: ignore[arg-type]
        for track in self._ring.tracks:
            track.reader = self.readers.for_stream(track.stream)
            track.version += 1
        for end in self._ends.values():
            end.cutter.reader = end.track.reader
        self._ring.updates.notify()

    async def run(self) -> None:
        try:
            await self._read()
        finally:  # or asyncio reports each job that the closing of the workers cuts short
            for end in self._busy.values():
                end.cancel()

    async def _read(self) -> None:
        while True:
            moved, now, crowded = False, time.monotonic(), self._crowded()
            async for source in in_slices([s for s in self.sources if s.quiet_until <= now]):
                moved |= source not in crowded and self._poll(source)
            await self._land()
            if self._has_news:
                self._has_news = False
                self._ring.updates.notify()
            building = [end.building[0][0] for end in self._busy.values()]
            if moved:
                await asyncio.sleep(0 if not self.is_caught_up or building else _SLICE)
            elif building:
                await asyncio.wait(building, timeout=_TICK, return_when=asyncio.FIRST_COMPLETED)
            else:
                if not self.is_caught_up:
                    self.is_caught_up = True
                    self._ring.updates.notify()
                await asyncio.sleep(_TICK)

    def _crowded(self) -> set[Source]:
        """Not polling these is the back-pressure. Any source may have one block on its way."""
        busy = self._busy.values()
        is_full = sum(len(end.building) for end in busy) >= self._ring.work.depth
        return {end.track.source for end in busy} if is_full else set()

    async def _land(self) -> None:
        if not self._busy:
            return
        async for stream in in_slices(list(self._busy)):
            if not (end := self._busy.get(stream)):  # its source has just been closed
                continue
            end.land()
            if not end.building:
                del self._busy[stream]
                if end.ended:
                    del self._ends[stream]
        self._ring.evict()

    def _poll(self, source: Source) -> bool:
        loading = self._loading[source]
        state, was_read = source.state, loading.is_over
        share = 16 * self._ring.block_bytes // len(self.sources)
        limit = max(SEAL_BYTES, min(self._ring.block_bytes, share))
        messages = [] if source.done else source.poll(limit)
        for message in messages:
            self._take(source, message, not was_read)
        size = sum(len(message.data) for message in messages if isinstance(message, Data))
        loading.update(source, size)
        self._has_news |= (state, was_read) != (source.state, loading.is_over)
        return bool(messages)

    def _take(self, source: Source, message: Message, is_old: bool) -> None:
        match message:
            case Data(stream, data):
                end = self._ends.get(stream) or self._open(source, stream)
                end.feed(data, is_old)
            case Backlog(stream, archive):
                self._open_at_end(source, stream, archive)
            case Past(stream, history):
                complain = partial(self._ring.note, error=True)
                older = HistoryBlocks(history, self.readers.clock.now(), complain)
                self._open(source, stream, older)
            case End(stream) if stream in self._ends:
                self._ends[stream].finish()
            case Note(text, error):
                self._ring.note(text, error)
            case Found(found):
                self.sources.append(found)
        if isinstance(message, Data | Backlog | End) and message.stream in self._ends:
            self._busy[message.stream] = self._ends[message.stream]

    def _open(self, source: Source, stream: Stream, older: OlderBlocks | None = None) -> LiveEnd:
        reader = self.readers.for_stream(stream)
        while self.readers.catalog.notes:
            self._ring.note(self.readers.catalog.notes.pop(0))
        track = self._ring.add_track(source, stream, reader, older or OlderBlocks())
        self._ends[stream] = LiveEnd(track, self._ring)
        return self._ends[stream]

    def _open_at_end(self, source: Source, stream: Stream, archive: Archive) -> None:
        reader = self.readers.for_stream(stream)
        written = last_write(stream, reader.clock.now())
        try:
            older = FileBlocks(archive, reader, self._ring.block_bytes, written)
            tail, above = older.tail(), older.above(older.size)
        except OSError as error:
            self._ring.note(f"{source.name}: {error.strerror or error}", error=True)
            return
        end = self._open(source, stream, older)
        end.above, end.cutter.directives = above, older.guess if older.size else ()
        end.cutter.is_at_start = not older.size
        end.feed(tail, is_old=True)
