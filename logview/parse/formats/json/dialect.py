"""A JSON record's way to an event: which keys mean what, for JSON at large or one logger's."""

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from logview import levels
from logview.event import WARNINGS, Event
from logview.parse import jsontext
from logview.parse.fields import coerce
from logview.parse.fields.setters import note, set_level, set_time
from logview.parse.format import Context, Format, Miss, Parsed
from logview.parse.formats.json import likely_keys
from logview.parse.framing.lines import without_terminal_codes

Record = dict[str, Any]

DEPTH, INNER_DEPTH = 5, 3
_TIME = ("@timestamp", "timestamp", "time", "ts", "datetime")
_LEVEL = ("level", "severity", "loglevel", "lvl", "log.level")
_MESSAGE = ("message", "msg", "text", "body")
_SERVICE = ("service", "service.name", "service_name", "app", "application", "logger")
_MAY_HOLD_JSON = ("message", "msg", "log", "body")
_EARLIEST_LIKELY = 10**18  # 2001: a smaller number is a count or a length of time
_PLANS_KEPT, _LARGEST_PLAN = 512, 4096


class Plan(NamedTuple):
    """What one set of keys calls for, worked out once. Each field lists keys, best first."""

    time: tuple[str, ...]
    level: tuple[str, ...]
    message: tuple[str, ...]
    service: tuple[str, ...]
    holders: tuple[str, ...]  # keys whose text may be JSON
    renames: tuple[tuple[str, str], ...]
    coercions: coerce.Coercions
    # Where no alias is present: keys that count only if their value is a time, or a level.
    likely_time: tuple[str, ...] = ()
    likely_level: tuple[str, ...] = ()
    has_date: bool = False  # the time may be only a clock


@dataclass(eq=False)
class Dialect(Format):
    """Its own keys, as dotted paths, come before the common aliases."""

    name: str
    example: str = ""
    signature: str = "a JSON object"  # what marks its records, in words
    has_keys: Callable[[Set[str]], bool] = lambda keys: True  # asked once for a set of top keys
    has_values: Callable[[Record], bool] | None = None  # asked of each record with those keys
    runs_together: bool = False  # a batch is its records on one line, with nothing between them
    time: tuple[str, ...] = ()
    level: tuple[str, ...] = ()
    message: tuple[str, ...] = ()
    service: tuple[str, ...] = ()
    rename: Mapping[str, str] = field(default_factory=dict)  # to canonical attr names
    keep: tuple[str, ...] = ()  # keys that stay in attrs even when a field takes their value
    levels: Mapping[Any, str] = field(default_factory=dict)
    finish: Callable[[Event, Context], None] | None = None
    read: Callable[[Record, Context], Parsed] | None = None  # replaces all of the above
    starts: str | None = "{"
    free_text: bool = False
    _plans: dict[tuple[str, ...], Plan] = field(default_factory=dict, repr=False)

    def parse(self, line: str, context: Context) -> Parsed:
        record = jsontext.load(line)
        if type(record) is not dict or not self.has_keys(record.keys()):
            return None
        if self.has_values and not self.has_values(record):
            return None
        return self.from_record(record, context)

    def miss(self, line: str, context: Context) -> Miss:
        slip = jsontext.scan(line).slip if line.startswith("{") else None
        return Miss(slip.position, slip.expected) if slip else Miss(0, self.signature)

    def from_record(self, record: Record, context: Context) -> Parsed:
        if self.read:
            return self.read(record, context)
        return self.from_attrs(jsontext.flatten(record, DEPTH), context)

    def from_attrs(self, attrs: Record, context: Context) -> Event:
        """The event of flat fields, which become its attrs less those that it takes."""
        plan = self.plan(tuple(attrs))
        event = Event(self.name, "", attrs)
        if WARNINGS in attrs:
            coerce.adopt_warnings(event)
        kept = {key: attrs[key] for key in self.keep if key in attrs}
        unpacked = [key for key in plan.holders if _unpack(attrs, key)]
        for key in plan.time:
            if attrs.get(key) is not None:
                if context.notes:
                    context.notes.place("timestamp", key)
                if set_time(event, _dated(attrs, key) if plan.has_date else attrs[key], context):
                    del attrs[key]
                break
        if (level := _take(attrs, plan.level, "level", context)) is not None:
            set_level(event, level, context, self.levels)
        if plan.likely_time or plan.likely_level:
            _take_likely(event, plan, context)
        if (service := _take(attrs, plan.service, "service", context)) is not None:
            event.service = str(service)
            if "\x1b" in event.service:
                event.service = without_terminal_codes(event.service)
        if plan.message and plan.message[0] in unpacked:
            note(context, "message", "it held JSON, whose fields are in attrs", plan.message[0])
        elif (message := _take(attrs, plan.message, "message", context)) is not None:
            event.message = str(message)
        attrs.update(kept)
        for key, name in plan.renames:
            if key in attrs:
                attrs[name] = attrs.pop(key)
                note(context, name, f"renamed from {key}", key)
        coerce.coerce_booleans(event, context)
        coerce.apply(coerce.coercions_for(attrs) if unpacked else plan.coercions, event, context)
        if self.finish:
            self.finish(event, context)
        return event

    def plan(self, keys: tuple[str, ...]) -> Plan:
        plan = self._plans.get(keys)
        if plan is None:
            plan = self._make_plan(keys)
            remember(self._plans, keys, plan)
        return plan

    def _make_plan(self, keys: tuple[str, ...]) -> Plan:
        present = set(keys)

        def among(*aliases: str) -> tuple[str, ...]:
            return tuple(key for key in dict.fromkeys(aliases) if key in present)

        time, level = among(*self.time, *_TIME), among(*self.level, *_LEVEL)
        message, service = among(*self.message, *_MESSAGE), among(*self.service, *_SERVICE)
        message = message or likely_keys.among(keys, likely_keys.MESSAGE)
        service = service or likely_keys.among(keys, likely_keys.SERVICE)
        likely_time = () if time else likely_keys.among(keys, likely_keys.TIME)
        likely_level = () if level else likely_keys.among(keys, likely_keys.LEVEL)
        taken = {*time, *level, *message, *service, *likely_time, *likely_level}
        renames = {
            k: name for k, name in self.rename.items() if k in present and name not in present
        }
        names = (renames.get(key, key) for key in keys if key not in taken)
        holders = among(*_MAY_HOLD_JSON)
        coercions = coerce.coercions_for(names)
        renamed = tuple(renames.items())
        plan = Plan(
            time, level, message, service, holders, renamed, coercions, likely_time, likely_level
        )
        return plan._replace(has_date=True) if "date" in present else plan


