"""Access logs of nginx, Apache and their kin: the common and combined layouts, and variants."""

import re

from logview.event import WARNINGS, Event
from logview.parse.fields import http, lifts
from logview.parse.fields.coerce import set_duration
from logview.parse.fields.exchange import EXCHANGE, find_exchange
from logview.parse.fields.lifts import ALWAYS, Lift
from logview.parse.fields.pairs import PAIRS, QUOTED
from logview.parse.fields.setters import note, warn_of_break
from logview.parse.format import Context
from logview.parse.formats.layout import Layout
from logview.parse.patterns import lazy

FORWARDED = "http.request.forwarded_for"
_ADDRESS = r"(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-fA-F]{0,4}:[\da-fA-F]{0,4}:[\da-fA-F:.%]*+|unix:)"
_FORWARDED = lazy(rf' "({_ADDRESS}(?>(?:, ?{_ADDRESS})*))"')
_REQUEST_TIME = lazy(r'[ "](?:rt=|request_time=)?(\d++\.\d{3,6}|\d++ms)(?![^ "])')
_ATTRS = {"client": "client.ip", "bytes": "http.response.bytes"}
_RESEMBLES = rf"{_ADDRESS} |[^\[]{{0,400}}(?: - - |\[\d\d?/\w{{3}}/)"
_RESPONSE = [
    (r"(?P<status>\S+)", "a status code"),
    (r"(?: (?P<bytes>\S+))?", "a size in bytes"),
    (rf'(?: "(?P<referrer>{QUOTED})"(?: "(?P<agent>{QUOTED})")?)?', "a referrer and an agent"),
    (r"(?P<extras>.*)", "anything"),
]
_REQUEST = (rf'"(?P<message>{QUOTED})" ', "a request line in quotes")
_A_TIME = "a time such as [15/Mar/2024:12:34:56 +0000]"
_LEAD = (r"(?P<lead>[^\[]{1,400}+)(?<= )", "a client address")
_LOCAL_TIME = r"\d\d?/\w{3}/\d{4}[^\]]{0,30}"


def _read_extras(event: Event, text: str, start: int, context: Context) -> None:
    """What servers are commonly set to add at the end."""
    if text.count('"') % 2 and "\\" not in text:
        warn_of_break(event, context, "cut short", start + len(text), "a closing quote")
    if forwarded := _FORWARDED.match(text):
        event.attrs[FORWARDED] = forwarded[1]
    PAIRS.apply(event, text, start, context)
    if took := _REQUEST_TIME.search(text):
        event.attrs["request_time"] = took[1] if took[1].endswith("ms") else float(took[1][:30])
        note(context, "request_time", "the time after the response")
        lifts.place(context, "request_time", took[1], start + took.start(1))
        set_duration(event, "request_time", context)


def _read_lead(event: Event, text: str, start: int, context: Context) -> None:
    """A virtual host and a list of addresses may come before the identity and the user."""
    words = text.replace('"', "").replace(", ", ",").split()
    if len(words) > 2:
        # A name may have spaces, which shows only where the identity before it is a dash.
        dashes = [index for index, word in enumerate(words) if word == "-"]
        identity = dashes[0] if len(dashes) == 1 and 0 < dashes[0] < len(words) - 2 else -2
        words, user = words[:identity], " ".join(words[identity + 1 :])
        if user != "-":
            event.attrs["user.name"] = http.unescaped(user)
    if len(words) > 1 and "," not in words[0] and words[1] != "-":
        event.attrs["url.domain"] = words.pop(0)
        note(context, "url.domain", "the virtual host")
    addresses = [each for word in words for each in word.split(",") if each not in ("", "-")]
    if addresses:
        event.attrs["client.ip"] = addresses[0]
    if len(addresses) > 1:
        event.attrs[FORWARDED] = ", ".join(addresses)
        note(context, "client.ip", "the first of the forwarded addresses")


_OF_THE_LEAD = ("user.name", "url.domain", "client.ip", FORWARDED)
_LIFTS = (
    ("lead", Lift(_read_lead, dict.fromkeys(_OF_THE_LEAD, ALWAYS))),
    ("user", lifts.attr("user.name", http.unescaped)),
    ("referrer", lifts.attr("http.request.referrer", http.unescaped)),
    ("agent", lifts.attr("user_agent.original", http.unescaped)),
    *http.ACCESS,
    (
        "extras",
        Lift(
            _read_extras,
            {
                **PAIRS.sets,
                **dict.fromkeys((FORWARDED, "request_time", "duration_ms"), ALWAYS),
                WARNINGS: '["=]',
            },
        ),
    ),
)


def _finish_broken(event: Event, match: re.Match[str], context: Context) -> None:
    _read_lead(event, match["lead"], 0, context)
    rest = match.string[match.start("message") :]
    if not match["opened"] and not rest.count('"') % 2 and http.STATUS in find_exchange(rest):
        for lift in (lifts.MESSAGE, EXCHANGE):  # not broken, but in the server's own order
            lift.apply(event, rest, match.start("message"), context)
        return
    if match["opened"]:
        http.read_request(event, event.message.rstrip(), context, match.start("message"))
    if event.message and not match["opened"]:
        warn_of_break(event, context, "no quote", match.start("message"), _REQUEST[1])
    else:
        expected = "a status code" if match["closed"] else "the rest of the line"
        warn_of_break(event, context, "cut short", len(match[0].rstrip()), expected)


ACCESS = Layout(
    "access",
    [
        (r"(?P<client>\S++) ", "a client address"),
        (r"\S++ (?P<user>\S++) ", "an identity and a user, or - -"),
        (r"\[(?P<time>\d[^\]]{10,40})\] ++", _A_TIME),
        _REQUEST,
        *_RESPONSE,
    ],
    '203.0.113.9 - ann [15/Mar/2024:12:34:56 +0000] "GET /pay?id=7 HTTP/1.1" 503 612 "-" "curl"',
    free_text=False,
    resembles=_RESEMBLES,
    attrs=_ATTRS,
    lifts=_LIFTS,
)

# Anything may stand before the time, if that is spelt as access logs spell it, or follows - -.
VARIANT = Layout(
    "access",
    [
        _LEAD,
        (rf"\[(?P<time>{_LOCAL_TIME}|(?<= - - \[)[^\]]{{1,40}})\] ++", _A_TIME),
        _REQUEST,
        *_RESPONSE,
    ],
    'shop.example:443 203.0.113.9 - - [15/Mar/2024:12:34:56 +0000] "GET / HTTP/2.0" 200 5 0.012',
    free_text=False,
    resembles=_RESEMBLES,
    attrs=_ATTRS,
    lifts=_LIFTS,
    signs=('] "', "]  "),
)

BROKEN = Layout(
    "access",
    [
        _LEAD,
        (rf'(?:(?<= - - )|(?=\[{_LOCAL_TIME}\] "))', "an identity and a user, or - -"),
        (rf"\[(?:(?P<time>{_LOCAL_TIME})\] ?|\d[^\]]{{0,30}}$)", _A_TIME),
        (rf'(?P<opened>")?(?P<message>{QUOTED})(?P<closed>")?', _REQUEST[1]),
    ],
    '203.0.113.9 - - [15/Mar/2024:12:34:56 +0000] "GET /pay',
    free_text=False,
    resembles=_RESEMBLES,
    finish=_finish_broken,
    signs=('] "', " - - ["),
)
