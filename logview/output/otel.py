"""An event as the OpenTelemetry log record, from which OTLP, HEC and SignalFx are written too."""

import re
from typing import Any

from logview import levels
from logview.event import Event, rfc3339
from logview.output import ecs_fields
from logview.output.event_json import finite, json_line
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.otel_model import (
    ATTR_NAMES,
    SEVERITY_TEXT,
    SPAN_IDS,
    TRACE_IDS,
    Modelled,
    Path,
    level_hint,
)

_ORDER = (
    *("Timestamp", "TraceId", "SpanId", "TraceFlags", "SeverityText", "SeverityNumber"),
    *("Name", "Body", "Resource", "Attributes"),
)
_HEX_ID = re.compile(r"[0-9a-fA-F]{2,32}")


def write(event: Event) -> bytes:
    return json_line(record_of(event))


def record_of(event: Event) -> Record:
    record: Record = {"Resource": {}, "Attributes": {}}
    if event.time_source != "observed":
        # The field is unsigned.
        record["Timestamp"] = event.timestamp if event.timestamp > 0 else rfc3339(event.timestamp)
    if service := named_service(event):
        record["Resource"]["service.name"] = service
    attrs = written_attrs(event)
    _set_severity(record, event)
    if isinstance(event, Modelled):
        _lay_out_as_read(record, event, attrs)
    elif event.message:
        record["Body"] = event.message
    _set_trace_context(record, attrs)
    if event.format == "ecs":
        _map_ecs(record, attrs)
    else:
        for key, value in attrs.items():
            record["Resource" if ecs_fields.is_resource(key) else "Attributes"][key] = value
    return {name: record[name] for name in _ORDER if name in record} | record


def written_attrs(event: Event) -> Record:
    """The attrs to write: with a metric's fields, and less what a schema's reader only derived."""
    attrs = dict(event.attrs)
    if isinstance(event, Modelled):
        if "duration_ms" not in event.paths:
            attrs.pop("duration_ms", None)
        for key, (read, written) in event.uncoerced.items():
            if key in attrs and attrs[key] == read:  # and not masked since
                attrs[key] = written
    elif event.format == "ecs" and '"duration_ms"' not in event.raw:
        attrs.pop("duration_ms", None)
    if metric := event.metric:
        attrs |= {"metric_name": metric.name, "metric_value": finite(metric.value)}
        attrs |= {f"metric_tags.{key}": value for key, value in metric.tags.items()}
    return attrs


def named_service(event: Event) -> str:
    """The service, unless a schema's record lacked one and a reader will find the same again."""
    if isinstance(event, Modelled):
        is_derived = not event.names_service and event.service in event.attrs.values()
    else:
        is_host = event.format == "ecs" and event.service == event.attrs.get("host.name")
        is_derived = is_host and '"service' not in event.raw
    return "" if is_derived else event.service


def loose_fields(record: Record, event: Event) -> Record:
    """What a format with only a time, a body and two maps must carry among its attributes."""
    fields = {
        ATTR_NAMES.get(name, name): value
        for name, value in record.items()
        if name not in ("Timestamp", "Body", "Resource", "Attributes", "SeverityNumber")
    }
    severity, hint = fields.pop("SeverityText", None), level_hint(event.attrs)
    if event.level and not (hint and levels.canonical(event.attrs[hint]) == event.level):
        agrees = type(severity) is str and levels.canonical(severity) == event.level
        fields[SEVERITY_TEXT] = severity if agrees else event.level
    for name in {"trace.id", "span.id"} - event.attrs.keys():
        fields.pop(name, None)  # it is among the attributes under another name
    return fields


def dotted(fields: Record) -> Record:
    """With each object's members under dotted names, unless one of those names is taken."""
    flat: Record = {}
    for key, value in fields.items():
        members = dotted({f"{key}.{k}": v for k, v in value.items()}) if type(value) is dict else {}
        if members and not any(name in fields or name in flat for name in members):
            flat |= members
        else:
            flat[key] = value
    return flat


def _set_severity(record: Record, event: Event) -> None:
    number, text = 0, event.level.upper() if event.level.isascii() else event.level
    if isinstance(event, Modelled):
        number = event.severity_number
        if levels.canonical(event.severity_text) == event.level:  # and not masked since
            text = event.severity_text
    if text:
        record["SeverityText"] = text
    if rank := levels.rank(event.level):
        record["SeverityNumber"] = number or 4 * rank - 3


def _lay_out_as_read(record: Record, event: Modelled, attrs: Record) -> None:
    """Move each value from `attrs` back to where the event's record had it."""
    if event.message_path:
        _put(record, event.message_path, event.message)
    for key, path in event.paths.items():
        if key in attrs and _put(record, path, attrs[key]):
            del attrs[key]
    if event.message:
        record.setdefault("Body", event.message)


def _put(record: Record, path: Path, value: Any) -> bool:
    for key in path[:-1]:
        record = record.setdefault(key, {})
        if type(record) is not dict:
            return False
    is_free = type(record.get(path[-1])) is not dict
    if is_free:
        record[path[-1]] = value
    return is_free


def _set_trace_context(record: Record, attrs: Record) -> None:
    """An id under a name other than the canonical one stays an attribute as well."""
    known = record["Attributes"] | attrs
    for name, keys in (("TraceId", TRACE_IDS), ("SpanId", SPAN_IDS)):
        ids = (key for key in keys if type(known.get(key)) is str and _HEX_ID.fullmatch(known[key]))
        if name not in record and (key := next(ids, None)):
            record[name] = known[key]
            if key == keys[0]:
                attrs.pop(key, None)
                record["Attributes"].pop(key, None)
    flags = attrs.get("trace.flags")
    if type(flags) is int and 0 <= flags < 256:
        record["TraceFlags"] = attrs.pop("trace.flags")


def _map_ecs(record: Record, attrs: Record) -> None:
    """A field keeps its own name where the model's name for it is taken."""
    for key, value in attrs.items():
        section = record["Resource" if ecs_fields.is_resource(key) else "Attributes"]
        name = ecs_fields.TO_OTEL.get(key, key)
        if key == "source.ip" and "client.ip" in attrs:
            name = ecs_fields.SECOND_ADDRESS
        elif key.startswith(ecs_fields.LABELS):
            name = key.partition("labels.")[2]
        section[key if name in attrs or name in section else name] = value
