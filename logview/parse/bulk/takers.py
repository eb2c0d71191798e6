"""How each kind of format takes many lines at once, by what it declares for the parser."""

import re
import sys
from collections.abc import Iterator, Sequence, Set
from functools import cache, lru_cache, singledispatch
from itertools import compress, filterfalse, repeat
from operator import contains, getitem, itemgetter, methodcaller, not_
from typing import Any, NamedTuple, Protocol

from logview.parse.bulk import shapes
from logview.parse.bulk.columns import (
    FIRM,
    FREE_TEXT,
    JSON,
    NO_STAMP,
    SPLITS,
    WEAK_TIME,
    Columns,
    Parts,
    grouped,
    leave,
    pick,
    where,
    within,
)
from logview.parse.bulk.keyed import Envelopes, Records
from logview.parse.bulk.layered import Layered
from logview.parse.bulk.pieces import Pieces
from logview.parse.fields.lifts import TIME
from logview.parse.folding.bodies import BODIES
from logview.parse.format import Context, Format, Role
from logview.parse.formats.apps import logfmt
from logview.parse.formats.general import general, in_message
from logview.parse.formats.general import shapes as heads
from logview.parse.formats.json.dialect import Dialect, Record
from logview.parse.formats.json.records import GENERIC, Json
from logview.parse.formats.layout import Layout
from logview.parse.formats.registry import DIALECTS
from logview.parse.formats.servers.w3c import W3c
from logview.parse.framing.tables import TITLE_LINES, Table
from logview.parse.patterns import lazy
from logview.parse.wrappers import rows, shipper
from logview.parse.wrappers.wrapper import JsonWrapper, TextWrapper

_MAY_HOLD_A_STAMP = lazy(in_message.PROSE_CUE)
_MAY_BE_JSON = lazy(r"\{|\[\s*+(?:[\[{]|$)")
_STARTS_WITH_A_PAIR = lazy(f"{logfmt.KEY}=")
_NOT_PLAIN_COLUMNS = {"attrs", "line", "_raw"}


class Scope(Protocol):
    """Where the lines stand."""

    @property
    def context(self) -> Context: ...

    @property
    def names(self) -> set[str]: ...

    def read_inside(self, texts: list[str], role: Role) -> Columns: ...


class Taken(NamedTuple):
    """Lines that are neither among the parts nor refused are left to the parser."""

    parts: Parts
    refused: Sequence[int] = ()


def cue_of(format: Format) -> tuple[str, int] | None:
    """A pattern, with its flags, that matches at the start of every line that the format takes."""
    layout = format.header if isinstance(format, TextWrapper) else format
    if isinstance(layout, Layout):
        return layout.source, layout.flags
    if opening := getattr(format, "opening", None):  # a user's definition
        return opening, re.DOTALL
    cue = _STARTS_WITH_A_PAIR if isinstance(format, logfmt.Logfmt) else getattr(format, "cue", None)
    return cue and (cue.pattern, cue.flags)


@singledispatch
def take(format: Format, lines: list[str], scope: Scope) -> Taken:
    """What is only code is asked about each line that shows its cue, and takes none in bulk."""
    if layout := getattr(format, "layout", None):
        return _take_defined(format, layout, lines, scope)
    cue = getattr(format, "cue", None)
    return _refused_by(format, lines, where(map(cue.match, lines)), scope) if cue else Taken([])


def _take_defined(format: Format, layout: Layout, lines: list[str], scope: Scope) -> Taken:
    """A definition's layout is sure only of the lines that it matches."""
    indexes, matches, others = _matched(layout, lines)
    refused = [index for index in others if format.parse(lines[index], scope.context) is None]
    if not matches:
        return Taken([], refused)
    pieces = _pieces_of(layout, matches, scope, FREE_TEXT * layout.free_text)
    for number, (_, lift) in enumerate(layout.rules):
        if lift is TIME:  # a clock without a date is a weaker kind of time
            leave(pieces, where(":" in (text or "")[1:3] for text in pieces.texts(number)))
    return Taken([(indexes, pieces)], refused)


def _refused_by(format: Format, lines: list[str], asked: Sequence[int], scope: Scope) -> Taken:
    taken = {index for index in asked if format.parse(lines[index], scope.context) is not None}
    every = range(len(lines))
    return Taken([], list(filterfalse(taken.__contains__, every)) if taken else every)


def _unmatched(pattern: re.Pattern[str], lines: list[str]) -> list[int]:
    return where(map(not_, map(pattern.match, lines)))


