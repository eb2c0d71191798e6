"""Syslog: RFC 3164 as files have it, RFC 5424, and what rsyslog and journalctl make of them."""

from typing import Any

from logview import levels
from logview.event import WARNINGS, Event
from logview.parse import jsontext
from logview.parse.fields import lifts
from logview.parse.fields.coerce import coerce
from logview.parse.fields.lifts import ALWAYS, ANY_ATTR, Lift
from logview.parse.fields.setters import warn
from logview.parse.format import Context
from logview.parse.formats.layout import DIGITS, Layout
from logview.parse.patterns import lazy
from logview.parse.times.months import MONTH
from logview.parse.times.zones import ANY_ZONE
from logview.parse.wrappers.wrapper import HEADER, Escapes, TextWrapper

SEVERITIES = {str(priority): levels.SYSLOG[priority & 7] for priority in range(1000)}
_NAME, _VALUE = r'[^\s\]="]++', r'(?>(?:[^"\\]|\\.)*)'
_ELEMENT = lazy(rf'\[({_NAME})((?>(?: +{_NAME}="{_VALUE}")*)) *\]')
_ELEMENTS = rf'(?>(?:\[{_NAME}(?>(?: +{_NAME}="{_VALUE}")*) *\])*)'
_PARAMETER = lazy(rf' ({_NAME})="({_VALUE})"')
_CONTROL = lazy(r"#0(1[125]|33(?=\[))")
_SURELY_ESCAPED = lazy(r"#033\[|#01[12](?:[A-Za-z#]|  )|[^\s(]#01[12](?:\s|$)")
_ESCAPE = lazy(r'\\(["\\\]])')


def structured_data(text: str) -> tuple[list[tuple[str, dict[str, Any]]], int]:
    """The elements at the start of `text`, as IDs with parameters, and where they end.

    A parameter that an element repeats has the list of its values.
    """
    elements, end = [], 0
    while element := _ELEMENT.match(text, end):
        values: dict[str, list[str]] = {}
        for key, value in _PARAMETER.findall(element[2]):
            values.setdefault(key, []).append(_ESCAPE.sub(r"\1", value))
        parameters = {key: each if each[1:] else each[0] for key, each in values.items()}
        elements.append((element[1], parameters))
        end = element.end()
    return elements, end


def _read_structured_data(event: Event, text: str, start: int, context: Context) -> None:
    for identifier, parameters in structured_data(text)[0]:
        for key, value in parameters.items():
            name = f"syslog.sd.{key}"
            if name in event.attrs:
                name = f"syslog.sd.{identifier.partition('@')[0]}.{key}"
            jsontext.put(event.attrs, name, value)
    coerce(event, context)


def _warn_of_broken_data(event: Event, text: str, start: int, context: Context) -> None:
    warning = f"rfc5424: broken structured data at column {start + 1}"
    warn(event, context, warning, at=(start, start + 1), expected='[id key="value"]')


def _read_process(event: Event, text: str, start: int, context: Context) -> None:
    """Syslog allows any name for a process, such as `web.3`."""
    if text != "-":
        lifts.place(context, "process.pid", text, start)
        is_number = text.isascii() and text.isdigit() and len(text) < 20
        event.attrs["process.pid"] = int(text) if is_number else text


_LIFTS = (
    ("data", Lift(_read_structured_data, {ANY_ATTR: ALWAYS, WARNINGS: "="})),
    ("process", Lift(_read_process, {"process.pid": ALWAYS})),  # after the data, which coerces
    ("broken", Lift(_warn_of_broken_data, {WARNINGS: ALWAYS})),
)


def _unescaped(message: str) -> str:
    """rsyslog writes a control character as # and three octal digits."""
    if not _SURELY_ESCAPED.search(message):  # as opposed to "order #012"
        return message
    return _CONTROL.sub(lambda escape: chr(int(escape[1], 8)), message)


def wrapper_of(header: Layout) -> TextWrapper:
    return TextWrapper(header, HEADER, ("host", "service", "process"), Escapes("#0", _unescaped))


