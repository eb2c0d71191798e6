"""Grouping and counting a page's rows by the values of fields."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

from logview.event import Event, rfc3339
from logview.parse.bulk.page import Page
from logview.query.columns import columns_of
from logview.query.fields import TIME_FIELDS, as_text, value_of

_PLAIN = {str, int, type(None)}  # equal only when their texts are


def count_groups(page: Page, rows: Sequence[int], names: Sequence[str]) -> Counter[tuple[str, ...]]:
    """Rows that lack a field count under the empty text."""
    counts: Counter[tuple[str, ...]] = Counter()
    columns = columns_of(page, names, rows)
    if len(columns) == 1 and set(map(type, columns[0])) <= _PLAIN:
        for value, count in Counter(columns[0]).items():
            counts[text_of(names[0], value),] += count
        return counts
    for values, members in rows_by_values(columns, len(rows)):
        counts[tuple(map(text_of, names, values))] += len(members)
    return counts


def rows_by_values(
    columns: Sequence[Sequence[Any]], length: int
) -> Iterable[tuple[tuple[Any, ...], Sequence[int]]]:
    """Each combination of values, with the places in the columns where it stands."""
    if not columns:
        return [((), range(length))] if length else []
    places: defaultdict[tuple[Any, ...], list[int]] = defaultdict(list)
    rows = zip(*columns, strict=True)
    if all(set(map(type, column)) <= _PLAIN for column in columns):
        deque(map(list.append, map(places.__getitem__, rows), range(length)), 0)
        return places.items()
    values: dict[tuple[str, ...], tuple[Any, ...]] = {}
    for place, row in enumerate(rows):
        for combination in product(*map(members_of, row)):
            texts = tuple(["" if value is None else as_text(value) for value in combination])
            values.setdefault(texts, combination)
            places[texts].append(place)
    return zip(values.values(), places.values(), strict=True)


def members_of(value: Any) -> Iterable[Any]:
    """A list counts once for each of its members, as a query finds it by any of them."""
    if type(value) is list and value:
        return {as_text(member): member for member in value}.values()
    return (value,)


def text_of(name: str, value: Any) -> str:
    return "" if value is None else rfc3339(value) if name in TIME_FIELDS else as_text(value)


def texts_of(event: Event, name: str) -> list[str]:
    return [text_of(name, value) for value in members_of(value_of(event, name))]
