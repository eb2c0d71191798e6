"""Where blocks that came live go when the ring evicts them, as a pipe cannot be read again."""

import errno
import os
import pickle
import tempfile
from dataclasses import replace
from functools import cached_property
from typing import IO

import zstandard

from logview.store.ring.block import Block, RawBlock

SPOOL_BYTES = 512 * 2**20  # packed, which is several GB of most logs
GONE = (-1, 0)


class Spool:
    """A file without a name, written round and round."""

    def __init__(self, capacity: int = SPOOL_BYTES) -> None:
        self._capacity = capacity
        self.trouble = ""  # why a block could not be kept
        self._end = 0  # offsets keep growing; the file wraps

    @cached_property
    def _file(self) -> IO[bytes]:
        return tempfile.TemporaryFile()

    def put(self, block: Block) -> tuple[int, int]:
        """The offset and size to get it back by, or GONE if the disk takes no more."""
        data = pickle.dumps((block.raw, block.packed))
        room = self._capacity - self._end % self._capacity
        offset = self._end + (room if len(data) > room else 0)
        self._end = offset + len(data)
        try:
            if os.pwrite(self._file.fileno(), data, offset % self._capacity) < len(data):
                raise OSError(errno.ENOSPC, "")
        except OSError as error:
            is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            self.trouble = "TMPDIR is full" if is_full else f"TMPDIR: {error.strerror}"
            return GONE
        return offset, len(data)

    def get(self, offset: int, size: int) -> RawBlock:
        data = os.pread(self._file.fileno(), size, offset % self._capacity) if size else b""
        if not data or self._end - offset > self._capacity:
            raise OSError("its oldest lines have been dropped")
        kept: tuple[RawBlock, bytes] = pickle.loads(data)
        raw, packed = kept
        return replace(raw, chunk=raw.chunk._replace(data=zstandard.decompress(packed)))
