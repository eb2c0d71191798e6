"""One file's content between two rotations, whatever it comes to be called."""

import os
import time
from collections.abc import Iterable

from logview.sources.base import Backlog, Message, Note, Options, Stream
from logview.sources.decoding.decoder import Decoder
from logview.sources.decoding.sniff import HEAD_BYTES, bundle_kind
from logview.sources.decoding.unpack import MAGIC_BYTES, is_packed
from logview.sources.files.backlog import MARK_BYTES, FileArchive, archive_of
from logview.sources.files.handle import Handle

_NEXT_MEMBER_SECONDS, _NEXT_BLOCK_SECONDS = 1.5, 30.0  # that the writer of a gzip may pause


class Generation:
    """Size cannot tell growth from a rewrite, so every read checks bytes that were read before."""

    def __init__(self, handle: Handle, options: Options, resume_at: int = 0) -> None:
        self.name = handle.path
        self.path = os.path.abspath(handle.path)
        self.identity = handle.identity
        self.head = handle.head()
        self.offset = resume_at or handle.data_start()
        self.is_truncated = False
        self.ends_at_eof = not options.follow
        self.handle: Handle | None = handle  # until the end
        self._is_in_copy = False
        self._skip = None if resume_at else options.skip
        self._may_offer_backlog = options.from_end or self._skip is not None
        self._archive: FileArchive | None = None
        self._encoding = options.encoding_for(self.path)
        self._last_bytes = b""
        stream = Stream(f"file:{self.path}", os.path.basename(self.path), self.path)
        stream.last_write = handle.status().st_mtime_ns
        self.decoder = Decoder(stream, self.name, self._encoding)

    @property
    def needs_copy(self) -> bool:
        return self.is_truncated and not self._is_in_copy

    @property
    def quiet_seconds(self) -> float:
        return time.monotonic() - self.decoder.last_input

    def check(self) -> None:
        """Notice truncation, and learn more of the head while it is short."""
        if self.handle is None or self.is_truncated:
            return
        if self.decoder.is_packed and len(self.head) == HEAD_BYTES:
            head = self.head  # costly to unpack again, and compressed bytes do not recur
        else:
            head = self.handle.head()
        if head.startswith(self.head) and self.handle.holds(self._last_bytes, self.offset):
            self.head = head
        else:
            self.is_truncated = True

    def go_on_in_copy(self, candidates: Iterable[Handle]) -> str:
        """Find what was truncated before it was read. Gives the copy's name, if there is one."""
        self._is_in_copy = self.ends_at_eof = True
        self._may_offer_backlog, self.handle = False, None
        for copy in candidates if self.head and not self.decoder.is_packed else ():
            if not (head := copy.head()).startswith(self.head):
                continue
            if self._archive:
                self._archive.move_to(copy)
            if is_packed(copy.read(0, MAGIC_BYTES)):
                self.decoder.go_on_compressed(self.offset)
                self.offset, self._last_bytes = 0, b""
            elif not copy.holds(self._last_bytes, self.offset):
                continue
            self.handle, self.head = copy, head
            return copy.path
        return ""

    def has_needless_start(self) -> bool:
        """Whether the receiver would skip some of it, and so all that is older."""
        archive = self.handle and archive_of(self.handle, self.offset, self._encoding, HEAD_BYTES)
        return bool(archive and self._skip and self._skip(self.decoder.stream, archive))

    def pass_over(self) -> None:
        """Count it as read."""
        if self.handle:
            self.offset, self.handle = self.handle.status().st_size, None

    def poll(self, limit: int) -> list[Message]:
        try:
            messages = self._bundle() or self._backlog() + self.decoder.pump(self._read, limit)
        except OSError as error:
            messages = [Note(f"{self.name}: {error.strerror}", error=True), *self.decoder.finish()]
        if self.decoder.ended:
            self.handle = self._archive = None
        return messages or self.decoder.settle() or self.decoder.tell_if_cut() or self._end_line()

    def _end_line(self) -> list[Message]:
        """Nobody is still writing the last line of a compressed file that is whole, or old."""
        decoder = self.decoder
        if not (self.handle and decoder.is_packed and decoder.is_in_line):
            return []
        age = time.time() - self.handle.status().st_mtime
        is_over = age > (_NEXT_BLOCK_SECONDS if decoder.is_inside_member else _NEXT_MEMBER_SECONDS)
        return decoder.end_line() if is_over else []

    def _bundle(self) -> list[Message]:
        handle, kind = self.handle, "" if self.offset else bundle_kind(self.head)
        if not (handle and kind) or is_packed(handle.read(0, MAGIC_BYTES)):
            return []
        self.offset = handle.status().st_size
        return self.decoder.open_in_place(kind, handle.read, self.offset)

    def _backlog(self) -> list[Message]:
        if not (self._may_offer_backlog and self.handle):
            return []
        self._may_offer_backlog = False
        if not (archive := archive_of(self.handle, self.offset, self._encoding)):
            return []
        if self._skip:
            if skipped := self._skip(self.decoder.stream, archive):
                self._last_bytes = archive.read(max(0, skipped - MARK_BYTES), skipped)
                self.offset += skipped
                self.decoder.join_plain_text()
            return []
        self.offset, self._last_bytes = self.offset + archive.size, archive.last_bytes
        self._archive = archive
        self.decoder.join_plain_text()
        return [Backlog(self.decoder.stream, archive)]

    def _read(self, size: int) -> bytes | None:
        if self.handle is None:
            return b""
        known = self._last_bytes
        data = self.handle.read(self.offset, size)
        if not known:
            self.check()
        elif not self.handle.holds(known, self.offset):  # only now, so that it covers the read
            self.is_truncated = True
            if self._is_in_copy:
                return b""
        if self.needs_copy:
            return None
        if not data:
            return b"" if self.ends_at_eof or self.decoder.bundle else None
        self.offset += len(data)
        self._last_bytes = (known + data[-MARK_BYTES:])[-MARK_BYTES:]
        return data
