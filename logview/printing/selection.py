"""Which of the merged items go out: each match with its neighbours, or only the last matches."""

import sys
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat

from logview.printing.render import Item

_Flagged = tuple[Item, int]  # and whether it is a match


class Selection:
    """With a `tail`, nothing goes out before `release`."""

    def __init__(self, context: int, tail: int | None, separator: Sequence[Item]) -> None:
        self._neighbours = _Neighbours(context, separator)
        self._tail = None if tail is None else _Tail(tail, context)

    def select(self, items: Sequence[Item], matched: bytes) -> Sequence[Item]:
        """`matched` is empty if the items are all matches, with no neighbours to be shown."""
        if self._tail:
            self._tail.add(zip(items, matched or repeat(1), strict=False))
            return ()
        return list(self._neighbours.select(zip(items, matched, strict=True))) if matched else items

    def release(self) -> Sequence[Item]:
        tail, self._tail = self._tail, None
        return list(self._neighbours.select(tail)) if tail else ()


class _Neighbours:
    def __init__(self, reach: int, separator: Sequence[Item]) -> None:
        self._reach, self._separator = reach, separator
        self._before: deque[Item] = deque(maxlen=min(reach, sys.maxsize))
        self._since_match: int | None = None

    def select(self, flagged: Iterable[_Flagged]) -> Iterator[Item]:
        for item, is_match in flagged:
            if is_match:
                if (self._since_match or 0) > 2 * self._reach:
                    yield from self._separator
                yield from self._before
                self._before.clear()
                self._since_match = 0
            elif self._since_match is not None:
                self._since_match += 1
            if self._since_match is not None and self._since_match <= self._reach:
                yield item
            else:
                self._before.append(item)


class _Tail:
    """The last matches, each with the gap above it, of which only the ends are kept."""

    def __init__(self, count: int, reach: int) -> None:
        self._reach = reach
        self._groups: deque[list[_Flagged]] = deque(maxlen=min(count, sys.maxsize))
        self._gap: list[_Flagged] = []

    def add(self, flagged: Iterable[_Flagged]) -> None:
        for item, is_match in flagged:
            self._gap.append((item, is_match))
            if is_match:
                self._groups.append(self._gap)
                self._gap = []
            elif len(self._gap) > 2 * self._reach + 1:  # one more shows that it is a gap
                del self._gap[self._reach]

    def __iter__(self) -> Iterator[_Flagged]:
        return chain(*self._groups, self._gap)
