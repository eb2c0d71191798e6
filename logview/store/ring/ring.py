"""The ring: the newest blocks of all tracks, within a bound on events and one on bytes."""

import asyncio
import heapq
from collections import deque
from collections.abc import Coroutine, Iterator
from functools import partial
from itertools import count
from typing import Any

from logview.parse.reader import Reader
from logview.sources.base import Note, Source, Stream
from logview.store.ring.block import Block, RawBlock, build
from logview.store.ring.file_blocks import FileBlocks
from logview.store.ring.older import OlderBlocks
from logview.store.ring.spool import Spool
from logview.store.ring.track import Track
from logview.store.work import Updates, Work

_BYTES_AN_EVENT, _LEAST_BYTES = 128, 64 * 2**20
_SMALLEST_BLOCK, _LARGEST_BLOCK = 512, 393_216
_COUNTED_AT_ONCE = 16 * 2**20  # bytes
_FIRST_SCREEN = 0.1  # seconds that it has to itself
_NOTES_KEPT = 200

_Loaded = tuple[Track, int, Block | None]


class Ring:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.most_bytes = max(_LEAST_BYTES, capacity * _BYTES_AN_EVENT)
        # Blocks go whole, so a small ring needs small ones.
        self.block_bytes = min(_LARGEST_BLOCK, max(_SMALLEST_BLOCK, 4 * capacity))
        self.tracks: list[Track] = []
        self.events = self.warned = self.weight = 0
        self.arrived = 0  # events that have come live, ever
        self.notes: deque[Note] = deque(maxlen=_NOTES_KEPT)
        self.work, self.updates = Work(), Updates()
        self.spool = Spool()
        self._numbers = count()
        self._large: list[Track] = []  # the files that are read from their end

    @property
    def is_filling(self) -> bool:
        return any(track.is_filling for track in self._large)

    @property
    def is_counting(self) -> bool:
        return any(map(_uncounted, self._large))

    def add_track(
        self, source: Source, stream: Stream, reader: Reader, older: OlderBlocks
    ) -> Track:
        track = Track(next(self._numbers), source, stream, reader, self.spool, older)
        self.tracks.append(track)
        self._large += [track] * isinstance(older, FileBlocks)
        return track

    def remove_tracks(self, source: Source) -> None:
        for track in [track for track in self.tracks if track.source is source]:
            self.tracks.remove(track)
            track.is_filling = False
            for block in track.blocks:
                self._count(block, -1)
        self._large = [track for track in self._large if track.source is not source]
        self.updates.notify()

    def note(self, text: str, error: bool = False) -> None:
        self.notes.append(Note(text, error))
        self.updates.notify()

    def build(self, track: Track, raw: RawBlock) -> "asyncio.Future[Block]":
        size, reader = len(raw.chunk.data), track.reader
        risky = bool(reader.settings.custom) and size > 65_536
        return self.work.run(build, raw, reader, track.version, size=size, risky=risky)

    def append(self, track: Track, block: Block, is_open: bool) -> None:
        """The caller then calls `evict`, once for many blocks."""
        before = self.events
        self._count(track.append(block, is_open), -1)
        self._count(block, 1)
        self.arrived += self.events - before

    def renew(self, track: Track, stale: Block, block: Block) -> None:
        """Put a block that was parsed again in the place of its earlier self."""
        if track.block(stale.raw.index) is stale and track in self.tracks:
            track.blocks[stale.raw.index - track.first_held] = block
            self._count(stale, -1)
            self._count(block, 1)

    async def fill(self) -> None:
        """Read files backwards until the ring is full, whenever there are new ones."""
        await asyncio.sleep(_FIRST_SCREEN)
        while True:
            seen = self.updates.count
            await self.work.in_order(partial(next, self._plan_fill(), None), self._prepend)
            await self.updates.after(seen)

    async def count_lines(self) -> None:
        await asyncio.sleep(_FIRST_SCREEN)
        while True:
            seen = self.updates.count
            for track in list(filter(_uncounted, self._large)):
                await self._count_lines(track)
            await self.updates.after(seen)

    async def counted(self) -> None:
        """Returns when every line number that can be known is."""
        while self.is_counting:
            await self.updates.after(self.updates.count)

    async def _count_lines(self, track: Track) -> None:
        try:
            while (older := _uncounted(track)) and track in self.tracks:
                await asyncio.to_thread(older.count_on, _COUNTED_AT_ONCE)
                track.version += older.is_counted and not older.guessed_right
        except OSError as error:
            track.loss = error.strerror or str(error)
        self.updates.notify()

    def _plan_fill(self) -> Iterator[Coroutine[Any, Any, _Loaded]]:
        asked = {track: track.first_held for track in self._large if track.is_filling}
        while wanting := [track for track, index in asked.items() if index and track.is_filling]:
            track = max(wanting, key=lambda track: _oldest_key(track, 0))
            asked[track] -= 1
            yield self._load(track, asked[track])

    async def _load(self, track: Track, index: int) -> _Loaded:
        raw = await track.load(index)
        return track, index, await self.build(track, raw) if raw else None

    def _prepend(self, loaded: _Loaded) -> None:
        track, index, block = loaded
        if block and track.is_filling:
            track.blocks.appendleft(block)
            track.first_held = index
            self._count(block, 1)
        track.is_filling &= block is not None and index > 0
        self.evict()

    def _count(self, block: Block | None, sign: int) -> None:
        if block:
            self.events += sign * len(block.sheet)
            self.warned += sign * block.warned
            self.weight += sign * block.weight

    def evict(self) -> None:
        """Let the oldest blocks go until the ring is within its bounds."""
        if self._is_over:
            trouble, held = self.spool.trouble, sum(len(track.blocks) for track in self.tracks)
            oldest = [(_oldest_key(track, 1), track.number, track) for track in self.tracks]
            heapq.heapify(oldest)
            while self._is_over and oldest and held > 1:
                *_, track = heapq.heappop(oldest)
                if len(track.blocks) > track.is_open:
                    self._count(track.evict(), -1)
                    held -= 1
                    heapq.heappush(oldest, (_oldest_key(track, 1), track.number, track))
            if self.spool.trouble != trouble:
                self.note(f"older lines cannot be kept: {self.spool.trouble}", error=True)
        self.updates.notify()

    @property
    def _is_over(self) -> bool:
        return self.events > self.capacity or self.weight > self.most_bytes


def _uncounted(track: Track) -> FileBlocks | None:
    older = track.older
    return older if isinstance(older, FileBlocks) and not (older.is_counted or track.loss) else None


def _oldest_key(track: Track, end: int) -> int:
    """Where the track's oldest block starts (0) or ends (1)."""
    return next((block.key_range[end] for block in track.blocks if block.sheet), 2**63)
