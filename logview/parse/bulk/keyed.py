"""Records that have the same keys: JSON objects, pairs, or the rows of a table."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from operator import attrgetter, itemgetter, not_
from typing import Any

from logview.event import WARNINGS, Event
from logview.parse import jsontext
from logview.parse.bulk.columns import (
    NO_STAMP,
    WEAK_TIME,
    Columns,
    T,
    leave,
    once_each_row,
    where,
)
from logview.parse.fields.coerce import coercions_for
from logview.parse.fields.exchange import CUE as EXCHANGE_CUE
from logview.parse.folding.trace_lines import IN_TRACE
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect, Record
from logview.parse.patterns import lazy
from logview.parse.wrappers import shipper
from logview.parse.wrappers.layers import PROSE
from logview.parse.wrappers.wrapper import JsonWrapper

Values = Mapping[str, Sequence[Any]]  # each key's column

_MAY_TELL_OF_A_REQUEST = lazy(EXCHANGE_CUE)
_SAFE_KEYS = ({str}, {int}, {bool}, {type(None)}, {str, type(None)})  # 1, 1.0 and True are equal


class Keyed(Columns):
    def __init__(self, values: Values, count: int, context: Context) -> None:
        self._values, self._count, self._context = values, count, context

    def _of_keys(
        self, values: Values, read: Callable[[Record], Event], function: Callable[[Event], T]
    ) -> list[T]:
        columns = list(values.items())
        return once_each_row(
            lambda row: function(read({key: column[row] for key, column in columns})),
            [c if set(map(type, c)) in _SAFE_KEYS else map(repr, c) for _, c in columns],
            self._count,
        )

    def _only(self, keys: Collection[str]) -> dict[str, Sequence[Any]]:
        return {key: self._values[key] for key in self._values if key in keys}

    def _stamps_under(self, key: str) -> list[int | None]:
        """A clock without a date is left to the parser, as it is a weaker kind of time."""
        column, clock = self._values[key], self._context.clock
        if set(map(type, column)) != {str}:
            return [clock.nanos(v) if v and type(v) in (int, float) else None for v in column]
        stamps = clock.all_nanos(column)
        starts = list(map(itemgetter(slice(1, 3)), column))
        if ":" in "".join(starts):
            return [None if ":" in s else stamp for s, stamp in zip(starts, stamps, strict=True)]
        return stamps


class Records(Keyed):
    """`parse` gives a row's whole event, for the fields in `beyond` that the keys do not settle."""

    def __init__(
        self,
        dialect: Dialect,
        values: Values,
        count: int,
        context: Context,
        trait: int,
        parse: Callable[[int], Any],
        beyond: Set[str] = frozenset(),
    ) -> None:
        super().__init__(values, count, context)
        self._dialect, self._plan = dialect, dialect.plan(tuple(values))
        self._parse, self._beyond = parse, beyond
        self.traits = [trait] * count
        self.stamps: list[int | None] = [NO_STAMP] * count
        if key := self._plan.stamp_key:
            self.stamps = self._stamps_under(key)
        elif self._plan.time:
            times = self._evaluate({"timestamp"}, _time_of)
            self.stamps = [stamp for stamp, _ in times]
            self.traits = [trait | weak for _, weak in times]
        for key in self._plan.holders:
            leave(self, _holding_json(values[key]))

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        if self._beyond.isdisjoint(fields):
            return self._evaluate(fields, function)
        missing: Any = None
        return [
            missing if stamp is None else function(self._parse(row))
            for row, stamp in enumerate(self.stamps)
        ]

    def _evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        dialect, plan = self._dialect, self._plan
        keys: set[str] = set()
        for field in fields:
            found = dialect.keys_for(plan, field)
            keys.update(plan.keys if found is None else found)
        values = self._only(keys)
        if fields == {"level"} and keys == set(plan.message) and len(keys) == 1:
            values = {key: _if_about_requests(values[key]) for key in keys}
        return self._of_keys(
            values, lambda attrs: dialect.from_attrs(attrs, self._context, plan), function
        )

    def leave_carriers(self) -> None:
        """Those whose message may be a record of its own are the parser's."""
        plan = self._plan
        messages = self._values[plan.message[0]] if plan.message else ()
        if (
            set(map(type, messages)) != {str}
            or not all(messages)
            or "message" in self._dialect.sets
        ):
            messages = self._evaluate({"message"}, attrgetter("message"))
            if any(key.partition(".")[0] in shipper.TEXT_KEYS for key in plan.keys):
                leave(self, where(map(not_, messages)))
        leave(self, where(map(shipper.SURE_CUE.match, messages)))
        levels = self._evaluate({"level"}, attrgetter("level"))
        if plan.request:
            rows: Iterable[int] = range(self._count)
        else:
            rows = where(map(not_, levels)) if "" in levels else []
            if _MAY_TELL_OF_A_REQUEST.search("".join(messages)):
                rows = {*rows, *where(map(_MAY_TELL_OF_A_REQUEST.search, messages))}
        leave(self, [row for row in rows if _may_carry(messages[row], levels[row])])


