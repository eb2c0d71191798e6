"""`key=value` pairs, as whole lines and within messages."""

from itertools import islice

from logview.event import WARNINGS, Event
from logview.parse import jsontext
from logview.parse.fields import coerce
from logview.parse.fields.lifts import ANY_ATTR, Lift
from logview.parse.format import Context
from logview.parse.patterns import lazy

# What stands between double quotes. The first way is for speed, where no quote is escaped.
QUOTED = r'(?>[^"]*+(?<!\\)(?=")|[^"\\]*+(?>(?:\\.[^"\\]*+)*))'

_PAIR = lazy(
    r"(?<![^\s,;|(\['])([A-Za-z][\w.-]{0,63}+)="
    rf"""(?:"({QUOTED})"|\[([^\[\]]*+)\]|'([^'=]*+)'|([^\s,;|'"\[\]()]++))"""
)
_REACH = 8192
_MOST_PAIRS = 100


def unquote(text: str) -> str:
    """The text that stood between quotes, without its escapes."""
    if "\\" not in text:
        return text
    value = jsontext.load(f'"{text}"')
    return value if type(value) is str else text.replace('\\"', '"')


def _read_pairs(event: Event, text: str, start: int, context: Context) -> None:
    """Add the pairs in `text` to attrs, under the names that are still free."""
    if "=" not in text:
        return
    found = Event()
    for pair in islice(_PAIR.finditer(text, 0, _REACH), _MOST_PAIRS):
        key, group = pair[1], pair.lastindex or 0
        if key not in found.attrs:
            found.attrs[key] = unquote(pair[group]) if group == 2 else pair[group]
            if context.notes and key not in event.attrs:
                context.notes.place(key, (start + pair.start(group), start + pair.end(group)))
    coerce.coerce(found, context)
    if found.warnings:
        event.attrs[WARNINGS] = event.warnings + found.warnings
    for key, value in found.attrs.items():
        event.attrs.setdefault(key, value)


PAIRS = Lift(_read_pairs, {ANY_ATTR: "=", WARNINGS: "="})


def place_by_key(event: Event, spans: dict[str, tuple[int, int]], context: Context) -> None:
    """A dialect's notes name keys, as they would for JSON. Turn those into spans."""
    if notes := context.notes:
        keys = {name: name for name in event.attrs}
        keys |= {name: at for name, (_, at) in notes.places.items() if isinstance(at, str)}
        for name, key in keys.items():
            if key in spans:
                notes.place(name, spans[key])
