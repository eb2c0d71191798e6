"""Knowing a log or an event again after a rotation, without keeping any of its text."""

import os
from collections.abc import AsyncIterator, Callable
from functools import lru_cache
from hashlib import blake2b

from logview.parse.bulk.sheet import NO_STAMP
from logview.parse.patterns import lazy
from logview.sources.base import Source
from logview.sources.files.file import FileSource
from logview.sources.files.folder import Watcher
from logview.sources.names import live_name
from logview.sources.pipe import PipeSource
from logview.store.ring.block import Block
from logview.store.ring.ring import Ring
from logview.store.ring.track import Track
from logview.store.saved.state import SavedMark
from logview.store.view.order import Row, row_at
from logview.store.view.seek import block_at

_DATE_IN_NAME = lazy(r"[._-](?:19|20)\d\d-?\d\d-?\d\d(?:[-_.T]\d+)*(?=\.\w+\Z)")
_TELLING = 64  # bytes; an event may gain lines, so it is known by no more of them than hold this


def _digest(data: bytes) -> str:
    return blake2b(data, digest_size=8).hexdigest()


def log_of(source: Source) -> str:
    """The same for all of a log's rotations. Empty for a pipe, which may be any log."""
    if isinstance(source, PipeSource):
        return ""
    name = os.path.abspath(source.name) if isinstance(source, FileSource | Watcher) else source.name
    return _digest(os.fsencode(_DATE_IN_NAME.sub("", live_name(name))))


@lru_cache(maxsize=1)
def _lines(block: Block) -> list[bytes]:
    return block.unpacked().chunk.data.split(b"\n")


def _digest_of(row: Row) -> str:
    sheet, start = row.block.sheet, b""
    for line in _lines(row.block)[sheet.firsts[row.number] : sheet.stops[row.number]]:
        start += line
        if len(start) >= _TELLING:
            break
    return _digest(b"%d %b" % (row.place.nth, start))


def saved_mark(row: Row) -> SavedMark:
    sheet, first_line = row.block.sheet, row.track.first_line(row.block.raw)
    line = first_line + sheet.firsts[row.number] if first_line else 0
    stamp = None if sheet.stamps[row.number] == NO_STAMP else row.time
    return SavedMark(log_of(row.track.source), _digest_of(row), line, stamp)


class MarkFinder:
    """Looks in one track, best for marks that are in order."""

    def __init__(self, ring: Ring, track: Track) -> None:
        self._ring, self._track = ring, track
        self._block: Block | None = None

    async def find(self, mark: SavedMark, is_taken: Callable[[Row], bool]) -> Row | None:
        """At its line, or else at its time, as a command's output may start elsewhere."""
        async for row in self._at_line(mark.line):
            if _digest_of(row) == mark.digest:
                return row
        async for row in self._at_time(mark.time):
            if _digest_of(row) == mark.digest and not is_taken(row):
                return row
        return None

    async def _at_line(self, line: int) -> AsyncIterator[Row]:
        track = self._track
        if not (line and track.older.lines_above):
            return
        block = await self._load(min(track.index_of_line(line), track.length - 1))
        if block and (first_line := track.first_line(block.raw)):
            firsts, number = block.sheet.firsts, block.rows_above(line - first_line)
            while number < len(firsts) and firsts[number] == line - first_line:
                yield row_at(track, block, number)
                number += 1

    async def _at_time(self, time: int | None) -> AsyncIterator[Row]:
        track = self._track
        index = track.length if time is None else await track.index_of_time(time)
        for _ in range(2):  # the block that begins before it, and the next
            if index >= track.length or not (block := await self._load(index)):
                return
            for number in [n for n, stamp in enumerate(block.sheet.stamps) if stamp == time]:
                yield row_at(track, block, number)
            index = block.raw.index + block.raw.span

    async def _load(self, index: int) -> Block | None:
        if not (self._block and self._block.raw.index == index):
            self._block = await block_at(self._ring, self._track, index)
        return self._block
