"""The files inside a zip or tar bundle. Their names are never used on disk."""

import calendar
import errno
import io
import os
import stat
import struct
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Any, NamedTuple

ReadAt = Callable[[int, int], bytes]  # so many bytes from an offset
DAMAGE = (tarfile.TarError, zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError)

_SPARE_DISK = 64 << 20  # bytes that are left to the machine's other programs
_LARGEST_INDEX = 64 << 20  # which the libraries read at once
_UTF8_NAME = 0x800  # a flag of a zip's entry
_UNIX_TIMES = 0x5455  # the tag of a zip's extra field


class Member(NamedTuple):
    name: str
    size: int
    last_write: int  # nanoseconds
    open: Callable[[], IO[bytes]]
    refusal: str = ""  # why it cannot be opened


class Spool:
    """A nameless temporary copy of a bundle that is compressed or can be read only once."""

    def __init__(self) -> None:
        self.size = 0
        self._file: IO[bytes] | None = None

    def feed(self, data: bytes, final: bool = False) -> bytes:
        try:
            self._file = self._file or tempfile.TemporaryFile()  # noqa: SIM115
            disk = os.fstatvfs(self._file.fileno())
            if disk.f_bavail * disk.f_frsize < len(data) + min(self.size, _SPARE_DISK):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            self.size += self._file.write(data)
            self._file.flush()
        except OSError as error:
            cause = f"its members cannot be kept in TMPDIR ({error.strerror})"
            raise OSError(error.errno, cause) from None
        return b""

    def read(self, offset: int, size: int) -> bytes:
        return os.pread(self._file.fileno(), size, offset) if self._file else b""

    def __del__(self) -> None:
        if self._file:
            self._file.close()


class _Slice(io.RawIOBase):
    """Part of a file, with a position of its own."""

    def __init__(self, read: ReadAt, start: int, size: int) -> None:
        self._read, self._start, self._size = read, start, size
        self._position = 0

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:
            raise OSError(errno.EINVAL, os.strerror(errno.EINVAL))
        self._position = position
        return position

    def read(self, size: int = -1) -> bytes:
        left = max(0, self._size - self._position)
        size = left if size < 0 else min(size, left)
        if size > _LARGEST_INDEX:
            raise ValueError("its index is over the limit of 64 MB")
        data = self._read(self._start + self._position, size)
        self._position += len(data)
        return data


def members_of(kind: str, read: ReadAt, size: int) -> Iterator[Member]:
    """Regular files only. Raises one of DAMAGE after those that could be listed."""
    for member in (_zip_members if kind == "zip" else _tar_members)(read, size):
        parts = [part for part in member.name.split("/") if part not in ("", ".", "..")]
        if parts and not parts[-1].startswith("._"):  # macOS adds one of these for each file
            yield member._replace(name="/".join(parts))


def _slice(read: ReadAt, start: int, size: int) -> Any:
    return _Slice(read, start, size)


def _tar_members(read: ReadAt, size: int) -> Iterator[Member]:
    bundle: Any = tarfile.TarFile(fileobj=_slice(read, 0, size))
    while entry := bundle.next():
        if entry.isreg():
            # The library would withhold the end of a member that is cut short.
            whole = partial(_slice, read, entry.offset_data, entry.size)
            opener = partial(bundle.extractfile, entry) if entry.issparse() else whole
            yield Member(entry.name, entry.size, int(entry.mtime) * 10**9, opener)
    if read(bundle.offset, tarfile.BLOCKSIZE).strip(b"\0"):
        raise tarfile.ReadError("a header is unreadable")


def _zip_members(read: ReadAt, size: int) -> Iterator[Member]:
    bundle = zipfile.ZipFile(_slice(read, 0, size))
    for entry in bundle.infolist():
        if entry.filename.endswith("/") or stat.S_ISLNK(entry.external_attr >> 16):
            continue
        refusal = ""
        if entry.flag_bits & 1:
            refusal = "it is encrypted"
        elif entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # The library puts no bound on what these unpack to at one step.
            method = zipfile.compressor_names.get(entry.compress_type, "an unknown method")  # type: ignore[attr-defined]
            refusal = f"it is compressed with {method}"
        name, opener = _zip_name(entry).replace("\\", "/"), partial(bundle.open, entry)
        yield Member(name, entry.file_size, _zip_time(entry) * 10**9, opener, refusal)


def _zip_name(entry: zipfile.ZipInfo) -> str:
    """Without its flag a name should be in code page 437, but Unix's zip leaves it in UTF-8."""
    try:
        is_flagged = entry.flag_bits & _UTF8_NAME
        return entry.filename if is_flagged else entry.filename.encode("cp437").decode()
    except UnicodeError:
        return entry.filename


def _zip_time(entry: zipfile.ZipInfo) -> int:
    """The entry's own time names no zone, and is read as UTC as stamps are."""
    extra = entry.extra
    while len(extra) >= 4:
        tag, size = struct.unpack_from("<HH", extra)
        if tag == _UNIX_TIMES and size >= 5 and extra[4] & 1:
            return int.from_bytes(extra[5:9], "little")
        extra = extra[4 + size :]
    year, month, *rest = entry.date_time
    return calendar.timegm((year, min(max(month, 1), 12), *rest))
