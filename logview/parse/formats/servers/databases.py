"""The text logs of PostgreSQL, MySQL, Redis and MongoDB."""

from logview.event import Event
from logview.levels import DEBUG, ERROR, FATAL, INFO, WARN
from logview.parse.fields import lifts
from logview.parse.fields.lifts import ALWAYS, Lift
from logview.parse.fields.pairs import PAIRS
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.layout import DIGITS, MESSAGE, Layout
from logview.parse.patterns import lazy
from logview.parse.times.months import MONTH

MONGODB_LEVELS = {
    "F": FATAL,
    "E": ERROR,
    "W": WARN,
    "I": INFO,
    "D": DEBUG,
    **{f"D{n}": DEBUG for n in range(1, 6)},
}
_SESSION = lazy(r"(?<![^\s:])([^\s@:]++)@([^\s:]++)")
_PROCESS = lazy(r"\[(\d{1,10})\]")
_DURATION = lazy(r"(?:\w{5}: )?duration: (\d{1,15}\.\d{1,9}) ms")
_ZONED_TIME = r"(?P<time>\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:\.\d++)? (?:[A-Z]{3,4}|[+-]\d\d++))"
POSTGRESQL_LEVELS = {"LOG": INFO, "PANIC": FATAL}
_ROW_TEXTS = {
    "user": "user.name",
    "database": "db.name",
    "client": "client.address",
    "detail": "detail",
    "hint": "hint",
    "context": "context",
    "query": "db.statement",
}


def _cell(name: str) -> str:
    """A text column of the CSV log. A statement with a line break leaves its quote open."""
    return rf'(?:"(?P<{name}>(?>(?:[^"]|"")*))"?)?'


def _undoubled(text: str) -> str:
    return text.replace('""', '"')


def _read_prefix(event: Event, text: str, start: int, context: Context) -> None:
    if session := _SESSION.search(text):
        for name, value in zip(("user.name", "db.name"), session.groups(), strict=True):
            if value != "[unknown]":
                event.attrs[name] = value
    if process := _PROCESS.search(text):
        event.attrs.setdefault("process.pid", int(process[1]))


def _read_message(event: Event, text: str, start: int, context: Context) -> None:
    event.message = _undoubled(text)


def _read_duration(event: Event, text: str, start: int, context: Context) -> None:
    if took := _DURATION.match(text):
        event.attrs["duration_ms"] = float(took[1])
        note(context, "duration_ms", "the statement's duration")
        lifts.place(context, "duration_ms", took[1], start + took.start(1))


_OF_THE_PREFIX = Lift(_read_prefix, {"user.name": "@", "db.name": "@", "process.pid": ALWAYS})
_STATEMENT_TIME = Lift(_read_duration, {"duration_ms": "duration: "})

POSTGRESQL = Layout(
    "postgresql",
    [
        (
            rf"{_ZONED_TIME}[ :]",
            "a time with a zone, such as 2024-03-15 12:34:56.789 UTC",
        ),
        (r"(?![\w.-]++\[\d++\] )(?:\[(?P<pid>\d++)(?:-\d++)?\]:? ?)?", "a process id"),
        (
            r"(?P<prefix>.{0,200}?)\b"
            r"(?:(?P<level>LOG|INFO|NOTICE|WARNING|ERROR|FATAL|PANIC|DEBUG):  "
            r"|(?=(?:DETAIL|HINT|QUERY|CONTEXT|LOCATION|STATEMENT):  ))",
            "a severity such as LOG: and two spaces",
        ),
        MESSAGE,
    ],
    "2024-03-15 12:34:56.789 UTC [512] ann@shop ERROR:  deadlock detected",
    starts=DIGITS,
    levels=POSTGRESQL_LEVELS,
    lifts=[("prefix", _OF_THE_PREFIX), ("prefix", PAIRS), ("message", _STATEMENT_TIME)],
)

