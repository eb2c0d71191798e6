"""Captured fields to an event, by the rules that the built-in formats follow."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from logview import levels
from logview.event import Event
from logview.parse.definitions.conversion import convert
from logview.parse.definitions.expression import Expression, filled
from logview.parse.definitions.pattern import numbered
from logview.parse.definitions.plan import Aliases, Plan, by_values, make_plan
from logview.parse.definitions.requests import read_http
from logview.parse.definitions.timing import Timing
from logview.parse.definitions.vocabulary import PRIORITIES
from logview.parse.fields import coerce
from logview.parse.fields.setters import note, quoted, set_level
from logview.parse.format import Context
from logview.parse.formats.json.dialect import remember
from logview.parse.formats.layout import lift_embedded_json

_MOST_CONTAINED = 200
_SEVERAL_AMOUNTS = re.compile(r"[\d.-]++(?>(?:(?:, | : )[\d.-]++)+)")  # one for each upstream tried


class Container(NamedTuple):
    """Finds names and values inside the text of a field."""

    field: str
    expression: Expression
    name: str  # templates, with $1 for a group
    value: str


@dataclass(eq=False)
class Meaning:
    aliases: Aliases = field(default_factory=dict)
    guesses: Aliases = field(default_factory=dict)  # for event fields; the guess stays in attrs
    types: Mapping[str, str] = field(default_factory=dict)
    timing: Timing = field(default_factory=Timing)
    levels: Mapping[str, str] = field(default_factory=dict)
    level_patterns: tuple[tuple[Expression, str], ...] = ()
    containers: tuple[Container, ...] = ()
    duration_unit: str = ""
    _plans: dict[tuple[str, ...], Plan] = field(default_factory=dict, init=False, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_plans": {}}

    def event(self, name: str, attrs: dict[str, Any], line: str, context: Context) -> Event:
        """The event of the fields, which become its attrs less those that it takes."""
        event = Event(name, "", attrs)
        for container in self.containers:
            self._unpack(container, attrs, context)
        coerce.adopt_warnings(event)
        plan = by_values(self._plan(tuple(attrs)), attrs, self.guesses)
        self._fill(event, plan, context)
        for key, declared in self.types.items():
            if key in attrs:
                convert(event, key, declared, context)
        _rename(attrs, plan, context)
        if plan.sources["message"]:
            lift_embedded_json(event, context)
        coerce.coerce_booleans(event, context)
        for key in sorted(coerce.INTEGER_FIELDS & attrs.keys()):
            has_failed = self.types.get(key) == "int" and isinstance(attrs[key], str)
            if type(attrs[key]) is not int and not has_failed:
                coerce.coerce_integer(event, key, context)
        has_duration = plan.duration and plan.duration in attrs
        if has_duration and not _SEVERAL_AMOUNTS.fullmatch(str(attrs[plan.duration])):
            is_declared = plan.duration in self.aliases.get("duration_ms", ())
            unit = (is_declared and self.duration_unit) or coerce.duration_unit(plan.duration)
            coerce.set_duration(event, plan.duration, context, unit or "ms")
        read_http(event, context)
        if not (event.message or plan.sources["message"]):
            event.message = line.strip()
            note(context, "message", "no field is the message, so the line is")
        return event

    def _plan(self, keys: tuple[str, ...]) -> Plan:
        plan = self._plans.get(keys)
        if plan is None:
            plan = make_plan(keys, self.aliases, self.guesses)
            if self.level_patterns and "level" not in plan.sources["level"]:
                # What a level is only deduced from, such as a status, is a fact of its own.
                kept = {plan.sources["level"]} - {plan.sources["message"]}
                plan = plan._replace(taken=tuple(key for key in plan.taken if key not in kept))
            remember(self._plans, keys, plan)
        return plan

    def _fill(self, event: Event, plan: Plan, context: Context) -> None:
        attrs, sources = event.attrs, plan.sources
        if context.notes:
            for name, key in sources.items():
                if key:
                    _trace(name, key, context)
        self._set_time(event, plan, context)
        if (level := plan.value("level", attrs)) is not None:
            self._set_level(event, sources["level"], str(level), context)
        if (service := plan.value("service", attrs)) is not None:
            event.service = str(service)
        message = plan.value("message", attrs)
        event.message = "" if message is None else str(message)
        for key in plan.taken:
            if not isinstance(attrs.get(key), dict | list):
                attrs.pop(key, None)

    def _set_time(self, event: Event, plan: Plan, context: Context) -> None:
        attrs, key = event.attrs, plan.sources["timestamp"]
        parts = {
            part: str(attrs[name]) for name, part in plan.time_parts if attrs[name] is not None
        }
        if parts and not key and context.notes:
            _trace("timestamp", plan.time_parts[0][0], context)
        is_read = self.timing.read(event, attrs.get(key) if key else None, parts, context)
        for name, part in plan.time_parts:
            if is_read or (key and name == part):
                del attrs[name]
        if is_read and key and key not in self.guesses.get("timestamp", ()):
            attrs.pop(key, None)
            for number in range(2, 10) if parts else ():  # a stamp that was written in pieces
                if context.clock.nanos(attrs.get(f"{key}{number}")) is None:
                    attrs.pop(f"{key}{number}", None)

    def _set_level(self, event: Event, key: str, word: str, context: Context) -> None:
        found = next((lv for pattern, lv in self.level_patterns if pattern.search(word)), "")
        if key in PRIORITIES and word.isdecimal() and len(word) <= 3:
            found = levels.SYSLOG[int(word) & 7]
        if not found and self.level_patterns:
            is_level = not word.isdigit() and levels.rank(levels.canonical(word))
            found = "" if is_level or word in self.levels else levels.INFO
        if found:
            event.level = found
            note(context, "level", f"{key} {quoted(word)} is {found}")
        else:
            set_level(event, word, context, self.levels)

    def _unpack(self, container: Container, attrs: dict[str, Any], context: Context) -> None:
        keys = (container.field, *self.aliases.get(container.field, ()))
        key = next((key for key in keys if isinstance(attrs.get(key), str)), None)
        if key is None:
            return
        for match in container.expression.find_all(attrs[key])[:_MOST_CONTAINED]:
            if name := filled(container.name, match):
                name = numbered(name, attrs)
                attrs[name] = filled(container.value, match)
                note(context, name, f"found in {key}")


def _rename(attrs: dict[str, Any], plan: Plan, context: Context) -> None:
    for key, name, shape in plan.copies:
        value = attrs.get(key)
        if shape and isinstance(value, str):
            value = value.strip('"')  # grok's quoted strings keep their quotes
        if value in (None, "-") or name in attrs or (shape and not shape.fullmatch(str(value))):
            continue
        attrs[name] = value
        _trace(name, key, context)
    for key, name in plan.moves:
        if key in attrs:
            attrs[name] = attrs.pop(key)
            _trace(name, key, context)


def _trace(name: str, key: str, context: Context) -> None:
    """Note that `name` is the captured field `key`."""
    if (notes := context.notes) and name != key:
        notes.rule(name, f"from {key}")
        if key in notes.places:
            notes.places[name] = notes.places[key]
