"""Syslog: RFC 3164 as files have it, RFC 5424, and what rsyslog and journalctl make of them."""

import re

from logview import levels
from logview.event import Event
from logview.parse.fields.coerce import coerce
from logview.parse.fields.http import lift_exchange
from logview.parse.fields.setters import absorb, note, warn
from logview.parse.format import Context
from logview.parse.formats.layout import DIGITS, Layout, lift_embedded_json
from logview.parse.patterns import lazy
from logview.parse.times.stamps import MONTH

SEVERITIES = {str(priority): levels.SYSLOG[priority & 7] for priority in range(1000)}
_ELEMENT = lazy(r'\[([^\s\]="]+)((?>(?: +[^\s\]="]+="(?>(?:[^"\\]|\\.)*)")*)) *\]')
_PARAMETER = lazy(r' ([^\s\]="]+)="((?>(?:[^"\\]|\\.)*))"')
_ESCAPE = lazy(r'\\(["\\\]])')


# Marks a message that may be a record of its own, so that the rest are spared a second detection.
RECORD_START = (
    r"[\[<][A-Za-z]|[A-Z]{4,8}[: ]|[IWEF]\d{4} |[%*:](?:[A-Z]| %)|CEF:"
    r"|(?:error|warning|fatal|panic|Error|Warning|Fatal|Panic|Info|Debug): "
    r"|(?:time|ts|t|date|level|lvl|logger|at)=|\[?[\d:][\w:./-]{1,50}+[ ,][-\[\d]|\d{4}-\d\d-\d\dT"
)
_MAY_CARRY = rf"(?P<carried>(?={RECORD_START}))?"
_CARRIED = lazy(_MAY_CARRY)
_WHOLE_RECORDS = ("logfmt", "access", "haproxy", "klog", "nginx-error", "cef", "gin", "uwsgi")


def read_carried(event: Event, context: Context) -> bool:
    """Let a JSON record that is the event's message speak for the event. True if it is one."""
    inner = context.detect_inside(event.message) if event.message.startswith("{") else None
    if isinstance(inner, Event):
        absorb(event, inner)
    return isinstance(inner, Event)


def _read_carried_text(event: Event, context: Context) -> None:
    """Take what a text record adds. A time and a program's name in the header stay."""
    notes = context.notes
    before = notes and (dict(notes.rules), dict(notes.places))
    inner = context.detect_inside(event.message)
    kept = ["service"]
    if isinstance(inner, Event) and inner.time_source == "parsed" != event.time_source:
        event.timestamp, event.time_source = inner.timestamp, "parsed"
    else:
        kept.append("timestamp")
    if isinstance(inner, Event) and inner.format in _WHOLE_RECORDS:
        inner.service, inner.time_source = "" if event.service else inner.service, "observed"
        absorb(event, inner)
    else:
        kept += ["message", "process.pid", *["level"] * bool(event.level)]
        event.level = event.level or (inner.level if isinstance(inner, Event) else "")
        lift_exchange(event, context, len(notes.subject) - len(event.message) if notes else 0)
        lift_embedded_json(event, context)
    if notes and before:
        notes.restore(kept, *before)


def read_message(event: Event, match: re.Match[str], context: Context) -> None:
    """`match` is any that has tried `_MAY_CARRY` on the message."""
    if event.level:
        note(context, "level", "the priority's severity bits")
    if match["carried"] is not None:
        _read_carried_text(event, context)
    elif "{" in event.message and not read_carried(event, context):
        lift_embedded_json(event, context)


def structured_data(text: str) -> tuple[list[tuple[str, dict[str, str]]], int]:
    """The elements at the start of `text`, as IDs with parameters, and where they end."""
    elements, end = [], 0
    while element := _ELEMENT.match(text, end):
        parameters = {k: _ESCAPE.sub(r"\1", value) for k, value in _PARAMETER.findall(element[2])}
        elements.append((element[1], parameters))
        end = element.end()
    return elements, end


