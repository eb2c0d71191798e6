"""The terms that name a field."""

import math
import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from logview import levels
from logview.event import WARNINGS, Event
from logview.parse.bulk.sheet import is_whole
from logview.parse.fields.coerce import to_millis, to_number
from logview.parse.patterns import lazy
from logview.query.fields import EVENT_FIELDS, IN_COLUMNS, SHORT_NAMES, as_text, values_of
from logview.query.haystack import Haystack, words_of
from logview.query.rows import Bounds, Rows
from logview.query.templates import fits, template
from logview.query.terms import Either, Regex, Term, Text

_VERDICTS_KEPT = 256
PATTERN_FIELD = "_pattern"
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
        return Either(())

    def holds(self, values: list[Any]) -> bool:
        return any(map(self.accepts, values))

    def matches(self, event: Event) -> bool:
        values = values_of(event, self.name)
        if not values:
            return self.otherwise.matches(event)
        if self.name == "source":
            return self.holds(_names_of(event.source))
        return self.holds([each for v in values for each in (v if type(v) is list and v else [v])])

    @cached_property
    def _verdicts(self) -> "_Verdicts":
        return _Verdicts(self)

    @property
    def _status_levels(self) -> set[str] | None:
        """The levels of the statuses that it accepts. None if it is not about those, or unsure."""
        return None

    def bounds(self, rows: Rows) -> Bounds:
        if self.name == "source":
            found = rows.all if self.holds(_names_of(rows.page.reader.origin.source)) else 0
            return Bounds(found, found)
        if self.name not in IN_COLUMNS:
            return Bounds(0, rows.with_status_of(self._status_levels))
        values = list(map(operator.attrgetter(self.name), rows.page.sheet.kinds))
        found = rows.of_kinds(map(self._verdicts.__getitem__, values))
        are_whole = is_whole(max(values, key=len, default=""))
        cut = 0 if are_whole else rows.of_kinds(not is_whole(value) for value in values)
        lacking = rows.of_kinds(map(operator.not_, values)) if "" in values else 0
        sure, maybe = self.otherwise.bounds(rows) if lacking else (0, 0)
        return Bounds(found & ~cut | (lacking & sure), found | cut | (lacking & maybe))


class _Verdicts(dict[str, bool]):
    """Block after block has the same few levels and services."""

    def __init__(self, term: FieldTerm) -> None:
        self._term = term

    def __missing__(self, value: str) -> bool:
        verdict = bool(value) and self._term.holds([value])
        if len(self) < _VERDICTS_KEPT:
            self[value] = verdict
        return verdict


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
        derived = self.name in DURATIONS or _DERIVED.match(self.name) or injected & set(names)
        for first, *_ in self._pieces:
            words = words_of(first)
            literal = (w for w in words if not _NOT_AS_WRITTEN.fullmatch(w.decode()))
            in_line = self.name in ("message", "raw") or self.name not in EVENT_FIELDS
            yield tuple(literal) if in_line and not derived else ()

    def may_match(self, haystack: Haystack) -> bool:
        return any(not words or haystack.may_hold(words) for words in self._words(haystack))

    def bounds(self, rows: Rows) -> Bounds:
        if self.name in (*IN_COLUMNS, "source"):
            return super().bounds(rows)
        maybe = 0
        for words in self._words(rows.haystack):
            maybe |= rows.with_words(words)
        return Bounds(0, maybe & rows.with_status_of(self._status_levels))

    @cached_property
    def _status_levels(self) -> set[str] | None:
        if self.name != "status" or any(len(pieces) > 1 for pieces in self._pieces):
            return None
        statuses = (*range(1000), *filter(None, self._numbers))
        return set(map(levels.of_status, filter(self.accepts, statuses)))


@dataclass(eq=False, repr=False)
class Differs(FieldTerm):
    equals: Equals

    def holds(self, values: list[Any]) -> bool:
        return not self.equals.holds(values)


@dataclass(eq=False, repr=False)
class Compares(FieldTerm):
    sign: str
    bound: float | str

    @cached_property
    def _status_levels(self) -> set[str] | None:
        if self.name != "status":
            return None
        ends = (-math.inf, 399, 400, 499, 500, math.inf)  # of each level's statuses
        return set(map(levels.of_status, filter(self.accepts, ends)))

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

    def bounds(self, rows: Rows) -> Bounds:
        if self.name != WARNINGS:
            return super().bounds(rows)
        found = rows.of_kinds(kind.warned for kind in rows.page.sheet.kinds)
        return Bounds(found, found)


@dataclass(eq=False, repr=False)
class OfPattern(Term):
    patterns: tuple[str, ...]

    def matches(self, event: Event) -> bool:
        shape = template(event)
        return any(fits(shape, pattern) for pattern in self.patterns)
