"""What a definition says of its fields, and the rules that follow for a set of their names."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from logview import levels
from logview.event import WARNINGS, Event
from logview.parse.definitions.fields import vocabulary as words
from logview.parse.definitions.fields.attrs import (
    DURATION,
    Rule,
    attr_rule,
    duration_rule,
    request_rule,
    trace,
)
from logview.parse.definitions.fields.stamps import StampReader
from logview.parse.definitions.regexes.expression import Expression, filled
from logview.parse.definitions.regexes.pattern import numbered
from logview.parse.fields import coerce
from logview.parse.fields.lifts import ALWAYS, EMBEDDED_JSON
from logview.parse.fields.setters import note, quoted, set_level
from logview.parse.format import Context

Aliases = Mapping[str, tuple[str, ...]]  # a name, and the fields that may be it, best first

LINE = "\n"  # the key of the whole line, which no field can be called
_MOST_CONTAINED = 200
_EVENT_NAMES = {name for names in words.EVENT_FIELDS.values() for name in names}


class Container(NamedTuple):
    """Finds names and values inside the text of a field."""

    field: str
    expression: Expression
    name: str  # templates, with $1 for a group
    value: str


@dataclass(frozen=True)
class FieldMapping:
    aliases: Aliases = field(default_factory=dict)
    guesses: Aliases = field(default_factory=dict)  # for event fields; the guess stays in attrs
    types: Mapping[str, str] = field(default_factory=dict)
    stamps: StampReader = field(default_factory=StampReader)
    levels: Mapping[str, str] = field(default_factory=dict)
    level_patterns: tuple[tuple[Expression, str], ...] = ()
    containers: tuple[Container, ...] = ()
    duration_unit: str = ""

    def candidates(self, name: str) -> list[str]:
        """The fields that may fill one of the event's own, best first."""
        usual = words.EVENT_FIELDS[name]
        return [key for each in usual for key in (*self.aliases.get(each, ()), each)]

    def containers_among(self, keys: Collection[str]) -> Iterator[tuple[Container, str]]:
        for container in self.containers:
            names = (container.field, *self.aliases.get(container.field, ()))
            yield from ((container, key) for key in _among(keys, *names)[:1])

    def unpack_containers(self, fields: dict[str, Any], context: Context) -> None:
        for container, key in self.containers_among(fields):
            text = fields[key] if isinstance(fields[key], str) else ""
            for match in container.expression.find_all(text)[:_MOST_CONTAINED]:
                if name := filled(container.name, match):
                    name = numbered(name, fields)
                    fields[name] = filled(container.value, match)
                    note(context, name, f"found in {key}")

    def rules(self, keys: Sequence[str]) -> list[Rule]:
        """In the order in which they are applied, which puts each field's best source first."""
        sources = {name: _among(keys, *self.candidates(name)) for name in words.EVENT_FIELDS}
        stamp_keys = self.stamps.keys_among(keys, sources.pop("timestamp"))
        taken = {*stamp_keys, *(found[0] for found in sources.values() if found)}
        if self.level_patterns and sources["level"] and "level" not in sources["level"][0]:
            # What a level is only deduced from, such as a status, is a fact of its own.
            taken -= {sources["level"][0]} - {*sources["message"]}
        rules = [self._stored(WARNINGS)] if WARNINGS in keys else []
        timely = (key for key in keys if words.TIME_WORDS.search(key) and key not in self.types)
        guessed = _among(keys, *self.guesses.get("timestamp", ()), *(() if stamp_keys else timely))
        rules += self.stamps.rules(stamp_keys, guessed, self._stored)
        for name, found in sources.items():
            for key in (*found, *_among(keys, *self.guesses.get(name, ()))):
                rules.append(self._event_rule(name, key, key in taken))
        rules += self._attr_rules([key for key in keys if key != WARNINGS], taken)
        if sources["message"]:
            return [*rules, Rule(sources["message"][0], _embedded_json, EMBEDDED_JSON.sets)]
        return [*rules, Rule(LINE, _line_as_message, {"message": ALWAYS})]

    def _stored(self, key: str) -> Rule:
        return attr_rule(key, key, self.types.get(key, ""))

    def _attr_rules(self, keys: list[str], taken: set[str]) -> list[Rule]:
        """An alias moves a field to a canonical name. Any other name for it gets a copy."""
        renamed, moved = list[Rule](), set[str]()
        for name, fields in self.aliases.items():
            if name in _EVENT_NAMES or name == DURATION or (name in keys and name not in fields):
                continue
            found = _among(keys, *fields)
            if name in words.CANONICAL:
                moved.update(found[:1])
                renamed += (attr_rule(key, name, self.types.get(key, "")) for key in found)
            else:
                types = {key: _lenient(self.types.get(key, "")) for key in found}
                renamed += (attr_rule(key, name, types[key]) for key in found if key not in taken)
        named = {*keys, *(name for name, fields in self.aliases.items() if moved & {*fields})}
        synonyms = words.SYNONYMS | (words.HTTP_SYNONYMS if named & words.REQUEST_NAMES else {})
        for name, (shape, others) in synonyms.items():
            found = [] if name in named else _among(keys, *others)
            renamed += (
                attr_rule(key, name, _lenient(self.types.get(key, "")), shape)
                for key in found
                if key not in moved
            )
        kept = [key for key in keys if key not in taken and key not in moved]
        timed = self._duration_rules(kept)
        rules = [*timed.values(), *(self._stored(key) for key in kept if key not in timed)]
        # A path of its own wins over the one in a target.
        rules = sorted((*rules, *renamed), key=lambda rule: words.TARGET in rule.sets)
        methods = [rule.key for rule in rules if words.METHOD in rule.sets]
        return [*rules, *(request_rule(key) for key in methods if isinstance(key, str))]

    def _duration_rules(self, keys: list[str]) -> dict[str, Rule]:
        declared = self.aliases.get(DURATION, ())
        rules = {}
        for key in _among(keys, *declared, DURATION) or [*filter(coerce.duration_unit, keys)][:1]:
            unit = (key in declared and self.duration_unit) or coerce.duration_unit(key) or "ms"
            rules[key] = duration_rule(self._stored(key), key, unit)
        return rules

    def _event_rule(self, name: str, key: str, is_taken: bool) -> Rule:
        """For the level, the service or the message."""

        def apply(event: Event, value: Any, context: Context) -> None:
            if isinstance(value, dict | list):
                if is_taken:  # only JSON has these, and it is not read in bulk by these rules
                    event.attrs[key] = value
            elif value is not None and not getattr(event, name):
                if context.notes:
                    trace(name, key, context)
                if name == "level":
                    self._set_level(event, key, str(value), context)
                else:
                    setattr(event, name, str(value))

        return Rule(key, apply, {name: ALWAYS})

    def _set_level(self, event: Event, key: str, word: str, context: Context) -> None:
        found = next((lv for pattern, lv in self.level_patterns if pattern.search(word)), "")
        if key in words.PRIORITIES and word.isdecimal() and len(word) <= 3:
            found = levels.SYSLOG[int(word) & 7]
        if not found and word not in self.levels:
            found = words.SHORT_LEVELS.get(word.lower(), "")
            is_level = not word.isdigit() and levels.rank(levels.canonical(word))
            if self.level_patterns and not (found or is_level):
                found = levels.INFO
        if found:
            event.level = found
            note(context, "level", f"{key} {quoted(word)} is {found}")
        else:
            set_level(event, word, context, self.levels)


