"""One pattern with the rules for its fields, for the parser and for the bulk reader alike."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from logview.event import Event
from logview.parse.definitions.fields.attrs import Rule
from logview.parse.definitions.fields.conversion import TYPES
from logview.parse.definitions.fields.mapping import LINE, FieldMapping, RuleCache
from logview.parse.definitions.fields.stamp_parts import variants
from logview.parse.definitions.fields.stamps import NO_STAMPS
from logview.parse.definitions.fields.vocabulary import DATE_ORDERS, TELLING_PATTERNS
from logview.parse.definitions.mistakes import Mistake
from logview.parse.definitions.regexes.backtracking import is_linear
from logview.parse.definitions.regexes.expression import Expression
from logview.parse.definitions.regexes.pattern import (
    AnyMatch,
    Capture,
    Pattern,
    fields_of,
    numbered,
)
from logview.parse.fields.lifts import ALWAYS, TIME, Lift
from logview.parse.format import Context
from logview.parse.formats.layout import Layout

_LINE_GROUP = "_line"


class QuickLayout(Layout):
    """A line that it matches is the definition's. Of any other, only the parser can tell."""

    def __init__(self, reader: "PatternReader", quick: re.Pattern[str], free_text: bool) -> None:
        super().__init__(reader.name, [(reader.pattern.source, "")], free_text=free_text)
        self._reader = reader
        self.rules = reader.lifts()
        has_line = any(group == _LINE_GROUP for group, _ in self.rules)
        whole_line = f"(?=(?P<{_LINE_GROUP}>.*))" * has_line
        self.pattern = self.cue = re.compile(whole_line + quick.pattern, quick.flags)
        self.rest = None

    def build(self, match: re.Match[str], context: Context) -> Event:
        return self._reader.event(match, context)


class PatternReader:
    def __init__(self, name: str, pattern: Pattern, mapping: FieldMapping) -> None:
        self.name, self.pattern = name, pattern
        self._captures: dict[str, Capture] = {}  # by key, which numbers a field that comes again
        for capture in pattern.captures:
            self._captures[numbered(capture.field, self._captures)] = capture
        self._mapping = _with_captures(mapping, self._captures)
        self._messages = frozenset(mapping.candidates("message"))
        self._has_containers = any(mapping.containers_among(self._captures))
        self._cache = RuleCache(
            self._mapping, None if self._has_containers else tuple(self._captures)
        )

    def event(self, match: AnyMatch, context: Context) -> Event:
        if context.notes:
            for key, span in self.pattern.spans(match).items():
                context.notes.place(key, span)
        fields = self._values(self.pattern.fields(match))
        return self._cache.event(self.name, fields, match.string, context)

    def layout(self, free_text: bool) -> QuickLayout | None:
        """None where the names of attrs depend on the line, or matching needs a time limit."""
        fields = {capture.field for capture in self._captures.values()}
        if (
            not (quick := self.pattern.quick)
            or self._has_containers
            or "json" in self._mapping.types.values()
            or any(key != each.field and key in fields for key, each in self._captures.items())
            or not all(is_linear(each.source) for each, _ in self._mapping.level_patterns)
        ):
            return None
        return QuickLayout(self, quick, free_text)

    def lifts(self) -> list[tuple[Any, Lift]]:
        return [self._lifted(rule) for rule in self._cache.rules(tuple(self._captures))]

    def _values(self, texts: dict[str, str]) -> dict[str, Any]:
        return {
            key: value
            for key, text in texts.items()
            if ((value := text.strip()) and value != "-") or key in self._messages
        }

    def _lifted(self, rule: Rule) -> tuple[Any, Lift]:
        """The rule as it applies to the texts of its groups."""
        key, apply, sets, is_plain_stamp = rule
        if key == LINE:
            return _LINE_GROUP, Lift(lambda event, text, _, c: apply(event, text, c), sets)
        captures = self._captures_of([key] if isinstance(key, str) else key)
        groups = tuple(capture.group for capture in captures)
        is_single = len(groups) == 1
        if is_plain_stamp and is_single:
            return groups[0], TIME

        def lift(event: Event, texts: Any, start: int, context: Context) -> None:
            values = self._values(
                {captures[0].field: texts} if is_single else fields_of(captures, texts)
            )
            if not isinstance(key, str):
                apply(event, {each: values[each] for each in key if each in values}, context)
            elif key in values:
                apply(event, values[key], context)

        return (
            (groups[0], Lift(lift, sets))
            if is_single
            else (groups, Lift(lift, dict.fromkeys(sets, ALWAYS)))
        )

    def _captures_of(self, keys: Iterable[str]) -> Sequence[Capture]:
        """Which capture gives `n2` depends on the line, so a field's captures go together."""
        fields = {self._captures[key].field for key in keys}
        return [capture for capture in self._captures.values() if capture.field in fields]


def _with_captures(mapping: FieldMapping, captures: dict[str, Capture]) -> FieldMapping:
    """Add what the captures themselves declare: their types, and what their regexes tell."""
    types = dict(mapping.types)
    for key, capture in captures.items():
        if capture.type not in TYPES:
            raise Mistake(f"{capture.field}: no type is named '{capture.type}'; try int or float")
        if TYPES[capture.type]:
            types[key] = TYPES[capture.type]
            types.setdefault(capture.field, types[key])  # the first may be in another branch
    guesses = {
        name: tuple(
            capture.field
            for capture in captures.values()
            if telling.fullmatch(capture.pattern) and capture.field not in mapping.candidates(name)
        )
        for name, telling in TELLING_PATTERNS.items()
    }
    stamps = mapping.stamps
    times = {*mapping.candidates("timestamp"), *guesses["timestamp"]}
    whole = times - {c.field for c in captures.values() if c.field in times and not _is_stamp(c)}
    orders = [DATE_ORDERS[c.pattern] for c in captures.values() if c.pattern in DATE_ORDERS]
    tiebreaks = variants(orders[0]) if orders else stamps.tiebreaks
    stamps = replace(stamps, tiebreaks=tiebreaks, whole=frozenset(whole))
    return replace(mapping, types=types, guesses=guesses, stamps=stamps)


def _is_stamp(capture: Capture) -> bool:
    """Whether its regex leaves no doubt that the field is meant as a whole stamp."""
    try:
        expression = Expression.checked(f"(?:{capture.regex or '.*'})$")
        return not any(map(expression.match, NO_STAMPS))
    except (Mistake, TimeoutError):  # a mistake: it refers to a group outside it
        return False
