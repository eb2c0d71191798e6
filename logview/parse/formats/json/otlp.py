"""OTLP/JSON: a batch of log records, or one record as a batch's event shows it."""

import re
from collections.abc import Set
from typing import Any

from logview import levels
from logview.event import Event
from logview.parse import jsontext
from logview.parse.fields.setters import note, warn
from logview.parse.format import Context, Parsed
from logview.parse.formats.json.dialect import DEPTH, Dialect, Members, Record
from logview.parse.formats.json.otel_model import Binary, event_of
from logview.parse.notes import Notes
from logview.parse.times.stamps import is_storable

FIELDS = {
    "severityNumber": "SeverityNumber",
    "severityText": "SeverityText",
    "traceId": "TraceId",
    "spanId": "SpanId",
    "flags": "TraceFlags",
    "eventName": "Name",
    "droppedAttributesCount": "DroppedAttributesCount",
}
OBSERVED = "ObservedTimestamp"

_TIMES = ("timeUnixNano", "observedTimeUnixNano")
_BATCH_MARKS = {"resourceLogs", "resource_logs"}
_RECORD_MARKS = {*_TIMES, "time_unix_nano", "observed_time_unix_nano"}
_PLACES = {"Body": "body", "Attributes": "attributes", **{v: k for k, v in FIELDS.items()}}
# Compiled on first use: every run imports this module, and few read OTLP.
_SNAKE = r"_([a-z])"
_INTEGER = r"-?[0-9]{1,30}"
_NUMBER = r"-?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:[eE][+-]?[0-9]{1,2})?"
_SEVERITY_NAME = r"SEVERITY_NUMBER_([A-Z]+)([2-4]?)"
_PAIR = r'"key": ?"([^"\\]*+)", ?"value": ?\{ ?"\w++": ?("(?>(?:[^"\\]|\\.)*)"|[^\s{}]++)'
_NOT_FINITE = {"Infinity": "+Inf", "-Infinity": "-Inf"}


class _Misshapen(ValueError):
    """Says what the batch should have had."""


def _has_keys(keys: Set[str]) -> bool:
    if not (keys.isdisjoint(_BATCH_MARKS) and keys.isdisjoint(_RECORD_MARKS)):
        return True
    return "body" in keys and keys <= {"body", "attributes", *FIELDS}


def _has_values(record: Members) -> bool:
    body = record.get("body")
    if body is None:
        return len(record) > ("body" in record)
    return type(body) is dict and all(key.endswith(("Value", "_value")) for key in body)


def _read(record: Record, context: Context) -> Parsed:
    if record.keys().isdisjoint(_BATCH_MARKS):
        note(context, "service", "from the batch's resource")
        return _event(record, {}, context)
    try:
        events = _batch(record, context)
    except _Misshapen as expected:
        event = Event("otlp", attrs=jsontext.flatten(record, DEPTH))
        warn(event, context, f"otlp: expected {expected}", at=(0, 1), expected=str(expected))
        return event
    return events or Event("otlp", attrs=jsontext.flatten(record, DEPTH))


def _batch(batch: Record, context: Context) -> list[Event]:
    events = []
    for of_resource in _members(_fields(batch), "resourceLogs"):
        of_resource = _fields(of_resource)
        resource = _attributes(_fields(of_resource.get("resource")).get("attributes"))
        # Scopes were once called instrumentation libraries.
        for of_scope in _members(of_resource, "scopeLogs", "instrumentationLibraryLogs"):
            of_scope = _fields(of_scope)
            scope = _scope(of_scope.get("scope") or of_scope.get("instrumentationLibrary"))
            shared = {"Resource": resource, "InstrumentationScope": scope or None}
            for record in _members(of_scope, "logRecords", "logs"):
                event = _event(record, shared, context)
                event.raw = jsontext.dump(record).decode()
                events.append(event)
    return events


def _members(message: Record, *names: str) -> list[Record]:
    members: Any = next((message[name] for name in names if message.get(name) is not None), [])
    if type(members) is not list or any(type(member) is not dict for member in members):
        raise _Misshapen(f"a list of objects in {names[0]}")
    return members