class RuleCache:
    """Makes events by the rules for their fields' names, which it works out once."""

    def __init__(self, mapping: FieldMapping, keys: tuple[str, ...] | None = None) -> None:
        """`keys` are all the names that there can be, where a pattern fixes them."""
        self._mapping, self._keys = mapping, keys
        self.rules = lru_cache(maxsize=256)(mapping.rules)

    def __reduce__(self) -> tuple[Any, ...]:
        return RuleCache, (self._mapping, self._keys)

    def event(self, name: str, fields: dict[str, Any], line: str, context: Context) -> Event:
        if self._keys is None:
            self._mapping.unpack_containers(fields, context)
        rules = self.rules(tuple(fields) if self._keys is None else self._keys)
        event = Event(name)
        for key, apply, _, _ in rules:
            if isinstance(key, tuple):
                apply(event, {each: fields[each] for each in key if each in fields}, context)
            elif key in fields:
                apply(event, fields[key], context)
            elif key == LINE:
                apply(event, line, context)
        return event


def _among(keys: Collection[str], *names: str) -> list[str]:
    return [name for name in dict.fromkeys(names) if name in keys]


def _lenient(type: str) -> str:
    """A copy does not warn again of what its original has warned of."""
    return {"int": "number", "float": "number", "json": ""}.get(type, type)


def _embedded_json(event: Event, text: Any, context: Context) -> None:
    if isinstance(text, str) and "{" in text:
        EMBEDDED_JSON.apply(event, text, 0, context)


def _line_as_message(event: Event, line: str, context: Context) -> None:
    if not event.message:
        event.message = line.strip()
        note(context, "message", "no field is the message, so the line is")
