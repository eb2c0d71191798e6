"""The request logs of application servers: uWSGI's and Gin's."""

from logview.event import WARNINGS, Event
from logview.parse.fields import http, lifts
from logview.parse.fields.coerce import set_duration
from logview.parse.fields.lifts import ALWAYS, Lift
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.layout import Layout


def _millis(took: str) -> float:
    count, unit = took.split()
    return int(count) / (1000 if unit == "micros" else 1)


def _read_duration(event: Event, text: str, start: int, context: Context) -> None:
    lifts.attr("duration").apply(event, text, start, context)
    if "duration" in event.attrs:
        set_duration(event, "duration", context)


def _read_request(event: Event, text: str, start: int, context: Context) -> None:
    method, target = text.split(None, 1)
    event.message = f"{method} {target[1:-1]}"
    note(context, "message", "the method and the path")
    http.read_request(event, event.message, context)


_DURATION = Lift(_read_duration, dict.fromkeys(("duration", "duration_ms", WARNINGS), ALWAYS))

UWSGI = Layout(
    "uwsgi",
    [
        (r"\[pid: (?P<pid>\d++)\|[^\]]{1,80}+\] ", "[pid: and the request's numbers"),
        (r"(?P<client>\S*+) \((?P<user>[^)]*+)\) \{[^}]{1,80}+\} ", "a client, a user and a size"),
        (r"\[(?P<time>[^\]]{1,40}+)\] ", "a time such as [Fri Mar 15 12:34:56 2024]"),
        (r"(?P<message>\S++ \S++) => ", "a method, a path and =>"),
        (r"generated (?P<bytes>\d++) bytes in ", "a size"),
        (r"(?P<took>\d{1,15} (?:msecs|micros)) ", "a duration"),
        (r"(?:via \S++ )?\(\S*+ (?P<status>\d{1,3})\)", "a protocol and a status"),
    ],
    "[pid: 811|app: 0|req: 3/9] 203.0.113.9 () {34 vars in 600 bytes} [Fri Mar 15 12:34:56 2024] "
    "GET /cart => generated 612 bytes in 31 msecs (HTTP/1.1 404)",
    starts="[",
    free_text=False,
    attrs={"client": "client.ip", "user": "user.name", "bytes": "http.response.bytes"},
    lifts=(("took", lifts.attr("duration_ms", _millis)), *http.ACCESS),
)

GIN = Layout(
    "gin",
    [
        (r"\[GIN\] (?P<time>[\d/]{10} - [\d:]{8}) \| ", "[GIN] and a time"),
        (r"(?P<status>\d{3}) \| ++(?P<took>\S++) \| ", "a status and a duration"),
        (r" *+(?P<client>[^\s|]*+) ?\| ", "a client address"),
        (r'(?P<request>[A-Z]++ ++".*") *+$', "a method and a path in quotes"),
    ],
    '[GIN] 2024/03/15 - 12:34:56 | 502 |  4.1ms |  203.0.113.9 | GET  "/cart"',
    starts="[",
    free_text=False,
    attrs={"client": "client.ip"},
    lifts=(
        ("status", http.RESPONSE),
        (
            "took",
            _DURATION,
        ),
        ("request", Lift(_read_request, {"message": ALWAYS, **http.REQUEST.sets})),
    ),
)
