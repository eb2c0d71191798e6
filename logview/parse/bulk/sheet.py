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
        return len(self.stamps)

    @property
    def rewritten(self) -> Sequence[int]:
        """The rows whose raw text is not exactly their lines."""
        flags = [not kind.verbatim for kind in self.kinds]
        return list(compress(count(), map(flags.__getitem__, self.codes))) if any(flags) else ()

    @property
    def opens_unstamped(self) -> bool:
        return bool(self.stamps) and self.stamps[0] == NO_STAMP

    def first_stamp(self) -> int | None:
        return next((stamp for stamp in self.stamps if stamp != NO_STAMP), None)

    def last_stamp(self) -> int | None:
        return next((stamp for stamp in reversed(self.stamps) if stamp != NO_STAMP), None)


def is_whole(name: str) -> bool:
    """Columns keep only the start of a level or service that is absurdly long."""
    return len(name) < LONGEST_NAME
