"""Formats whose lines are keys with values: JSON, logfmt and the rows of a table."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import compress, repeat
from operator import not_

from logview.parse.bulk.columns.base import FIRM, JSON, LEFT, STAMPED, Columns, Parts, within
from logview.parse.bulk.columns.envelopes import Envelopes
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.records import Beyond, Records
from logview.parse.bulk.formats import shapes
from logview.parse.bulk.formats.carriers import take_carriers
from logview.parse.bulk.formats.taken import Scope, Taken
from logview.parse.bulk.lists import pick, where_not
from logview.parse.bulk.text_column import TextColumn
from logview.parse.format import Context
from logview.parse.formats.apps import logfmt
from logview.parse.formats.json.dialect import Dialect, Record
from logview.parse.formats.json.records import GENERIC
from logview.parse.formats.registry import DIALECTS
from logview.parse.framing.tables import TITLE_LINES, Table
from logview.parse.wrappers import rows, shipper
from logview.parse.wrappers.wrapper import JsonWrapper

# A clock without a date does not always make a record firm.
_FIRM_IF_STAMPED = bytes({0: 0, STAMPED: STAMPED | FIRM}.get(trait, LEFT) for trait in range(256))
_NOT_PLAIN_COLUMNS = {"attrs", "line", "_raw"}


def take_json(lines: TextColumn, scope: Scope) -> Taken:
    values = shapes.load_all(lines)
    parts: Parts = []
    for top, indexes in shapes.by_keys(values):
        records = pick(values, indexes)
        for dialect, own in _by_dialect(top, records) if top else ():
            found = _take_objects(dialect, pick(records, own), scope)
            parts += within(pick(indexes, own), list(found))
    return Taken(parts)


@lru_cache(maxsize=1024)
def _dialects_with(keys: tuple[str, ...]) -> list[Dialect]:
    return [*(each for each in DIALECTS if each.has_keys(dict.fromkeys(keys).keys())), GENERIC]


def _by_dialect(
    keys: tuple[str, ...], records: list[Record]
) -> Iterator[tuple[Dialect, Sequence[int]]]:
    left: Sequence[int] = range(len(records))
    for dialect in _dialects_with(keys):
        test = None if isinstance(dialect, JsonWrapper) else dialect.has_values  # it lacks a text
        fit = list(map(test, pick(records, left))) if test else []
        if all(fit):
            yield dialect, left
            return
        if any(fit):
            yield dialect, list(compress(left, fit))
            left = list(compress(left, map(not_, fit)))


def _take_objects(
    dialect: Dialect, records: list[Record], scope: Scope
) -> Iterator[tuple[Sequence[int], Columns]]:
    for shape in () if dialect.read else shapes.flattened(records):
        if not isinstance(dialect, JsonWrapper):
            columns = _records(dialect, shape, scope, FIRM | JSON)
            if dialect.name in shipper.NEVER_CARRY:
                yield shape.indexes, columns
            else:
                yield from within(shape.indexes, take_carriers(columns, scope))
        elif any(key in shape.values for key in dialect.message):
            yield shape.indexes, _unwrapped(dialect, shape, pick(records, shape.indexes), scope)


def _unwrapped(
    wrapper: JsonWrapper, shape: shapes.Shape, records: list[Record], scope: Scope
) -> Layered:
    scope.findings.names.update(wrapper.rename.values())
    outer = Envelopes(wrapper, shape.values, len(records), scope.context)
    texts = TextColumn(list(map(str.removesuffix, outer.texts, repeat("\n"))))
    are_ended = len(texts.joined) == len("".join(outer.texts)) + 1
    if "\r" in texts.joined:
        texts = TextColumn(list(map(str.removesuffix, texts.texts, repeat("\r"))))
    inner = scope.read_inside(texts, wrapper.role)
    layered = Layered(
        outer, inner, wrapper.role, texts, lambda: outer.written_stamps, JSON, scope.context
    )
    layered.leave(outer.unplain())
    scope.findings.may_be_split |= bool(wrapper.splits)
    if wrapper.splits and not are_ended and wrapper.splits(records[0].keys()):
        layered.leave(where_not(map(str.endswith, outer.texts, repeat("\n"))))
    return layered


def take_pairs(format: logfmt.Logfmt, lines: TextColumn, scope: Scope) -> Taken:
    parts: Parts = []
    for shape in shapes.pairs(lines):
        own = pick(lines.texts, shape.indexes)
        beyond = Beyond(
            set() if "msg" in shape.values else {"message"},
            partial(_parse_nth, format.parse, own, scope),
        )
        records = _records(logfmt.KEYS, shape, scope, 0, beyond)
        records.traits = records.traits.translate(_FIRM_IF_STAMPED)
        parts.append((shape.indexes, records))
    return Taken(parts)


def take_rows(table: Table, column: TextColumn, scope: Scope) -> Parts:
    keys, lines = rows.keys_of(table), column.texts
    if not _NOT_PLAIN_COLUMNS.isdisjoint(keys):
        return []
    if any(map(table.is_header, lines[:TITLE_LINES])):  # a title may look like a row
        column = TextColumn([""] * len(lines[:TITLE_LINES]) + lines[TITLE_LINES:])
    return [
        (shape.indexes, _rows(table, shape, pick(lines, shape.indexes), scope))
        for shape in shapes.rows(table, keys, column)
    ]


def _rows(table: Table, shape: shapes.Shape, lines: list[str], scope: Scope) -> Records:
    dialect = rows.TSV if table.separator == "\t" else rows.CSV
    fields = set() if shape.values.keys().isdisjoint(rows.PROGRAM_COLUMNS) else {"service"}
    if not dialect.plan(tuple(shape.values)).message:
        fields.add("message")
    beyond = Beyond(fields, partial(_parse_nth, partial(rows.read_row, table), lines, scope))
    records = _records(dialect, shape, scope, FIRM, beyond)
    records.leave(records.possible_carriers())
    records.leave_unless_after(rows.DAY_NUMBERS.stop)
    return records


def _parse_nth(
    parse: Callable[[str, Context], object], lines: list[str], scope: Scope, number: int
) -> object:
    return parse(lines[number], scope.context)


def _records(
    dialect: Dialect, shape: shapes.Shape, scope: Scope, trait: int, beyond: Beyond | None = None
) -> Records:
    scope.findings.names.update(dialect.rename.values(), shape.values)
    return Records(dialect, shape.values, len(shape.indexes), scope.context, trait, beyond)
