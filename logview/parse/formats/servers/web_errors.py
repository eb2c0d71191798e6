"""The error logs of nginx and Apache."""

from logview.event import Event
from logview.levels import DEBUG, FATAL
from logview.parse.fields.http import REQUEST
from logview.parse.fields.lifts import Lift, place
from logview.parse.format import Context
from logview.parse.formats.layout import DIGITS, MESSAGE, Layout
from logview.parse.patterns import lazy

_LEVELS = {"crit": FATAL, "emerg": FATAL, **{f"trace{n}": DEBUG for n in range(1, 9)}}
_LEVEL = r"(?P<level>debug|info|notice|warn|error|crit|alert|emerg|trace[1-8])"
_DETAIL = lazy(r', (client|server|request|upstream|host|referrer): (?:"([^"]*+)"|([^,]*+))')
_DETAIL_NAMES = {
    "client": "client.ip",
    "server": "server.name",
    "upstream": "upstream",
    "host": "url.domain",
    "referrer": "http.request.referrer",
}


def _read_details(event: Event, text: str, start: int, context: Context) -> None:
    """nginx ends a message with what it knows of the request."""
    for detail in _DETAIL.finditer(text.rstrip()):
        group = detail.lastindex or 0
        if detail[1] == "request":
            REQUEST.apply(event, detail[group], start + detail.start(group), context)
        elif detail[group]:
            event.attrs[_DETAIL_NAMES[detail[1]]] = detail[group]
            place(context, _DETAIL_NAMES[detail[1]], detail[group], start + detail.start(group))


_DETAILS = Lift(_read_details, dict.fromkeys((*_DETAIL_NAMES.values(), *REQUEST.sets), ", "))

NGINX = Layout(
    "nginx-error",
    [
        (r"(?P<time>\d{4}/\d\d/\d\d \d\d:\d\d:\d\d) ", "a time such as 2024/03/15 12:34:56"),
        (rf"\[{_LEVEL}\] ", "a level in brackets"),
        (r"(?P<pid>\d++)#(?P<tid>\d++): ", "a process and thread such as 31#31:"),
        (r"(?:\*(?P<connection>\d++) )?", "a connection number"),
        MESSAGE,
    ],
    "2024/03/15 12:34:56 [error] 31#31: *5 upstream timed out, client: 203.0.113.9, server: shop",
    starts=DIGITS,
    attrs={"connection": "nginx.connection"},
    levels=_LEVELS,
    lifts=[("message", _DETAILS)],
)

APACHE = Layout(
    "apache-error",
    [
        (
            r"\[(?P<time>\w{3} \w{3} [ \d]\d [\d:.]{8,18} \d{4})\] ",
            "a time such as [Fri Mar 15 12:34:56 2024]",
        ),
        (rf"\[(?:(?P<module>[\w-]*+):)?{_LEVEL}\] ?", "a level such as [core:error]"),
        (r"(?:\[pid (?P<pid>\d++)(?::tid (?P<tid>\d++))?\] ?)?", "a process id"),
        (
            r"(?:\[(?:client|remote) (?P<client>[^\]\s]{1,80}?)(?:(?<!:):(?P<port>\d{1,5}))?\] ?)?",
            "a client",
        ),
        MESSAGE,
    ],
    "[Fri Mar 15 12:34:56.789012 2024] [proxy:error] [pid 77] [client 203.0.113.9:5120] no route",
    starts="[",
    attrs={"module": "apache.module", "client": "client.ip", "port": "client.port"},
    levels=_LEVELS,
)
