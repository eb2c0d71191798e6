"""Giving attrs their types: integers, booleans and durations."""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from logview.event import WARNINGS, Event
from logview.parse.fields.setters import note, quoted, warn
from logview.parse.format import Context
from logview.parse.patterns import lazy

INTEGER_FIELDS = frozenset(
    {
        "http.response.status_code",
        "http.response.bytes",
        "http.request.body.bytes",
        "process.pid",
        "code.lineno",
        "thread.id",
    }
)
BOOLEANS = {"true": True, "false": False}
DECLARED_BOOLEANS = {**BOOLEANS, "1": True, "yes": True, "0": False, "no": False}

_UNIT_WORDS = {
    1e-6: ("ns", "nano", "nanos", "nanosecond", "nanoseconds", "nsec"),
    1e-3: ("us", "µs", "μs", "micro", "micros", "microsecond", "microseconds", "usec", "usecs"),
    1.0: ("ms", "milli", "millis", "millisecond", "milliseconds", "msec", "msecs"),
    1e3: ("s", "sec", "secs", "second", "seconds"),
    6e4: ("m", "min", "mins", "minute", "minutes"),
    3.6e6: ("h", "hour", "hours"),
}
_MILLIS_IN = {word: millis for millis, words in _UNIT_WORDS.items() for word in words}
_DEFINED_UNITS = {"event.duration": "ns", "request_time": "s", "upstream_response_time": "s"}
_DURATION_NAME = lazy(
    r"(?:^| )(?:duration|elapsed|latency|took|(?:request|response) ?time)(?: time)?(?: in)?"
    rf"(?: ?(?P<unit>{'|'.join(_MILLIS_IN)}))?$"
)
# With a unit after it, any time is a span, unless its name says that it is a moment or a limit.
_SPAN_NAME = lazy(
    r"(?:\w time|(?:^| )(?:query|exec|execution|processing|request|response|wait|run|total|spent"
    rf"|taken|runtime|rtt|delay))(?: in)? (?P<unit>{'|'.join(_MILLIS_IN)})$"
)
_NO_SPAN = lazy(
    r"\b(?:start(?:ed)?|begin|end(?:ed)?|stop|finish(?:ed)?|creat\w+|updat\w+|modif\w+|expir\w+"
    r"|event|log|current|unix|epoch|date|local|utc|system|sent|received|arrival|ingest\w*|last|first"
    r"|next|up|boot|max|min|limit)(?: \w+)? \w+$"
)
_NAME_WORD = lazy(r"[A-Z]+(?![a-z])|[A-Z]?[a-zµμ]+|\d+")
INTEGER = lazy(r"[+-]?[0-9]{1,100}")
_NUMBER = lazy(r"[+-]?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?")
_AMOUNT = lazy(rf"({_NUMBER.pattern}) ?([a-zµμ]+) ?")
_CLOCK_SPAN = lazy(r"00?:([0-5]\d):([0-5]\d\.\d+)")  # as .NET and Python print one
_ABSENT = (None, "", "-")
_LONGEST_NAME = 100


class Coercions(NamedTuple):
    """What a set of attr names calls for."""

    integers: tuple[str, ...]
    duration: str  # the name that `duration_ms` comes from, if any


def coercions_for(names: Iterable[str]) -> Coercions:
    integers, duration = [], ""
    for name in names:
        if name in INTEGER_FIELDS:
            integers.append(name)
        elif name == "duration_ms" or (not duration and duration_unit(name)):
            duration = name
    return Coercions(tuple(integers), duration)


def coerce(event: Event, context: Context) -> None:
    """Apply every rule to attrs that a format has just filled."""
    adopt_warnings(event)
    coerce_booleans(event, context)
    apply(coercions_for(event.attrs), event, context)


def apply(coercions: Coercions, event: Event, context: Context, unit: str = "") -> None:
    for name in coercions.integers:
        if type(event.attrs.get(name, 0)) is not int:
            coerce_integer(event, name, context)
    if coercions.duration and coercions.duration in event.attrs:
        set_duration(event, coercions.duration, context, unit)


