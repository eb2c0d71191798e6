"""Work on whole lists, done by the interpreter's own loops."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import compress, count, repeat
from operator import eq, not_
from typing import Any, TypeVar

T = TypeVar("T")
K = TypeVar("K", bound=Hashable)
_FEW = 8


def once_each(function: Callable[[Any], T], keys: Sequence[Hashable]) -> list[T]:
    """`map`, with one call for each distinct key."""
    distinct = set(keys)
    if len(distinct) == 1:
        return [function(keys[0])] * len(keys)
    return list(map(dict(zip(distinct, map(function, distinct), strict=True)).__getitem__, keys))


def once_each_row(
    function: Callable[[int], T], columns: Sequence[Iterable[Hashable]], count: int
) -> list[T]:
    """`function` of each row's index, with one call for all the rows that agree in the columns."""
    lists = (c if isinstance(c, list | bytearray) else list(c) for c in columns)
    varied: list[Any] = [c for c in lists if c[0] != c[-1] or c.count(c[0]) < count]
    if not varied:
        return [function(0)] * count
    keys: list[Any] = varied[0] if len(varied) == 1 else list(zip(*varied, strict=True))
    distinct = set(keys)
    if len(distinct) < _FEW:
        examples = dict(zip(distinct, map(keys.index, distinct), strict=True))
    else:
        examples = dict(zip(keys, range(count), strict=True))
    values = dict(zip(examples, map(function, examples.values()), strict=True))
    return list(map(values.__getitem__, keys))


def grouped(keys: Sequence[K]) -> dict[K, Sequence[int]]:
    """The indexes at which each key stands."""
    if keys and all(map(eq, keys, repeat(keys[0]))):  # comparing is quicker than hashing
        return {keys[0]: range(len(keys))}
    groups: dict[K, Any] = defaultdict(list)
    deque(map(list.append, map(groups.__getitem__, keys), count()), 0)
    return dict(groups)


def where(flags: Iterable[object]) -> list[int]:
    return list(compress(count(), flags))


def where_not(flags: Iterable[object]) -> list[int]:
    return where(map(not_, flags))


def all_but(indexes: Sequence[int], count: int) -> Sequence[int]:
    if len(indexes) in (0, count):
        return range(count - len(indexes))
    flags = [True] * count
    deque(map(flags.__setitem__, indexes, repeat(False)), 0)
    return where(flags)


def pick(values: Sequence[T], indexes: Iterable[int]) -> list[T]:
    """The list may be `values` itself."""
    if isinstance(values, list) and indexes == range(len(values)):
        return values
    return list(map(values.__getitem__, indexes))
