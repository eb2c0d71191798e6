"""Records that have the same keys, read by their dialect's plan for those keys."""

from collections import deque
from collections.abc import Callable, Sequence, Set
from functools import cached_property, lru_cache
from itertools import chain, repeat
from operator import attrgetter, contains, itemgetter
from typing import Any, NamedTuple

from logview.event import WARNINGS, Event
from logview.parse import jsontext
from logview.parse.bulk.columns.base import NO_STAMP, WEAK_TIME
from logview.parse.bulk.columns.keyed import Keyed, Values, by_value
from logview.parse.bulk.lists import T, where, where_not
from logview.parse.fields import exchange, http
from logview.parse.fields.keys import request
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect, Record
from logview.parse.patterns import lazy
from logview.parse.wrappers import layers, shipper

_MAY_TELL_OF_A_REQUEST = lazy(exchange.CUE)
_OF_A_REQUEST = lazy("[A-Z]{3,7}(?: /.*)?|/.*")
_READ_FROM_KEYS = ("timestamp", "level", "service", WARNINGS, "duration_ms", *request.ATTRS)


class Beyond(NamedTuple):
    """The fields that a format sets beyond its dialect, and how it parses the nth line."""

    fields: Set[str]
    parse: Callable[[int], Any]


class Records(Keyed):
    def __init__(
        self,
        dialect: Dialect,
        values: Values,
        count: int,
        context: Context,
        trait: int,
        beyond: Beyond | None = None,
    ) -> None:
        super().__init__(values, count, context)
        self._dialect, self._plan = dialect, dialect.plan(tuple(values))
        self._beyond = beyond if beyond and beyond.fields else None
        self.traits = [trait] * count
        self.stamps: list[int | None] = [NO_STAMP] * count
        self._stamp_key = ""  # where the time is simply this key's value
        if stamps := self._plan.stamps(values, context.clock):
            self.stamps, self._stamp_key = stamps, self._plan.time[0].key
        elif self._plan.time:
            times = self._evaluate({"timestamp"}, _time_of)
            self.stamps = [stamp for stamp, _ in times]
            self.traits = [trait | weak for _, weak in times]
        for key in self._plan.holders:
            self.leave(_holding_json(values[key]))

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        if self._beyond is None or self._beyond.fields.isdisjoint(fields):
            return self._evaluate(fields, function)
        values: list[Any] = [event and function(event) for event in self._parsed(self._beyond)]
        return values

    def events(self) -> list[Event]:
        if self._beyond:
            return self._parsed(self._beyond)
        plan, values = self._plan, self._values
        if self._dialect.finish:
            return self._like_examples([range(self._count)], [])
        message = plan.message[0] if self._has_plain_messages else ""
        taken = {self._stamp_key, message} - {"", *plan.kept, *plan.service}
        copied = self._are_copied(self._unread_keys() - taken)
        deciding = [by_value(values[key]) for key in values.keys() - taken - {*copied}]
        if message in taken and not plan.request:
            deciding.append(_if_about_requests(values[message]))
        events = self._like_examples(deciding, copied)
        if message in taken:
            deque(map(setattr, events, repeat("message"), values[message]), 0)
        return events

    def copies(self, name: str) -> list[Any] | None:
        is_plain = name in self._values and not (self._dialect.finish or self._beyond)
        if is_plain and name in self._unread_keys() and self._are_copied([name]):
            return list(self._values[name])
        return None

    def leave_carriers(self) -> None:
        """Those whose message may be a record of its own are the parser's."""
        plan = self._plan
        if self._has_plain_messages:
            messages = self._values[plan.message[0]]
        elif self._says_only_its_request():
            return
        else:
            messages = self._evaluate({"message"}, attrgetter("message"))
            if any(map(shipper.may_hold_text, plan.keys)):
                self.leave(where_not(messages))
        self.leave(where(map(shipper.SURE_CUE.match, messages)))
        rows = (
            set()
            if self._has_levels()
            else {*where_not(self._evaluate({"level"}, attrgetter("level")))}
        )
        whole = "".join(messages)
        for mark in filter(whole.__contains__, shipper.MARKS_OF_A_REQUEST):
            rows.update(where(map(contains, messages, repeat(mark))))
        self.leave([row for row in rows if _may_carry(messages[row])])

    def _has_levels(self) -> bool:
        """Whether each record surely has a level of its own."""
        column = self._values[self._plan.level[0]] if self._plan.level else ()
        is_text = set(map(type, column)) == {str} and not self._dialect.finish
        return is_text and all(map(str.isalnum, set(column)))

    def _says_only_its_request(self) -> bool:
        """Whether each message can only be made of a method and a path, which is no record."""
        plan, request = self._plan, self._plan.request
        if not request or plan.message or any(map(shipper.may_hold_text, plan.keys)):
            return False
        columns = [self._values[key] for key in request.keys_for(http.METHOD)]
        return not self._dialect.finish and all(
            set(map(type, column)) == {str} and all(map(_OF_A_REQUEST.fullmatch, column))
            for column in columns
        )

    def _read(self, attrs: Record) -> Event:
        return self._dialect.from_attrs(attrs, self._context, self._plan)

    def _parsed(self, beyond: Beyond) -> list[Any]:
        return [None if stamp is None else beyond.parse(n) for n, stamp in enumerate(self.stamps)]

    def _evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        plan = self._plan
        keys = _keys_for(self._dialect, plan.keys, frozenset(fields))
        values = self._only(keys)
        if self._only_tells_of_requests(fields) and (key := plan.message[0]) in values:
            values[key] = _if_about_requests(values[key])
        return self._of_keys(values, fields, function)

    def _only_tells_of_requests(self, fields: Set[str]) -> bool:
        """Whether the message bears on these fields only by a request that it may tell of."""
        plan = self._plan
        is_plain = len(plan.message) == 1 and not (plan.request or self._dialect.finish)
        return (
            is_plain
            and fields.isdisjoint(("message", *plan.message))
            and (plan.message[0] not in (*plan.service, *plan.kept, plan.coercions.duration))
        )

    def _unread_keys(self) -> set[str]:
        """Those whose values no rule looks at."""
        plan, values = self._plan, self._values
        read = {*plan.kept, *plan.message, *(old for old, _ in plan.renames)}
        read |= _keys_for(self._dialect, plan.keys, frozenset(_READ_FROM_KEYS))
        if set(map(type, values.get("duration_ms", ()))) <= {int, float}:
            read.discard("duration_ms")
        return values.keys() - read

    @cached_property
    def _has_plain_messages(self) -> bool:
        messages = self._values[self._plan.message[0]] if self._plan.message else ()
        is_text = set(map(type, messages)) == {str} and all(messages)
        return is_text and "message" not in self._dialect.sets


@lru_cache(maxsize=4096)
def _keys_for(dialect: Dialect, keys: tuple[str, ...], fields: frozenset[str]) -> frozenset[str]:
    found = (dialect.keys_for(dialect.plan(keys), field) for field in fields)
    return frozenset(chain.from_iterable(keys if own is None else own for own in found))


def _may_carry(message: str) -> bool:
    is_sentence = layers.PROSE.match(message) and "\n" not in message and "\x1b" not in message
    return bool(message and not is_sentence and shipper.CUE.match(message))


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
