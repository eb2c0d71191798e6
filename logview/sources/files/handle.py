"""An open regular file, and the budget of descriptors that such files share."""

import errno
import os
import resource
import stat
from collections.abc import Iterator

from logview.sources.decoding.sniff import HEAD_BYTES, head_of

Identity = tuple[int, int]
Signature = tuple[int, ...]

_RESERVE = 64  # descriptors left for the rest of the program
_MOST_DESCRIPTORS = 65_536
_HEAD_REACH = 2 << 20  # more than a compressed block


def identity_of(status: os.stat_result) -> Identity:
    return status.st_dev, status.st_ino


def signature_of(status: os.stat_result) -> Signature:
    """Changes whenever the file does, as far as the file system's clock can tell."""
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def spare_descriptors() -> int:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return _MOST_DESCRIPTORS
    most = _MOST_DESCRIPTORS if hard == resource.RLIM_INFINITY else min(hard, _MOST_DESCRIPTORS)
    if soft < most and soft - Handle.count < 3 * _RESERVE:
        soft = min(most, 2 * soft)
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
    return soft - _RESERVE - Handle.count


class Handle:
    """Closes with its last reference, so that other threads never read a closed descriptor."""

    count = 0
    _descriptor = -1

    def __init__(self, path: str) -> None:
        if spare_descriptors() <= 0:
            raise OSError(errno.EMFILE, "Too many open files (see ulimit -n)")
        self.path = path
        self._descriptor = os.open(path, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY)
        Handle.count += 1
        status = self.status()
        if not stat.S_ISREG(status.st_mode):
            raise OSError(errno.EINVAL, "Not a regular file")
        self.identity = identity_of(status)

    def __del__(self) -> None:
        if self._descriptor >= 0:
            type(self).count -= 1
            os.close(self._descriptor)

    def status(self) -> os.stat_result:
        return os.fstat(self._descriptor)

    def read(self, offset: int, size: int) -> bytes:
        return os.pread(self._descriptor, size, offset)

    def holds(self, data: bytes, end: int) -> bool:
        return self.read(end - len(data), len(data)) == data

    def data_start(self) -> int:
        """Past the hole that truncation leaves under a writer that does not append."""
        try:
            return os.lseek(self._descriptor, 0, os.SEEK_DATA)
        except OSError:  # the file is empty, or its file system does not tell
            return 0

    def head(self) -> bytes:
        return head_of(self._first_pieces())

    def _first_pieces(self) -> Iterator[bytes]:
        start = offset = self.data_start()
        while offset < start + _HEAD_REACH and (piece := self.read(offset, 2 * HEAD_BYTES)):
            offset += len(piece)
            yield piece
