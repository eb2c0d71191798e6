"""Formats and wrappers that are a layout: one pattern, run down the lines."""

import re
from collections.abc import (
    Sequence,
)
from functools import cache
from itertools import repeat
from operator import (
    contains,
    getitem,
    itemgetter,
)
from typing import Any

from logview.parse.bulk.columns.base import (
    FREE_TEXT,
    NO_STAMP,
    SPLITS,
)
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats.taken import Scope, Taken, by_asking
from logview.parse.bulk.lists import pick, where, where_not
from logview.parse.fields.lifts import TIME
from logview.parse.folding.bodies import BODIES
from logview.parse.format import Format
from logview.parse.formats.layout import Layout
from logview.parse.wrappers.wrapper import TextWrapper


def take_layout(layout: Layout, lines: list[str], scope: Scope) -> Taken:
    indexes, matches, refused = _matched(layout, lines)
    if layout.finish:
        return by_asking(layout, lines, indexes, scope)
    if not matches or layout.name in BODIES:
        return Taken([], refused)
    return Taken(
        [(indexes, _pieces_of(layout, matches, scope, FREE_TEXT * layout.free_text))], refused
    )


def take_defined(format: Format, layout: Layout, lines: list[str], scope: Scope) -> Taken:
    """A definition's layout is sure only of the lines that it matches."""
    indexes, matches, others = _matched(layout, lines)
    refused = pick(
        others, by_asking(format, pick(lines, others), range(len(others)), scope).refused
    )
    if not matches:
        return Taken([], refused)
    pieces = _pieces_of(layout, matches, scope, FREE_TEXT * layout.free_text)
    for number, (_, lift) in enumerate(layout.rules):
        if lift is TIME:  # a clock without a date is a weaker kind of time
            pieces.leave(where(":" in (text or "")[1:3] for text in pieces.texts(number)))
    return Taken([(indexes, pieces)], refused)


def take_wrapped(wrapper: TextWrapper, lines: list[str], scope: Scope) -> Taken:
    header = wrapper.header
    indexes, matches, refused = _matched(header, lines)
    if not matches or header.finish:
        return Taken([], refused)
    rests = map(slice, map(re.Match.end, matches), repeat(None))
    texts: list[Any] = list(map(getitem, pick(lines, indexes), rests))
    groups = header.pattern.groupindex
    outer = _pieces_of(header, matches, scope)

    @cache
    def stamps() -> list[str]:
        return [match["time"] if "time" in groups else "" for match in matches]

    inner = scope.read_inside(texts, wrapper.role)
    trait = SPLITS * ("partial" in groups)
    layered = Layered(outer, inner, wrapper.role, texts, stamps, trait, scope.context)
    if wrapper.escapes and wrapper.escapes.mark in "".join(texts):
        layered.leave(where(map(contains, texts, repeat(wrapper.escapes.mark))))
    if "partial" in groups:
        layered.leave(where(map(itemgetter(groups["partial"]), matches)))
    return Taken([(indexes, layered)], refused)


def take_w3c(layout: Layout, lines: list[str], scope: Scope) -> Taken:
    """Under a header it may take any line, if only as a damaged row."""
    return Taken(take_layout(layout, lines, scope).parts)


def _matched(
    layout: Layout, lines: list[str]
) -> tuple[Sequence[int], list[re.Match[str]], Sequence[int]]:
    """The indexes of the lines that match, their matches, and the other indexes."""
    found: list[Any] = list(map(layout.pattern.match, lines))
    if all(found):
        return range(len(lines)), found, ()
    if not any(found):
        return (), [], range(len(lines))
    return where(found), list(filter(None, found)), where_not(found)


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
        pieces.leave(range(len(matches)))
    return pieces
