"""Records that have the same keys, read by their dialect's plan for those keys."""

import re
from collections import deque
from collections.abc import Callable, Sequence, Set
from functools import cached_property, lru_cache, partial
from itertools import chain, repeat
from operator import attrgetter, itemgetter, ne
from typing import Any, NamedTuple

from logview.event import WARNINGS, Event
from logview.parse import jsontext
from logview.parse.bulk.columns.base import LEFT, NO_STAMP, STAMPED, WEAK_TIME
from logview.parse.bulk.columns.keyed import Keyed, LazyValues, Values
from logview.parse.bulk.lists import T, pick, where, where_not
from logview.parse.bulk.text_column import TextColumn
from logview.parse.fields import exchange, http
from logview.parse.fields.keys import request
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect, Record
from logview.parse.patterns import lazy
from logview.parse.wrappers import layers, shipper

_MAY_TELL_OF_A_REQUEST = lazy(exchange.CUE)
_OF_A_REQUEST = lazy(r"(?:[A-Z]{3,7}(?: /.*)?|/.*)\Z", re.ASCII)
_OPENS_AS_JSON = lazy(r"[{\[]", re.ASCII)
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
        self._trait, self.has_stamps = trait, bool(self._plan.time)
        self.traits = bytearray([trait]) * count
        self._stamp_key = ""  # where the time is simply this key's value
        holding = {key: self._holding_json(key) for key in self._plan.holders}
        self._unpacked = {
            key for key, rows in holding.items() if self._is_worth_unpacking(key, rows)
        }
        self._time_warns = False
        if moment := self._plan.plain_time:
            self._stamps, self._stamp_key = self._plain_stamps(moment), moment.key
            self.traits = bytearray([trait | STAMPED]) * count
            self.leave(self._stamps.unreadable())
            self._time_warns = self._stamps.may_warn
        elif self._plan.time:
            self._times = self._evaluate({"timestamp"}, partial(_time_of, trait))
            self.traits = bytearray(map(itemgetter(1), self._times))
        for key in holding.keys() - self._unpacked:
            self.leave(holding[key])

    def stamps(self) -> list[Any]:
        if self._stamp_key:
            return self._stamps.times
        return (
            list(map(itemgetter(0), self._times)) if self._plan.time else [NO_STAMP] * self._count
        )

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        if self._beyond is None or self._beyond.fields.isdisjoint(fields):
            return self._evaluate(fields, function)
        values: list[Any] = [event and function(event) for event in self._parsed(self._beyond)]
        return values

    def events(self) -> list[Event]:
        if self._beyond:
            return self._parsed(self._beyond)
        plan, values = self._plan, self._values
        if self._dialect.finish or self._unpacked or self._time_warns:
            return self._examples([range(self._count)])
        message = plan.message[0] if self._plain_messages else ""
        taken = {self._stamp_key, message} - {"", *plan.kept, *plan.service}
        copied = self._are_copied(self._unread_keys() - taken)
        deciding = list(map(self._by_value, values.keys() - taken - {*copied}))
        if message in taken and not plan.request:
            deciding.append(self._if_about_requests(message))
        events = self._like(self._examples(deciding), copied)
        if message in taken:
            deque(map(setattr, events, repeat("message"), values[message]), 0)
        return events

    def copies(self, name: str) -> list[Any] | None:
        is_plain = name in self._values and not (self._dialect.finish or self._beyond)
        if (
            is_plain
            and name not in self._unpacked
            and name in self._unread_keys()
            and self._are_copied([name])
        ):
            return list(self._values[name])
        return None

    def leave_unless_after(self, time: int) -> None:
        if not (self._stamp_key and self._stamps.earliest >= time):
            self.leave(where((stamp or 0) < time for stamp in self.stamps()))

    def pick(self, rows: Sequence[int]) -> "Records":
        """Those rows alone, of records that have nothing `beyond`."""
        if len(rows) == self._count:
            return self
        values = LazyValues(self._values, lambda key: pick(self._values[key], rows))
        records = Records(self._dialect, values, len(rows), self._context, self._trait)
        records.leave(where(trait == LEFT for trait in pick(self.traits, rows)))
        return records

    def unusual(self) -> list[int]:
        """The lines that are left, or lack the firm stamp that their keys promise."""
        return where(map(ne, self.traits, repeat(self._trait | STAMPED * self.has_stamps)))

    @cached_property
    def levels(self) -> list[str]:
        return self._evaluate({"level"}, attrgetter("level"))

    def possible_carriers(self) -> Sequence[int]:
        """The lines whose message may be a record of its own."""
        plan, messages, found = self._plan, self._plain_messages, set[int]()
        if messages is None:
            if self._says_only_its_request():
                return ()
            messages = TextColumn(
                [m or "" for m in self._evaluate({"message"}, attrgetter("message"))]
            )
            if any(map(shipper.may_hold_text, plan.keys)):
                found.update(where_not(messages.texts))
        found.update(messages.matching(shipper.SURE_CUE))
        rows = {*messages.containing(*shipper.MARKS_OF_A_REQUEST)}
        if not self._has_levels():
            rows.update(where_not(self.levels))
        if rows:
            found.update(pick(own := sorted(rows), _may_carry(messages.pick(own))))
        return sorted(found)

    def carried_texts(self) -> TextColumn | None:
        """What may be a record inside each line, where that is simply one key's value."""
        plan = self._plan
        if plan.message or plan.request or self._dialect.finish:
            return self._plain_messages
        key = self._first_text_key
        return self.texts_of(key) if key and key in self._unread_keys() else None

    @property
    def _first_text_key(self) -> str | None:
        return next(filter(self._values.__contains__, shipper.TEXT_KEYS), None)

    @cached_property
    def _plain_messages(self) -> TextColumn | None:
        """Where each line's message, or else the JSON that it carries, is one key's value."""
        plan = self._plan
        if not plan.message or "message" in self._dialect.sets:
            return None
        key = plan.message[0]
        if key in self._unpacked and (plan.request or key != self._first_text_key):
            return None
        messages = self.texts_of(key)
        return messages if messages and all(messages.texts) else None

    def _has_levels(self) -> bool:
        """Whether each record surely has a level of its own."""
        column = self.texts_of(self._plan.level[0]) if self._plan.level else None
        return bool(column and not self._dialect.finish and all(map(str.isalnum, {*column.texts})))

    def _says_only_its_request(self) -> bool:
        """Whether each message can only be made of a method and a path, which is no record."""
        plan, request = self._plan, self._plan.request
        if not request or plan.message or any(map(shipper.may_hold_text, plan.keys)):
            return False
        columns = map(self.texts_of, request.keys_for(http.METHOD))
        return not self._dialect.finish and all(
            column and len(column.matching(_OF_A_REQUEST)) == self._count for column in columns
        )

    def _read(self, attrs: Record) -> Event:
        return self._dialect.from_attrs(attrs, self._context, self._plan)

    def _parsed(self, beyond: Beyond) -> list[Any]:
        return [None if trait == LEFT else beyond.parse(n) for n, trait in enumerate(self.traits)]

    def _evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        plan = self._plan
        if self._unpacked and any(map(self._may_be_unpacked, fields)):
            return self._of_keys(self._values, set(), function)
        if self._time_warns and WARNINGS in fields:
            fields = {*fields, "timestamp"}
        keys = _keys_for(self._dialect, plan.keys, frozenset(fields))
        values = self._only(keys)
        if self._only_tells_of_requests(fields) and (key := plan.message[0]) in values:
            values[key] = self._if_about_requests(key)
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

    def _is_worth_unpacking(self, holder: str, rows: list[int]) -> bool:
        """JSON in a few of a key's values would slow the others, and so is left to the parser."""
        may_clash = any(key.startswith(f"{holder}.") for key in self._values)
        return len(rows) > self._count // 8 and not may_clash

    def _may_be_unpacked(self, field: str) -> bool:
        is_derived = field in (WARNINGS, "duration_ms")
        return is_derived or (field != "message" and field.partition(".")[0] in self._unpacked)

    def _holding_json(self, key: str) -> list[int]:
        column = self._as_texts(key)
        rows = column.may_match(_OPENS_AS_JSON)
        texts = zip(rows, pick(column.texts, rows), strict=True)
        return [
            row
            for row, text in texts
            if text.startswith(("{", "[")) and jsontext.load(text) is not jsontext.INVALID
        ]

    def _if_about_requests(self, key: str) -> list[Any]:
        column, found = self._as_texts(key), list[Any]([None]) * self._count
        for row in column.holding(_MAY_TELL_OF_A_REQUEST):
            found[row] = column.texts[row]
        return found


@lru_cache(maxsize=4096)
def _keys_for(dialect: Dialect, keys: tuple[str, ...], fields: frozenset[str]) -> frozenset[str]:
    found = (dialect.keys_for(dialect.plan(keys), field) for field in fields)
    return frozenset(chain.from_iterable(keys if own is None else own for own in found))


def _may_carry(messages: TextColumn) -> list[int]:
    texts, sentences = messages.texts, set(messages.matching(layers.PROSE))
    return [
        row
        for row in messages.matching(shipper.CUE)
        if texts[row] and (row not in sentences or "\n" in texts[row] or "\x1b" in texts[row])
    ]


def _time_of(trait: int, event: Event) -> tuple[int, int]:
    if event.warnings or event.time_source != "parsed":
        return NO_STAMP, LEFT if event.warnings else trait
    return event.timestamp, trait | STAMPED | WEAK_TIME * event.weak_time
