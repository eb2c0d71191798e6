"""The table that answers a question, and its ways of being written."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from logview.event import rfc3339
from logview.output import csv
from logview.output.event_json import finite, json_line
from logview.output.text import visible, visible_lines
from logview.query import editing
from logview.query.fields import EVENT_FIELDS, PATTERN_FIELD, as_text
from logview.query.syntax import both, in_quotes
from logview.query.templates import fits

TABLE_OUTPUTS = ("text", "json", "csv")
_WIDEST_PADDING = 60  # cells; one long value does not widen every row

Row = Sequence[Any]


class Column(NamedTuple):
    """A time is in nanoseconds, a share is from 0 to 1, and a query selects its row's events."""

    name: str
    kind: Literal["text", "number", "share", "time", "query"] = "text"
    is_key: bool = False  # the row is about the events that have its value in the field so named

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "share")

    @property
    def title(self) -> str:
        """For people, who get times without their zone."""
        return visible(self.name) + " (UTC)" * (self.kind == "time")

    def exact(self, value: Any) -> Any:
        """For programs."""
        if self.kind == "time" and value is not None:
            return rfc3339(value)
        return finite(value) if type(value) is float else value

    def readable(self, value: Any) -> str:
        """For people."""
        if value is None:
            return "-"
        if self.kind == "time":
            return rfc3339(value)[:-1].rstrip("0").rstrip(".").replace("T", " ")
        if self.kind == "share":
            return percent(value)
        return number_text(value) if self.kind == "number" else visible(as_text(value))


@dataclass
class Table:
    columns: Sequence[Column]
    rows: Sequence[Row]
    notes: list[str] = field(default_factory=list)  # what was left out, cut or estimated
    step: int = 0  # if the first column is a slice of time: its length in nanoseconds

    def query_for(self, row: Row) -> str:
        """What selects the row's events. Empty if the row does not tell."""
        terms = [editing.between(row[0], row[0] + self.step)] if self.step else []
        for number, (column, value) in enumerate(zip(self.columns, row, strict=True)):
            if column.kind == "query":
                terms.append(value)
            elif column.is_key and column.name == PATTERN_FIELD and value:
                terms.append(_pattern_term(value, {each[number] for each in self.rows}))
            elif column.is_key:
                terms.append(_term(column.name, value))
        return both(*terms)


def _term(name: str, value: Any) -> str:
    if value not in (None, ""):
        return editing.term(name, [as_text(value)])
    lacking = editing.term(name, [""])
    return lacking if name in EVENT_FIELDS else f'({lacking} or {editing.field(name)}:null,"")'


def _pattern_term(shape: str, shapes: set[str | None]) -> str:
    """In a query `<*>` fits any word, so it could find the events of other rows too."""
    if any(other and other != shape and fits(other, shape) for other in shapes):
        return f"{PATTERN_FIELD}~{in_quotes(f'^{re.escape(shape)}$')}"
    return editing.term(PATTERN_FIELD, [shape])


def percent(share: float) -> str:
    """Only none is 0%, and only all is 100%."""
    if 0 < share < 0.01:
        return f"{share:.1%}" if share >= 0.001 else "<0.1%"
    return f"{min(share, 0.99) if share < 1 else share:.0%}"


def number_text(number: float) -> str:
    if type(number) is int:
        return f"{number:,}"
    if not math.isfinite(number):
        return str(finite(number))
    return f"{number:,.2f}".rstrip("0").rstrip(".") if 1 <= abs(number) < 1e15 else f"{number:.3g}"


def write_table(table: Table, output: str, for_terminal: bool = False) -> Iterator[bytes]:
    """Text is aligned on a terminal, and otherwise separated by tabs."""
    names = [column.name for column in table.columns]
    rows = (map(Column.exact, table.columns, row) for row in table.rows)
    if output == "json":
        lines = (json_line(dict(zip(names, row, strict=True))) for row in rows)
    elif output == "csv":
        lines = (csv.row(row) for part in ([names], rows) for row in part)
    elif for_terminal:
        lines = (f"{line}\n".encode() for line in aligned(table))
    else:
        lines = (_tab_separated(row) for part in ([names], rows) for row in part)
    return map(_harmless, lines) if for_terminal else lines


def aligned(table: Table) -> Iterator[str]:
    columns = table.columns
    rows = [[column.title for column in columns]]
    rows += (list(map(Column.readable, columns, row)) for row in table.rows)
    widths = [min(_WIDEST_PADDING, max(map(_width, cells))) for cells in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(map(_padded, row, widths, columns)).rstrip()


def _padded(text: str, width: int, column: Column) -> str:
    padding = " " * (width - _width(text))
    return padding + text if column.is_numeric else text + padding


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    spacing = (char for char in text if not unicodedata.combining(char))
    return sum(2 if unicodedata.east_asian_width(char) in "WF" else 1 for char in spacing)


def _tab_separated(row: Any) -> bytes:
    cells = ("" if value is None else visible(as_text(value)) for value in row)
    return "\t".join(cells).encode() + b"\n"


def _harmless(line: bytes) -> bytes:
    return visible_lines(line.decode(errors="replace").replace("\r\n", "\n")).encode()