def _may_carry(message: str, level: str) -> bool:
    if PROSE.match(message) and "\n" not in message and "\x1b" not in message:
        return not level and bool(IN_TRACE.match(message))
    return bool(message and shipper.CUE.match(message))


def _time_of(event: Event) -> tuple[int | None, int]:
    if event.warnings:
        return None, 0
    stamp = event.timestamp if event.time_source == "parsed" else NO_STAMP
    return stamp, WEAK_TIME * event.weak_time


def _holding_json(column: Sequence[Any]) -> list[int]:
    if set(map(type, column)) == {str} and set(map(itemgetter(slice(1)), column)).isdisjoint("{["):
        return []
    return where(
        type(text) is str and text[:1] in ("{", "[") and jsontext.load(text) is not jsontext.INVALID
        for text in column
    )


def _if_about_requests(messages: Sequence[Any]) -> list[Any]:
    search = _MAY_TELL_OF_A_REQUEST.search
    return [text if type(text) is str and search(text) else None for text in messages]


class Envelopes(Keyed):
    """What a JSON wrapper itself says. `texts` are those that it holds."""

    def __init__(self, wrapper: JsonWrapper, values: Values, count: int, context: Context) -> None:
        super().__init__(values, count, context)
        self._wrapper = wrapper
        self._text_key = next(key for key in wrapper.message if key in values)
        time = next((key for key in wrapper.time if key in values), None)
        self.written_stamps = values[time] if time else [""] * count
        self.stamps = self._stamps_under(time) if time else [NO_STAMP] * count
        self.traits = [0] * count
        self.texts = values[self._text_key]
        if set(map(type, self.texts)) != {str}:
            self.texts = [text if type(text) is str else "" for text in self.texts]
        for column in self._only({*wrapper.level, *wrapper.service, *wrapper.rename}).values():
            if list in map(type, column):
                leave(self, where(type(value) is list for value in column))

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        def read(attrs: Record) -> Event:
            return self._wrapper.from_record({**attrs, self._text_key: ""}, self._context).outer

        keys = {key for field in fields for key in self._keys_for(field)}
        return self._of_keys(self._only(keys), read, function)

    def _keys_for(self, field: str) -> set[str]:
        wrapper = self._wrapper
        if field in ("level", "service"):
            return set(getattr(wrapper, field))
        names = {field}
        if field in (WARNINGS, "duration_ms"):
            integers, duration = coercions_for(wrapper.rename.get(k, k) for k in self._values)
            names |= {*integers, duration, *(wrapper.rename.keys() & self._values.keys())}
        names |= {new for old, new in wrapper.rename.items() if old == field}
        names |= {old for old, new in wrapper.rename.items() if new in names}
        rivals = (wrapper.time, wrapper.level, wrapper.service)  # one of each leaves the attrs
        return names.union(*(keys for keys in rivals if not names.isdisjoint(keys)))
