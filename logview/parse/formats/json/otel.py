"""The OpenTelemetry log record, with the field names of its data model."""

from collections.abc import Set

from logview.parse.formats.json.dialect import Dialect
from logview.parse.formats.json.otel_model import event_of

_TELLING = {"Body", "Resource", "Attributes", "SeverityText", "SeverityNumber"}
_FIELDS = {*_TELLING, "Timestamp", "TraceId", "SpanId", "TraceFlags"}
_OTHER_LOGGERS = {"Message", "MessageTemplate", "message", "msg"}


def _has_keys(keys: Set[str]) -> bool:
    if keys <= _FIELDS:
        return bool(keys)
    is_told = not keys.isdisjoint(_TELLING) and len(keys & _FIELDS) > 1
    return is_told and keys.isdisjoint(_OTHER_LOGGERS)


OTEL = Dialect(
    "otel",
    '{"Timestamp":1710506096000000007,"SeverityNumber":13,"Body":"slow",'
    '"Resource":{"service.name":"cart"}}',
    signature="a JSON object with Timestamp and Body, Resource or Attributes",
    has_keys=_has_keys,
    read=lambda record, context: event_of("otel", record, {}, context),
)
