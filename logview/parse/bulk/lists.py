"""Work on whole lists, done by the interpreter's own loops."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import compress, count, repeat
from operator import eq, itemgetter, not_
from typing import Any, TypeVar, cast

T = TypeVar("T")
_FEW = 8


def once_each(function: Callable[[Any], T], keys: Sequence[Hashable]) -> list[T]:
    """`map`, with one call for each distinct key."""
    distinct = set(keys)
    if len(distinct) == 1:
        return [function(keys[0])] * len(keys)
    return looked_up(dict(zip(distinct, map(function, distinct), strict=True)), keys)


def once_each_row(
    function: Callable[[int], T], columns: Sequence[Iterable[Hashable]], count: int
) -> list[T]:
    """`function` of each row's index, with one call for all the rows that agree in the columns."""
    lists: Iterable[Any] = (c if isinstance(c, list | bytearray) else list(c) for c in columns)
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
    return looked_up(values, keys)


def grouped(
    items: Sequence[Any], key: Callable[[Any], Hashable] | None = None
) -> dict[Any, Sequence[int]]:
    """The indexes at which each item, or each item's key, stands."""
    keys = partial(map, key, items) if key else partial(iter, items)
    first = next(keys(), None)
    if items and all(map(eq, keys(), repeat(first))):  # comparing is quicker than hashing
        return {first: range(len(items))}
    groups: dict[Any, Any] = defaultdict(list)
    for index, each in enumerate(keys()):
        groups[each].append(index)
    return dict(groups)


def where(items: Iterable[object]) -> list[int]:
    return list(compress(count(), items))


def where_not(items: Iterable[object]) -> list[int]:
    return where(map(not_, items))


def flags(indexes: Iterable[int], count: int, value: bool = True) -> list[bool]:
    """The `value` at these indexes, and its opposite elsewhere."""
    found = [not value] * count
    for index in indexes:
        found[index] = value
    return found


def all_but(indexes: Sequence[int], count: int) -> Sequence[int]:
    if len(indexes) in (0, count):
        return range(count - len(indexes))
    return where(flags(indexes, count, False))


def looked_up(table: Mapping[Any, T] | Sequence[T], keys: Sequence[Any]) -> list[T]:
    return list(itemgetter(*keys)(table)) if len(keys) > 1 else [table[key] for key in keys]


def pick(values: Sequence[T], indexes: Sequence[int]) -> list[T]:
    """The list may be `values` itself."""
    is_all = isinstance(values, list) and indexes == range(len(values))
    return cast(list[T], values) if is_all else looked_up(values, indexes)
