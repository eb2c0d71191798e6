"""Lines that have the same keys: JSON objects, pairs, or the rows of a table."""

from abc import abstractmethod
from collections import deque
from collections.abc import (
    Callable,
    Collection,
    Hashable,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
    Set,
)
from itertools import repeat, starmap
from operator import attrgetter, setitem
from typing import Any

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns.base import LEFT, Columns
from logview.parse.bulk.lists import T, once_each_row
from logview.parse.bulk.stamps import CLOCK_ALONE, Stamps
from logview.parse.bulk.text_column import TextColumn
from logview.parse.fields.coerce import BOOLEANS
from logview.parse.fields.keys.moment import LIKELY, Moment
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Record
from logview.parse.patterns import lazy
from logview.parse.times.stamps import is_clock_alone

Values = Mapping[str, list[Any]]  # each key's column

_OWN_FIELDS = ("format", "message", "level", "service")
_TOLD_APART = ({str}, {int}, {bool}, {type(None)}, {str, type(None)})  # 1, 1.0 and True are equal
_AMOUNTS = lazy(r"(?>(?:[0-9]{1,15}(?:\.[0-9]{1,15})?[a-zµ]{0,2}\n)*)")
_AS_ZEROS = str.maketrans("123456789", "0" * 9)


class LazyValues(Mapping[str, list[Any]]):
    """Each key's column, which is got when it is first asked for."""

    def __init__(self, keys: Iterable[str], column_of: Callable[[str], list[Any]]) -> None:
        self._columns: dict[str, Any] = dict.fromkeys(keys)
        self._column_of = column_of

    def __getitem__(self, key: str) -> list[Any]:
        column: list[Any] = self._columns[key] or self._column_of(key)
        self._columns[key] = column
        return column

    def __contains__(self, key: object) -> bool:
        return key in self._columns

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


class Keyed(Columns):
    def __init__(self, values: Values, count: int, context: Context) -> None:
        self._values, self._count, self._context = values, count, context
        self._texts: dict[str, TextColumn | None] = {}

    def texts_of(self, key: str) -> TextColumn | None:
        """A key's values, if they are all texts."""
        if key not in self._texts:
            column = self._values[key]
            try:
                self._texts[key] = TextColumn(column, "\n".join(["", *column, ""]))
            except TypeError:
                self._texts[key] = None
        return self._texts[key]

    def _as_texts(self, key: str) -> TextColumn:
        texts = (value if type(value) is str else "" for value in self._values[key])
        return self.texts_of(key) or TextColumn(list(texts))

    def _by_value(self, key: str) -> Iterable[Hashable]:
        return self._values[key] if self.texts_of(key) else by_value(self._values[key])

    def _plain_stamps(self, moment: Moment) -> Stamps:
        """What `take_time` reads, with nothing for a time that would assume a date."""
        values, column = self._values[moment.key], self.texts_of(moment.key)
        if column is None:  # repr gives a number's digits as they were written
            texts = [repr(value) if _is_epoch(value) else "" for value in values]
        elif not column.may_match_any(CLOCK_ALONE):
            texts = column.texts
        elif moment.date and all(self._values[moment.date]) and all(map(is_clock_alone, {*values})):
            texts = list(map("{} {}".format, self._values[moment.date], values))
        else:
            texts = [""] * self._count
        return Stamps(texts, self._context.clock, None if moment.is_sure else LIKELY)

    @abstractmethod
    def _read(self, attrs: Record) -> Event:
        """The event of some of a line's keys."""

    def _of_keys(self, values: Values, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        columns = list(values.items())

        def told_apart(key: str, column: list[Any]) -> Iterable[Hashable]:
            if fields == {WARNINGS} and WARNINGS not in values:
                return _by_kind(column)
            return self._by_value(key) if column is self._values[key] else by_value(column)

        return once_each_row(
            lambda row: function(self._read({key: column[row] for key, column in columns})),
            list(starmap(told_apart, columns)),
            self._count,
        )

    def _examples(self, deciding: list[Iterable[Hashable]]) -> list[Event]:
        """Of rows that agree in what is `deciding`, one is read, and they share its event."""
        columns = [(key, self._values[key]) for key in self._values]
        return once_each_row(
            lambda row: self._read({key: column[row] for key, column in columns}),
            [*deciding, map(LEFT.__eq__, self.traits)],  # a line that is left is no example
            self._count,
        )

    def _like(self, examples: list[Event], copied: list[str]) -> list[Event]:
        """Each row's own event, which differs from its example in the `copied` keys."""
        attrs = list(map(dict.copy, map(attrgetter("attrs"), examples)))
        for key in copied:
            deque(map(setitem, attrs, repeat(key), self._values[key]), 0)
        format, message, level, service = (map(attrgetter(name), examples) for name in _OWN_FIELDS)
        return list(map(Event, format, message, attrs, level, service))

    def _are_copied(self, keys: Iterable[str]) -> list[str]:
        """Those of the keys whose values are not turned into booleans."""
        return [key for key in keys if not any(map(self._values[key].__contains__, BOOLEANS))]

    def _only(self, keys: Collection[str]) -> dict[str, list[Any]]:
        return {key: self._values[key] for key in self._values if key in keys}


def _is_epoch(value: Any) -> bool:
    return type(value) is int or (type(value) is float and 1e9 <= value < 2e15)


def by_value(column: Sequence[Any]) -> Iterable[Hashable]:
    return column if set(map(type, column)) in _TOLD_APART else map(repr, column)


def _by_kind(column: Sequence[Any]) -> Iterable[Hashable]:
    """Whether an integer or an amount such as 12ms raises a warning does not hang on its digits."""
    types = set(map(type, column))
    if types == {int}:
        return repeat(0, len(column))
    if types == {str} and _AMOUNTS.fullmatch(text := "\n".join([*column, ""])):
        kinds = text.translate(_AS_ZEROS).split()
        return kinds if len(kinds) == len(column) else column
    return by_value(column)
