"""HAProxy's HTTP and TCP logs. They usually come inside a syslog line."""

import re

from logview.event import Event
from logview.parse.fields.http import STATUS, read_request, set_level_by_status
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.layout import DIGITS, Layout


def _finish(event: Event, match: re.Match[str], context: Context) -> None:
    event.attrs["duration_ms"] = int(match["total"])
    note(context, "duration_ms", "the last of the timers", match.span("total"))
    if event.message:
        read_request(event, event.message, context, match.start("message"))
    else:
        event.message = match.string[match.start("frontend") :]
    if event.attrs.get(STATUS) == -1:  # the session ended before any response
        del event.attrs[STATUS]
    set_level_by_status(event, context)


HAPROXY = Layout(
    "haproxy",
    [
        (r"(?P<client>[\da-fA-F:.]{2,45}):(?P<port>\d{1,5}) ", "a client address and port"),
        (r"\[(?P<time>\d[^\]]{10,40})\] ", "a time such as [15/Mar/2024:12:34:56.789]"),
        (r"(?P<frontend>\S++) ", "a frontend"),
        (r"(?P<backend>[^\s/]++)/(?P<server>\S++) ", "a backend/server"),
        (r"(?P<timers>(?:-?\d++/){2,4}\+?(?P<total>-?\d{1,15})) ", "timers such as 0/0/1/9/10"),
        (r"(?:(?P<status>-1|\d{3}) )?\+?(?P<bytes>\d++) ", "a status and a size"),
        (r"(?:\S++ \S++ (?=\S{4} ))?(?P<state>[A-Za-z-]{2,4}) ", "a termination state"),
        (r"[\d/+]++ [\d/]++", "connection and queue counts"),
        (r'(?: \{[^}]*+\}){0,2}(?: "(?P<message>[^"]*+))?', "a request line in quotes"),
    ],
    "203.0.113.9:5120 [15/Mar/2024:12:34:56.789] www app/web1 0/0/1/9/10 200 612 - - ---- "
    '3/3/0/1/0 0/0 "GET / HTTP/1.1"',
    starts=DIGITS + "abcdef:",
    free_text=False,
    attrs={
        "client": "client.ip",
        "port": "client.port",
        "status": STATUS,
        "bytes": "http.response.bytes",
        "state": "haproxy.termination_state",
        **{name: f"haproxy.{name}" for name in ("frontend", "backend", "server", "timers")},
    },
    finish=_finish,
)