PRIORITY = r"<(?P<level>0|[1-9]\d{0,2})>"
ISO_TIME = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d++)?"
NOT_A_HOST = (
    r"(?![\[{|%-]|(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL|INF|WRN|ERR|DBG|Exception)[ :])"
)
_ANY_PRIORITY = (rf"(?:{PRIORITY} ?)?", "a priority such as <34>")
_FACILITY = "(?:kern|user|mail|daemon|auth|authpriv|syslog|lpr|news|uucp|cron|ftp|local[0-7])"
_SEVERITY_WORD = "emerg|panic|alert|crit|err|error|warn|warning|notice|info|debug"
# BusyBox and the BSDs spell the priority out after the host, and F5 only its severity.
_SEVERITY = (
    rf"(?:(?=<?[a-z0-9]++[. ])(?:<?(?P<facility>{_FACILITY})\."
    r"|(?=[a-z]++ [\w./-]++(?:\[\d++\])?: ))"
    rf"(?P<severity>{_SEVERITY_WORD})>? ++)?"
)
_SEVERITY_LIFT = ("severity", lifts.level(dict.fromkeys(("emerg", "panic", "crit"), levels.FATAL)))
_LEVEL = r"(?i:trace|debug|info|notice|warn|warning|err|error|crit|critical|fatal)"
# Dovecot puts the user, the process and the session after its name: imap(ann)<81><Zq3>:
_SESSION = r"\((?P<user>[^\s()]*+)\)<(?P<pid>\d++)><(?P<session>[^\s>]*+)>"
_TAG = (
    rf"(?:(?=[a-z][a-z-]*+\[)|(?![%{{ \t:\[]|\d++[\[:]|{_LEVEL}:|$))"
    r"(?P<service>[^ \t:\[(]*+(?:(?=\([^\s()]*+\)<\d++><)(?<=\w)|[^ \t:\[]*+))"
    rf"(?:\[(?P<process>[^\] \t]*+)\]:?|(?:{_SESSION})?:)(?: |$|(?<=\])(?=\())"
)
# A look at the usual case spares it the tests for the others.
_ZONE = rf"(?>(?= [a-z])|{ANY_ZONE})"
_USUAL_HOST = r"(?=[a-z][a-z0-9-]*+ )"
# Programs use syslog's stamp in their own layouts, which go on with a level or a bracket or a tab.
_OWN_LAYOUT = rf"(?>[(>]|<(?![a-z\d]++\.)|\w++\t|(?=[DIWENFCTdiwenfct][A-Za-z]++[ /]){_LEVEL}[ /])"
# rsyslog leaves a local message the space that followed its tag, which is no indent.
_GAP = r" ?(?: (?=\S))?"
_ATTRS = {"facility": "syslog.facility", "user": "user.name", "session": "session.id"}

RFC3164 = wrapper_of(
    Layout(
        "rfc3164",
        [
            _ANY_PRIORITY,
            (
                rf"(?P<time>{MONTH} [ \d]?\d (?:\d{{4}} )?\d\d:\d\d:\d\d(?:\.\d+)?"
                rf"{_ZONE}(?>(?: 20\d\d)?)):? ",
                "a time such as Mar 15 12:34:56",
            ),
            (
                rf"(?!{_OWN_LAYOUT})(?:(?=---)|(?:{_USUAL_HOST}|(?![AP]M ){NOT_A_HOST})"
                rf"(?:(?:{_USUAL_HOST}|(?!{_FACILITY}\.(?:{_SEVERITY_WORD}) ))"
                r"(?P<host>[^ \t\[]++)(?<!:)(?: +|$))?)",
                "a host name",
            ),
            (rf"{_SEVERITY}(?:{_TAG})?", "a program name"),
        ],
        "<34>Mar 15 12:34:56 web1 sshd[4721]: session opened",
        starts="<JFMASOND",
        attrs=_ATTRS,
        levels=SEVERITIES,
        lifts=(*_LIFTS, _SEVERITY_LIFT),
    )
)

# Many programs start with such a stamp too, so here the host and the program must both be there.
RSYSLOG = wrapper_of(
    Layout(
        "rsyslog",
        [
            _ANY_PRIORITY,
            (
                rf"(?P<time>{ISO_TIME}{_ZONE}|\w{{3}} [\d-]{{10}} [\d:]{{8}} \S++"
                r"|\d{10}\.\d{6}) ",
                "a time such as 2024-03-15T12:34:56.789012+01:00",
            ),
            (
                r"(?(level)|(?:(?<!Z )(?![A-Z][a-z]++ )|(?=\S++ [^\s\[]++\[\d)))"
                rf"(?i:{NOT_A_HOST})"
                r"(?![\d.]++m?s |(?-i:[A-Z]*(?:DEBUG|INFO)) )(?P<host>\w[\w.:-]*+)(?<!:) ",
                "a host name",
            ),
            (
                rf"{_SEVERITY}(?!(?:[A-Z]{{4,8}}|to|for|from|on|in|with|is|failed|error):){_TAG}",
                "a program name and a colon",
            ),
        ],
        "2024-03-15T12:34:56.789012+01:00 web1 sshd[4721]: session opened",
        starts=f"<{DIGITS}MTWFS",
        attrs=_ATTRS,
        levels=SEVERITIES,
        lifts=(*_LIFTS, _SEVERITY_LIFT),
    )
)

RFC5424 = wrapper_of(
    Layout(
        "rfc5424",
        [
            (PRIORITY, "a priority such as <165>"),
            (r"\d{1,3} ", "the version, 1"),
            (r"(?!\d{10}\.\d{9} )(?P<time>\S+) ", "a time"),
            (r"(?P<host>\S+) ", "a host name"),
            (r"(?P<service>\S+) ", "an application name"),
            (r"(?P<process>\S+) ", "a process id"),
            (r"(?P<msgid>\S+)(?: |$)", "a message id"),
            (
                rf"(?:-(?= |$)|(?P<data>{_ELEMENTS})(?=(?P<broken>\[)?)){_GAP}\ufeff?",
                "structured data",
            ),
        ],
        '<164>1 2024-03-15T12:34:56.003Z db2 pool 88 ID47 [meta@1 zone="a"] nearly full',
        starts="<",
        attrs={"msgid": "syslog.msgid"},
        levels=SEVERITIES,
        lifts=_LIFTS,
    )
)
