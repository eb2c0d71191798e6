"""The general reader on many lines: one header for each shape, and its slices down the lines."""

import sys
from collections.abc import Sequence
from functools import lru_cache
from operator import (
    getitem,
    itemgetter,
)
from typing import Any

from logview.parse.bulk.columns.base import FREE_TEXT, WEAK_TIME, Parts
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats.shapes import worthwhile
from logview.parse.bulk.formats.taken import Scope, Taken, by_asking
from logview.parse.bulk.lists import grouped, pick, where
from logview.parse.format import Format
from logview.parse.formats.general import general, in_message
from logview.parse.formats.general import shapes as heads
from logview.parse.patterns import lazy

_MAY_HOLD_A_STAMP = lazy(in_message.PROSE_CUE)


def take_general(format: general.General, lines: list[str], scope: Scope) -> Taken:
    sorted_readings = list(map(_sorted_reading, heads.shapes(lines)))
    readings = list(map(itemgetter(1), sorted_readings))
    groups = grouped(list(map(itemgetter(0), sorted_readings)))
    prose = groups.pop("", ())
    parts: Parts = [
        (indexes, _by_header(format, pick(lines, indexes), pick(readings, indexes), scope))
        for _, indexes in worthwhile(groups)
    ]
    own = pick(lines, prose)
    refused = by_asking(format, own, where(map(_MAY_HOLD_A_STAMP.search, own)), scope).refused
    return Taken(parts, pick(prose, refused))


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
        stamps: Sequence[Any] = pieces.texts(0)
        if any(map(str.isdigit, set(map(itemgetter(slice(10)), stamps)))):
            pieces.leave(where(not general.is_plausible(s, scope.context) for s in stamps))
        if first.is_weak and not (lines[0][0].isdigit() or lines[0][0] == "["):
            pieces.leave(range(len(lines)))
    return pieces
