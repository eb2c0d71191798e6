"""The Common Event Format of firewalls and other security devices."""

import re

from logview.event import Event
from logview.levels import ERROR, FATAL, INFO, WARN
from logview.parse.fields.coerce import coerce
from logview.parse.fields.setters import note, set_time
from logview.parse.format import Context
from logview.parse.formats.layout import Layout
from logview.parse.patterns import lazy

_CELL = r"(?>(?:[^|\\]|\\.)*)"
_KEY = lazy(r"(?<!\S)([\w.]++)=")
_ESCAPE = lazy(r"\\([\\|=nr])")
_SEVERITIES = {
    **dict.fromkeys(("0", "1", "2", "3", "Low", "Unknown"), INFO),
    **dict.fromkeys(("4", "5", "6", "Medium"), WARN),
    **dict.fromkeys(("7", "8", "High"), ERROR),
    **dict.fromkeys(("9", "10", "Very-High"), FATAL),
}
_TIMES = ("rt", "start", "end")


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda escape: {"n": "\n", "r": "\r"}.get(escape[1], escape[1]), text)


def _read_extension(event: Event, match: re.Match[str], context: Context) -> None:
    """A value may hold spaces, and runs up to the next key."""
    event.message, event.service = _unescaped(event.message), _unescaped(event.service)
    line, offset = match["extension"], match.start("extension")
    keys = list(_KEY.finditer(line))
    ends = [*(key.start() for key in keys[1:]), len(line)]
    time_key = min((key[1] for key in keys if key[1] in _TIMES), key=_TIMES.index, default=None)
    for key, end in zip(keys, ends, strict=False):
        text = line[key.end() : end].strip()
        start = offset + line.find(text, key.end())
        span = start, start + len(text)
        if key[1] == time_key and event.time_source != "parsed":
            note(context, "timestamp", "", span)
            if set_time(event, text, context):
                continue
        event.attrs[key[1]] = _unescaped(text)
        note(context, key[1], "", span)
    coerce(event, context)


CEF = Layout(
    "cef",
    [
        (r"CEF: ?\d++\|", "CEF: and a version"),
        (rf"(?P<vendor>{_CELL})\|(?P<service>{_CELL})\|", "a vendor and a product"),
        (rf"(?P<release>{_CELL})\|(?P<code>{_CELL})\|", "a version and an event's id"),
        (rf"(?P<message>{_CELL})\|(?P<level>[\w-]*+)(?:\||$)", "a name and a severity"),
        (r"(?P<extension>.*)", "key=value pairs"),
    ],
    "CEF:0|Acme|gate|2.1|41|port scan|7|rt=1710506096789 src=203.0.113.9 act=drop and log",
    starts="C",
    free_text=False,
    attrs={"vendor": "observer.vendor", "release": "observer.version", "code": "event.code"},
    levels=_SEVERITIES,
    finish=_read_extension,
)
