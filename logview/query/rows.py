"""Sets of a page's rows, as integers with one byte a row, so that & and | do the set work."""

from collections.abc import Iterable, Set
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

from logview.levels import ERROR, INFO, WARN
from logview.parse.bulk.sheet import Page
from logview.query.haystack import Haystack


class Bounds(NamedTuple):
    """The rows that certainly match, and those that may. The first are among the second."""

    sure: int
    maybe: int


class Rows:
    def __init__(self, page: Page) -> None:
        self.page, self.count = page, len(page.sheet)
        self.all = self.of_flags(b"\x01" * self.count)
        self.unknown = Bounds(0, self.all)

    @cached_property
    def haystack(self) -> Haystack:
        return Haystack(self.page.chunk, self.page.reader)

    @staticmethod
    def of_flags(flags: Iterable[int]) -> int:
        return int.from_bytes(bytes(flags), "little")

    def flags(self, rows: int) -> bytes:
        return rows.to_bytes(self.count, "little")

    def of_kinds(self, wanted: Iterable[bool]) -> int:
        """From a verdict on each of the sheet's kinds."""
        sheet, verdicts = self.page.sheet, bytes(wanted)
        if 1 not in verdicts or 0 not in verdicts:
            return self.all if 1 in verdicts else 0
        if isinstance(sheet.codes, bytes):
            return self.of_flags(sheet.codes.translate(verdicts.ljust(256, b"\0")))
        return self.of_flags(map(verdicts.__getitem__, sheet.codes))

    def holding(self, needle: bytes) -> int:
        """The rows among whose lines this folded text stands."""
        sheet, lines = self.page.sheet, self.haystack.lines_with(needle)
        if isinstance(sheet.firsts, range) or 1 not in lines:
            return self.of_flags(lines)
        return self.of_flags(map(bool, map(lines.count, repeat(1), sheet.firsts, sheet.stops)))

    def with_words(self, words: tuple[bytes, ...]) -> int:
        """The rows that could hold these words in a field."""
        if not words or not self.haystack.shows_its_words:
            return self.all
        return self.holding(max(words, key=len)) if self.haystack.may_hold(words) else 0

    def with_status_of(self, wanted: Set[str] | None) -> int:
        """The rows that could have a status of these levels. An access line's level tells."""
        if wanted is None or self.page.reader.settings.custom or not self.haystack.shows_its_words:
            return self.all
        others = {INFO, WARN, ERROR} - wanted
        kinds = self.page.sheet.kinds
        unfit = self.of_kinds(kind.format == "access" and kind.level in others for kind in kinds)
        return self.all ^ (unfit and unfit & ~self.holding(b"status"))  # as in a pair at the end
