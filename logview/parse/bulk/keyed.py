"""Records that have the same keys: JSON objects, pairs, or the rows of a table."""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence, Set
from functools import cached_property
from itertools import repeat
from operator import attrgetter, itemgetter, not_, setitem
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
from logview.parse.fields.coerce import BOOLEANS, coercions_for
from logview.parse.fields.exchange import CUE as EXCHANGE_CUE
from logview.parse.fields.keys import request
from logview.parse.fields.keys.moment import Moment, plain_times
from logview.parse.folding.trace_lines import IN_TRACE
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect, Record
from logview.parse.patterns import lazy
from logview.parse.wrappers import shipper
from logview.parse.wrappers.layers import PROSE
from logview.parse.wrappers.wrapper import JsonWrapper

Values = Mapping[str, Sequence[Any]]  # each key's column

_MAY_TELL_OF_A_REQUEST = lazy(EXCHANGE_CUE)
_OWN_FIELDS = ("format", "message", "level", "service")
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
            [_as_keys(column) for _, column in columns],
            self._count,
        )

    def _like_examples(
        self, deciding: list[Iterable[Hashable]], copied: list[str], read: Callable[[Record], Event]
    ) -> list[Event]:
        """One of the rows that agree in what is `deciding` is read, and the others copy it."""
        columns = [(key, self._values[key]) for key in self._values]
        examples = once_each_row(
            lambda row: read({key: column[row] for key, column in columns}), deciding, self._count
        )
        attrs = list(map(dict.copy, map(attrgetter("attrs"), examples)))
        for key in copied:
            deque(map(setitem, attrs, repeat(key), self._values[key]), 0)
        format, message, level, service = (map(attrgetter(name), examples) for name in _OWN_FIELDS)
        return list(map(Event, format, message, attrs, level, service))

    def _are_copied(self, keys: Iterable[str]) -> list[str]:
        """Those of the keys whose values are not turned into booleans."""
        return [key for key in keys if not any(map(self._values[key].__contains__, BOOLEANS))]

    def _only(self, keys: Collection[str]) -> dict[str, Sequence[Any]]:
        return {key: self._values[key] for key in self._values if key in keys}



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
        self._stamp_keys: set[str] = set()  # those that give the time and leave the attrs
        self.stamps: list[int | None] = [NO_STAMP] * count
        if stamps := self._plan.stamps(values, context.clock):
            self.stamps, self._stamp_keys = stamps, {self._plan.time[0].key}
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

    def events(self) -> list[Event]:
        if self._beyond:
            return self.evaluate(self._beyond, lambda event: event)
        dialect, plan, values = self._dialect, self._plan, self._values
        deciding = {*plan.kept, *(old for old, _ in plan.renames), *plan.message[1:]}
        for field in ("level", "service", "timestamp", WARNINGS, "duration_ms", *request.ATTRS):
            deciding.update(plan.keys_for(field))
        message = plan.message[0] if plan.message else ""
        is_as_written = self._has_plain_messages and message not in (*plan.kept, *plan.service)
        others = self._stamp_keys - {*plan.kept} | ({message} if is_as_written else set())
        if "duration_ms" in values and set(map(type, values["duration_ms"])) <= {int, float}:
            deciding.discard("duration_ms")
        copied = self._are_copied(values.keys() - deciding - others - {message})
        if dialect.finish:
            copied, others, is_as_written = [], set(), False
        keys = [_as_keys(values[key]) for key in values.keys() - others - {*copied}]
        if is_as_written and not plan.request:
            keys.append(_if_about_requests(values[message]))
        events = self._like_examples(
            keys, copied, lambda attrs: dialect.from_attrs(attrs, self._context, plan)
        )
        if is_as_written:
            deque(map(setattr, events, repeat("message"), values[message]), 0)
        return events

    @cached_property
    def _has_plain_messages(self) -> bool:
        messages = self._values[self._plan.message[0]] if self._plan.message else ()
        is_text = set(map(type, messages)) == {str} and all(messages)
        return is_text and "message" not in self._dialect.sets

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
        if self._has_plain_messages:
            messages = self._values[plan.message[0]]
        else:
            messages = self._evaluate({"message"}, attrgetter("message"))
            if any(map(shipper.may_hold_text, plan.keys)):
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


def _as_keys(column: Sequence[Any]) -> Iterable[Hashable]:
    return column if set(map(type, column)) in _SAFE_KEYS else map(repr, column)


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
    if set(map(type, messages)) == {str} and not search("".join(messages)):
        return [None] * len(messages)
    return [text if type(text) is str and search(text) else None for text in messages]


class Envelopes(Keyed):
    """What a JSON wrapper itself says. `texts` are those that it holds."""

    def __init__(self, wrapper: JsonWrapper, values: Values, count: int, context: Context) -> None:
        super().__init__(values, count, context)
        self._wrapper = wrapper
        self._text_key = next(key for key in wrapper.message if key in values)
        self._time_key = time = next((key for key in wrapper.time if key in values), None)
        self.written_stamps = values[time] if time else [""] * count
        self.stamps = plain_times(Moment(time, True), values, context.clock) if time else [NO_STAMP] * count
        self.traits = [0] * count
        self.texts = values[self._text_key]
        if set(map(type, self.texts)) != {str}:
            self.texts = [text if type(text) is str else "" for text in self.texts]
        for column in self._only({*wrapper.level, *wrapper.service, *wrapper.rename}).values():
            if list in map(type, column):
                leave(self, where(type(value) is list for value in column))

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        keys = {key for field in fields for key in self._keys_for(field)}
        return self._of_keys(self._only(keys), self._read, function)

    def events(self) -> list[Event]:
        wrapper, values = self._wrapper, self._values
        own = {*wrapper.time, *wrapper.message, *wrapper.rename, *wrapper.rename.values()}
        own.update(*map(self._keys_for, ("level", "service", WARNINGS, "duration_ms")))
        plain = (key for key in values.keys() - own if list not in map(type, values[key]))
        copied = self._are_copied(plain)
        deciding = values.keys() - {*copied, self._text_key, self._time_key}
        return self._like_examples([_as_keys(values[key]) for key in deciding], copied, self._read)

    def _read(self, attrs: Record) -> Event:
        return self._wrapper.from_record({**attrs, self._text_key: ""}, self._context).outer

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
