"""The general reader on many lines: one header for each shape, and its slices down the lines."""

import re
from collections.abc import Sequence
from functools import lru_cache
from operator import getitem, itemgetter
from typing import Any

from logview.parse.bulk.columns.base import WEAK_TIME, Parts
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats.shapes import worthwhile
from logview.parse.bulk.formats.taken import Scope, Taken, by_asking
from logview.parse.bulk.lists import all_but, grouped, looked_up, pick
from logview.parse.bulk.text_column import TextColumn
from logview.parse.format import Format
from logview.parse.formats.general import general, in_message, shapes
from logview.parse.formats.general.stand_ins import with_stand_ins
from logview.parse.patterns import lazy

_MAY_HOLD_A_STAMP = lazy(in_message.PROSE_CUE)
_NO_EPOCH = lazy(r"(?!1)\d{10}|\d{1,9}$")
_STARTS_AS_A_HEADER = lazy(r"[0-9\[]", re.ASCII)

Readings = dict[str, Any]  # a general.Reading for each shape


def take_general(format: general.General, lines: TextColumn, scope: Scope) -> Taken:
    heads = _blinded_heads(lines)
    distinct = list(set(heads))
    sorts: dict[object, Readings] = {}
    found = map(_sorted_reading, map(with_stand_ins, distinct))
    for head, (sort, reading) in zip(distinct, found, strict=True):
        sorts.setdefault(sort, {})[head] = reading
    groups: dict[object, Sequence[int]] = dict.fromkeys(sorts, range(len(lines)))
    if len(sorts) > 1:
        numbers = {head: number for number, own in enumerate(sorts.values()) for head in own}
        by_number, names = grouped(looked_up(numbers, heads)), list(sorts)
        groups = {names[number]: rows for number, rows in by_number.items()}
    prose = groups.pop(None, ())
    parts: Parts = [
        (rows, _by_header(format, lines.pick(rows), pick(heads, rows), sorts[sort], scope))
        for sort, rows in worthwhile(groups)
    ]
    own = lines.pick(prose)
    refused = by_asking(own.holding(_MAY_HOLD_A_STAMP), format, own, scope).refused
    return Taken(parts, pick(prose, refused))


def _blinded_heads(lines: TextColumn) -> list[str]:
    """`shapes.shape` of each."""
    if max(map(len, lines.texts)) > shapes.REACH:
        lines = TextColumn(list(map(itemgetter(slice(shapes.REACH)), lines.texts)))
    return shapes.blinded(lines.openings(shapes.HEAD)).split("\n")


@lru_cache(maxsize=16_384)
def _sorted_reading(shape: str) -> tuple[object, general.Reading | None]:
    """Readings of one sort differ only in where their pieces stand."""
    reading = general.reading_of(shape)
    sort = reading and repr([reading.is_weak, *(id(lift) for _, lift in reading.rules)])
    return sort, reading


def _by_header(
    format: Format, lines: TextColumn, heads: list[str], readings: Readings, scope: Scope
) -> Pieces:
    def piece(number: int) -> list[str]:
        cuts = {head: reading.rules[number][0] for head, reading in readings.items()}
        if all(shapes.shows(head, cut) for head, cut in cuts.items()):
            return looked_up({head: head[cut] for head, cut in cuts.items()}, heads)
        cut = first.rules[number][0]
        if all(map(cut.__eq__, cuts.values())):
            return list(map(itemgetter(cut), lines.texts))
        return list(map(getitem, lines.texts, looked_up(cuts, heads)))

    first = readings[heads[0]]
    lifts = [lift for _, lift in first.rules]
    scope.findings.names.update(*(lift.sets for lift in lifts))
    trait = WEAK_TIME * first.is_weak
    pieces = Pieces(format.name, lifts, piece, lines, len(lines), scope.context, trait)
    if first.stamp:
        pieces.leave(TextColumn(pieces.texts(0)).may_match(_NO_EPOCH))
        if first.is_weak:
            pieces.leave(all_but(lines.matching(_STARTS_AS_A_HEADER), len(lines)))
    return pieces
