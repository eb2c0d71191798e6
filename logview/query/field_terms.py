"""The terms that name a field."""

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import repeat
from typing import Any, NamedTuple

from logview import levels
from logview.event import MARK, WARNINGS, Event
from logview.parse.fields.coerce import to_millis, to_number
from logview.parse.patterns import lazy
from logview.query.columns import column_of, fields_behind, sole_attr
from logview.query.fields import (
    DERIVED_FIELDS,
    EVENT_FIELDS,
    IN_COLUMNS,
    PATTERN_FIELD,
    SHORT_NAMES,
    as_text,
    values_of,
)
from logview.query.haystack import Haystack, words_of
from logview.query.rows import Rows
from logview.query.templates import fits, template
from logview.query.terms import Either, Regex, Term, Text

_NOTHING = Either(())
DURATIONS = ("duration", "duration_ms")
ORDERS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
# Values that the parser words itself, so that they need not stand in the line.
_DERIVED = lazy(r"(?:attrs\.)?(?:_|metric|container\.|source\.|syslog\.(?!sd|msgid))")
_NOT_AS_WRITTEN = lazy(r"[-+\d.e*]*|t?r?u?e?|f?a?l?s?e?|n?u?l?l?|inf|nan|\dxx")


def _names_of(source: str) -> list[str]:
    """A source answers to its path and to its file's name too."""
    path = source.partition(":")[2]
    return [source, path, path.rpartition("/")[2]] if path else [source]


@dataclass(eq=False, repr=False)
class FieldTerm(Term):
    name: str

    def accepts(self, value: Any) -> bool:
        raise NotImplementedError

    @property
    def otherwise(self) -> Term:
        """What is asked of an event that lacks the field."""
        return _NOTHING

    def holds(self, values: list[Any]) -> bool:
        return any(map(self.accepts, values))

    def matches(self, event: Event) -> bool:
        return self.otherwise.matches(event) if self._is_lacking(event) else self._fits(event)

    def _is_lacking(self, event: Event) -> bool:
        return not values_of(event, self.name)

    def _fits(self, event: Event) -> bool:
        if not (values := values_of(event, self.name)):
            return False
        if self.name == "source":
            return self.holds(_names_of(event.source))
        if list not in map(type, values):
            return self.holds(values)
        return self.holds([each for v in values for each in (v if type(v) is list and v else [v])])

    def select(self, rows: Rows, among: int) -> int:
        if self.name == "source" and (source := rows.page.reader.origin.source):
            return among if self.holds(_names_of(source)) else 0
        fields = fields_behind(self.name)
        found = rows.where(self._candidates(rows, among), fields, self._fits)
        if self.otherwise is _NOTHING:
            return found
        if self.is_cheap:  # and searching for text is not needed where no row lacks the field
            lacking = rows.where(among ^ found, fields, self._is_lacking)
            return found | (lacking and self.otherwise.select(rows, lacking))
        in_text = among ^ found and self.otherwise.select(rows, among ^ found)
        return found | rows.where(in_text, fields, self._is_lacking)

    def _candidates(self, rows: Rows, among: int) -> int:
        return among

    @property
    def is_cheap(self) -> bool:
        return self.name in (*IN_COLUMNS, "source")


class Choice(NamedTuple):
    text: str
    quoted: bool  # then `*` is only a star

    @property
    def pieces(self) -> list[str]:
        folded = self.text.casefold()
        return [folded] if self.quoted else folded.split("*")


def _fits_pieces(text: str, pieces: list[str]) -> bool:
    if len(pieces) == 1:
        return text == pieces[0]
    position, end = len(pieces[0]), len(text) - len(pieces[-1])
    if position > end or not (text.startswith(pieces[0]) and text.endswith(pieces[-1])):
        return False
    for piece in pieces[1:-1]:
        position = text.find(piece, position, end)
        if position < 0:
            return False
        position += len(piece)
    return True


def number_of(name: str, value: Any) -> float | None:
    if type(value) in (int, float):
        return value  # type: ignore[no-any-return]
    if type(value) is not str:
        return None
    if name in DURATIONS:
        return to_millis(value)
    return (
        int(value) if value.isascii() and value.isdigit() and len(value) < 99 else to_number(value)
    )


