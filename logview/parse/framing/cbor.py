"""One CBOR item as a line: diagnostic notation to show, and JSON to parse.

The bytes are walked here because a decoder would tidy away what the notation and the linter
must see: tags, repeated keys and wasteful encodings.
"""

import math
import struct
from itertools import pairwise
from json.encoder import encode_basestring
from typing import NamedTuple

from logview.parse.framing.lines import Cleaned
from logview.parse.jsontext import DEEPEST

_UNSIGNED, _NEGATIVE, _BYTES, _TEXT, _ARRAY, _MAP, _TAG, _SIMPLE = range(8)
_INDEFINITE, _BREAK = 31, 0xFF
_LEAST_ARGUMENT = {24: 24, 25: 2**8, 26: 2**16, 27: 2**32}  # that needs a head of this size
_FLOATS = {25: ">e", 26: ">f", 27: ">d"}
_WORDS = {20: "false", 21: "true", 22: "null"}
_BIG_POSITIVE, _BIG_NEGATIVE, _LONGEST_BIG = 2, 3, 400
_DAMAGED = " (cut or damaged)"

_Written = tuple[str, str]  # in diagnostic notation, and as JSON


class Item(NamedTuple):
    notation: str
    json: str  # with what JSON lacks put in strings
    uncanonical: list[str]  # how it departs from deterministic encoding
    foreign: list[str]  # the kinds of value in it that JSON lacks
    is_utf8: bool


def read_item(marked: str) -> Cleaned | None:
    """`marked` is bytes in hexadecimal, and a remark if the source found them damaged."""
    hexadecimal = marked.removesuffix(_DAMAGED)
    try:
        data = bytes.fromhex(hexadecimal)
    except ValueError:
        return None  # the mark was chance: the caller shows the line as text
    try:
        item = None if marked.endswith(_DAMAGED) else decode(data)
    except ValueError:
        item = None
    if item is None:
        notation = f"h'{data.hex()}'"
        return Cleaned(notation, notation, (f"cbor: {len(data)} bytes are cut or damaged",))
    warnings = () if item.is_utf8 else ("non-utf8 input: bytes replaced in a CBOR text string",)
    return Cleaned(item.notation, item.json, warnings, data)


def decode(data: bytes) -> Item:
    """Raises ValueError unless `data` is one well-formed item."""
    walk = _Walk(data)
    notation, json = walk.item(0)
    if walk.position != len(data):
        raise ValueError("bytes after the item")
    return Item(notation, json, sorted(walk.uncanonical), sorted(walk.foreign), walk.is_utf8)


class _Walk:
    def __init__(self, data: bytes) -> None:
        self._data, self.position = data, 0
        self.uncanonical: set[str] = set()
        self.foreign: set[str] = set()
        self.is_utf8 = True

    def item(self, depth: int) -> _Written:
        if depth > DEEPEST:
            raise ValueError("nested too deep")
        major, info = divmod(self._take(1)[0], 32)
        if major == _SIMPLE:
            return self._simple(info)
        argument = self._argument(major, info)
        if major == _TEXT:
            encoded = self._string(major, argument)
            text = encoded.decode(errors="replace")
            self.is_utf8 &= "\ufffd" not in text or text.encode() == encoded
            return _twice(encode_basestring(text))
        if major == _BYTES:
            self.foreign.add("a byte string")
            digits = self._string(major, argument).hex()
            return f"h'{digits}'", f'"{digits}"'
        if major == _MAP:
            return self._map(argument, depth + 1)
        if major == _ARRAY:
            members: list[_Written] = []
            while self._goes_on(len(members), argument):
                members.append(self.item(depth + 1))
            return _joined("[]", members)
        if argument is None:
            raise ValueError("a number without a value")
        if major == _TAG:
            return self._tagged(argument, depth + 1)
        return _twice(str(argument if major == _UNSIGNED else -1 - argument))

    def _take(self, count: int) -> bytes:
        taken = self._data[self.position : self.position + count]
        if len(taken) < count:
            raise ValueError("cut short")
        self.position += count
        return taken

    def _argument(self, major: int, info: int) -> int | None:
        if info < 24:
            return info
        if info == _INDEFINITE:
            self.uncanonical.add("a length is indefinite")
            return None
        if info not in _LEAST_ARGUMENT:
            raise ValueError("a reserved head")
        argument = int.from_bytes(self._take(2 ** (info - 24)))
        if argument < _LEAST_ARGUMENT[info]:
            what = "an integer" if major in (_UNSIGNED, _NEGATIVE) else "a length or tag"
            self.uncanonical.add(f"{what} is not in its shortest form")
        return argument

    def _goes_on(self, done: int, count: int | None) -> bool:
        if count is not None:
            return done < count
        ends = self._take(1)[0] == _BREAK
        self.position -= not ends
        return not ends

    def _string(self, major: int, length: int | None) -> bytes:
        if length is not None:
            return self._take(length)
        pieces = []
        while self._goes_on(0, None):
            inner, info = divmod(self._take(1)[0], 32)
            if inner != major or (size := self._argument(major, info)) is None:
                raise ValueError("a stray item within a string")
            pieces.append(self._take(size))
        return b"".join(pieces)

    def _map(self, count: int | None, depth: int) -> _Written:
        keys: list[bytes] = []
        pairs = []
        while self._goes_on(len(keys), count):
            start = self.position
            key, json_key = self.item(depth)
            keys.append(self._data[start : self.position])
            if not key.startswith('"'):
                self.foreign.add("a key that is not text")
                json_key = encode_basestring(key)
            value, json = self.item(depth)
            pairs.append((f"{key}: {value}", f"{json_key}: {json}"))
        if any(before > after for before, after in pairwise(keys)):
            self.uncanonical.add("map keys are not sorted by their bytes")
        return _joined("{}", pairs)

    def _tagged(self, tag: int, depth: int) -> _Written:
        had_bytes = "a byte string" in self.foreign
        notation, json = self.item(depth)
        is_big = tag in (_BIG_POSITIVE, _BIG_NEGATIVE) and notation.startswith("h'")
        if not is_big or len(notation) > _LONGEST_BIG:
            self.foreign.add("a tagged value")
            return f"{tag}({notation})", json
        if not had_bytes:
            self.foreign.discard("a byte string")
        number = int(notation[2:-1] or "0", 16)
        if number < 2**64 or notation.startswith("h'00"):
            self.uncanonical.add("an integer is not in its shortest form")
        return _twice(str(number if tag == _BIG_POSITIVE else -1 - number))

    def _simple(self, info: int) -> _Written:
        if info in _WORDS:
            return _twice(_WORDS[info])
        if info in _FLOATS:
            (number,) = struct.unpack(_FLOATS[info], self._take(2 ** (info - 24)))
            if info - 1 in _FLOATS and _fits(number, _FLOATS[info - 1]):
                self.uncanonical.add("a float is not in its shortest form")
            return _twice(repr(number).replace("nan", "NaN").replace("inf", "Infinity"))
        if info > 24:
            raise ValueError("a stray break or a reserved head")
        self.foreign.add("a simple value")
        value = self._take(1)[0] if info == 24 else info
        return "undefined" if value == 23 else f"simple({value})", "null"


def _fits(number: float, layout: str) -> bool:
    try:
        return math.isnan(number) or struct.unpack(layout, struct.pack(layout, number)) == (number,)
    except OverflowError:
        return False


def _twice(text: str) -> _Written:
    return text, text


def _joined(brackets: str, members: list[_Written]) -> _Written:
    notation, json = (", ".join(member[side] for member in members) for side in (0, 1))
    return notation.join(brackets), json.join(brackets)
