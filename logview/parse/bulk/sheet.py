"""What the ring keeps of a chunk's events: a few small columns."""

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, count
from typing import NamedTuple

from logview.event import WARNINGS
from logview.parse.bulk.columns.base import NO_STAMP as NO_STAMP

LONGEST_NAME = 256
KIND_FIELDS = {"level": "level", "service": "service", "format": "format", WARNINGS: "warned"}


class Kind(NamedTuple):
    """What is known of an event without parsing it."""

    level: str
    service: str
    format: str
    warned: bool
    verbatim: bool  # raw is exactly its lines


@dataclass(eq=False, repr=False)
class Sheet:
    """One row an event. The events of a batch share their lines."""

    firsts: Sequence[int]  # index of the first line
    stops: Sequence[int]  # and one past the last
    stamps: "array[int]"
    codes: Sequence[int]  # into `kinds`; bytes where that will do
    kinds: list[Kind]

    def __len__(self) -> int:
        return len(self.firsts)

    @property
    def rewritten(self) -> Sequence[int]:
        """The rows whose raw text is not exactly their lines."""
        flags = [not kind.verbatim for kind in self.kinds]
        return list(compress(count(), map(flags.__getitem__, self.codes))) if any(flags) else ()

    @property
    def stamped(self) -> bytes:
        """A 1 for each row that has a stamp."""
        return bytes(map(NO_STAMP.__ne__, self.stamps))

    def stamp(self, row: int) -> int:
        return self.stamps[row]

    @property
    def opens_unstamped(self) -> bool:
        return self.stamped[:1] == b"\0"

    def first_stamp(self) -> int | None:
        return None if (row := self.stamped.find(1)) < 0 else self.stamp(row)

    def last_stamp(self) -> int | None:
        return None if (row := self.stamped.rfind(1)) < 0 else self.stamp(row)


def is_whole(name: str) -> bool:
    """Columns keep only the start of a level or service that is absurdly long."""
    return len(name) < LONGEST_NAME
