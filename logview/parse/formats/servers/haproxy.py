"""HAProxy's HTTP and TCP logs. They usually come inside a syslog line."""

from logview.parse.fields import http, lifts
from logview.parse.formats.layout import DIGITS, Layout

HAPROXY = Layout(
    "haproxy",
    [
        (r"(?P<client>[\da-fA-F:.]{2,45}|unix):(?P<port>\d{1,5}) ", "a client address and port"),
        (r"\[(?P<time>\d[^\]]{10,40})\] ", "a time such as [15/Mar/2024:12:34:56.789]"),
        (r"(?=(?P<message>.*))(?P<frontend>\S++) ", "a frontend"),
        (r"(?P<backend>[^\s/]++)/(?P<server>\S++) ", "a backend/server"),
        (r"(?P<timers>(?:-?\d++/){2,4}\+?(?P<total>-?\d{1,15})) ", "timers such as 0/0/1/9/10"),
        # The status is -1 where the session ended before any response.
        (r"(?:(?:-1|(?P<status>\d{3})) )?\+?(?P<bytes>\d++) ", "a status and a size"),
        (r"(?:\S++ \S++ (?=\S{4} ))?(?P<state>[A-Za-z-]{2,4}) ", "a termination state"),
        (r"[\d/+]++ [\d/]++", "connection and queue counts"),
        (r'(?: \{[^}]*+\}){0,2}(?: "(?P<request>[^"]*+))?', "a request line in quotes"),
    ],
    "203.0.113.9:5120 [15/Mar/2024:12:34:56.789] www app/web1 0/0/1/9/10 200 612 - - ---- "
    '3/3/0/1/0 0/0 "GET / HTTP/1.1"',
    starts=DIGITS + "abcdef:u",
    free_text=False,
    attrs={
        "client": "client.ip",
        "port": "client.port",
        "bytes": "http.response.bytes",
        "state": "haproxy.termination_state",
        **{name: f"haproxy.{name}" for name in ("frontend", "backend", "server", "timers")},
    },
    lifts=[
        ("total", lifts.attr("duration_ms", int)),
        ("request", lifts.MESSAGE),
        ("request", http.REQUEST),
        ("status", http.RESPONSE),
    ],
)