def _fields(message: Any) -> Record:
    """Protocol Buffers lets JSON spell a field in snake case too."""
    if type(message) is not dict:
        return {}
    return {
        re.sub(_SNAKE, lambda letter: letter[1].upper(), key) if "_" in key else key: value
        for key, value in message.items()
    }


def _scope(message: Any) -> Record:
    scope = _fields(message)
    if "attributes" in scope:
        scope["attributes"] = _attributes(scope["attributes"])
    return {key: value for key, value in scope.items() if value}


def _event(written: Record, shared: Record, context: Context) -> Event:
    fields = _fields(written)
    stamps = {key: _integer(fields.pop(key, 0)) for key in _TIMES}
    key = next((key for key in _TIMES if stamps[key]), _TIMES[0])
    stamp, observed = stamps[key], stamps[_TIMES[1]]
    is_nanos = type(stamp) is int and stamp > 0 and is_storable(stamp)
    record = {
        "Timestamp": None if is_nanos else stamp,
        OBSERVED: observed if observed and observed != stamp else None,
        "Body": _value(fields.pop("body", None)),
        "Attributes": _attributes(fields.pop("attributes", None)),
        **{FIELDS.get(name, name): value for name, value in fields.items() if value},
        **shared,
    }
    record["SeverityNumber"] = _severity_number(record.get("SeverityNumber"))
    event = event_of("otlp", record, {**_PLACES, "Timestamp": key}, context)
    if is_nanos:  # however small: the unit is not in doubt here
        event.timestamp, event.time_source = stamp, "parsed"
        note(context, "timestamp", f"{key}, in nanoseconds", key)
    if context.notes:
        _note_attributes(record["Attributes"], context.notes)
    return event


def _note_attributes(attributes: Record, notes: Notes) -> None:
    """They stand in a list, where no dotted path leads."""
    for pair in re.finditer(_PAIR, notes.subject):
        if pair[1] in attributes:
            notes.rule(pair[1], "from attributes")
            notes.place(pair[1], pair.span(2))


def _severity_number(value: Any) -> Any:
    if type(value) is str and (name := re.fullmatch(_SEVERITY_NAME, value)):
        rank = levels.rank(name[1].lower())
        return rank and 4 * (rank - 1) + int(name[2] or 1)
    return value


def _integer(value: Any) -> Any:
    """64-bit integers are written as strings."""
    return int(value) if type(value) is str and re.fullmatch(_INTEGER, value) else value


def _attributes(pairs: Any) -> Record:
    if type(pairs) is list and all(type(pair) is dict for pair in pairs):
        return {str(pair.get("key", "")): _value(pair.get("value")) for pair in pairs}
    return pairs if type(pairs) is dict else {"attributes": pairs} if pairs else {}


def _value(wrapper: Any) -> Any:
    """What an AnyValue holds. Anything that is not one stays as it is."""
    if type(wrapper) is not dict or len(wrapper) > 1:
        return wrapper
    match next(iter(_fields(wrapper).items()), None):
        case None:
            return None
        case "stringValue" | "boolValue", value:
            return value
        case "intValue", value:
            return _integer(value)
        case "doubleValue", str(text):
            return float(text) if re.fullmatch(_NUMBER, text) else _NOT_FINITE.get(text, text)
        case "doubleValue", value:
            return float(value) if type(value) is int and abs(value) < 1e300 else value
        case "bytesValue", str(text):
            return Binary(text)
        case "arrayValue", dict(array) if type(array.get("values", [])) is list:
            return [_value(member) for member in array.get("values", [])]
        case "kvlistValue", dict(pairs):
            return _attributes(pairs.get("values"))
    return wrapper


OTLP = Dialect(
    "otlp",
    '{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"timeUnixNano":"1710506096000000007",'
    '"severityNumber":9,"body":{"stringValue":"paid"}}]}]}]}',
    signature="a JSON object with resourceLogs",
    has_keys=_has_keys,
    has_values=_has_values,
    read=_read,
)