def _matched(
    layout: Layout, lines: list[str]
) -> tuple[Sequence[int], list[re.Match[str]], Sequence[int]]:
    """The indexes of the lines that match, their matches, and the other indexes."""
    found: list[Any] = list(map(layout.pattern.match, lines))
    if all(found):
        return range(len(lines)), found, ()
    if not any(found):
        return (), [], range(len(lines))
    return where(found), list(filter(None, found)), where(map(not_, found))


def _pieces_of(
    layout: Layout, matches: list[re.Match[str]], scope: Scope, trait: int = 0
) -> Pieces:
    groups = [group for group, _ in layout.rules]
    lifts = [lift for _, lift in layout.rules]
    scope.names.update(*(lift.sets for lift in lifts))

    @cache
    def texts(group: Any) -> list[Any]:
        names = group if isinstance(group, tuple) else (group,)  # several give a tuple of texts
        return list(map(itemgetter(*map(layout.pattern.groupindex.__getitem__, names)), matches))

    pieces = Pieces(
        layout.name, lifts, lambda n: texts(groups[n]), len(matches), scope.context, trait
    )
    if layout.needs_time and NO_STAMP in pieces.stamps:
        leave(pieces, range(len(matches)))
    return pieces


@take.register
def _take_layout(layout: Layout, lines: list[str], scope: Scope) -> Taken:
    indexes, matches, refused = _matched(layout, lines)
    if layout.finish:
        return _refused_by(layout, lines, indexes, scope)
    if not matches or layout.name in BODIES:
        return Taken([], refused)
    return Taken(
        [(indexes, _pieces_of(layout, matches, scope, FREE_TEXT * layout.free_text))], refused
    )


@take.register
def _take_wrapped(wrapper: TextWrapper, lines: list[str], scope: Scope) -> Taken:
    header = wrapper.header
    indexes, matches, refused = _matched(header, lines)
    if not matches or header.finish:
        return Taken([], refused)
    rests = map(slice, map(re.Match.end, matches), repeat(None))
    texts = list(map(getitem, pick(lines, indexes), rests))
    groups = header.pattern.groupindex
    outer = _pieces_of(header, matches, scope)
    if wrapper.escapes and wrapper.escapes.mark in "".join(texts):
        leave(outer, where(map(contains, texts, repeat(wrapper.escapes.mark))))
    if "partial" in groups:
        leave(outer, where(map(itemgetter("partial"), matches)))

    def stamps() -> list[str]:
        return [match["time"] if "time" in groups else "" for match in matches]

    inner = scope.read_inside(texts, wrapper.role)
    trait = SPLITS * ("partial" in groups)
    return Taken(
        [(indexes, Layered(outer, inner, wrapper.role, texts, stamps, trait, scope.context))],
        refused,
    )


@take.register
def _take_w3c(format: W3c, lines: list[str], scope: Scope) -> Taken:
    """Under a header it may take any line, if only as a damaged row."""
    if layout := format.layout(scope.context):
        return Taken(take(layout, lines, scope).parts)
    return Taken([], _unmatched(format.default_cue, lines))


@take.register
def _take_general(format: general.General, lines: list[str], scope: Scope) -> Taken:
    sorted_readings = list(map(_sorted_reading, heads.shapes(lines)))
    readings = list(map(itemgetter(1), sorted_readings))
    groups = grouped(list(map(itemgetter(0), sorted_readings)))
    prose = groups.pop("", ())
    parts: Parts = [
        (indexes, _by_header(format, pick(lines, indexes), pick(readings, indexes), scope))
        for _, indexes in shapes.worthwhile(groups)
    ]
    return Taken(parts, [index for index in prose if not _MAY_HOLD_A_STAMP.search(lines[index])])


@lru_cache(maxsize=16_384)
def _sorted_reading(shape: str) -> tuple[str, general.Reading | None]:
    """Readings of one sort differ only in where their pieces stand."""
    reading = general.reading_of(shape)
    sort = repr([reading.is_weak, *(id(lift) for _, lift in reading.rules)]) if reading else ""
    return sys.intern(sort), reading


def _by_header(format: Format, lines: list[str], readings: list[Any], scope: Scope) -> Pieces:
    def piece(number: int) -> list[str]:
        rules = map(itemgetter(number), map(itemgetter(2), readings))
        return list(map(getitem, lines, map(itemgetter(0), rules)))

    first: general.Reading = readings[0]
    lifts = [lift for _, lift in first.rules]
    scope.names.update(*(lift.sets for lift in lifts))
    trait = FREE_TEXT | WEAK_TIME * first.is_weak
    pieces = Pieces(format.name, lifts, piece, len(lines), scope.context, trait)
    if first.stamp:
        stamps = pieces.texts(0)
        if any(map(str.isdigit, set(map(itemgetter(slice(10)), stamps)))):
            leave(pieces, where(not general.is_plausible(s, scope.context) for s in stamps))
        if first.is_weak and not (lines[0][0].isdigit() or lines[0][0] == "["):
            leave(pieces, range(len(lines)))
    return pieces


