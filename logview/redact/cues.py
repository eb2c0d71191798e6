"""Finding short literal cues in text of any length, far quicker than a pattern could."""

import string
from collections.abc import Iterable

from stringzilla import Str, translate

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
        for needle in [needle for needle in self._cues if needle in text]:
            cue, position = self._cues[needle], text.find(needle)
            step = len(needle) if needle.isdigit() else 1  # a long number is one place
            while position >= 0:
                found.append((position, cue))
                position = text.find(needle, position + step)
        return sorted(found)
