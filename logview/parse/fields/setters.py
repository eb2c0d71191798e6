"""Setting an event's fields by the rules that every format shares."""

from collections.abc import Mapping
from typing import Any

from logview import levels
from logview.event import WARNINGS, Event
from logview.parse.format import Context
from logview.parse.framing.lines import without_terminal_codes
from logview.parse.notes import At, Fault, Place

_LONGEST_QUOTE = 200


def quoted(value: Any) -> str:
    text = str(value)
    return f"'{text}'" if len(text) <= _LONGEST_QUOTE else f"'{text[:_LONGEST_QUOTE]}…'"


def warn(
    event: Event,
    context: Context,
    warning: str,
    *,
    field: str = "",
    at: At | None = None,
    expected: str = "",
    remedy: str = "",
) -> None:
    """Add a warning. Its caret goes under `at`, or else under where `field` came from."""
    event.attrs.setdefault(WARNINGS, []).append(warning)
    if notes := context.notes:
        place = None if at is None else Place(notes.subject, at)
        notes.faults[warning] = Fault(place, field, expected, remedy)


def note(context: Context, field: str, rule: str, at: At | None = None) -> None:
    """Say how a field was got, if anyone is asking."""
    if notes := context.notes:
        notes.rule(field, rule)
        if at is not None:
            notes.place(field, at)


def set_time(event: Event, value: Any, context: Context) -> bool:
    nanos = None if context.notes else context.clock.nanos(value)
    if nanos is None:
        stamp = context.clock.read(value)
        if stamp is None:
            warn(
                event,
                context,
                f"timestamp parse failed: {quoted(value)}",
                field="timestamp",
                expected="a real date and time, or an epoch number",
                remedy="if this is the program's own spelling, describe it in a .fmt descriptor",
            )
            return False
        if stamp.doubt:
            remedy = "name the order with --date-order, as in --date-order dmy"
            if "zone" in stamp.doubt:
                remedy = "name the zone with --tz, as in --tz Asia/Shanghai"
            expected = "a stamp that reads only one way"
            warn(event, context, stamp.doubt, field="timestamp", expected=expected, remedy=remedy)
        hint = " (--tz sets the zone)" if "zone assumed" in stamp.rule else ""
        note(context, "timestamp", stamp.rule + hint)
        nanos = stamp.nanos
    event.timestamp, event.time_source = nanos, "parsed"
    return True


def warn_of_break(event: Event, context: Context, what: str, column: int, expected: str) -> None:
    """For a line that sets out as the event's format, and stops being it after `column`."""
    warning = f"{event.format}: {what} at column {column + 1}"
    warn(event, context, warning, at=(column, column + 1), expected=expected)


def level_of(value: str | int, vocabulary: Mapping[Any, str]) -> str:
    """A format's own vocabulary comes before the common one."""
    return vocabulary.get(value) or levels.canonical(value)


def set_level(
    event: Event, value: str | int, context: Context, vocabulary: Mapping[Any, str] = {}
) -> None:
    event.level = level_of(value, vocabulary)
    if "\x1b" in event.level:  # colour that was escaped within JSON
        event.level = level_of(without_terminal_codes(str(value)), vocabulary)
    if context.notes and event.level != value:
        context.notes.rule("level", f"{quoted(value)} is {event.level}")