@take.register
def _take_pairs(format: logfmt.Logfmt, lines: list[str], scope: Scope) -> Taken:
    fit = list(map(_STARTS_WITH_A_PAIR.match, lines))
    indexes, own = where(fit), list(compress(lines, fit))
    parts: Parts = []
    for shape in shapes.pairs(own) if own else ():
        beyond = set() if "msg" in shape.values else {"message"}
        parse = _parser(format.parse, pick(own, shape.indexes), scope)
        records = _records(logfmt.KEYS, shape, scope, 0, parse, beyond)
        if NO_STAMP not in records.stamps and not any(records.traits):
            records.traits = [FIRM] * len(records.traits)
        elif set(records.stamps) - {NO_STAMP, None}:
            continue
        parts.append((shape.indexes, records))
    return Taken(within(indexes, parts), where(map(not_, fit)))


def _parser(parse: Any, lines: list[str], scope: Scope) -> Any:
    return lambda row: parse(lines[row], scope.context)


def _records(
    dialect: Dialect,
    shape: shapes.Shape,
    scope: Scope,
    trait: int,
    parse: Any = None,
    beyond: Set[str] = frozenset(),
) -> Records:
    scope.names.update(dialect.rename.values(), shape.values)
    return Records(dialect, shape.values, len(shape.indexes), scope.context, trait, parse, beyond)


@take.register
def _take_json(format: Json, lines: list[str], scope: Scope) -> Taken:
    if lines[0][0] != "{":
        return Taken([], _unmatched(_MAY_BE_JSON, lines))
    if "," in set(map(itemgetter(-1), lines)):  # an array written one record a line
        lines = list(map(methodcaller("removesuffix", ","), lines))
    values = shapes.load_all(lines)
    keys = shapes.keys_of(values)
    parts: Parts = []
    for top, indexes in shapes.worthwhile(grouped(keys)):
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
        fit = list(map(dialect.has_values, pick(records, left))) if dialect.has_values else []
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
            if dialect.name not in shipper.NEVER_CARRY:
                columns.leave_carriers()
            yield shape.indexes, columns
        elif any(key in shape.values for key in dialect.message):
            yield shape.indexes, _unwrapped(dialect, shape, pick(records, shape.indexes), scope)


def _unwrapped(
    wrapper: JsonWrapper, shape: shapes.Shape, records: list[Record], scope: Scope
) -> Layered:
    scope.names.update(wrapper.rename.values())
    outer = Envelopes(wrapper, shape.values, len(records), scope.context)
    if wrapper.is_partial:
        leave(outer, where(map(wrapper.is_partial, records)))
    texts = list(map(str.removesuffix, outer.texts, repeat("\n")))
    if "\r" in "".join(texts):
        texts = list(map(str.removesuffix, texts, repeat("\r")))
    inner = scope.read_inside(texts, wrapper.role)
    trait = JSON | SPLITS * bool(wrapper.is_partial)
    return Layered(
        outer, inner, wrapper.role, texts, lambda: outer.written_stamps, trait, scope.context
    )


def take_rows(table: Table, lines: list[str], scope: Scope) -> Parts:
    keys = rows.keys_of(table)
    if not _NOT_PLAIN_COLUMNS.isdisjoint(keys):
        return []
    if any(map(table.is_header, lines[:TITLE_LINES])):  # a title may look like a row
        lines = [""] * len(lines[:TITLE_LINES]) + lines[TITLE_LINES:]
    parts: Parts = []
    for shape in shapes.rows(table, keys, lines):
        dialect = rows.TSV if table.separator == "\t" else rows.CSV
        beyond = {"service"} if shape.values.keys() & set(rows.PROGRAM_COLUMNS) else set()
        beyond |= set() if dialect.plan(tuple(shape.values)).message else {"message"}
        parse = _parser(
            lambda line, context: rows.read_row(table, line, context),
            pick(lines, shape.indexes),
            scope,
        )
        records = _records(dialect, shape, scope, FIRM, parse, beyond)
        records.leave_carriers()
        leave(records, where((stamp or 0) < rows.DAY_NUMBERS.stop for stamp in records.stamps))
        for column in shape.values.values():
            if "\n'" in "\n".join(["", *column]):  # a formula's guard, which the parser takes off
                leave(records, where(cell[0] == "'" for cell in column))
        parts.append((shape.indexes, records))
    return parts
