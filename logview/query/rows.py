"""Sets of a page's rows, as integers with one byte a row, so that & and | do the set work."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cached_property, reduce
from itertools import compress, repeat
from operator import and_

from logview.event import Event
from logview.parse.bulk.page import Page
from logview.query.haystack import Haystack

_MOST_WORDS = 3  # looking for more rules out few more rows


class TooManyRows(Exception):
    """Deciding would mean parsing more rows than the caller has time for."""


class Rows:
    def __init__(self, page: Page, most_parsed: int | None = None) -> None:
        self.page, self.count = page, len(page)
        self.all = self.of_flags(b"\x01" * self.count)
        self._most_parsed = most_parsed
        self._holding: dict[bytes, int] = {}

    @cached_property
    def haystack(self) -> Haystack:
        return Haystack(self.page.chunk, self.page.reader)

    @staticmethod
    def of_flags(flags: Iterable[int]) -> int:
        return int.from_bytes(bytes(flags), "little")

    def flags(self, rows: int) -> bytes:
        return rows.to_bytes(self.count, "little")

    def where(self, among: int, fields: Set[str] | None, test: Callable[[Event], bool]) -> int:
        """Those whose event passes a test that looks at these fields alone. None is any field."""
        if not among:
            return 0
        if (verdicts := self.page.by_kind(fields, test)) is not None:
            return among & self._of_kinds(verdicts)
        numbers = self.numbers(among)
        return self.of_verdicts(numbers, self.page.evaluate(fields, test, numbers))

    def _of_kinds(self, wanted: Iterable[bool]) -> int:
        """From a verdict on each of the sheet's kinds."""
        codes, verdicts = self.page.sheet.codes, bytes(wanted)
        if 1 not in verdicts or 0 not in verdicts:
            return self.all if 1 in verdicts else 0
        if isinstance(codes, bytes):
            return self.of_flags(codes.translate(verdicts.ljust(256, b"\0")))
        return self.of_flags(map(verdicts.__getitem__, codes))

    @cached_property
    def verbatim(self) -> int:
        """The rows whose raw text is exactly their lines."""
        rewritten = self.page.sheet.rewritten
        return self.all ^ self.of_verdicts(rewritten, repeat(True, len(rewritten)))

    def numbers(self, rows: int) -> Sequence[int]:
        """The rows one by one, in order to parse them."""
        if self._most_parsed is not None:
            self._most_parsed -= rows.bit_count()
            if self._most_parsed < 0:
                raise TooManyRows
        every = range(self.count)
        return every if rows == self.all else list(compress(every, self.flags(rows)))

    def of_verdicts(self, numbers: Sequence[int], verdicts: Iterable[bool]) -> int:
        if not numbers or len(numbers) == self.count:
            return self.of_flags(verdicts)
        flags = bytearray(self.count)
        deque(map(flags.__setitem__, numbers, verdicts), 0)
        return self.of_flags(flags)

    def holding(self, needle: bytes) -> int:
        """The rows among whose lines this folded text stands."""
        if needle not in self._holding:
            self._holding[needle] = self._of_lines(self.haystack.lines_with(needle))
        return self._holding[needle]

    def _of_lines(self, lines: bytes) -> int:
        sheet = self.page.sheet
        if isinstance(sheet.firsts, range) or 1 not in lines:
            return self.of_flags(lines)
        return self.of_flags(map(bool, map(lines.count, repeat(1), sheet.firsts, sheet.stops)))

    def with_words(self, words: tuple[bytes, ...]) -> int:
        """The rows that could hold these words in a field."""
        if not words or not self.haystack.shows_its_words:
            return self.all
        if not self.haystack.may_hold(words):
            return 0
        return reduce(and_, map(self.holding, sorted(words, key=len)[-_MOST_WORDS:]))
