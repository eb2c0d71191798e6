"""Finding short literal cues in text of any length, far quicker than a pattern could."""

import string
from collections.abc import Iterable
from functools import cached_property
from itertools import product

from stringzilla import Str, translate

LONG = 20_000  # characters, from which a search of many lines pays for its preparation
_PART_SIZES = (1, 2, 3)
_FOLD = bytes.maketrans(
    (string.ascii_uppercase + string.digits).encode(), string.ascii_lowercase.encode() + b"0" * 10
)


def translated(text: str, table: bytes) -> bytes:
    """One byte for each character, so that positions stay true."""
    return bytes(translate(text.encode("ascii", "replace"), table))


def folded(text: str) -> Str:
    """The text as cues are sought in it: in lower case, and with every digit as 0."""
    return Str(translated(text, _FOLD))


class Cues:
    def __init__(self, cues: Iterable[str]) -> None:
        self._cues = {translated(cue, _FOLD): cue for cue in cues}

    def places(self, text: Str) -> list[tuple[int, str]]:
        """Where each cue stands in a folded text, in order."""
        found = []
        for needle in [needle for needle in self._possible(text) if needle in text]:
            cue, position = self._cues[needle], text.find(needle)
            step = len(needle) if needle.isdigit() else 1  # a long number is one place
            while position >= 0:
                found.append((position, cue))
                position = text.find(needle, position + step)
        return sorted(found)

    def _possible(self, text: Str) -> Iterable[bytes]:
        """In a long text, one search for a part that it lacks spares all the cues that have it."""
        if len(text) < LONG:
            return self._cues
        possible = set(self._cues)
        for part, needles in self._parts:
            if len(needles & possible) > 1 and part not in text:
                possible -= needles
        return possible

    @cached_property
    def _parts(self) -> list[tuple[bytes, set[bytes]]]:
        """Each short part of a cue with the cues that have it, the most widely shared first."""
        parts: dict[bytes, set[bytes]] = {}
        for needle in self._cues:
            for start, size in product(range(len(needle)), _PART_SIZES):
                parts.setdefault(needle[start : start + size], set()).add(needle)
        return sorted(parts.items(), key=lambda item: -len(item[1]))
