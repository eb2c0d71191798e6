"""Access logs whose status stands before the request: Squid's and AWS load balancers'."""

from logview.parse.fields import http, lifts
from logview.parse.fields.pairs import QUOTED
from logview.parse.formats.layout import Layout

_ATTRS = {"client": "client.ip", "bytes": "http.response.bytes"}

SQUID = Layout(
    "squid",
    [
        (r"(?P<time>\d{10}(?:\.\d{3,6})?) ++", "a time such as 1710506096.789"),
        (r"(?P<elapsed>\d{1,15}) (?P<client>\S++) ", "milliseconds and a client address"),
        (r"(?P<result>[A-Z_]++)/(?:000|(?P<status>\d{3})) ", "a result such as TCP_MISS/200"),
        (r"(?P<bytes>\d++) (?P<message>\S++ \S++)", "a size, a method and a URL"),
        (r"(?: (?P<user>\S++) (?P<peer>\S++))?", "a user and a peer"),
    ],
    "1710506096.789     31 203.0.113.9 TCP_MISS/404 612 GET http://shop.example/ - HIER_NONE/- -",
    starts="1",
    free_text=False,
    attrs={**_ATTRS, "result": "squid.result", "user": "user.name", "peer": "squid.peer"},
    lifts=(("elapsed", lifts.attr("duration_ms", int)), *http.ACCESS),
)

LOAD_BALANCER = Layout(
    "elb",
    [
        (r"(?:(?:https?|h2|grpcs|wss?) )?(?P<time>[\d-]{10}T[\d:.]++Z) ", "a type and a time"),
        (r"(?P<service>\S++) ", "the balancer's name"),
        (r"(?P<client>\S{2,45}):(?P<port>\d++) (?P<target>\S++) ", "a client and a target"),
        (r"(?:-?[\d.]++ ){3}", "three times in seconds"),
        (r"(?P<status>\d{3}|-) \S++ \d++ (?P<bytes>\d++) ", "two statuses and two sizes"),
        (rf'"(?P<message>{QUOTED})"(?: "(?P<agent>{QUOTED})")?', "a request line in quotes"),
    ],
    "h2 2024-03-15T12:34:56.789012Z app/shop/1f 203.0.113.9:5120 10.0.0.5:80 0.001 0.02 0.0 "
    '502 - 34 612 "GET https://shop.example:443/ HTTP/2.0" "curl"',
    starts="hgw2",
    free_text=False,
    attrs={**_ATTRS, "port": "client.port", "target": "upstream", "agent": "user_agent.original"},
    lifts=http.ACCESS,
)