POSTGRESQL_CSV = Layout(
    "postgresql-csv",
    [
        (rf"{_ZONED_TIME},", "a time with a zone, and a comma"),
        (rf"{_cell('user')},{_cell('database')},(?P<pid>\d*+),", "a user, a database and a pid"),
        (rf"{_cell('client')},[\da-f.]*+,\d*+,{_cell('tag')},", "a client and a session"),
        (r"[^,]*+,[\d/]*+,\d*+,", "the session's start and a transaction"),
        (r"(?P<level>[A-Z]++)\d?,(?P<state>\w{5}),", "a severity and a state code"),
        (_cell("message"), "a message in quotes"),
        (
            rf"(?:,{_cell('detail')},{_cell('hint')},{_cell('inner')},\d*+,"
            rf"{_cell('context')},{_cell('query')})?",
            "details",
        ),
    ],
    '2024-03-15 12:34:56.789 UTC,"ann","shop",512,"[local]",65f4.200,1,"UPDATE",'
    '2024-03-15 12:30:00 UTC,3/7,0,ERROR,40P01,"deadlock detected"',
    starts=DIGITS,
    attrs={"state": "db.sqlstate"},
    levels=POSTGRESQL_LEVELS,
    lifts=[
        *((group, lifts.attr(name, _undoubled)) for group, name in _ROW_TEXTS.items()),
        ("message", Lift(_read_message, {"message": '""'})),
        ("message", _STATEMENT_TIME),
    ],
)

MYSQL = Layout(
    "mysql",
    [
        (
            r"(?P<time>\d{4}-\d\d-\d\d[T ][ \d]\d:\d\d:\d\d\S*+|\d{6} [ \d]\d:\d\d:\d\d) ",
            "a time such as 2024-03-15T12:34:56.789012Z",
        ),
        (r"(?:(?P<tid>\d++) |(?<=^.{16}))", "a thread id"),
        (r"\[(?P<level>System|Note|Warning|ERROR|Error)\] ", "a label such as [Note]"),
        (r"(?:\[(?P<code>MY-\d++)\] \[(?P<subsystem>\w++)\] )?", "an error code"),
        MESSAGE,
    ],
    "2024-03-15T12:34:56.789012Z 8 [Warning] [MY-010055] [Server] address not resolved",
    starts=DIGITS,
    attrs={"code": "error.code", "subsystem": "mysql.subsystem"},
    levels={"System": INFO, "Note": INFO},
)

# The server writes this between entries, in old versions only when the second has changed.
MYSQL_SLOW_TIME = Layout(
    "mysql-slow",
    [(r"(?P<message># Time: (?P<time>\d[\d:.+TZ -]{12,40}))$", "# Time: and a time")],
    "# Time: 2024-03-15T12:34:56.789012Z",
    starts="#",
)

MYSQL_SLOW = Layout(
    "mysql-slow",
    [
        (r"(?=(?P<message>.*))# User@Host: ", "# User@Host:"),
        (r"(?P<user>[^\[]*+)\[[^\]]*+\] @ ", "a user such as ann[ann] @"),
        (r"(?P<domain>[^\s\[]*+) ?\[(?P<client>[^\]]*+)\]", "a host and an address in brackets"),
        (r"(?: ++Id: ++(?P<tid>\d++))?", "a connection id"),
    ],
    "# User@Host: ann[ann] @ web1 [10.0.0.5]  Id:    42",
    starts="#",
    attrs={"user": "user.name", "domain": "client.domain", "client": "client.ip"},
)

REDIS = Layout(
    "redis",
    [
        (r"(?:\[?(?P<pid>\d++)(?::(?P<role>[MSCX])|\]) )?", "a process and role such as 7:M"),
        (
            rf"(?P<time>\d\d {MONTH} (?:\d{{4}} )?\d\d:\d\d:\d\d(?:\.\d++)?) ",
            "a time such as 15 Mar 2024 12:34:56.789",
        ),
        (
            # With no process and no fraction before it, a dash only parts a stamp from its message.
            r"(?P<level>[.*#]|(?(pid)|(?<!:\d\d ))-(?! [A-Z]{4,8}\b))(?: |$)",
            "one of the marks . - * #",
        ),
        MESSAGE,
    ],
    "7:M 15 Mar 2024 12:34:56.789 * Background saving started",
    starts=DIGITS + "[",
    attrs={"role": "redis.role"},
    levels={".": DEBUG, "-": DEBUG, "*": INFO, "#": WARN},
)

MONGODB = Layout(
    "mongodb",
    [
        (r"(?P<time>\d{4}-\d\d-\d\dT\S++) ", "a time such as 2024-03-15T12:34:56.789+0000"),
        (r"(?P<level>[FEWI]|D[1-5]?) ++", "a severity letter"),
        (r"(?P<component>[A-Z_]++|-) ++", "a component"),
        (r"\[(?P<thread>[^\]]*+)\] ?", "a context in brackets"),
        MESSAGE,
    ],
    "2024-03-15T12:34:56.789+0000 W NETWORK  [conn12] socket closed early",
    starts=DIGITS,
    attrs={"component": "mongodb.component"},
    levels=MONGODB_LEVELS,
)
