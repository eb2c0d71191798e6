"""What a field name means on an event, in queries, columns and counts."""

from collections.abc import Callable
from typing import Any

from logview.event import Event
from logview.parse import jsontext
from logview.query.templates import as_written, template

# The same fact goes by many names. The canonical one comes first.
SHORT_NAMES = {
    "status": (
        *("http.response.status_code", "status", "http.status_code", "http.status", "status_code"),
        *("statusCode", "http_status", "res.statusCode", "response.status", "StatusCode"),
    ),
    "method": (
        *("http.request.method", "method", "http.method", "req.method", "request.method"),
        *("request_method", "RequestMethod"),
    ),
    "path": (
        *("url.path", "path", "http.path", "http.target", "uri", "req.url", "request.uri"),
        *("request.path", "request_uri", "RequestPath"),
    ),
    "ip": (
        *("client.ip", "ip", "client_ip", "remote_addr", "remote_ip", "source.ip", "net.peer.ip"),
        *("client.address", "clientip", "req.remoteAddress", "request.remote_ip"),
    ),
    "host": ("source.host", "host.name", "host", "hostname", "host.hostname"),
    "pid": ("process.pid", "pid"),
    "trace": (
        *("trace.id", "trace_id", "traceId", "traceID", "TraceId", "trace", "message.trace_id"),
        *("syslog.sd.trace_id", "request_id", "requestId", "req_id", "reqId", "request.id"),
        *("http.request.id", "req.id", "RequestId", "x_request_id", "correlation_id"),
    ),
    "duration": ("duration_ms",),
    "user": ("user", "user.name"),
}

EVENT_FIELDS: dict[str, Callable[[Event], Any]] = {
    "timestamp": lambda event: event.timestamp,
    "time": lambda event: event.timestamp,
    "time_source": lambda event: event.time_source,
    "type": lambda event: event.type,
    "level": lambda event: event.level,
    "service": lambda event: event.service,
    "message": lambda event: event.message,
    "source": lambda event: event.source,
    "line": lambda event: event.line,
    "format": lambda event: event.format,
    "raw": lambda event: event.raw,
    "metric_name": lambda event: event.metric and event.metric.name,
    "metric_value": lambda event: event.metric and event.metric.value,
    "metric_tags": lambda event: event.metric and event.metric.tags,
}
PATTERN_FIELD = "_pattern"
DERIVED_FIELDS: dict[str, Callable[[Event], Any]] = {
    PATTERN_FIELD: lambda event: as_written(template(event)),
    "status_class": lambda event: (
        status_class(value_of(event, "status")) or event.attrs.get("status_class")
    ),
}
TIME_FIELDS = ("time", "timestamp")
NUMERIC_FIELDS = ("status", "pid", "line", "metric_value", "duration", "duration_ms")
IN_COLUMNS = ("level", "service", "format")  # known without parsing, from a sheet


def values_of(event: Event, name: str) -> list[Any]:
    """Every value that goes by this name, the most telling first. Empty if there is none."""
    attrs = event.attrs
    if getter := EVENT_FIELDS.get(name) or DERIVED_FIELDS.get(name):
        value = getter(event)
        return [] if value is None or value == "" else [value]
    if aliases := SHORT_NAMES.get(name):
        found = [attrs[alias] for alias in aliases if alias in attrs]
        if found or not event.metric:
            return found
    elif name in attrs:
        return [attrs[name]]
    elif name.startswith("attrs.") and name[6:] in attrs:
        return [attrs[name[6:]]]
    tag = name.removeprefix("metric_tags.")
    return [event.metric.tags[tag]] if event.metric and tag in event.metric.tags else []


def value_of(event: Event, name: str) -> Any:
    values = values_of(event, name)
    return values[0] if values else None


def name_of_attr(key: str) -> str:
    """The field name that reaches this attr, and no field of the event itself."""
    return f"attrs.{key}" if key in EVENT_FIELDS or key == PATTERN_FIELD else key


def status_class(status: Any) -> str | None:
    """Such as `5xx`. None for what is no HTTP status."""
    text = as_text(status)
    is_status = len(text) == 3 and text.isascii() and text.isdigit() and "100" <= text < "600"
    return f"{text[0]}xx" if is_status else None


def as_text(value: Any) -> str:
    """A value as people type it in a query."""
    if type(value) is str:
        return value
    if type(value) is float and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if type(value) in (int, float):
        return str(value)
    return jsontext.dump(value).decode()
