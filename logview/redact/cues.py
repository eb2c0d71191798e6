"""Finding short literal cues in text of any length, far quicker than a pattern could."""

from collections.abc import Iterable, Iterator

from stringzilla import Str


def as_ascii(text: str) -> bytes:
    """One byte for each character, so that positions stay true."""
    return text.encode("ascii", "replace")


class Cues:
    """Letter case does not matter."""

    def __init__(self, cues: Iterable[str]) -> None:
        self._cues = {as_ascii(cue).lower().decode(): cue for cue in cues}

    def places(self, text: str) -> Iterator[tuple[int, str]]:
        """Where each cue stands, cue by cue."""
        lowered = Str(as_ascii(text).lower())
        for needle in filter(lowered.__contains__, self._cues):
            position = -1
            while (position := lowered.find(needle, position + 1)) >= 0:
                yield position, self._cues[needle]
