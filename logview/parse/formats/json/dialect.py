"""A keyed record's way to an event, for JSON at large or one logger's, for pairs and for rows."""

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field
from typing import Any

from logview import levels
from logview.event import WARNINGS, Event
from logview.parse import jsontext
from logview.parse.fields import coerce, http
from logview.parse.fields.exchange import EXCHANGE, EXCHANGE_ATTRS
from logview.parse.fields.keys.moment import is_span, take_time
from logview.parse.fields.keys.plan import Keys, Plan, make_plan
from logview.parse.fields.keys.request import read_request
from logview.parse.fields.lifts import Lift
from logview.parse.fields.services import CLASS, NO_SERVICE
from logview.parse.fields.setters import note, set_level
from logview.parse.format import Context, Format, Miss, Parsed
from logview.parse.framing.lines import without_terminal_codes
from logview.parse.patterns import lazy

Record = dict[str, Any]
Members = Mapping[str, Any]  # of a record that is only looked at

DEPTH, INNER_DEPTH = 5, 3
_PLANS_KEPT, _LARGEST_PLAN = 2048, 4096
_PLAINLY_LEVELS = {
    *levels.LEVELS,
    *("trace", "information", "informational", "notice", "warning"),
    *("err", "severe", "crit", "critical"),
}
_CLASS = lazy(rf"(?!{NO_SERVICE}$)(?:{CLASS}|[A-Z]\w*+(?:\.[A-Z]\w*+)+)")


@dataclass(eq=False, repr=False)
class Dialect(Keys, Format):
    name: str
    example: str = ""
    signature: str = "a JSON object"  # what marks its records, in words
    has_keys: Callable[[Set[str]], bool] = lambda keys: True  # asked once for a set of top keys
    has_values: Callable[[Members], bool] | None = None  # asked of the records with those keys
    runs_together: bool = False  # a batch is its records on one line, with nothing between them
    levels: Mapping[Any, str] = field(default_factory=dict)
    default_level: str = ""  # of a record that names none
    status_wins: bool = False  # over a level that the logger writes the same for every request
    duration_unit: str = ""  # where its duration's name does not tell
    finish: Callable[[Event, Context], None] | None = None
    sets: tuple[str, ...] = ()  # the fields and attrs that `finish` may change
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

    def plan(self, keys: tuple[str, ...]) -> Plan:
        plan = self._plans.get(keys)
        if plan is None:
            plan = make_plan(keys, self)
            remember(self._plans, keys, plan)
        return plan

    def keys_for(self, plan: Plan, name: str) -> tuple[str, ...] | None:
        """The keys from which alone `from_attrs` gives a field its value. None if code decides."""
        return None if self.read or name in self.sets else plan.keys_for(name)

    def from_record(self, record: Record, context: Context) -> Parsed:
        if self.read:
            return self.read(record, context)
        return self.from_attrs(jsontext.flatten(record, DEPTH), context)

    def from_attrs(self, attrs: Record, context: Context, plan: Plan | None = None) -> Event:
        """The event of flat fields, which become its attrs less those that it takes.

        With the `plan` of a whole record, `attrs` may be any part of that record.
        """
        plan = plan or self.plan(tuple(attrs))
        event = Event(self.name, "", attrs)
        if WARNINGS in attrs:
            coerce.adopt_warnings(event)
        kept = plan.kept and {key: attrs[key] for key in plan.kept if key in attrs}
        unpacked = [key for key in plan.holders if _unpack(attrs, key)]
        request = read_request(event, plan.request, context) if plan.request else ""
        _take_time(event, plan, context)
        _take_message(event, plan, unpacked, context)
        _take_service(event, plan, context)
        self._take_level(event, plan, context)
        if kept:
            attrs.update(kept)
        self._type_attrs(event, plan, unpacked, context)
        self._fill_from_request(event, plan, request, context)
        if self.finish:
            self.finish(event, context)
        return event

    def _take_level(self, event: Event, plan: Plan, context: Context) -> None:
        if (level := _take(event.attrs, plan.level, "level", context)) is not None:
            set_level(event, level, context, self.levels or levels.LETTERS)
        if plan.likely_level and (not event.level or event.level.isdigit()):
            _take_likely_level(event, plan, context)
        if self.default_level and not event.level:
            event.level = self.default_level
            note(context, "level", f"{self.name} leaves out this level")

    def _type_attrs(self, event: Event, plan: Plan, unpacked: list[str], context: Context) -> None:
        attrs = event.attrs
        for key, name in plan.renames:
            if key in attrs:
                attrs[name] = attrs.pop(key)
                note(context, name, f"renamed from {key}", key)
        coerce.coerce_booleans(event, context)
        coercions = coerce.coercions_for(attrs) if unpacked else plan.coercions
        coerce.apply(coercions, event, context, self.duration_unit)

    def _fill_from_request(self, event: Event, plan: Plan, request: str, context: Context) -> None:
        if plan.request is None:
            if event.message:
                has_level = plan.level or plan.likely_level
                _read_message(event, EXCHANGE_ATTRS if has_level else EXCHANGE, context)
            return
        if self.status_wins or not event.level:
            http.set_level_by_status(event, context)
        if request and not event.message:
            event.message = request
            note(context, "message", "the request")


