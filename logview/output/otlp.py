"""Events as OTLP/JSON: each line is a request with one log record."""

import re
from typing import Any

from logview.event import Event
from logview.output.event_json import json_line
from logview.output.otel import record_of
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.otel_model import ATTR_NAMES, Binary
from logview.parse.formats.json.otlp import FIELDS, OBSERVED

_ID_DIGITS = {"TraceId": 32, "SpanId": 16}
_HEX = re.compile(r"[0-9a-fA-F]+")
_BASE64 = re.compile(r"(?>(?:[A-Za-z0-9+/]{4})*)(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?")
_TEXTS = ("SeverityText", "Name")
_COUNTS = ("SeverityNumber", "TraceFlags", "DroppedAttributesCount")


def write(event: Event) -> bytes:
    record = record_of(event)
    resource, scope = record.pop("Resource"), _scope(record)
    of_scope = {"scope": scope, "logRecords": [_log_record(record, event)]}
    of_resource = {"resource": {"attributes": _pairs(resource)}, "scopeLogs": [of_scope]}
    return json_line({"resourceLogs": [of_resource]})


def _scope(record: Record) -> Record:
    """Takes from the record's scope the parts that OTLP has a field for."""
    known = record.get("InstrumentationScope")
    if type(known) is not dict:
        return {}
    scope = {key: known.pop(key) for key in ("name", "version") if type(known.get(key)) is str}
    if type(known.get("attributes")) is dict:
        scope["attributes"] = _pairs(known.pop("attributes"))
    if not known:
        del record["InstrumentationScope"]
    return scope


def _log_record(record: Record, event: Event) -> Record:
    """A value that does not fit its field goes among the attributes."""
    written: Record = {}
    attributes = record.pop("Attributes")
    if event.time_source == "observed":
        written["observedTimeUnixNano"] = str(max(0, event.timestamp))
    elif event.timestamp > 0:
        written["timeUnixNano"] = str(record.pop("Timestamp"))
    if _is_unsigned(record.get(OBSERVED), 64):
        written["observedTimeUnixNano"] = str(record.pop(OBSERVED))
    for key, name in FIELDS.items():
        value = record.get(name)
        if name in _ID_DIGITS and type(value) is str and _HEX.fullmatch(value):
            digits = _ID_DIGITS[name]
            if len(value) == digits:
                written[key] = record.pop(name)
            elif len(value) == 16:  # a 64-bit trace id is the low half of one of 128 bits
                written[key] = value.zfill(digits)
        elif (name in _TEXTS and type(value) is str) or (name in _COUNTS and _is_unsigned(value)):
            written[key] = record.pop(name)
    if "Body" in record:
        written["body"] = _any_value(record.pop("Body"))
    for name, value in record.items():
        key = ATTR_NAMES.get(name, name)
        if name not in _ID_DIGITS or key in event.attrs:
            attributes.setdefault(key, value)
    return {**written, "attributes": _pairs(attributes)}


def _is_unsigned(value: Any, bits: int = 32) -> bool:
    return type(value) is int and 0 <= value < 2**bits


def _pairs(values: Record) -> list[Record]:
    return [{"key": key, "value": _any_value(value)} for key, value in values.items()]


def _any_value(value: Any) -> Record:
    match value:
        case Binary() if _BASE64.fullmatch(value):
            return {"bytesValue": value}
        case str():
            return {"stringValue": value}
        case bool():
            return {"boolValue": value}
        case int():
            return {"intValue" if -(2**63) <= value < 2**63 else "stringValue": str(value)}
        case float():
            return {"doubleValue": value}
        case list():
            return {"arrayValue": {"values": [_any_value(member) for member in value]}}
        case dict():
            return {"kvlistValue": {"values": _pairs(value)}}
    return {}
