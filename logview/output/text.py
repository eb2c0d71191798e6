"""An event in words, for the table and for `-o text`. Nothing here can drive a terminal."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import islice

from logview.event import PARTIAL, STACK_TRACE, TRACE, WARNINGS, Event, rfc3339
from logview.output.event_json import finite
from logview.parse.patterns import lazy
from logview.query.fields import SHORT_NAMES, TIME_FIELDS, as_text, value_of

WARNING_MARK = "⚠"
_UNSAFE = lazy(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_UNSAFE_IN_RAW = lazy(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_LEADING = ("status", "duration", "trace", "user", "ip")
_IN_REQUEST_LINE = {"http.request.method", "url.path", "url.query", "http.version"}
_UNTELLING = {
    *(WARNINGS, PARTIAL, STACK_TRACE, "ecs.version", "metric.help", "source.host", "v"),
    *("container.id", "container.ingestion_time"),
    *("service_name", "detected_level", "loki.timestamp"),
    *("logview_source", "logview_line", "logview_repeat"),
}
_TRAILING = {"user_agent.original", "http.request.referrer", "host.name", "process.pid"}
_SHORT = {names[0]: short for short, names in SHORT_NAMES.items() if short != "host"}
_SHORT |= {"host.name": "host", "http.response.bytes": "bytes", "user_agent.original": "agent"}
_LONGEST_VALUE = 120


def _picture(control: re.Match[str]) -> str:
    code = ord(control[0])
    return " " if code == 9 else chr(0x2400 + code) if code < 32 else "\ufffd"


def visible(text: str) -> str:
    """One line, with each control character replaced by one picture of it."""
    return text if text.isprintable() else _UNSAFE.sub(_picture, text)


def visible_lines(text: str) -> str:
    """The same, keeping line ends and tabs."""
    return _UNSAFE_IN_RAW.sub(_picture, text)


def headline(event: Event) -> str:
    """The message's first line; a metric's name, tags and value."""
    if metric := event.metric:
        tags = ",".join(f'{key}="{value}"' for key, value in metric.tags.items())
        return f"{metric.name}{{{tags}}} {as_text(finite(metric.value))}".replace("{} ", " ", 1)
    return event.message.lstrip("\r\n").partition("\n")[0].rstrip()


def more_lines(event: Event) -> int:
    """How many lines of message and trace the headline leaves out."""
    trace = event.attrs.get(STACK_TRACE)
    below = trace.count("\n") + 1 if type(trace) is str and event.format != TRACE else 0
    return event.message.strip().count("\n") + below


def telling_attrs(event: Event, most: int = 40) -> list[tuple[str, str]]:
    """Names and values to show beside the message, the most telling first."""
    attrs = event.attrs
    names = [next((a for a in SHORT_NAMES[short] if a in attrs), "") for short in _LEADING]
    names += sorted(islice(attrs, most), key=_TRAILING.__contains__)
    if "duration_ms" in attrs:  # which is shown under that name
        names = [name for name in names if name != "duration"]
    own = {"service": event.service, "labels.service": event.service, "level": event.level}
    shown = []
    for name in dict.fromkeys(filter(None, names)):
        text = as_text(attrs[name])
        said = name in _IN_REQUEST_LINE or f"{name}={text}" in event.message
        if name in _UNTELLING or attrs[name] is None or (said and text in event.message):
            continue
        if text == own.get(name):
            continue
        text = text if len(text) <= _LONGEST_VALUE else text[:_LONGEST_VALUE] + "…"
        if name == "duration_ms" and type(attrs[name]) is not str:
            text += "ms"
        shown.append((_SHORT.get(name, name), f'"{text}"' if " " in text or not text else text))
    return shown


def _time(event: Event, local: bool) -> str:
    if event.time_source == "observed":
        return "-".ljust(29 if local else 24)
    if not local:
        return rfc3339(event.timestamp)[:23] + "Z"
    seconds, nanos = divmod(event.timestamp, 10**9)
    moment = datetime.fromtimestamp(seconds, UTC).replace(microsecond=nanos // 1000)
    return moment.astimezone().isoformat(timespec="milliseconds")


def text_line(event: Event, columns: Sequence[str] = (), local_time: bool = False) -> str:
    if columns:
        return visible("  ".join(_cell(event, name, local_time) for name in columns))
    level = f"{event.level.upper() or '-':5}"
    words = [_time(event, local_time), level, event.service or "-", headline(event)]
    words += (f"{name}={text}" for name, text in telling_attrs(event))
    words += (f"{WARNING_MARK} {warning}" for warning in event.warnings)
    below = event.message.strip().split("\n")[1:]
    if more_lines(event) > len(below):
        below += event.attrs[STACK_TRACE].split("\n")
    return "\n    ".join(map(visible, (" ".join(filter(None, words)), *below)))


def _cell(event: Event, name: str, local_time: bool) -> str:
    if name in TIME_FIELDS:
        return _time(event, local_time)
    value = headline(event) if name == "message" else value_of(event, name)
    return "-" if value is None else as_text(value)
