"""The rows of a table, sorted into columns by the cells that they fill."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

from logview.parse.bulk.columns.base import FIRM, Parts
from logview.parse.bulk.columns.keyed import LazyValues
from logview.parse.bulk.columns.records import Beyond, Records
from logview.parse.bulk.formats.shapes import Shape, parse_nth, records_of, worthwhile
from logview.parse.bulk.formats.taken import Scope
from logview.parse.bulk.lists import grouped, pick, where_not
from logview.parse.bulk.text_column import TextColumn
from logview.parse.framing.part import MOST_LINES
from logview.parse.framing.tables import TITLE_LINES, Table
from logview.parse.patterns import SPACE, lazy
from logview.parse.wrappers import rows

_NOT_PLAIN_COLUMNS = {"attrs", "line", "_raw"}


def take_rows(table: Table, column: TextColumn, scope: Scope) -> Parts:
    keys, lines = rows.keys_of(table), column.texts
    if not _NOT_PLAIN_COLUMNS.isdisjoint(keys):
        return []
    if any(map(table.is_header, lines[:TITLE_LINES])):  # a title may look like a row
        column = TextColumn([""] * len(lines[:TITLE_LINES]) + lines[TITLE_LINES:])
    return [
        (shape.indexes, _rows(table, shape, pick(lines, shape.indexes), scope))
        for shape in _shapes(table, keys, column)
    ]


def _rows(table: Table, shape: Shape, lines: list[str], scope: Scope) -> Records:
    dialect = rows.TSV if table.separator == "\t" else rows.CSV
    fields = set() if shape.values.keys().isdisjoint(rows.PROGRAM_COLUMNS) else {"service"}
    if not dialect.plan(tuple(shape.values)).message:
        fields.add("message")
    beyond = Beyond(fields, partial(parse_nth, partial(rows.read_row, table), lines, scope))
    records = records_of(dialect, shape, scope, FIRM, beyond)
    records.leave(records.possible_carriers())
    records.leave_unless_after(rows.DAY_NUMBERS.stop)
    return records


def _shapes(table: Table, keys: Sequence[str], lines: TextColumn) -> Iterator[Shape]:
    """The rows that fill one line and have all their cells. An empty cell has no key."""
    pattern = _pattern_of_row(table.separator, len(keys))
    flags, *columns = lines.cut(pattern, [f"_{n}" for n in range(len(keys))])
    done = 0
    for start in () if all(flags) else where_not(flags):
        if start >= done:  # lines within a quoted cell may look like rows
            done = table.row_stop(lines.texts, start, MOST_LINES)
            flags[start:done] = [""] * (done - start)
    gappy = [column for column in (flags, *columns) if not all(column)]
    outlines = list(zip(*(map(bool, c) for c in gappy), strict=True)) or [()] * len(flags)
    for _, own in worthwhile(grouped(outlines)):
        if flags[own[0]]:
            cells = {key: each for key, each in zip(keys, columns, strict=True) if each[own[0]]}
            yield Shape(own, LazyValues(cells, partial(_cells, cells, own)))


@lru_cache(maxsize=64)
def _pattern_of_row(separator: str, count: int) -> re.Pattern[str]:
    """A cell that starts with an apostrophe may be a guarded formula, and fails."""
    quoted = rf"""(?<=")(?:(?= *+[^'{SPACE}])(?! ++"(?!"))(?>(?:[^"]++|"")*))?(?=")"""
    bare = rf"""(?<!")(?:(?![{SPACE}'])[^"{separator}]++)?"""
    cells = (rf' *+(?>(?P<q{n}>")|)(?P<_{n}>{quoted}|{bare})(?(q{n})" *+)' for n in range(count))
    return lazy(re.escape(separator).join(cells) + "$", re.ASCII)


def _cells(columns: dict[str, list[str]], rows: Sequence[int], key: str) -> list[str]:
    cells = list(map(str.rstrip, pick(columns[key], rows)))
    return [cell.replace('""', '"') for cell in cells] if '"' in "".join(cells) else cells
