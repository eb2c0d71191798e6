"""One remote file's content between two rotations."""

import os

from logview.sources.base import Options, Stream
from logview.sources.decoding.decoder import Decoder
from logview.sources.decoding.sniff import (
    HEAD_BYTES,
    head_of,
    is_plain,
    reason_to_skip,
    without_lead,
)
from logview.sources.decoding.text import LINE_END_REACH
from logview.sources.decoding.unpack import is_packed
from logview.sources.files.backlog import LARGE_BYTES, MARK_BYTES
from logview.sources.ssh.commands import Entry, read
from logview.sources.ssh.link import Link, Steps

_BZIP2_BLOCK = 1 << 20


def read_start(link: Link, entry: Entry) -> Steps[bytes | None]:
    """Enough of the file to know it by."""
    size = _BZIP2_BLOCK if entry.path.endswith(".bz2") else LINE_END_REACH
    return (yield from read(link, entry, 0, size))


class RemoteFile:
    """The host holds nothing open: each read starts with bytes that prove the file the same."""

    def __init__(self, link: Link, entry: Entry, log: str, start: bytes, options: Options) -> None:
        self.entry, self.log = entry, log
        self.head = head_of([start])
        self.offset = 0
        self.ends_at_eof = not options.follow
        self.is_packed = is_packed(start)
        self.hole = 0  # how far a truncation is known to have left NULs
        self._link = link
        self._first_bytes, self._last_bytes = start[:MARK_BYTES], b""
        self._unread = b""
        encoding = options.encoding_for(entry.path)
        self._is_plain = is_plain(start, encoding)
        self.reason_to_skip = reason_to_skip(entry.path, self.head, encoding)
        url, label = link.address.url(entry.path), os.path.basename(entry.path)
        stream = Stream(url, label, entry.path, link.address.host)
        self.decoder = Decoder(stream, url, encoding)

    @property
    def is_untouched(self) -> bool:
        """Until something is read, nothing would show that it has been copied and truncated."""
        return not self._last_bytes

    def skip_to_near_end(self) -> Steps[bool]:
        if not self._is_plain or self.entry.size <= 2 * LARGE_BYTES:
            return False
        offset = self.entry.size - LARGE_BYTES
        data = yield from read(self._link, self.entry, offset, LINE_END_REACH)
        if not data:
            return False
        skipped = data.find(b"\n", MARK_BYTES) + 1 or len(data)
        self.offset, self._last_bytes = offset + skipped, data[:skipped][-MARK_BYTES:]
        self.decoder.join_plain_text()
        self.decoder.stream.is_only_the_end = True
        return True

    def fetch(self, size: int) -> Steps[int | None]:
        """How many bytes came, for `take`. None if the file is not at its path any more."""
        known = self._last_bytes
        start = self.offset - len(known)
        first = self._first_bytes if start else b""
        data = yield from read(self._link, self.entry, start, len(known) + size, len(first))
        if data is None or not (data.startswith(known) and data.endswith(first, len(known))):
            if data and not data[: len(known)].strip(b"\0"):
                self.hole = start & ~1
            return None
        data = data[: len(data) - len(first)]
        self._first_bytes = self._first_bytes if start else data[:MARK_BYTES]
        self._unread = new = data[len(known) :]
        if not self.is_packed and (not known or len(self.head) < HEAD_BYTES):
            self.head = without_lead((self.head if known else b"") + new)[:HEAD_BYTES]
        self.offset, self._last_bytes = self.offset + len(new), data[-MARK_BYTES:]
        return len(new)

    def take(self, size: int) -> bytes | None:
        data, self._unread = self._unread[:size], self._unread[size:]
        return data or None

    def go_on_in(self, copy: Entry) -> Steps[bool]:
        """Move to this file, if it is a copy of what has been read."""
        known, end = self._last_bytes, self.offset
        if (start := (yield from read_start(self._link, copy))) is None:
            return False
        head = head_of([start])  # empty behind a large hole
        if head and not head.startswith(self.head):
            return False
        if is_packed(start):
            if not (head and self.head):
                return False
            self.decoder.go_on_compressed(end)
            self.offset, self._last_bytes, self.is_packed = 0, b"", True
        elif known != (yield from read(self._link, copy, end - len(known), len(known))):
            return False
        self.entry, self.ends_at_eof = copy, True
        return True
