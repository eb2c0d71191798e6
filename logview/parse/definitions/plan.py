"""What a set of captured names calls for, worked out once."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from logview.parse.definitions import vocabulary as words
from logview.parse.definitions.timing import NO_STAMP, WHOLE_STAMP
from logview.parse.fields.coerce import duration_unit

Aliases = Mapping[str, tuple[str, ...]]  # a name, and the fields that may be it, best first

DURATION = "duration_ms"
_FRACTIONS = ("msec_frac", "usec_frac")
_EVENT_NAMES = {name for names in words.EVENT_FIELDS.values() for name in names}


class Plan(NamedTuple):
    sources: dict[str, str]  # the field behind the timestamp, level, service and message
    time_parts: tuple[tuple[str, str], ...]  # a field, and the part of the time that it is
    taken: tuple[str, ...]  # the fields that leave attrs, once the event has them
    moves: tuple[tuple[str, str], ...]  # a field, and its canonical name
    copies: tuple[tuple[str, str, re.Pattern[str] | None], ...]  # if its value has that shape
    duration: str

    def value(self, name: str, attrs: Mapping[str, Any]) -> Any:
        """What fills this field of the event: None if nothing does, or only a list or an object."""
        value = attrs.get(key) if (key := self.sources[name]) else None
        return None if isinstance(value, dict | list) else value


def candidates(name: str, aliases: Aliases) -> list[str]:
    """The fields that may fill one of the event's own, best first."""
    usual = words.EVENT_FIELDS[name]
    return [key for each in usual for key in (*aliases.get(each, ()), each)]


def make_plan(keys: tuple[str, ...], aliases: Aliases, guesses: Aliases) -> Plan:
    present = set(keys)

    def first(*names: str) -> str:
        return next((name for name in names if name in present), "")

    sources = {name: first(*candidates(name, aliases)) for name in words.EVENT_FIELDS}
    parts = {key: key for key in keys if key.startswith("tm_") or key in _FRACTIONS}
    has_day, has_clock = first("date", "day", "monthday"), first("time", "hour")
    if has_day and has_clock and sources["timestamp"] in ("", "date", "time"):
        parts |= {key: part for key, part in words.TIME_PARTS.items() if key in present}
    taken = [sources[name] for name in ("level", "service", "message") if sources[name]]
    for name, fields in guesses.items():
        sources[name] = sources[name] or first(*fields)

    moves, copies = [], list[tuple[str, str, re.Pattern[str] | None]]()
    for name, fields in aliases.items():
        key = first(*fields)
        if not key or name in present or name == DURATION or name in _EVENT_NAMES:
            continue
        if name in words.CANONICAL:
            moves.append((key, name))
        elif key not in sources.values():
            copies.append((key, name, None))
    named = present | {name for _, name in moves}
    synonyms = words.SYNONYMS | (words.HTTP_SYNONYMS if named & words.REQUEST_NAMES else {})
    moved = {key for key, _ in moves}
    for name, (shape, others) in synonyms.items():
        if name not in named and (key := first(*(o for o in others if o not in moved))):
            copies.append((key, name, shape))

    timed = (key for key in keys if key not in sources.values() and duration_unit(key))
    duration = first(*aliases.get(DURATION, ()), DURATION, *timed)
    return Plan(sources, (*parts.items(),), (*taken,), (*moves,), (*copies,), duration)


def by_values(plan: Plan, attrs: Mapping[str, Any], guesses: Aliases) -> Plan:
    """A `date` or `time` may be a piece of the stamp, all of it or neither, as only values tell."""
    key = plan.sources["timestamp"]
    if key not in ("date", "time"):
        return plan
    parts = tuple(part for part in plan.time_parts if part[0] not in words.TIME_PARTS)
    if parts != plan.time_parts:
        stamps = [each for each in (key, "date") if WHOLE_STAMP.match(str(attrs.get(each)))]
    else:
        guessed = [each for each in guesses.get("timestamp", ()) if each in attrs]
        stamps = guessed if guessed and NO_STAMP.fullmatch(str(attrs[key])) else []
    if not stamps:
        return plan
    return plan._replace(sources=plan.sources | {"timestamp": stamps[0]}, time_parts=parts)