def remember(cache: dict[tuple[str, ...], Any], keys: tuple[str, ...], value: Any) -> None:
    """Cache by key names, within bounds that endless new names cannot break."""
    if len(cache) >= _PLANS_KEPT:
        cache.clear()
    if sum(map(len, keys)) <= _LARGEST_PLAN:
        cache[keys] = value


def _take_time(event: Event, plan: Plan, context: Context) -> None:
    moments = [moment for moment in plan.time if event.attrs.get(moment.key) is not None]
    if len(moments) > 1 and is_span(event.attrs[moments[0].key]):  # as in "time": 0.012
        moments = [*(other._replace(is_sure=False) for other in moments[1:]), moments[0]]
    for moment in moments:
        if take_time(event, moment, context):
            del event.attrs[moment.key]
            event.weak_time |= moment.key in plan.guessed
            return
        if moment.is_sure:
            return


def _take_message(event: Event, plan: Plan, unpacked: list[str], context: Context) -> None:
    if plan.message and plan.message[0] in unpacked:
        note(context, "message", "it held JSON, whose fields are in attrs", plan.message[0])
    elif (message := _take(event.attrs, plan.message, "message", context)) is not None:
        event.message = str(message)


def _take_service(event: Event, plan: Plan, context: Context) -> None:
    if (service := _take(event.attrs, plan.service, "service", context)) is not None:
        event.service = without_terminal_codes(str(service)).strip('"')  # an export may quote twice
    for key in plan.likely_service:
        if type(name := event.attrs.get(key)) is str and _CLASS.fullmatch(name[:200]):
            event.service = name
            note(context, "service", f'a class or a module under "{key}"', key)
            return


def _read_message(event: Event, lift: Lift, context: Context) -> None:
    """What a lift finds in a value has no columns in the line, so it is placed at that value."""
    notes = context.notes
    before = dict(notes.places) if notes else {}
    lift.apply(event, event.message, 0, context)
    if notes and "message" in before:
        notes.places = dict.fromkeys(notes.places, before["message"]) | before


def _take(attrs: Record, keys: tuple[str, ...], name: str, context: Context) -> str | int | None:
    """Remove and give the first usable value. An alias that loses stays in attrs."""
    for key in keys:
        value = attrs.get(key)
        if type(value) is float and value.is_integer() and name == "level":
            value = int(value)
        if value == "" and key == keys[-1]:
            del attrs[key]
        elif value == "-" and name != "message":  # how exports and web servers write no value
            continue
        elif (type(value) is str and value) or type(value) is int:
            del attrs[key]
            if context.notes:
                note(context, name, f'alias "{key}"' if key != name else "", key)
            return value
    return None


def _take_likely_level(event: Event, plan: Plan, context: Context) -> None:
    """A word beats a number, which each program counts in its own way."""
    words = {key: _level_in(event.attrs.get(key), key in plan.guessed) for key in plan.likely_level}
    if key := min(filter(words.get, words), key=lambda key: words[key].isdigit(), default=""):
        note(context, "level", "", key)
        set_level(event, words[key], context, {words[key]: levels.of_word(words[key])})
        del event.attrs[key]


def _level_in(value: Any, is_guess: bool) -> str:
    """The level's name that a value is or, if it is a list of tags, holds."""
    names = _PLAINLY_LEVELS if is_guess else levels.NAMES
    for word in value if type(value) is list and is_guess else [value]:
        if type(word) is str and word.strip().lower() in names:
            return word.strip()
    return ""


def _unpack(attrs: Record, key: str) -> bool:
    """Replace JSON text under `key` with its fields."""
    text = attrs.get(key)
    if type(text) is not str or not text.startswith(("{", "[")):
        return False
    inner = jsontext.load(text)
    if inner is jsontext.INVALID:
        return False
    if type(inner) is dict and inner:
        del attrs[key]
        for name, value in jsontext.flatten(inner, INNER_DEPTH, f"{key}.").items():
            jsontext.put(attrs, name, value)
    else:
        attrs[key] = inner
    return True
