"""A query, ready to be asked of an event, a chunk or a page."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

from logview.event import Event
from logview.parse.bulk.page import Page
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.parse.times.clock import Clock
from logview.query.field_terms import Equals, FieldTerm, Matches
from logview.query.haystack import Haystack
from logview.query.rows import Rows, TooManyRows
from logview.query.syntax import Parser
from logview.query.terms import Regex, Text

_HIGHLIGHT_SECONDS = 0.05


class Query:
    """Raises `ValueError`, naming the fault, for text that is no query."""

    def __init__(
        self, text: str = "", clock: Clock | None = None, named: Mapping[str, str] = {}
    ) -> None:
        self.text = text.strip()
        self.term = Parser(text, clock or Clock(), named).parse()
        self._highlights_in_time = True

    def __bool__(self) -> bool:
        return bool(self.text)

    def matches(self, event: Event) -> bool:
        return self.term.matches(event)

    @cached_property
    def has_regex(self) -> bool:
        return any(isinstance(term, Regex | Matches) for term, _ in self.term.leaves())

    @cached_property
    def field_names(self) -> set[str]:
        return {term.name for term, _ in self.term.leaves() if isinstance(term, FieldTerm)}

    def may_match(self, chunk: Chunk, reader: Reader) -> bool:
        return self.term.may_match(Haystack(chunk, reader))

    def select(self, page: Page, most_parsed: int | None = None) -> bytes | None:
        """A byte a row, 1 where it matches. None if that takes parsing over `most_parsed` rows."""
        rows = Rows(page, most_parsed)
        try:
            return rows.flags(self.term.select(rows, rows.all))
        except TooManyRows:
            return None

    def highlights(self, text: str, of_fields: bool = True) -> Iterator[tuple[int, int]]:
        """Where the text that the query asks for, and its fields' values, stand in `text`."""
        for term, wanted in self.term.leaves():
            if wanted and isinstance(term, Regex):
                yield from self._regex_spans(term, text)
            elif wanted and (isinstance(term, Text) or (of_fields and isinstance(term, Equals))):
                words = [term.text] if isinstance(term, Text) else _shown_values(term)
                for word in filter(None, words):
                    yield from (m.span() for m in re.finditer(re.escape(word), text, re.IGNORECASE))

    def _regex_spans(self, term: Regex, text: str) -> list[tuple[int, int]]:
        try:
            if self._highlights_in_time:
                return [m.span() for m in term.pattern.finditer(text, timeout=_HIGHLIGHT_SECONDS)]
        except TimeoutError:
            self._highlights_in_time = False  # better unmarked rows than a slow screen
        return []


def _shown_values(term: Equals) -> list[str]:
    if term.name in ("level", "service", "source", "format"):
        return []
    return [max(choice.pieces, key=len) for choice in term.choices]
