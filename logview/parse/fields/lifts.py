"""The rules that turn a piece of a line into fields, each saying which fields it may set.

The parser applies all of a format's rules to one line. The bulk reader applies, to a column of
pieces, only those that bear on the field it is asked for.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from logview.event import WARNINGS, Event
from logview.parse import jsontext
from logview.parse.fields.coerce import INTEGER, INTEGER_FIELDS, coerce, coerce_integer
from logview.parse.fields.setters import note, set_level, set_time
from logview.parse.format import Context

ALWAYS = ""
ANY_ATTR = "*"
_NO_INTEGER = r"\D|\d{101}"


class Lift(NamedTuple):
    """`apply` is given the event, a text that is not empty, and where that starts in the line.

    It may leave a field as an earlier rule set it, and must so leave a level. Beyond that, it goes
    by its text alone. `sets` gives each field's cue: a pattern, free of anchors and lookarounds,
    that must be found in the text for the field to change. Fields are timestamp, level, service,
    message and the names of attrs. ANY_ATTR is those that the text itself names, and duration_ms.
    """

    apply: Callable[[Event, str, int, Context], None]
    sets: Mapping[str, str]
    # Where all that it does is to set one attr: that value, or None, for each of many texts.
    values: Callable[[Sequence[Any]], list[Any]] | None = None


def place(context: Context, name: str, text: str, start: int) -> None:
    if context.notes:
        context.notes.place(name, (start, start + len(text)))


def _time(event: Event, text: str, start: int, context: Context) -> None:
    place(context, "timestamp", text, start)
    if text != "-":
        set_time(event, text, context)


def _level(
    vocabulary: Mapping[Any, str], event: Event, text: str, start: int, context: Context
) -> None:
    place(context, "level", text, start)
    set_level(event, text, context, vocabulary)


def _service(event: Event, text: str, start: int, context: Context) -> None:
    if text != "-":
        place(context, "service", text, start)
        event.service = text


def _message(event: Event, text: str, start: int, context: Context) -> None:
    place(context, "message", text, start)
    event.message = text


def _attr(
    name: str, convert: Callable[[str], Any], event: Event, text: str, start: int, context: Context
) -> None:
    if text != "-":
        place(context, name, text, start)
        event.attrs[name] = convert(text)
        if name in INTEGER_FIELDS:
            coerce_integer(event, name, context)


def _integer(name: str, event: Event, text: str, start: int, context: Context) -> None:
    if text.isascii() and text.isdigit() and len(text) < 20 and not context.notes:
        event.attrs[name] = int(text)
    else:
        _attr(name, str, event, text, start, context)


def _converted(convert: Callable[[str], Any], texts: Sequence[Any]) -> list[Any]:
    return [convert(text) if text and text != "-" else None for text in texts]


def _integers(texts: Sequence[Any]) -> list[Any]:
    if (
        all(texts)
        and (digits := "".join(texts)).isascii()
        and digits.isdigit()
        and max(map(len, texts)) < 20
    ):
        return list(map(int, texts))
    return _converted(lambda text: int(text) if INTEGER.fullmatch(text) else text, texts)


def level(vocabulary: Mapping[Any, str] = {}) -> Lift:
    return Lift(partial(_level, vocabulary), {"level": ALWAYS})


def attr(name: str, convert: Callable[[str], Any] = str) -> Lift:
    """The text as an attr, unless it is `-`."""
    if name not in INTEGER_FIELDS:
        return Lift(partial(_attr, name, convert), {name: ALWAYS}, partial(_converted, convert))
    sets = {name: ALWAYS, WARNINGS: _NO_INTEGER}
    if convert is str:
        return Lift(partial(_integer, name), sets, _integers)
    return Lift(partial(_attr, name, convert), sets)


def _embedded_json(event: Event, text: str, start: int, context: Context) -> None:
    """Move a JSON object in the message to attrs, and keep the text before it."""
    opening = text.find("{")
    if opening < 0:
        return
    inside = text[opening : text.rfind("}") + 1]
    record = jsontext.load(inside) if inside[1:].lstrip().startswith('"') else None
    if type(record) is dict:
        event.message = text[:opening].rstrip()
        lifted = Event(attrs=jsontext.flatten(record, 3))
        coerce(lifted, context)
        warnings = event.warnings + lifted.warnings
        event.attrs.update(lifted.attrs)
        if warnings:
            event.attrs[WARNINGS] = warnings
        note(context, "message", "the text before the embedded JSON")
        if context.notes:
            context.notes.places.pop("message", None)  # it is found by its text


TIME = Lift(_time, {"timestamp": ALWAYS})  # the bulk reader finds out for itself if it warns
SERVICE = Lift(_service, {"service": ALWAYS})
MESSAGE = Lift(_message, {"message": ALWAYS})
EMBEDDED_JSON = Lift(_embedded_json, dict.fromkeys(("message", ANY_ATTR, WARNINGS), r'\{\s*"'))
