"""The rows of a table, sorted into columns by the cells that they fill."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import compress, count

from logview.parse.bulk.columns.base import FIRM, Parts
from logview.parse.bulk.columns.records import Beyond, Records
from logview.parse.bulk.formats.outlines import HOLE, Holes, Outlines, Syntax
from logview.parse.bulk.formats.shapes import Shape, parse_nth, records_of
from logview.parse.bulk.formats.taken import Scope
from logview.parse.bulk.lists import all_but, where
from logview.parse.bulk.text_column import TextColumn
from logview.parse.framing.part import MOST_LINES
from logview.parse.framing.tables import TITLE_LINES, Table
from logview.parse.patterns import SPACE
from logview.parse.wrappers import rows

_NOT_PLAIN_COLUMNS = {"attrs", "line", "_raw"}


def take_rows(table: Table, column: TextColumn, scope: Scope) -> Parts:
    keys, lines = rows.keys_of(table), column.texts
    if not _NOT_PLAIN_COLUMNS.isdisjoint(keys):
        return []
    shapes = _outlines_of(table.separator, keys).shapes_of(column)
    whole = [index for shape in shapes for index in shape.indexes]
    unsure = set(_within_cells(table, lines, all_but(whole, len(lines))))
    for header in column.containing(table.header):  # a title may look like a row
        unsure.update(range(header - TITLE_LINES, header + 1))
    parts: Parts = [(shape.indexes, _rows(table, shape, lines, scope)) for shape in shapes]
    for indexes, records in parts if unsure else ():
        records.leave(where(map(unsure.__contains__, indexes)))
    return parts


def _within_cells(table: Table, lines: list[str], broken: Sequence[int]) -> Iterator[int]:
    """The lines that go on with a quoted cell, which may look like rows."""
    done = 0
    for start in broken:
        if start >= done:
            done = table.row_stop(lines, start, MOST_LINES)
            yield from range(start + 1, done)


def _rows(table: Table, shape: Shape, lines: list[str], scope: Scope) -> Records:
    dialect = rows.TSV if table.separator == "\t" else rows.CSV
    fields = set() if shape.values.keys().isdisjoint(rows.PROGRAM_COLUMNS) else {"service"}
    if not dialect.plan(tuple(shape.values)).message:
        fields.add("message")
    beyond = Beyond(fields, partial(parse_nth, partial(rows.read_row, table), lines, shape, scope))
    records = records_of(dialect, shape, scope, FIRM, beyond)
    records.leave(records.possible_carriers())
    records.leave_unless_after(rows.DAY_NUMBERS.stop)
    return records


@lru_cache(maxsize=64)
def _outlines_of(separator: str, keys: tuple[str, ...]) -> Outlines:
    """An empty cell is no hole, and has no key."""

    def holes_of(outline: str) -> Holes | None:
        cells = [cell.strip(" ") for cell in outline.split(separator)]
        if len(cells) != len(keys) or not {*cells} <= {HOLE, "", '""'}:
            return None
        return dict(zip(compress(keys, map(HOLE.__eq__, cells)), count(), strict=False))

    # A cell that starts with an apostrophe may be a guarded formula.
    has_text = rf"""(?= *+[^'{SPACE}])(?! *+"(?!"))"""
    quoted = rf'"{has_text}((?>(?:[^"\n]++|"")+))"'
    bare = rf"""(?![{SPACE}'])([^"\n{separator}]++)"""
    padded = f" *+(?>(?|{quoted}|{bare})) *+"
    return Outlines(Syntax(rf"(?<=[\n{separator}])", padded, holes_of, "\n", _split))


def _split(text: str) -> list[str]:
    return list(map(str.rstrip, text.replace('""', '"').split("\n")))