def _read_structured_data(event: Event, match: re.Match[str], context: Context) -> None:
    rest, start = match["rest"], match.start("rest")
    elements, end = structured_data(rest)
    for identifier, parameters in elements:
        for key, value in parameters.items():
            name = f"syslog.sd.{key}"
            if name in event.attrs:
                name = f"syslog.sd.{identifier.partition('@')[0]}.{key}"
            event.attrs[name] = value
    if elements:
        coerce(event, context)
    if rest == "-" or rest.startswith("- "):
        end = 1
    elif rest[end : end + 1] == "[":
        warning = f"rfc5424: broken structured data at column {start + end + 1}"
        warn(event, context, warning, at=(start + end, match.end()), expected='[id key="value"]')
    event.message = rest[end:].removeprefix(" ").removeprefix("\ufeff")
    note(context, "message", "", (match.end() - len(event.message), match.end()))
    read_message(event, _CARRIED.match(event.message) or match, context)


PRIORITY = r"<(?P<level>0|[1-9]\d{0,2})>"
ISO_TIME = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d++)?"
NOT_A_HOST = (
    r"(?![\[|%-]|(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL|INF|WRN|ERR|DBG|Exception)[ :])"
)
_TAG = r"(?!%)(?P<service>[^\s:\[]++)(?:\[(?P<pid>[^\]\s]*+)\]:?|:)(?: |$)"
CARRYING_MESSAGE = (rf"{_MAY_CARRY}(?P<message>.*)", "a message")

RFC3164 = Layout(
    "rfc3164",
    [
        (rf"(?:{PRIORITY} ?)?", "a priority such as <34>"),
        (
            rf"(?P<time>{MONTH} [ \d]?\d (?:\d{{4}} )?\d\d:\d\d:\d\d(?:\.\d+)?(?>(?: 20\d\d)?)):? ",
            "a time such as Mar 15 12:34:56",
        ),
        (
            rf"(?:(?=---)|(?![AP]M ){NOT_A_HOST}(?:(?P<host>[^\s\[]++)(?<!:)(?: +|$))?)",
            "a host name",
        ),
        (rf"(?:{_TAG})?", "a program name"),
        CARRYING_MESSAGE,
    ],
    "<34>Mar 15 12:34:56 web1 sshd[4721]: session opened",
    starts="<JFMASOND",
    free_text=False,
    levels=SEVERITIES,
    finish=read_message,
)

# Many programs start with such a stamp too, so here the host and the program must both be there.
RSYSLOG = Layout(
    "rsyslog",
    [
        (rf"(?:{PRIORITY} ?)?", "a priority such as <34>"),
        (
            rf"(?P<time>{ISO_TIME}(?:[+-]\d\d:?\d\d|Z)?|\w{{3}} [\d-]{{10}} [\d:]{{8}} \S++"
            r"|\d{10}\.\d{6}) ",
            "a time such as 2024-03-15T12:34:56.789012+01:00",
        ),
        (
            r"(?(level)|(?:(?<!Z )(?![A-Z][a-z]++ )|(?=\S++ [^\s\[]++\[\d)))"
            rf"(?i:{NOT_A_HOST})(?P<host>\w[\w.:-]*+)(?<!:) ",
            "a host name",
        ),
        (
            rf"(?!(?:[A-Z]{{4,8}}|to|for|from|on|in|with|is|failed|error):){_TAG}",
            "a program name and a colon",
        ),
        CARRYING_MESSAGE,
    ],
    "2024-03-15T12:34:56.789012+01:00 web1 sshd[4721]: session opened",
    starts=f"<{DIGITS}MTWFS",
    free_text=False,
    levels=SEVERITIES,
    finish=read_message,
)

RFC5424 = Layout(
    "rfc5424",
    [
        (PRIORITY, "a priority such as <165>"),
        (r"\d{1,3} ", "the version, 1"),
        (r"(?P<time>\S+) ", "a time"),
        (r"(?P<host>\S+) ", "a host name"),
        (r"(?P<service>\S+) ", "an application name"),
        (r"(?P<pid>\S+) ", "a process id"),
        (r"(?P<msgid>\S+)(?: |$)", "a message id"),
        (r"(?P<rest>.*)", "structured data"),
    ],
    '<164>1 2024-03-15T12:34:56.003Z db2 pool 88 ID47 [meta@1 zone="a"] nearly full',
    starts="<",
    free_text=False,
    attrs={"msgid": "syslog.msgid"},
    levels=SEVERITIES,
    finish=_read_structured_data,
)
