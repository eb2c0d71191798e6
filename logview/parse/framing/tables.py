"""CSV and TSV: finding the header at a stream's start, and where each row ends."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from logview.event import MAX_LINE_BYTES
from logview.parse.framing.lines import clean, split_lines
from logview.parse.patterns import lazy

DIRECTIVE = "#Table:"  # then the separator and the header
TITLE_LINES = 10  # the header is among a stream's first so many lines
OPENING_BYTES = 131_072

_SEPARATORS = ",\t;|"
_LONGEST_HEADER = 16_384
_NAME = lazy(r"(?!.*(?:\d:\d\d|=|://))[@_$#]*+[^\W\d](?:[^\s{}\"]++ ?){0,6}|[^\W\d]|#")
_TIME_NAME = lazy(r"(?:\S++ ){0,2}?(?i:\S*?(?:date|time|when|created)|(?:ts|\w+_at)$)")
_TEXT_NAME = lazy(r"(?i:[@_]?(?:message|msg|raw|log|content|text))")
_CLOCK = lazy(r"\d:\d\d")
_STAMP = lazy(r"(?=.*\d[-/.: ]\w{1,9}[-/.:, ]++\d|\s*+\d{8})[\w\s/.,:+@()-]{8,45}")
_RECORD = lazy(r"[{\[<]|(?:[A-Z][a-z]{2} ++)?\d.{0,30}?\d:\d\d:\d\d")  # is no title
_ROWS_TRIED = 3  # the first may be broken
_COLUMNS_THAT_SHOW = 4  # so many names above a row with a stamp are a header, whatever they say


@dataclass(frozen=True)
class Table:
    separator: str
    header: str

    @cached_property
    def names(self) -> list[str]:
        return [name.strip() for name in self.cells([self.header])[0]]

    @cached_property
    def dialect(self) -> dict[str, Any]:
        """For the csv module's reader."""
        csv.field_size_limit(max(csv.field_size_limit(), 2 * MAX_LINE_BYTES))
        return {"delimiter": self.separator, "skipinitialspace": True}

    def cells(self, lines: Iterable[str], strict: bool = False) -> tuple[list[str], int]:
        """Those of the row that these lines start with, and how many lines it takes."""
        reader = csv.reader((f"{line}\n" for line in lines), strict=strict, **self.dialect)
        try:
            return next(reader, []), reader.line_num
        except csv.Error:  # a quote that is never closed, or a bare carriage return
            return [], 1

    def row_stop(self, lines: Sequence[str], start: int, most: int) -> int:
        """A row goes on while a quoted cell is open, unless it would come out broken."""
        if not lines[start].count('"') % 2:
            return start + 1
        rest = (lines[index] for index in range(start, min(len(lines), start + most)))
        cells, count = self.cells((line.replace("\r", " ") for line in rest), strict=True)
        return start + (count if 0 <= len(cells) - len(self.names) <= 1 else 1)

    def is_header(self, text: str) -> bool:
        return text.rstrip() == self.header

    def is_filler(self, text: str) -> bool:
        """A row of empty cells, or a rule under the header."""
        return not text.strip(f'{self.separator} "-+')

    def sound_rows(self, lines: Sequence[str], start: int) -> Iterable[int]:
        """Where each row ends, so long as it has all its cells and its quotes pair up.

        Lines that are read from the middle of a quoted cell soon fail that test.
        """
        while start < len(lines):
            stop = self.row_stop(lines, start, len(lines))
            row = lines[start:stop]
            if not self.is_filler(row[0]):
                is_whole = len(self.cells(row)[0]) >= len(self.names)
                has_odd_quotes = sum(line.count('"') for line in row) % 2
                if not is_whole or has_odd_quotes or self.is_header(clean(row[0]).text):
                    return
                yield stop
            start = stop


def table_in(directives: tuple[str, ...]) -> Table | None:
    return _table(directives[0]) if directives and directives[0].startswith(DIRECTIVE) else None


@lru_cache(maxsize=64)
def _table(directive: str) -> Table:
    return Table(directive[len(DIRECTIVE)], directive[len(DIRECTIVE) + 1 :])


def opening_directives(data: bytes) -> tuple[str, ...]:
    """What is in force from the start of a stream that begins with these bytes."""
    head = data[:OPENING_BYTES].split(b"\n", 2 * TITLE_LINES)[: 2 * TITLE_LINES]
    lines = [line.lstrip("\ufeff") for line in split_lines(b"\n".join(head)).texts]
    found: Table | None = None
    for index, line in enumerate(lines[:TITLE_LINES]):
        if _RECORD.match(line):
            break
        table = None
        if len(line) < _LONGEST_HEADER and not _CLOCK.search(line):
            table = Table(max(_SEPARATORS, key=line.count), clean(line).text.rstrip())
        if table and table.separator in line and _is_header(table, lines[index + 1 :]):
            if found and not any(map(_TIME_NAME.match, table.names)):
                break
            found = table  # of two, the upper one groups the columns
        elif found:
            break
    return (f"{DIRECTIVE}{found.separator}{found.header}",) if found else ()


def _is_header(table: Table, below: list[str]) -> bool:
    """Names, of which one is a time's or a message's, above a row that bears them out."""
    names = [name for name in table.names if name]
    if len(names) < 2 or not all(map(_NAME.fullmatch, names)):
        return False
    rows = [line for line in below if not table.is_filler(line)]
    if not rows:  # the first row has not been written yet
        return any(map(_TIME_NAME.match, names)) and any(map(_TEXT_NAME.fullmatch, names))
    firsts = (table.cells(rows[start:])[0] for start in range(_ROWS_TRIED))
    return any(_bears_out(cells, table.names) for cells in firsts if len(cells) >= len(names))


def _bears_out(cells: list[str], names: list[str]) -> bool:
    stamped = [name for name, cell in zip(names, cells, strict=False) if _STAMP.fullmatch(cell)]
    has_text = any(map(_TEXT_NAME.fullmatch, names))
    if any(map(_TIME_NAME.match, stamped)):
        return has_text or len(names) > 2 or all(len(name.split()) < 3 for name in names)
    if cells[0].strip() == names[0] or len(cells) > len(names) + 1:
        return False
    if has_text:
        return len(names) > 2 or bool(stamped) or any(map(_TIME_NAME.match, names))
    return len(names) >= _COLUMNS_THAT_SHOW and bool(stamped)
