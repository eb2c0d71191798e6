"""Finding short literal cues in text of any length, far quicker than a pattern could."""

import string
from collections.abc import Iterable

from stringzilla import Str, translate

LONG = 20_000  # characters, from which a search of many lines pays for its preparation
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
        self._bytes = {bytes([byte]) for needle in self._cues for byte in needle}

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
        """In a long text, one search for a byte that it lacks spares all the cues that have it."""
        if len(text) < LONG:
            return self._cues
        lacking = {byte[0] for byte in self._bytes if byte not in text}
        return filter(lacking.isdisjoint, self._cues)
