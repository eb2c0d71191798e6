"""Records whose format puts some of their fields on the lines below."""

import re
from collections.abc import Callable

from logview.event import Event
from logview.levels import canonical
from logview.parse.fields.coerce import set_duration
from logview.parse.fields.pairs import QUOTED
from logview.parse.fields.setters import note, set_time
from logview.parse.format import Context
from logview.parse.notes import Place
from logview.parse.patterns import lazy

# Given a record's line and those below it, this completes its event and says how many it took.
Body = Callable[[Event, str, list[str], Context], int]

_JUL_LINE = lazy(r"(SEVERE|WARNING|INFO|CONFIG|FINE|FINER|FINEST): (.*)", re.DOTALL)
_FIGURE = lazy(r"(?<= )([A-Za-z]\w{0,63}+): ([^\s:]++)(?!\S)")
_SET_TIME = lazy(r"SET (?:\w++=\d++,)*timestamp=(\d{10}(?:\.\d++)?);")
_CLOSING_QUOTE = lazy(rf'{QUOTED}"(?: |$)')
_IS_OPEN = lazy("logfmt: cut short")
_USE = lazy(r"use (\S+);$")


def _util_logging(event: Event, head: str, lines: list[str], context: Context) -> int:
    """java.util.logging puts the level and the message on a second line."""
    second = _JUL_LINE.match(lines[0])
    if second is None:
        return 0
    event.level, event.message = canonical(second[1]), second[2]
    note(context, "level", "from the record's second line")
    return 1


def _slow_query(event: Event, head: str, lines: list[str], context: Context) -> int:
    """Figures in comments, then the statements that set the scene, then the query."""
    if not event.message.startswith("# User@Host"):
        return 0
    taken, query = 0, list[str]()
    for line in lines:
        if line.startswith(("# User@Host", "# Time")):
            break
        taken += 1
        if line.startswith("#") and not query:
            event.attrs.update((key.lower(), value) for key, value in _FIGURE.findall(line))
        elif not query and (database := _USE.match(line)):
            event.attrs["db.name"] = database[1]
        elif not query and (stamp := _SET_TIME.match(line)):
            set_time(event, stamp[1], context)
            if context.notes:
                context.notes.rule("timestamp", "epoch seconds, from SET timestamp")
                context.notes.places["timestamp"] = Place(line, stamp.span(1))
        else:
            query.append(line)
            if line.rstrip().endswith(";"):
                break
    if "query_time" in event.attrs:
        set_duration(event, "query_time", context, "s")
    if query:
        event.message = "\n".join(query)
        if context.notes:
            context.notes.places.pop("message", None)
    return taken


def _erlang_report(event: Event, head: str, lines: list[str], context: Context) -> int:
    """The text is below the heading."""
    event.message = lines[0].strip()
    if context.notes:
        context.notes.places.pop("message", None)
    return 1


def _quoted_value(event: Event, head: str, lines: list[str], context: Context) -> int:
    """Some loggers leave the line ends in a quoted value as they are."""
    closing = (number for number, line in enumerate(lines, 1) if _CLOSING_QUOTE.match(line))
    taken = next(closing, 0)
    whole = context.detect("\n".join([head.lstrip(), *lines[:taken]])) if taken else None
    if not isinstance(whole, Event) or whole.format != event.format or whole.warnings:
        return 0
    for field in ("message", "attrs", "level", "service", "timestamp", "time_source"):
        setattr(event, field, getattr(whole, field))
    return taken


# The only formats whose time, level or service may change by folding.
BODIES: dict[str, Body] = {
    "jul": _util_logging,
    "mysql-slow": _slow_query,
    "erlang": _erlang_report,
    "logfmt": _quoted_value,
}


def may_have_body(event: Event) -> bool:
    if event.format == "logfmt":
        return any(map(_IS_OPEN.match, event.warnings))
    return event.format in BODIES
