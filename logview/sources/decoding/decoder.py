"""From a stream's bytes, however they were saved, to its messages."""

import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Protocol

from logview.sources.base import Data, End, Message, Note, Stream
from logview.sources.decoding.json_arrays import ArrayLines
from logview.sources.decoding.sniff import (
    CBOR,
    UTF8,
    bundle_kind,
    encoding_of,
    is_telling,
    why_unreadable,
    without_lead,
)
from logview.sources.decoding.text import HoleDropper, LineCutter, LineEnds, Transcoder
from logview.sources.decoding.unpack import Unpacker

if TYPE_CHECKING:
    from logview.sources.decoding.bundles import ReadAt, Spool

Read = Callable[[int], bytes | None]  # gives None when there is nothing yet, and b"" at the end

_SETTLE_SECONDS = 0.1
_CUT_SECONDS = 1.5
_DEEPEST_BUNDLE = 3


class _Step(Protocol):
    def feed(self, data: bytes, final: bool = False) -> bytes: ...


class Decoder:
    def __init__(self, stream: Stream, name: str, encoding: str | None, depth: int = 0) -> None:
        self.stream = stream
        self.ended = False
        self.is_caught_up = False
        self.is_in_line = False  # what it has given so far lacks a line end
        self.last_input = time.monotonic()
        self.bundle = ""  # its kind, if the input is one
        self._name, self._encoding, self._depth = name, encoding, depth
        self._refusal = ""
        self._spool: Spool | None = None
        self._unpacker = Unpacker()
        self._start = b""  # held until it tells the encoding
        self._line_ends = LineEnds()
        self._arrays = ArrayLines()
        self._steps: list[_Step] = []
        self._damaged_bytes: Callable[[], int] = lambda: 0
        self._is_cut_told = False

    @property
    def is_packed(self) -> bool:
        return bool(self._unpacker.packing)

    @property
    def is_inside_member(self) -> bool:
        return self._unpacker.is_inside_member

    def join_plain_text(self) -> None:
        """The input starts at some line of a file that is known to be plain UTF-8."""
        self._unpacker = Unpacker(is_plain=True)
        self._steps = [HoleDropper(), LineCutter()]

    def go_on_compressed(self, offset: int) -> None:
        """From here the input is a compressed copy, whose first bytes have been given already."""
        self._unpacker = Unpacker(skip=offset - len(self._unpacker.rest()))

    def pump(self, read: Read, limit: int) -> list[Message]:
        """Decode about `limit` bytes. Empty Data stands for input that gave no text yet."""
        unpacker, parts, work = self._unpacker, [], 0
        self.is_caught_up = False
        while work < limit and not (self.ended or self.is_caught_up):
            fed = 0
            if unpacker.is_hungry:
                data = read(min(limit, 65_536) if self.is_packed else limit - work)
                if not data:
                    self.ended, self.is_caught_up = data is not None, True
                    break
                unpacker.feed(data)
                self.last_input, fed = time.monotonic(), len(data)
            data = unpacker.take()
            parts.append(self._decode(data))
            work += max(fed, len(data), 1)
            self.ended = bool(unpacker.damage or self._refusal)
        messages: list[Message] = [Data(self.stream, b"".join(parts))] if parts else []
        return messages + self.finish() if self.ended else messages

    def settle(self) -> list[Message]:
        """While following: after a pause, stop waiting for bytes that would tell more."""
        if self.ended or time.monotonic() - self.last_input < _SETTLE_SECONDS:
            return []
        data = self._decode(b"", is_due=len(self._start) > 3 or b" " <= self._start < b"\x80")
        self._line_ends.settle()
        self._arrays.settle()
        data += self._decode(b"")
        if self._refusal:
            return self.finish()
        return [Data(self.stream, data)] if data else []

    def tell_if_cut(self, patience: float = _CUT_SECONDS) -> list[Message]:
        """Compressed data that has stopped growing inside a member is reported, once."""
        if self._is_cut_told or not self.is_inside_member:
            return []
        if time.monotonic() - self.last_input < patience:
            return []
        self._is_cut_told = True
        return [self._error(f"the {self._unpacker.packing} data is cut short")]

    def end_line(self) -> list[Message]:
        self.is_in_line = False
        return [Data(self.stream, self._steps[-1].feed(b"\n"))]

    def finish(self) -> list[Message]:
        self.ended = self.is_caught_up = True
        data = self._decode(self._unpacker.rest(), is_due=True, final=True)
        messages: list[Message] = [Data(self.stream, data)] if data else []
        damage = self._refusal or self._unpacker.damage
        messages += [self._error(damage)] if damage else self.tell_if_cut(patience=0)
        if count := self._damaged_bytes():
            messages.append(self._error(f"{count} bytes of CBOR are cut or damaged"))
        if self._spool and not self._refusal:
            messages += self._members(self._spool.read, self._spool.size)
        self._unpacker, self._spool = Unpacker(), None  # these can hold much
        return [*messages, End(self.stream)]

    def open_in_place(self, kind: str, read: "ReadAt", size: int) -> list[Message]:
        """The input is a bundle that can be read in any order, and so needs no copy."""
        self.bundle, self.ended, self.is_caught_up = kind, True, True
        return self._members(read, size)

    def _members(self, read: "ReadAt", size: int) -> list[Message]:
        from logview.sources.decoding.members import Bundle

        inner = partial(Decoder, encoding=self._encoding, depth=self._depth + 1)
        return Bundle(self._name, self.stream, self._encoding, inner).open(self.bundle, read, size)

    def _error(self, cause: str) -> Note:
        return Note(f"{self._name}: {cause}", error=True)

    def _decode(self, data: bytes, is_due: bool = False, final: bool = False) -> bytes:
        if not self._steps:
            self._start = without_lead(self._start + data)
            if not (is_due or is_telling(self._start)):
                return b""
            data, self._start = self._begin(self._start), b""
        if self._refusal:
            return b""
        try:
            for step in self._steps:
                data = step.feed(data, final)
        except OSError as error:  # of the spool
            self._refusal, data = str(error.strerror), b""
        if data:
            self.is_in_line = not data.endswith(b"\n")
        return data

    def _begin(self, start: bytes) -> bytes:
        """Choose the steps. Gives the bytes that are for them."""
        self.bundle, self._refusal = bundle_kind(start), why_unreadable(self._name, start)
        if self.bundle:
            from logview.sources.decoding.bundles import Spool

            self._spool = Spool()
            self._steps = [self._spool]
            if self._depth >= _DEEPEST_BUNDLE:
                self._refusal = (
                    f"it is a bundle inside {_DEEPEST_BUNDLE} others; unpack those first"
                )
            return start
        encoding, mark = encoding_of(start, self._encoding)
        self._steps = self._steps_for(encoding)
        return start[mark:]

    def _steps_for(self, encoding: str) -> list[_Step]:
        if encoding == CBOR:
            from logview.sources.decoding.cbor import CborLines

            lines = CborLines()
            self._damaged_bytes = lambda: lines.damaged_bytes
            return [lines]
        steps: list[_Step] = [HoleDropper(), self._line_ends, self._arrays, LineCutter()]
        return steps if encoding == UTF8 else [Transcoder(encoding), *steps]
