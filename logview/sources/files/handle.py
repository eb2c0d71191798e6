"""An open regular file, and the budget of descriptors that such files share."""

import contextlib
import errno
import os
import resource
import stat
from collections.abc import Callable, Iterator
from typing import TypeVar

from logview.sources.decoding.sniff import HEAD_BYTES, head_of

T = TypeVar("T")
Identity = tuple[int, int]
Signature = tuple[int, ...]

_READING = os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY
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
    """Closes with its last reference, so that other threads never read a closed descriptor.

    Past the budget it holds none, and opens its file for each use. A file that has then left its
    folder looks truncated.
    """

    count = 0
    _descriptor = -1

    def __init__(self, path: str) -> None:
        self.path = self._last_seen_at = path
        may_hold = spare_descriptors() > 0
        descriptor = os.open(path, _READING)
        self._status = os.fstat(descriptor)
        self.identity = identity_of(self._status)
        if may_hold:
            self._descriptor = descriptor
            Handle.count += 1
        else:
            os.close(descriptor)
        if not stat.S_ISREG(self._status.st_mode):
            raise OSError(errno.EINVAL, "Not a regular file")

    def __del__(self) -> None:
        if self._descriptor >= 0:
            type(self).count -= 1
            os.close(self._descriptor)

    def status(self) -> os.stat_result:
        return self._use(os.fstat, self._status)

    def read(self, offset: int, size: int) -> bytes:
        return self._use(lambda descriptor: os.pread(descriptor, size, offset), b"")

    def holds(self, data: bytes, end: int) -> bool:
        return self.read(end - len(data), len(data)) == data

    def data_start(self) -> int:
        """Past the hole that truncation leaves under a writer that does not append."""
        try:
            return self._use(lambda descriptor: os.lseek(descriptor, 0, os.SEEK_DATA), 0)
        except OSError:  # the file is empty, or its file system does not tell
            return 0

    def head(self) -> bytes:
        return head_of(self._first_pieces())

    def _first_pieces(self) -> Iterator[bytes]:
        start = offset = self.data_start()
        while offset < start + _HEAD_REACH and (piece := self.read(offset, 2 * HEAD_BYTES)):
            offset += len(piece)
            yield piece

    def _use(self, action: Callable[[int], T], if_gone: T) -> T:
        if self._descriptor >= 0:
            return action(self._descriptor)
        for path in self._places():
            try:
                descriptor = os.open(path, _READING)
            except FileNotFoundError:
                continue
            try:
                if identity_of(os.fstat(descriptor)) == self.identity:
                    self._last_seen_at = path
                    return action(descriptor)
            finally:
                os.close(descriptor)
        return if_gone

    def _places(self) -> Iterator[str]:
        yield self._last_seen_at
        folder = os.path.dirname(os.path.realpath(self.path))
        with contextlib.suppress(FileNotFoundError), os.scandir(folder) as listing:
            yield from [entry.path for entry in listing if entry.inode() == self.identity[1]]
