"""Decompression, told by content and a bounded piece at a time."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

_STEP = 65_536
_XZ_MEMORY = 256 << 20
_LIMITS = {
    "xz": ("the limit of 256 MB", "xz -dc"),
    "zstd": ("the limit of 128 MB", "zstd -dc --long=31"),
}
_ZSTD_STEP = 128  # four bytes of zstd can stand for 128 KB


class _Member(Protocol):
    """One compressed member, with the interface of the standard library's decompressors."""

    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int) -> bytes: ...


_Started = tuple[_Member, type[Exception]]  # and what it raises for damage


class _Gzip:
    def __init__(self, engine: Any, damage: type[Exception]) -> None:
        self.eof, self.needs_input, self.unused_data = False, True, b""
        self._engine, self._damage = engine, damage
        self._failure: Exception | None = None

    def decompress(self, data: bytes, max_length: int) -> bytes:
        if self._failure:
            raise self._failure
        data, before = self._engine.unconsumed_tail + data, self._engine.copy()
        try:
            output: bytes = self._engine.decompress(data, max_length)
        except self._damage:
            return self._salvage(before, data)
        self.eof, self.unused_data = self._engine.eof, self._engine.unused_data
        self.needs_input = not self._engine.unconsumed_tail and len(output) < max_length
        return output

    def _salvage(self, engine: Any, data: bytes) -> bytes:
        """zlib discards what a failing call had produced, so approach the damage bytewise."""
        output = bytearray()
        try:
            for index in range(len(data)):
                output += engine.decompress(data[index : index + 1])
        except self._damage as error:
            self._failure, self.needs_input = error, False
        return bytes(output)


class _Zstd:
    """The library cannot limit its output, so it is given little input."""

    def __init__(self, engine: Any) -> None:
        self.eof, self.needs_input, self.unused_data = False, True, b""
        self._engine = engine
        self._input = memoryview(b"")

    def decompress(self, data: bytes, max_length: int) -> bytes:
        if data:
            self._input = memoryview(bytes(self._input) + data)
        output = b""
        while self._input and not (output or self.eof):
            output = self._engine.decompress(self._input[:_ZSTD_STEP])
            self._input, self.eof = self._input[_ZSTD_STEP:], self._engine.eof
        if self.eof:
            self.unused_data = self._engine.unused_data + bytes(self._input)
        self.needs_input = not self._input
        return output


def _gzip() -> _Started:
    import zlib

    return _Gzip(zlib.decompressobj(zlib.MAX_WBITS | 16), zlib.error), zlib.error


def _bzip2() -> _Started:
    import bz2

    return bz2.BZ2Decompressor(), OSError


def _xz() -> _Started:
    import lzma

    return lzma.LZMADecompressor(memlimit=_XZ_MEMORY), lzma.LZMAError


def _zstd() -> _Started:
    import zstandard

    return _Zstd(zstandard.ZstdDecompressor().decompressobj()), zstandard.ZstdError


class _Packing(NamedTuple):
    name: str
    magics: tuple[bytes, ...]
    start: Callable[[], _Started]


_BZIP2_BLOCKS = (b"1AY&SY", b"\x17rE8P\x90")
_PACKINGS = (
    _Packing("gzip", (b"\x1f\x8b\x08",), _gzip),
    _Packing(
        "bzip2", tuple(b"BZh%d%b" % (n, b) for n in range(1, 10) for b in _BZIP2_BLOCKS), _bzip2
    ),
    _Packing("xz", (b"\xfd7zXZ\x00",), _xz),
    _Packing("zstd", (b"\x28\xb5\x2f\xfd", *(b"%c*M\x18" % n for n in range(0x50, 0x60))), _zstd),
)
_MAGICS = tuple(magic for packing in _PACKINGS for magic in packing.magics)
MAGIC_BYTES = max(map(len, _MAGICS))


def is_packed(start: bytes) -> bool:
    return start.startswith(_MAGICS)


class Unpacker:
    """Takes bytes when it `is_hungry`. What is not compressed passes through."""

    def __init__(self, is_plain: bool = False, skip: int = 0) -> None:
        self.packing = ""
        self.damage = ""  # why nothing more can be unpacked
        self._is_plain = is_plain
        self._skip = skip  # unpacked bytes to leave out
        self._input = b""
        self._member: _Started | None = None
        self._is_short = False  # of the bytes that tell what comes next

    @property
    def is_hungry(self) -> bool:
        if self._member:
            return self._member[0].needs_input and not self._input
        return self._is_short or not self._input

    @property
    def is_inside_member(self) -> bool:
        return bool(self.packing and (self._member or self._input))

    def feed(self, data: bytes) -> None:
        self._input, self._is_short = self._input + data, False

    def take(self) -> bytes:
        if not (self._is_plain or self._member):
            self._start_member()
        if self._is_plain:
            data, self._input = self._input, b""
            return data
        if not self._member:
            return b""
        member, damage = self._member
        data, self._input = self._input, b""
        try:
            output = member.decompress(data, _STEP)
        except damage as error:
            self.damage, self._member = self._fault(str(error)), None
            return b""
        if member.eof:
            self._input, self._member = member.unused_data, None
        skipped = min(self._skip, len(output))
        self._skip -= skipped
        return output[skipped:]

    def rest(self) -> bytes:
        """A whole input that was too short to tell from a magic number."""
        return b"" if self.packing else self._input

    def _fault(self, words: str) -> str:
        if "memory" not in words.lower():
            return f"the {self.packing} data is damaged ({words})"
        limit, command = _LIMITS.get(self.packing, ("what is free", self.packing + " -dc"))
        return f"the {self.packing} data needs more memory than {limit}; pipe it through {command}"

    def _start_member(self) -> None:
        if self.packing:
            self._input = self._input.lstrip(b"\0")  # padding
        for packing in _PACKINGS:
            if self._input.startswith(packing.magics):
                self.packing, self._member = packing.name, packing.start()
                return
        if any(magic.startswith(self._input) for magic in _MAGICS):
            self._is_short = True
        elif self.packing:
            self.damage = f"the {self.packing} data is followed by something else"
        else:
            self._is_plain = True
