"""The general reader, for a program's own layout: a header of any shape, then a message."""

from functools import cache, lru_cache, partial
from typing import NamedTuple

from logview.event import Event
from logview.levels import of_word
from logview.parse.fields import lifts
from logview.parse.fields.exchange import EXCHANGE, EXCHANGE_ATTRS, find_exchange
from logview.parse.fields.http import STATUS
from logview.parse.fields.lifts import ALWAYS, Lift
from logview.parse.fields.pairs import PAIRS
from logview.parse.fields.setters import note, quoted
from logview.parse.format import Context, Format, Miss
from logview.parse.formats.general.header import Header, header_of
from logview.parse.formats.general.in_message import LEVEL_CELL, LOGGER_IN_MESSAGE, stamp_in_prose
from logview.parse.formats.general.shapes import head, shape, with_prose
from logview.parse.formats.general.stand_ins import with_stand_ins
from logview.parse.times.stamps import with_plain_spaces

_IN_MESSAGE = (lifts.MESSAGE, LOGGER_IN_MESSAGE, lifts.EMBEDDED_JSON, PAIRS)


class Reading(NamedTuple):
    """How to read the lines of one shape, if their stamp `is_plausible`."""

    stamp: slice | None
    is_weak: bool  # the stamp is a clock alone or part of a sentence
    rules: tuple[tuple[slice, Lift], ...]  # in order, each for a piece of the line


class General(Format):
    name = "general"
    example = "[15 Mar 2024 12:34:56 CET] [811] WARN billing.cards: retrying attempt=2"

    def parse(self, line: str, context: Context) -> Event | None:
        reading = reading_of(with_stand_ins(shape(line)))
        if reading and reading.stamp and not is_plausible(line[reading.stamp], context):
            reading = _read_header(with_plain_spaces(head(line)))  # judged by its real digits
        reading = reading or _prose_reading(line, context)
        if reading is None:
            return None
        event = Event(self.name, weak_time=reading.is_weak)
        for piece, lift in reading.rules:
            if text := line[piece]:
                lift.apply(event, text, piece.start, context)
        return event

    def miss(self, line: str, context: Context) -> Miss:
        return Miss(0, "a stamp or a level before any prose")


def _read_header(text: str) -> Reading | None:
    header = header_of(with_prose(text))
    return header and _reading(header, text)


reading_of = lru_cache(maxsize=16_384)(_read_header)  # of a shape with its stand-ins


def is_plausible(stamp: str, context: Context) -> bool:
    """Whether the real digits bear out what their shape suggests. An epoch number starts with 1."""
    is_read = bool(context.clock.nanos(stamp) or context.clock.read(stamp))  # the first is quicker
    return is_read and (stamp[0] == "1" or not stamp[:10].isdigit())


def _reading(header: Header, text: str) -> Reading:
    is_weak = not header.is_dated
    spans = [
        (header.stamp, lifts.TIME),
        (header.stamp if is_weak else None, _attr("time")),
        (header.level, _LEVEL),
        (header.service, _LOGGER),
        *((span, _attr(name)) for name, span in header.attrs),
        *((span, _CONTEXT) for span in header.context),
        *((span, PAIRS) for span in header.context if "=" in text[slice(*span)]),
    ]
    rules = [(slice(*span), lift) for span, lift in spans if span]
    in_message = (EXCHANGE_ATTRS,) if header.level else (LEVEL_CELL, EXCHANGE)
    rules += [(slice(header.message, None), lift) for lift in (*in_message, *_IN_MESSAGE)]
    return Reading(header.stamp and slice(*header.stamp), is_weak, tuple(rules))


def _prose_reading(line: str, context: Context) -> Reading | None:
    """A line with no header may still tell when it was written, or of a request and its status."""
    span = stamp_in_prose(line)
    stamp = line[slice(*span)] if span else ""
    # A stamp that raises a doubt is enough for a header, but not for a sentence.
    if stamp and is_plausible(stamp, context) and context.clock.nanos(stamp) is not None:
        return _reading(Header(span), line)._replace(is_weak=True)
    return (
        _reading(Header(None), line) if STATUS in find_exchange(line) and line[0] != "#" else None
    )


def _level(event: Event, text: str, start: int, context: Context) -> None:
    event.level = of_word(text)
    if context.notes:
        note(context, "level", f"{quoted(text)} in a level's position", (start, start + len(text)))


def _logger(event: Event, text: str, start: int, context: Context) -> None:
    event.service = text
    note(context, "service", "the logger's name", (start, start + len(text)))


def _context(event: Event, text: str, start: int, context: Context) -> None:
    earlier = event.attrs.get("context")
    event.attrs["context"] = f"{earlier} {text}" if earlier else text
    note(context, "context", "the header's other columns")


def _number(name: str, event: Event, text: str, start: int, context: Context) -> None:
    if text[0] == "0" and len(text) > 1:  # a counter, since nobody pads a process id with zeros
        _context(event, text, start, context)
    else:
        event.attrs[name] = int(text)
        note(context, name, "a number in the header", (start, start + len(text)))


@cache
def _attr(name: str) -> Lift:
    if name in ("process.pid", "thread.id"):
        return Lift(partial(_number, name), {name: ALWAYS, "context": "0"})
    return lifts.attr(name)


_LEVEL = Lift(_level, {"level": ALWAYS})
_LOGGER = Lift(_logger, {"service": ALWAYS})
_CONTEXT = Lift(_context, {"context": ALWAYS})
GENERAL = General()
