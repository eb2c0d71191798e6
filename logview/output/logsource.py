"""Events as the one object that client records, server records and traces all become."""

import re
from typing import Any

from logview import levels
from logview.event import TRACE, Event, rfc3339
from logview.output.event_json import json_line
from logview.output.otel import written_attrs
from logview.parse import jsontext
from logview.parse.formats.json.dialect import Record
from logview.parse.payload import parts_of
from logview.parse.times.clock import Clock
from logview.parse.wrappers.syslog import structured_data
from logview.query.fields import as_text

_TYPES = ("", "DEBUG", "DEBUG", "INFO", "WARNING", "ERROR", "ERROR")  # by rank
_HOSTS = ("host.name", "host.hostname", "hostname", "source.host", "host")
_ENVIRONMENTS = (
    *("env", "environment", "labels.env", "syslog.sd.env"),
    *("deployment.environment", "deployment.environment.name", "service.environment"),
)
_SERVER_HEADER = re.compile(r"<(\d{1,3})>\d{1,2} (\S+) (\S+) (\S+) (\S+) (\S+)(?: |$)", re.ASCII)
_PID = re.compile(r"[0-9]{1,18}")
_WHOLE_THOUSANDTHS = re.compile(r"(?:000){1,2}Z$")


def write(event: Event) -> bytes:
    return json_line(_record(event))


def _record(event: Event) -> Record:
    heads = {
        "type": _TYPES[levels.rank(event.level)],
        "timestamp": "" if event.time_source == "observed" else _time(event.timestamp),
        "message": event.message,
    }
    if event.format == TRACE:
        return heads
    record = {"logsource": "server", "program": event.service, "host": "", "env": "", **heads}
    # Attrs are flat and coerced, so these two formats are read again as they were written.
    if event.format == "client":
        return record | _client(event)
    if event.format == "rfc5424" and (header := _server_header(event)):
        return record | _server(header, event)
    data = written_attrs(event)
    return record | {
        "host": _take(data, *_HOSTS),
        "env": _take(data, *_ENVIRONMENTS),
        "_data": data,
    }


def _time(nanos: int) -> str:
    """In milliseconds, unless that would drop digits."""
    return _WHOLE_THOUSANDTHS.sub("Z", rfc3339(nanos))


def _take(data: Record, *keys: str) -> str:
    key = next((key for key in keys if key in data and type(data[key]) not in (dict, list)), None)
    value = None if key is None else data.pop(key)
    return "" if value is None else as_text(value)


def _client(event: Event) -> Record:
    data: Any = jsontext.load(event.raw)
    if type(data) is not dict or data.get("type") != "client":
        text = "\n".join(part.text for part in parts_of(event))
        data = jsontext.scan(text[max(0, text.find("{")) :]).value
    if type(data) is not dict:
        data = dict(event.attrs)
    data.pop("type", None)
    if event.time_source == "parsed" or data.get("timestamp") is None:
        data.pop("timestamp", None)
    error = data.get("error")
    if not error or type(error) is str:
        data.pop("error", None)
    if type(data.get("message")) is str and not (error and data["message"] != event.message):
        message = data.pop("message")
    else:
        message = error if error and type(error) is str else event.message
    return {
        "logsource": "client",
        "program": _take(data, "app"),
        "host": _take(data, "ip"),
        "env": _take(data, "environment"),
        "message": message,
        "_data": data,
    }


def _server_header(event: Event) -> re.Match[str] | None:
    return _SERVER_HEADER.match(event.raw) or _SERVER_HEADER.search(
        "\n".join(part.text for part in parts_of(event))
    )


def _server(header: re.Match[str], event: Event) -> Record:
    priority, stamp, host, program, pid, mid = ("" if g == "-" else g for g in header.groups())
    rest = header.string[header.end() :]
    elements, end = structured_data(rest)
    message = rest[1:] if rest == "-" or rest.startswith(("- ", "-\n")) else rest[end:]
    data: Record = {}
    if pid:
        data["pid"] = int(pid) if _PID.fullmatch(pid) else pid
    if mid:
        data["mid"] = mid
    env = None
    for identifier, parameters in sorted(elements, key=lambda e: not e[0].startswith("info@")):
        name, had_parameters = identifier.partition("@")[0], bool(parameters)
        if env is None:
            env = parameters.pop("env", None)
        if parameters.get("type") == "server":
            del parameters["type"]
        if parameters or not had_parameters:
            while name in data:
                name = identifier if identifier not in data else f"{name}_"
            data[name] = parameters
    record = {
        "program": program,
        "host": host,
        "env": env or "",
        "type": _TYPES[levels.rank(levels.SYSLOG[int(priority) & 7])],
        "message": message.removeprefix(" ").removeprefix("\ufeff"),
        "_data": data,
    }
    # A record that the message carries may have given the event its own time.
    if "{" in message and (own := Clock().read(stamp)):
        record["timestamp"] = _time(own.nanos)
    return record
