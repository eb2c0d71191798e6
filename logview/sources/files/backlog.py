"""The part of a large plain file that the viewer reads in its own order."""

import codecs
import errno

from logview.event import MAX_LINE_BYTES
from logview.sources.base import READ_BYTES
from logview.sources.decoding.sniff import is_plain
from logview.sources.decoding.text import LINE_END_REACH, HoleDropper, LineCutter
from logview.sources.files.handle import Handle

LARGE_BYTES = 1_048_576
MARK_BYTES = 1024  # so many bytes, found again in their place, show that a file is the same


class FileArchive:
    def __init__(self, handle: Handle, start: int, end: int) -> None:
        self.size = end - start
        self.last_bytes = handle.read(end - MARK_BYTES, MARK_BYTES)
        self._first_bytes = handle.read(start, MARK_BYTES)
        self._handle, self._start = handle, start

    def read(self, start: int, end: int) -> bytes:
        wanted = max(0, min(end, self.size) - start)
        handle = self._handle
        data = handle.read(self._start + start, wanted)
        if not (len(data) == wanted and self._is_in(handle)):
            raise OSError(errno.ESTALE, "the file has been truncated or rewritten")
        return data

    def read_lines(self, start: int, end: int) -> bytes:
        holes, cutter, parts = HoleDropper(), LineCutter(), []
        for offset in range(start, end, 2 * READ_BYTES):
            stop = min(end, offset + 2 * READ_BYTES)
            data = self.read(offset, stop)
            if not offset:
                data = data.removeprefix(codecs.BOM_UTF8)
            parts.append(cutter.feed(holes.feed(data, stop == end), stop == end))
        return b"".join(parts)

    def move_to(self, copy: Handle) -> None:
        """After truncation, read from this file instead, if it has the same bytes."""
        if self._is_in(copy):
            self._handle = copy

    def _is_in(self, handle: Handle) -> bool:
        has_start = handle.holds(self._first_bytes, self._start + MARK_BYTES)
        return has_start and handle.holds(self.last_bytes, self._start + self.size)


def archive_of(
    handle: Handle, start: int, encoding: str | None, least: int = LARGE_BYTES
) -> FileArchive | None:
    """From `start` to the last line end, if the file is large and can be read in any order."""
    size = handle.status().st_size
    if size - start <= least or not is_plain(handle.read(start, LINE_END_REACH), encoding):
        return None
    for reach in (4096, min(size, MAX_LINE_BYTES)):
        end = size - reach + handle.read(size - reach, reach).rfind(b"\n") + 1
        if end > max(size - reach, start + MARK_BYTES):
            return FileArchive(handle, start, end)
    return None