def adopt_warnings(event: Event) -> None:
    """A log may have a key of our name, with anything in it."""
    if WARNINGS in event.attrs:
        value = event.attrs.pop(WARNINGS)
        if value:
            event.attrs[WARNINGS] = [str(v) for v in (value if type(value) is list else [value])]


def coerce_booleans(event: Event, context: Context) -> None:
    for name, value in event.attrs.items():
        if type(value) is str and value in BOOLEANS:
            event.attrs[name] = BOOLEANS[value]
            note(context, name, "text coerced to a boolean")


def coerce_integer(event: Event, name: str, context: Context) -> None:
    value = event.attrs[name]
    if value is None:
        del event.attrs[name]
    elif (type(value) is str and INTEGER.fullmatch(value)) or (
        type(value) is float and value.is_integer()
    ):
        event.attrs[name] = int(value)
        note(context, name, "coerced to an integer")
    else:
        warning = f"int coercion failed: {name} = {quoted(value)}"
        warn(event, context, warning, field=name, expected="an integer")


def words_of(name: str) -> str:
    """A key's words in lower case, so that `queryMillis` and `query_millis` are the same."""
    return " ".join(_NAME_WORD.findall(name)).lower()


def duration_unit(name: str) -> str:
    """The unit of a name that means a duration; empty for any other name."""
    return _duration_unit(name) if len(name) <= _LONGEST_NAME else ""


@lru_cache(maxsize=4096)
def _duration_unit(name: str) -> str:
    if name in _DEFINED_UNITS:
        return _DEFINED_UNITS[name]
    phrase = words_of(name)
    words = phrase.split()
    if match := _DURATION_NAME.search(phrase):
        return match["unit"] or "ms"
    if (match := _SPAN_NAME.search(phrase)) and not _NO_SPAN.search(phrase):
        return match["unit"]
    if len(words) > 2 and words[-1] in _MILLIS_IN and _DURATION_NAME.search(" ".join(words[:-2])):
        return str(words[-1])  # latency_p99_ms
    return ""


def to_number(text: str) -> float | None:
    return float(text) if _NUMBER.fullmatch(text) else None


def to_millis(value: Any, unit: str = "ms") -> float | None:
    """A number of `unit`s, or text with units of its own such as 1m30s, in milliseconds."""
    if type(value) in (int, float):
        return round(value * _MILLIS_IN[unit], 9) if abs(value) < 1e30 else None
    if type(value) is not str or len(value) > _LONGEST_NAME:
        return None
    if (number := to_number(value)) is not None:
        return to_millis(number, unit)
    if clock := _CLOCK_SPAN.fullmatch(value):
        return round(6e4 * int(clock[1]) + 1e3 * float(clock[2]), 9)
    amounts = _AMOUNT.findall(value)
    if not amounts or _AMOUNT.sub("", value) or any(word not in _MILLIS_IN for _, word in amounts):
        return None
    return round(math.fsum(float(number) * _MILLIS_IN[word] for number, word in amounts), 9)


def set_duration(event: Event, name: str, context: Context, unit: str = "") -> None:
    """Derive `duration_ms` from the attr `name`, which stays as it is."""
    value = event.attrs[name]
    if name == "duration_ms" and type(value) in (int, float):
        return
    unit = unit or duration_unit(name)
    millis = to_millis(value, unit)
    if millis is not None:
        event.attrs["duration_ms"] = millis
        if name == "event.duration" and type(value) is str and to_number(value) is not None:
            event.attrs[name] = float(value)
        if notes := context.notes:
            notes.rule("duration_ms", f"from {name}, in {unit} unless it names its unit")
            notes.place("duration_ms", name)
            if name in notes.places:
                notes.places["duration_ms"] = notes.places[name]
    elif _is_meant_as_amount(value, context):
        event.attrs["duration_ms"] = str(value)
        warning = f"duration coercion failed: {name} = {quoted(value)}"
        warn(event, context, warning, field=name, expected="a number, or an amount such as 250ms")


def _is_meant_as_amount(value: Any, context: Context) -> bool:
    # `request_time` is as often the moment of a request as its length.
    return (
        type(value) is str
        and value not in (*_ABSENT, "NaN", "+Inf", "-Inf")
        and context.clock.read(value) is None
    )