@dataclass(eq=False, repr=False)
class Equals(FieldTerm):
    sign: str
    choices: tuple[Choice, ...]

    @cached_property
    def _pieces(self) -> list[list[str]]:
        if self.name == "level":
            named = (c._replace(text=levels.canonical(c.text)) for c in self.choices)
            return [choice.pieces for choice in named]
        return [choice.pieces for choice in self.choices]

    @cached_property
    def _numbers(self) -> set[float | None]:
        return {number_of(self.name, choice.text) for choice in self.choices}

    @cached_property
    def otherwise(self) -> Term:
        texts = (c.text if c.quoted else c.text.partition("*")[0] for c in self.choices)
        spelled = [f"{self.name}{self.sign}{text}" for text in texts]
        spelled += (f'{self.name}{self.sign}"{c.text}"' for c in self.choices if c.quoted)
        return Either(tuple(map(Text, spelled)))

    def accepts(self, value: Any) -> bool:
        if type(value) in (int, float) and value in self._numbers:
            return True
        text = as_text(value).casefold()
        if self.name == "status" and len(text) == 3 and text.isdigit():
            return any(_fits_pieces(text, p) or p == [f"{text[0]}xx"] for p in self._pieces)
        return any(_fits_pieces(text, pieces) for pieces in self._pieces)

    def _words(self, haystack: Haystack) -> Iterator[tuple[bytes, ...]]:
        """For each choice, words that a matching event's lines must hold."""
        injected = {key for key, _ in haystack.reader.origin.attrs}
        names = SHORT_NAMES.get(self.name, (self.name.removeprefix("attrs."),))
        derived = self.name in (*DURATIONS, *DERIVED_FIELDS) or _DERIVED.match(self.name)
        is_injected = not injected.isdisjoint(names)
        for first, *_ in self._pieces:
            words = words_of(first)
            literal = (w for w in words if not _NOT_AS_WRITTEN.fullmatch(w.decode()))
            in_line = self.name in ("message", "raw") or self.name not in EVENT_FIELDS
            yield tuple(literal) if in_line and not (derived or is_injected) else ()

    def may_match(self, haystack: Haystack) -> bool:
        return any(not words or haystack.may_hold(words) for words in self._words(haystack))

    def _candidates(self, rows: Rows, among: int) -> int:
        if self.is_cheap:
            return among
        return among & reduce(operator.or_, map(rows.with_words, self._words(rows.haystack)), 0)


@dataclass(eq=False, repr=False)
class Differs(FieldTerm):
    equals: Equals

    def holds(self, values: list[Any]) -> bool:
        return not self.equals.holds(values)


@dataclass(eq=False, repr=False)
class Compares(FieldTerm):
    sign: str
    bound: float | str

    def select(self, rows: Rows, among: int) -> int:
        if not (among and sole_attr(self.name)):
            return super().select(rows, among)
        numbers = rows.numbers(among)
        values = column_of(rows.page, self.name, numbers)
        if set(map(type, values)) <= {int, float} and not isinstance(self.bound, str):
            return rows.of_verdicts(numbers, map(ORDERS[self.sign], values, repeat(self.bound)))
        verdicts = (self.holds(v if type(v) is list and v else [v]) for v in values)
        return rows.of_verdicts(numbers, verdicts)

    def accepts(self, value: Any) -> bool:
        if self.name == "level":
            return (rank := levels.rank(value)) > 0 and ORDERS[self.sign](rank, self.bound)
        if isinstance(self.bound, str):
            return type(value) is str and ORDERS[self.sign](value.casefold(), self.bound.casefold())
        number = number_of(self.name, value)
        return number is not None and ORDERS[self.sign](number, self.bound)


@dataclass(eq=False, repr=False)
class Matches(FieldTerm):
    regex: Regex

    def accepts(self, value: Any) -> bool:
        return self.regex.search(as_text(value))


@dataclass(eq=False, repr=False)
class Has(FieldTerm):
    def accepts(self, value: Any) -> bool:
        return True

    def select(self, rows: Rows, among: int) -> int:
        if self.name == MARK:
            return among & sum(1 << 8 * row for row in rows.page.marked)
        if self.name == WARNINGS:
            return rows.where(among, {WARNINGS}, self.matches)
        return super().select(rows, among)

    @property
    def is_cheap(self) -> bool:
        return self.name in (MARK, WARNINGS) or super().is_cheap


@dataclass(eq=False, repr=False)
class OfPattern(Term):
    patterns: tuple[str, ...]

    def matches(self, event: Event) -> bool:
        shape = template(event)
        return any(fits(shape, pattern) for pattern in self.patterns)

    def select(self, rows: Rows, among: int) -> int:
        return rows.where(among, fields_behind(PATTERN_FIELD), self.matches)
