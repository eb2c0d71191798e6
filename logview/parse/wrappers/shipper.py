"""A record with named fields whose message is a record too, as log shippers and exports have it."""

from functools import lru_cache
from itertools import chain

from logview.event import Event
from logview.parse import jsontext
from logview.parse.fields.http import STATUS
from logview.parse.folding.trace_lines import IN_TRACE
from logview.parse.format import Context, Parsed, Role, Wrapped
from logview.parse.formats.json.records import Json
from logview.parse.patterns import lazy
from logview.parse.wrappers.sure import RECORD_START, core_of, is_sure, signs_of_a_record
from logview.parse.wrappers.wrapper import CARRIER

_LINE_KEYS = ("log", "line", "_raw", "logentry")  # these count at any depth
TEXT_KEYS = ("message", "msg", "body", *_LINE_KEYS)
# Their specifications say what the message is.
NEVER_CARRY = frozenset({"client", "gateway", "otel", "otlp", "signalfx"})
# A message is read again only if it starts so: the first for a record that has a level.
SURE_CUE = lazy(rf"\s*+(?:{RECORD_START})")
CUE = lazy(r"(?![A-Za-z][a-z]*+(?: [a-z]++(?:[ .,]|$)|$))(?![A-Z]{3,7} /)|.*\n\s")
MARKS_OF_A_REQUEST = ("{", " HTTP/")


class ShippedJson(Json):
    def parse(self, line: str, context: Context) -> Parsed:
        parsed = super().parse(line, context)
        if not isinstance(parsed, Event) or parsed.format in NEVER_CARRY:
            return parsed
        text = parsed.message or _text_of(parsed, line)
        return parsed if text == line else carried(parsed, text, CARRIER, context)


@lru_cache(maxsize=4096)
def may_hold_text(key: str) -> bool:
    """Whether a flattened key is one of the usual ones, is nested below one, or ends in one."""
    parts = key.lower().split(".")
    return parts[0] in TEXT_KEYS or parts[-1] in _LINE_KEYS


def _text_of(event: Event, line: str) -> str:
    """The text of a record that gave no message: under another key, or unpacked into attrs."""
    keys = list(filter(may_hold_text, event.attrs))
    if not keys:
        return ""
    record = jsontext.load(line.rstrip().removesuffix(","))
    unpacked = map(record.get, TEXT_KEYS) if type(record) is dict else ()
    nested = (event.attrs[key] for key in keys if key.lower().rpartition(".")[2] in _LINE_KEYS)
    return next((text for text in chain(unpacked, nested) if type(text) is str), "")


def carried(event: Event, text: str, role: Role, context: Context) -> Event | Wrapped:
    """The record as a layer around `text`, if that is a record or part of a trace.

    A record with a level is more likely a program's own, so it gives way only to a sure one.
    """
    # A request that a record inside the text tells of may be what gave the level.
    is_borrowed = STATUS in event.attrs and any(mark in text for mark in MARKS_OF_A_REQUEST)
    if not text or not (SURE_CUE if event.level and not is_borrowed else CUE).match(text):
        return event
    stamp = event.timestamp if event.time_source == "parsed" else None
    channel = f"{event.service} {event.attrs.get('host.name', '')}"
    layer = Wrapped(event, text.rstrip("\r\n"), role, stamp, channel)
    inner, text = core_of(layer, context)
    if is_sure(inner, text) or (not event.level and _says_more(inner, text)):
        return layer
    if context.notes and layer.trail:
        context.notes.resume(layer.trail)
    return event


def _says_more(inner: Parsed, text: str) -> bool:
    if isinstance(inner, Event):
        return bool(inner.level) or (
            inner.format != "general" and signs_of_a_record(inner, text) > 0
        )
    return any(map(IN_TRACE.match, text.rstrip().split("\n", 3)))
