"""The request logs of application servers: uWSGI's and Gin's."""

import re

from logview.event import Event
from logview.parse.fields.coerce import coerce
from logview.parse.fields.http import STATUS, read_access
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.layout import Layout

_ATTRS = {"client": "client.ip", "status": STATUS}


def _finish(event: Event, match: re.Match[str], context: Context) -> None:
    coerce(event, context)
    read_access(event, context, match.start("message"))


def _finish_gin(event: Event, match: re.Match[str], context: Context) -> None:
    event.message = f"{match['method']} {match['target']}"
    note(context, "message", "the method and the path")
    coerce(event, context)
    read_access(event, context)


UWSGI = Layout(
    "uwsgi",
    [
        (r"\[pid: (?P<pid>\d++)\|[^\]]{1,80}+\] ", "[pid: and the request's numbers"),
        (r"(?P<client>\S*+) \((?P<user>[^)]*+)\) \{[^}]{1,80}+\} ", "a client, a user and a size"),
        (r"\[(?P<time>[^\]]{1,40}+)\] ", "a time such as [Fri Mar 15 12:34:56 2024]"),
        (r"(?P<message>\S++ \S++) => ", "a method, a path and =>"),
        (r"generated (?P<bytes>\d++) bytes in (?P<took>\d++) msecs ", "a size and a duration"),
        (r"(?:via \S++ )?\(\S*+ (?P<status>\d{1,3})\)", "a protocol and a status"),
    ],
    "[pid: 811|app: 0|req: 3/9] 203.0.113.9 () {34 vars in 600 bytes} [Fri Mar 15 12:34:56 2024] "
    "GET /cart => generated 612 bytes in 31 msecs (HTTP/1.1 404)",
    starts="[",
    free_text=False,
    attrs={**_ATTRS, "user": "user.name", "bytes": "http.response.bytes", "took": "duration_ms"},
    finish=_finish,
)

GIN = Layout(
    "gin",
    [
        (r"\[GIN\] (?P<time>[\d/]{10} - [\d:]{8}) \| ", "[GIN] and a time"),
        (r"(?P<status>\d{3}) \| ++(?P<took>\S++) \| ", "a status and a duration"),
        (r" *+(?P<client>[^\s|]*+) ?\| ", "a client address"),
        (r'(?P<method>[A-Z]++) ++"(?P<target>.*)" *+$', "a method and a path in quotes"),
    ],
    '[GIN] 2024/03/15 - 12:34:56 | 502 |  4.1ms |  203.0.113.9 | GET  "/cart"',
    starts="[",
    free_text=False,
    attrs={**_ATTRS, "took": "duration"},
    finish=_finish_gin,
)
