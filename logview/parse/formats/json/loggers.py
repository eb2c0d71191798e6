"""The JSON of well-known logging libraries."""

import re

from logview.event import STACK_TRACE, Event
from logview.levels import DEBUG, ERROR, INFO, WARN
from logview.parse.fields.http import STATUS
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect, Members, Record
from logview.parse.patterns import lazy

_PROCESS = {"pid": "process.pid", "hostname": "host.name"}
_NODE_NAMES = {**_PROCESS, "res.statusCode": STATUS, "err.stack": STACK_TRACE}
_HOLE = lazy(r"\{\{|\}\}|\{[@$]?(\w++)(?:,-?\d++)?(:[^{}]*+)?\}")
_LONGEST_RENDERED = 100_000
_SLOG_LEVELS = {
    level.upper() + offset: level
    for level in (DEBUG, INFO, WARN, ERROR)
    for offset in ("", "+1", "+2", "+3", "+4", "-4")
}


def _has_numeric_level(record: Members) -> bool:
    return type(record["level"]) is int


BUNYAN = Dialect(
    "bunyan",
    '{"name":"shop","hostname":"web1","pid":7,"level":40,"msg":"slow",'
    '"time":"2024-03-15T12:34:56.789Z","v":0}',
    signature="a JSON object with a numeric level, pid, hostname, name and v",
    has_keys=lambda keys: {"level", "pid", "hostname", "name", "v"} <= keys,
    has_values=_has_numeric_level,
    service=("service", "name"),
    rename=_NODE_NAMES,
    levels={20: DEBUG},
)

PINO = Dialect(
    "pino",
    '{"level":30,"time":1710506096789,"pid":7,"hostname":"web1","msg":"listening"}',
    signature="a JSON object with a numeric level, pid and hostname",
    has_keys=lambda keys: {"level", "pid", "hostname"} <= keys,
    has_values=_has_numeric_level,
    service=("service", "service.name", "app", "name"),
    rename=_NODE_NAMES,
    levels={20: DEBUG},
)


ZAP = Dialect(
    "zap",
    '{"level":"error","ts":1710506096.789,"caller":"cart/pay.go:31","msg":"declined"}',
    signature="a JSON object with level, ts, msg and caller",
    has_keys=lambda keys: {"level", "ts", "msg", "caller"} <= keys,
    rename={"stacktrace": STACK_TRACE},
)

SLOG = Dialect(
    "slog",
    '{"time":"2024-03-15T12:34:56.789Z","level":"WARN","msg":"slow","tries":3}',
    signature="a JSON object that starts with time, a level in capitals, and msg or source",
    has_keys=lambda keys: [*keys][:3] in (["time", "level", "msg"], ["time", "level", "source"]),
    has_values=lambda record: type(level := record["level"]) is str and level in _SLOG_LEVELS,
    rename={
        "source.file": "code.filepath",
        "source.line": "code.lineno",
        "source.function": "code.function",
    },
    levels=_SLOG_LEVELS,
)

STRUCTLOG = Dialect(
    "structlog",
    '{"event":"paid","level":"info","timestamp":"2024-03-15T12:34:56.789012Z","order":7}',
    signature="a JSON object with event and level, and no message",
    has_keys=lambda keys: (
        {"event", "level"} <= keys and keys.isdisjoint(("message", "msg", "text", "body"))
    ),
    has_values=lambda record: type(record["event"]) is str,
    message=("event",),
    rename={"exception": STACK_TRACE},
)


def _fill_in_template(event: Event, context: Context) -> None:
    template = event.attrs.get("@mt")
    if type(template) is str and not event.message:
        event.message = _render(template, event.attrs)
        note(context, "message", "the template, filled in", "@mt")


def _render(template: str, attrs: Record) -> str:
    """Holes that name a format take their text from `@r`, in order."""
    formatted = iter(attrs["@r"] if type(attrs.get("@r")) is list else ())
    objects: dict[str, Record] = {}
    for key, value in attrs.items():
        name, dot, member = key.partition(".")
        if dot:
            objects.setdefault(name, {})[member] = value
    room = _LONGEST_RENDERED

    def fill(hole: re.Match[str]) -> str:
        nonlocal room
        if hole[1] is None:
            return hole[0][0]
        if room < 0:
            return hole[0]
        value = attrs.get(hole[1], objects.get(hole[1], hole[0]))
        text = str(next(formatted, value) if hole[2] else value)
        room -= len(text)
        return text

    return _HOLE.sub(fill, template)


SERILOG = Dialect(
    "serilog",
    '{"@t":"2024-03-15T12:34:56.789Z","@mt":"Order {Id} is late","@l":"Warning","Id":7}',
    signature="a JSON object with @t, and @m or @mt",
    has_keys=lambda keys: "@t" in keys and ("@m" in keys or "@mt" in keys),
    time=("@t",),
    level=("@l",),
    message=("@m",),
    service=("Application", "SourceContext"),
    rename={"@x": STACK_TRACE, "@tr": "trace.id", "@sp": "span.id"},
    levels={"Verbose": DEBUG},
    default_level=INFO,
    finish=_fill_in_template,
    sets=("message",),
)

MONOLOG = Dialect(
    "monolog",
    '{"message":"slow","level":300,"level_name":"WARNING","channel":"shop",'
    '"datetime":"2024-03-15T12:34:56.789012+00:00"}',
    signature="a JSON object with level, level_name and channel",
    has_keys=lambda keys: {"level", "level_name", "channel"} <= keys,
    level=("level_name",),
    service=("channel",),
)

LOGURU = Dialect(
    "loguru",
    '{"text":"slow\\n","record":{"level":{"name":"WARNING","no":30},"message":"slow",'
    '"name":"shop","time":{"timestamp":1710506096.789}}}',
    signature="a JSON object with only text and record",
    has_keys=lambda keys: keys == {"text", "record"},
    time=("record.time.timestamp",),
    level=("record.level.name",),
    message=("record.message",),
    service=("record.name",),
    keep=("record.time.timestamp", "record.level.name", "record.message", "record.name"),
)
