"""Lines that were read together, and can give any field of theirs for all of them at once."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cache, reduce
from itertools import chain
from operator import iadd
from typing import Any

from logview.event import Event
from logview.parse.bulk.lists import T, pick, where

NO_STAMP = -(2**63)


# What folding and wrappers need to know of a line, as bits.
FIRM = 1  # it starts an event whatever is above it
PROSE = 2  # no format takes it
STAMPED = 4
WEAK_TIME = 8
JSON = 16
REWRITTEN = 32  # its event's raw text is not the line
MAY_FOLD = 64  # indented or blank, and not read. With FIRM, a message that may be in a trace
WRAPPED = 128
LEFT = WEAK_TIME  # to the parser. No line that is read has this bit without STAMPED


class Columns(ABC):
    """Each list has one item a line. That of a line which is left to the parser means nothing."""

    traits: bytearray

    @abstractmethod
    def stamps(self) -> list[Any]: ...

    @abstractmethod
    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        """`function` of each line's event, of which it may look at these fields alone.

        Only those are worked out, and only once for lines that agree in what they come from.
        Of WARNINGS it may only ask whether there are any. The format is always there.
        """

    @abstractmethod
    def events(self) -> list[Event]:
        """Each line's own event, whole but for its time and what the chunk adds.

        One with warnings is to be parsed again, since its columns count from its pieces.
        """

    def shared_events(self) -> list[Event]:
        """The same, to be read only: lines that agree may share one."""
        return self.events()

    def copies(self, name: str) -> list[Any] | None:
        """An attr of each line, where that is a piece of it and takes no event to work out."""
        return None

    def inner_texts(self, lines: list[str]) -> list[str]:
        """These lines of theirs, less the outermost wrapper."""
        return lines

    def channels(self) -> list[object]:
        """Lines fold only within one. None where it takes the parser to tell."""
        return [""] * len(self.traits)

    def leave(self, indexes: Iterable[int]) -> None:
        """Leave these lines to the parser."""
        for index in indexes:
            self.traits[index] = LEFT

    def kinds(self) -> set[int]:
        """The traits that the lines have, of those that are not left to the parser."""
        rest, found = bytes(self.traits), set[int]()
        while rest:  # there are few, and `set` would look at each line
            found.add(rest[0])
            rest = rest.translate(None, rest[:1])
        return found - {LEFT}

    def are_all_firm(self) -> bool:
        return not self.where(is_not_firm)

    def left(self) -> list[int]:
        """The indexes of the lines that are left to the parser."""
        return self.where(_is_left)

    def where(self, test: Callable[[int], object]) -> list[int]:
        """The indexes of the lines whose traits pass a test. It must not be made anew each time."""
        flags = self.traits.translate(_table_of(test))
        return where(flags) if 1 in flags else []


def is_loose(trait: int) -> bool:
    """Whether a line is read by column, but could still fold into the one above."""
    return trait != LEFT and not trait & FIRM


def is_not_firm(trait: int) -> bool:
    return trait & (FIRM | MAY_FOLD) != FIRM


def _is_left(trait: int) -> bool:
    return trait == LEFT


@cache
def _table_of(test: Callable[[int], object]) -> bytes:
    return bytes(map(bool, map(test, range(256))))


def set_time(event: Event, stamp: int, trait: int) -> None:
    if trait & STAMPED:
        event.timestamp, event.time_source = stamp, "parsed"
    event.weak_time = trait & WEAK_TIME > 0


Parts = list[tuple[Sequence[int], Columns]]  # each with the indexes of its lines; no two share one


class Mixed(Columns):
    """Lines of several shapes."""

    def __init__(self, parts: Parts, size: int) -> None:
        self._parts = [columns for _, columns in parts]
        self._indexes = [indexes for indexes, _ in parts]
        # Where each line's item stands among those of all parts. The last is for lines of none.
        self._order = order = [-1] * size
        for place, index in enumerate(chain.from_iterable(self._indexes)):
            order[index] = place
        self.traits = bytearray(self._in_order((part.traits for part in self._parts), LEFT))

    def stamps(self) -> list[Any]:
        return self._in_order(part.stamps() for part in self._parts)

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        return self._in_order(part.evaluate(fields, function) for part in self._parts)

    def events(self) -> list[Event]:
        return self._in_order(part.events() for part in self._parts)

    def copies(self, name: str) -> list[Any] | None:
        each = [part.copies(name) for part in self._parts]
        return self._in_order(filter(None, each)) if all(each) else None

    def inner_texts(self, lines: list[str]) -> list[str]:
        if not any(trait & WRAPPED for trait in self.kinds()):
            return lines
        own = (pick(lines, indexes) for indexes in self._indexes)
        return self._in_order((p.inner_texts(t) for p, t in zip(self._parts, own, strict=True)), "")

    def channels(self) -> list[object]:
        return self._in_order(part.channels() for part in self._parts)

    def _in_order(self, items: Iterable[Sequence[Any]], missing: object = None) -> list[Any]:
        every: list[Any] = reduce(iadd, items, [])
        every.append(missing)
        return pick(every, self._order)


def mixed(parts: Parts, size: int) -> Columns:
    parts = [part for part in parts if part[0]]
    is_uniform = len(parts) == 1 and len(parts[0][0]) == size
    return parts[0][1] if is_uniform else Mixed(parts, size)


def within(indexes: Sequence[int], parts: Parts) -> Parts:
    """Parts of the lines at these indexes, as parts of all the lines."""
    if isinstance(indexes, range) or not parts:
        return parts
    return [(pick(indexes, own), columns) for own, columns in parts]