def remember(cache: dict[tuple[str, ...], Any], keys: tuple[str, ...], value: Any) -> None:
    """Cache by key names, within bounds that endless new names cannot break."""
    if len(cache) >= _PLANS_KEPT:
        cache.clear()
    if sum(map(len, keys)) <= _LARGEST_PLAN:
        cache[keys] = value


def _take(attrs: Record, keys: tuple[str, ...], name: str, context: Context) -> str | int | None:
    """Remove and give the first usable value. An alias that loses stays in attrs."""
    for key in keys:
        value = attrs.get(key)
        if type(value) is float and value.is_integer() and name == "level":
            value = int(value)
        if value == "" and key == keys[-1]:
            del attrs[key]
        elif (type(value) is str and value) or type(value) is int:
            del attrs[key]
            if context.notes:
                note(context, name, f'alias "{key}"' if key != name else "", key)
            return value
    return None


def _dated(attrs: Record, key: str) -> Any:
    """The time under `key`, after the record's date if it is a clock alone."""
    time = attrs[key]
    return f"{attrs['date']} {time}" if type(time) is str and time[2:6:3] == "::" else time


def _take_likely(event: Event, plan: Plan, context: Context) -> None:
    attrs = event.attrs
    for key in plan.likely_time:
        stamp = context.clock.read(attrs.get(key))
        if stamp and stamp.nanos >= _EARLIEST_LIKELY:
            note(context, "timestamp", "", key)
            set_time(event, attrs.pop(key), context)
            break
    for key in plan.likely_level:
        word = attrs.get(key)
        if type(word) is str and levels.rank(levels.canonical(word)):
            note(context, "level", "", key)
            set_level(event, attrs.pop(key), context)
            break


def _unpack(attrs: Record, key: str) -> bool:
    """Replace JSON text under `key` with its fields."""
    text = attrs[key]
    if type(text) is not str or not text.startswith(("{", "[")):
        return False
    inner = jsontext.load(text)
    if inner is jsontext.INVALID:
        return False
    if type(inner) is dict and inner:
        del attrs[key]
        attrs.update(jsontext.flatten(inner, INNER_DEPTH, f"{key}."))
    else:
        attrs[key] = inner
    return True
