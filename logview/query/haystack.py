"""What a chunk's bytes can rule out before any of it is parsed."""

import re
from functools import cached_property, partial
from itertools import repeat
from operator import contains

import stringzilla

from logview.parse import pcre
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader

_FEW_HITS = 40
_LOWER = bytes(range(256)).lower()
_WORD = re.compile(r"[^\W_]+")
# Where one of these stands, a field may hold a word that the bytes do not: escapes, colour codes,
# CBOR, split lines, rendered templates and messages written as arrays of bytes.
# Each is listed under a part of it, whose absence is quicker to see.
HIDING_MARKS = {
    b"\\": (b"\\u", b"\\x"),
    b"\x1b": (b"\x1b",),
    b"\xff": (b"\xff",),
    b"{": (b'"log"', b'"log\\', b"@mt", b'"MESSAGE'),
    b"#": (b"#0",),
    b" P ": (b"out P ", b"err P "),
}

# Most chunks have none of these bytes, which one pass shows.
_UNUSUAL = b"".join(part for part in HIDING_MARKS if len(part) == 1) + bytes(range(128, 256))


def fold(data: bytes) -> bytes:
    """Case-folded UTF-8, with the lines where they were."""
    if data.isascii():
        return bytes(stringzilla.translate(data, _LOWER))
    return data.decode(errors="replace").casefold().encode()


def words_of(text: str) -> tuple[bytes, ...]:
    """The words that must be in a line for one of its fields to hold `text`."""
    return tuple(word.encode() for word in _WORD.findall(text.casefold()))


class Haystack:
    def __init__(self, chunk: Chunk, reader: Reader) -> None:
        self.chunk, self.reader = chunk, reader

    @cached_property
    def folded(self) -> bytes:
        return fold(self.chunk.data)

    @cached_property
    def shows_its_words(self) -> bool:
        """Whether each word of an event's message and attrs stands in the event's own lines."""
        data = self.chunk.data
        filters = self.reader.settings.filters
        if self.chunk.directives or any(getattr(each, "adds_words", True) for each in filters):
            return False
        holds = partial(stringzilla.contains, data)
        parts = (part for part in HIDING_MARKS if len(part) > 1 or not self._is_usual)
        return not any(holds(part) and any(map(holds, HIDING_MARKS[part])) for part in parts)

    def may_hold(self, words: tuple[bytes, ...]) -> bool:
        return all(map(self._may_find, words)) or not self.shows_its_words

    def _may_find(self, word: bytes) -> bool:
        if self._is_ascii:  # folding takes twice as long as this search
            return pcre.compiled("(?i)" + re.escape(word.decode())).may_find(self.chunk.data)
        return bool(stringzilla.contains(self.folded, word))

    @cached_property
    def _is_ascii(self) -> bool:
        return self._is_usual or self.chunk.data.isascii()

    @cached_property
    def _is_usual(self) -> bool:
        return bool(stringzilla.find_first_of(self.chunk.data, _UNUSUAL) < 0)

    def lines_with(self, needle: bytes) -> bytes:
        """A 1 for each line that holds this folded text. Trailing zeros may be left off."""
        folded, found = self.folded, bytearray()
        position = hits = 0
        while (hit := stringzilla.find(folded, needle, position)) >= 0:
            if (hits := hits + 1) > _FEW_HITS:  # as text, since `in` is slow on bytes
                lines = folded.decode("latin-1").split("\n")
                return bytes(map(contains, lines, repeat(needle.decode("latin-1"))))
            found += bytes(stringzilla.count(folded, b"\n", position, hit) if hit > position else 0)
            found.append(1)
            position = folded.find(b"\n", hit) + 1 or len(folded)
        return bytes(found)
