"""The parts of a query. `matches` says what each means; the rest are shortcuts to the same."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from logview.errors import UsageError
from logview.event import Event
from logview.parse.patterns import unrolled_size
from logview.query.haystack import Haystack, words_of
from logview.query.rows import Rows

if TYPE_CHECKING:
    import regex

REGEX_SECONDS = 2.0
_LARGEST_REGEX = 50_000


class QueryError(UsageError):
    pass


class Term:
    def matches(self, event: Event) -> bool:
        raise NotImplementedError

    def may_match(self, haystack: Haystack) -> bool:
        """False only if no event of the chunk can match."""
        return True

    def select(self, rows: Rows, among: int) -> int:
        """Those of the rows `among` that match."""
        return rows.where(among, None, self.matches)

    @property
    def is_cheap(self) -> bool:
        """Whether `select` can mostly do without parsing, and so should narrow the rows first."""
        return False

    def leaves(self, wanted: bool = True) -> Iterator[tuple["Term", bool]]:
        """Each simple term within, and whether it is asked for or excluded."""
        yield self, wanted


def _cheap_first(terms: tuple[Term, ...]) -> list[Term]:
    return sorted(terms, key=lambda term: not term.is_cheap)


@dataclass(eq=False, repr=False)
class All(Term):
    terms: tuple[Term, ...] = ()

    def matches(self, event: Event) -> bool:
        return all(term.matches(event) for term in self.terms)

    def may_match(self, haystack: Haystack) -> bool:
        return all(term.may_match(haystack) for term in self.terms)

    def select(self, rows: Rows, among: int) -> int:
        for term in _cheap_first(self.terms):
            among = among and term.select(rows, among)
        return among

    @property
    def is_cheap(self) -> bool:
        return all(term.is_cheap for term in self.terms)

    def leaves(self, wanted: bool = True) -> Iterator[tuple[Term, bool]]:
        for term in self.terms:
            yield from term.leaves(wanted)


@dataclass(eq=False, repr=False)
class Either(Term):
    terms: tuple[Term, ...]

    def matches(self, event: Event) -> bool:
        return any(term.matches(event) for term in self.terms)

    def may_match(self, haystack: Haystack) -> bool:
        return any(term.may_match(haystack) for term in self.terms)

    def select(self, rows: Rows, among: int) -> int:
        left = among
        for term in _cheap_first(self.terms):
            left ^= left and term.select(rows, left)
        return among ^ left

    @property
    def is_cheap(self) -> bool:
        return all(term.is_cheap for term in self.terms)

    def leaves(self, wanted: bool = True) -> Iterator[tuple[Term, bool]]:
        for term in self.terms:
            yield from term.leaves(wanted)


@dataclass(eq=False, repr=False)
class Not(Term):
    term: Term

    def matches(self, event: Event) -> bool:
        return not self.term.matches(event)

    def select(self, rows: Rows, among: int) -> int:
        return among ^ self.term.select(rows, among)

    @property
    def is_cheap(self) -> bool:
        return self.term.is_cheap

    def leaves(self, wanted: bool = True) -> Iterator[tuple[Term, bool]]:
        return self.term.leaves(not wanted)


@dataclass(eq=False, repr=False)
class Text(Term):
    text: str

    @cached_property
    def _folded(self) -> str:
        return self.text.casefold()

    @cached_property
    def _words(self) -> tuple[bytes, ...]:
        return words_of(self.text)

    def matches(self, event: Event) -> bool:
        return self._folded in event.raw.casefold() or self._is_in_message(event)

    def _is_in_message(self, event: Event) -> bool:
        return self._folded in event.message.casefold()

    def may_match(self, haystack: Haystack) -> bool:
        return haystack.may_hold(self._words)

    def select(self, rows: Rows, among: int) -> int:
        if not self.text.isprintable():
            return super().select(rows, among)
        if not (among := among & rows.with_words(self._words)):
            return 0
        verbatim = among & rows.verbatim
        found = verbatim and verbatim & rows.holding(self._folded.encode())
        found |= rows.where(verbatim ^ found, {"message"}, self._is_in_message)
        return found | super().select(rows, among ^ verbatim)

    @property
    def is_cheap(self) -> bool:
        return True


def compile_pattern(pattern: str) -> "regex.Pattern[str]":
    """Case counts only if the pattern has a capital letter."""
    import regex

    has_capital = any(char.isupper() for char in regex.sub(r"\\.", "", pattern))
    if unrolled_size(pattern) > _LARGEST_REGEX:
        fault = f"its repeats come to over {_LARGEST_REGEX:,} characters"
        raise QueryError(f"bad regular expression /{pattern}/: {fault}")
    try:
        return regex.compile(pattern, 0 if has_capital else regex.IGNORECASE)
    except (regex.error, RecursionError, OverflowError) as error:
        raise QueryError(f"bad regular expression /{pattern}/: {error}") from None


@dataclass(eq=False, repr=False)
class Regex(Term):
    pattern: "regex.Pattern[str]"

    def search(self, text: str) -> bool:
        try:
            return self.pattern.search(text, timeout=REGEX_SECONDS) is not None
        except TimeoutError:
            took = f"took over {REGEX_SECONDS:g} s on one line"
            raise QueryError(f"/{self.pattern.pattern}/ {took}: simplify it") from None

    def matches(self, event: Event) -> bool:
        return self.search(event.raw) or self.search(event.message)

    def select(self, rows: Rows, among: int) -> int:
        numbers = rows.numbers(among)
        found = rows.of_verdicts(numbers, map(self.search, rows.page.raws(numbers)))
        return found | rows.where(among ^ found, {"message"}, lambda e: self.search(e.message))


@dataclass(eq=False, repr=False)
class Between(Term):
    """By where an event is placed, so that a line without a stamp stays with its neighbours."""

    earliest: int = -(2**63)
    latest: int = 2**63 - 1

    def matches(self, event: Event) -> bool:
        return self.earliest <= event.placed <= self.latest

    def select(self, rows: Rows, among: int) -> int:
        return among & rows.of_flags(rows.page.placed_between(self.earliest, self.latest))

    @property
    def is_cheap(self) -> bool:
        return True
