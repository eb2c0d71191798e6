"""The OpenTelemetry log record as an event. OTLP, Splunk HEC and SignalFx pass through it."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from logview import levels
from logview.event import WARNINGS, Event
from logview.parse.fields import coerce
from logview.parse.fields.setters import note, quoted, set_time
from logview.parse.format import Context
from logview.parse.formats.json.dialect import DEPTH, Record

Path = tuple[str, ...]  # from the top of a record down to one value

# Where formats without such fields carry them, among the attributes.
SEVERITY_TEXT, BODY = "otel.log.severity.text", "otel.log.body"
TRACE_IDS = ("trace.id", "trace_id", "traceId", "traceID", "TraceId")
SPAN_IDS = ("span.id", "span_id", "spanId", "spanID", "SpanId")
ATTR_NAMES = {
    "TraceId": "trace.id",
    "SpanId": "span.id",
    "TraceFlags": "trace.flags",
    "Name": "event.name",
    "Body": "body",
    "InstrumentationScope": "otel.scope",
}

_HEADS = ("Timestamp", "SeverityText", "SeverityNumber")
_MAPS = ("Attributes", "Resource")  # in the order in which they get their names
_ALIASES = {"TraceId": TRACE_IDS, "SpanId": SPAN_IDS}
_MESSAGE_KEYS = ("message", "msg", "text")
_LEVEL_KEYS = ("level", "severity", "log.level", "loglevel", "lvl")
_SERVICE_KEYS = ("service.name", "service", "service_name", "app", "application")
_LEVEL_HINTS = (*_LEVEL_KEYS, *(f"body.{key}" for key in _LEVEL_KEYS))
_SERVICE_HINTS = (*_SERVICE_KEYS, *(f"body.{key}" for key in _SERVICE_KEYS))


class Binary(str):
    """A byte array, in base64."""


@dataclass(slots=True)
class Modelled(Event):
    """An event that knows how its record was laid out, so that it can be written the same way."""

    paths: dict[str, Path] = field(default_factory=dict)  # by key of attrs
    message_path: Path = ()
    names_service: bool = False  # Resource had a service.name
    severity_number: int = 0
    severity_text: str = ""
    uncoerced: dict[str, tuple[Any, Any]] = field(default_factory=dict)  # as read, and as written


def event_of(format: str, record: Record, places: Mapping[str, str], context: Context) -> Event:
    """`places` has the format's own key for a field, or for a dotted path, of the record."""
    event = Modelled(format)
    for name in _MAPS:
        if type(record.get(name)) is dict:
            for key, value in record[name].items():
                if name == "Resource" and key == "service.name" and value and type(value) is str:
                    event.service, event.names_service = value, True
                else:
                    _add(event, key, (name, key), value)
    for name, value in record.items():
        if name == "Body":
            _read_body(event, value)
        elif name in _HEADS or value in (None, "") or (name in _MAPS and type(value) is dict):
            continue
        elif not _is_known_id(event, name, value):
            _add(event, ATTR_NAMES.get(name, name), (name,), value)
    if context.notes:
        _note_places(event, places, context)
    _coerce(event, context)
    stamp = record.get("Timestamp")
    if stamp not in (None, "", 0, "0") and not set_time(event, stamp, context):
        _add(event, "Timestamp", ("Attributes", "Timestamp"), stamp)
    _read_severity(event, record, places, context)
    if not event.service and (key := service_hint(event.attrs)):
        event.service = event.attrs[key]
        note(context, "service", f"from {key}")
    return event


def level_hint(attrs: Record) -> str:
    """The attr that tells the level of a record without a severity, if one does."""
    return next((key for key in _LEVEL_HINTS if type(attrs.get(key)) in (str, int)), "")


def service_hint(attrs: Record) -> str:
    return next((key for key in _SERVICE_HINTS if type(attrs.get(key)) is str), "")


def _add(event: Modelled, key: str, path: Path, value: Any) -> None:
    if type(value) is dict and value and key.count(".") + 1 < DEPTH:
        for inner, member in value.items():
            _add(event, f"{key}.{inner}", (*path, inner), member)
        return
    while key in event.attrs:
        key = f"{path[0].lower()}.{key}"
    event.attrs[key], event.paths[key] = value, path


def _read_body(event: Modelled, body: Any) -> None:
    if type(body) is str:
        event.message, event.message_path = body, ("Body",)
    elif type(body) is dict:
        said = next((key for key in _MESSAGE_KEYS if type(body.get(key)) is str), None)
        if said:
            event.message, event.message_path = body[said], ("Body", said)
        if rest := {key: value for key, value in body.items() if key != said}:
            _add(event, "body", ("Body",), rest)
    elif body is not None:
        event.message = str(body) if type(body) is Binary else json.dumps(body, ensure_ascii=False)
        _add(event, "body", ("Body",), body)


def _is_known_id(event: Event, name: str, value: Any) -> bool:
    """Whether an attribute has this id already, perhaps in a shorter form."""
    known = (event.attrs[key] for key in _ALIASES.get(name, ()) if key in event.attrs)
    return any(str(each).lower().zfill(32) == str(value).lower().zfill(32) for each in known)


def _coerce(event: Modelled, context: Context) -> None:
    written = dict(event.attrs)
    event.attrs.update({key: str(value) for key, value in written.items() if type(value) is Binary})
    coerce.coerce(event, context)
    if WARNINGS in event.attrs:  # a record that logview wrote brings the same warnings with it
        event.attrs[WARNINGS] = list(dict.fromkeys(event.warnings))
    for key, value in written.items():
        if key != WARNINGS and type(event.attrs.get(key, value)) is not type(value):
            event.uncoerced[key] = (event.attrs[key], value)


def _read_severity(
    event: Modelled, record: Record, places: Mapping[str, str], context: Context
) -> None:
    """The number ranks the record. The text names the level where it agrees with that rank."""
    number, text = record.get("SeverityNumber"), record.get("SeverityText")
    if type(number) is str and number.isascii() and number.isdigit() and len(number) < 3:
        number = int(number)
    word = levels.canonical(text) if type(text) is str else ""
    if type(number) is int and 1 <= number <= 24:
        event.severity_number, rank = number, (number + 3) // 4
        event.level = word if levels.rank(word) == rank else levels.RANK_NAMES[rank]
        place = places.get("SeverityNumber", "SeverityNumber")
        note(context, "level", f"{place} {number} is {levels.RANK_NAMES[rank]}", place)
    elif word:
        event.level, place = word, places.get("SeverityText", "SeverityText")
        note(context, "level", f"{place} {quoted(text)} is {word}", place)
    elif key := level_hint(event.attrs):
        event.level = levels.canonical(event.attrs[key])
        note(context, "level", f"from {key}")
    if number and not event.severity_number:
        _add(event, "SeverityNumber", ("Attributes", "SeverityNumber"), number)
    if word and word == event.level:
        event.severity_text = str(text) if word.isalnum() else ""
    elif text:
        _add(event, "severity_text", ("SeverityText",), text)


def _note_places(event: Modelled, places: Mapping[str, str], context: Context) -> None:
    paths = {"timestamp": ("Timestamp",), **event.paths, "message": event.message_path}
    if event.names_service:
        paths["service"] = ("Resource", "service.name")
    for name, path in paths.items():
        if path:
            own = places.get(".".join(path)) or ".".join((places.get(path[0], path[0]), *path[1:]))
            note(context, name, f"from {own}", own)
