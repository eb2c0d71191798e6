"""Formats and wrappers that are a layout: one pattern, run down the lines."""

import re
from collections.abc import Hashable, Iterable
from itertools import repeat
from typing import Any

from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats.taken import Scope, Taken, by_asking, refused_among
from logview.parse.bulk.lists import where
from logview.parse.bulk.stamps import CLOCK_ALONE
from logview.parse.bulk.text_column import REST, Matches, TextColumn
from logview.parse.fields.lifts import TIME
from logview.parse.folding.bodies import BODIES
from logview.parse.format import Format
from logview.parse.formats.layout import Layout
from logview.parse.patterns import lazy
from logview.parse.wrappers.wrapper import TextWrapper


def take_layout(layout: Layout, lines: TextColumn, scope: Scope) -> Taken:
    if layout.finish:
        return by_asking(lines.may_match(layout.cue), layout, lines, scope)
    matches = Matches(lines, layout.cue)
    if not matches or layout.name in BODIES:
        return Taken([], matches.others)
    pieces = _pieces_of(layout, matches, scope)
    return Taken([(matches.rows, pieces)], matches.others)


def take_described(format: Format, layout: Layout, lines: TextColumn, scope: Scope) -> Taken:
    """A layout that a definition or a header gives is sure only of the lines that it matches."""
    parts, others = take_layout(layout, lines, scope)
    for _, pieces in parts:
        for number, (_, lift) in enumerate(layout.rules):
            if lift is TIME and isinstance(pieces, Pieces):  # it is a weaker kind of time
                pieces.leave(TextColumn(pieces.texts(number)).matching(CLOCK_ALONE))
    return Taken(parts, refused_among(others, format, lines, scope))


def take_wrapped(wrapper: TextWrapper, lines: TextColumn, scope: Scope) -> Taken:
    header = wrapper.header
    matches = Matches(lines, header.pattern)
    if not matches or header.finish:
        return Taken([], matches.others)
    texts, groups = TextColumn(matches.group(REST)), header.groups

    def stamps() -> list[str]:
        return matches.group("time") if "time" in groups else [""] * len(matches)

    def channels() -> list[Iterable[Hashable]]:
        return [repeat(wrapper.name), *map(matches.group, wrapper.channel)]

    outer, inner = _pieces_of(header, matches, scope), scope.read_inside(texts, wrapper.role)
    layered = Layered(outer, inner, wrapper.role, texts, stamps, 0, scope.context, channels)
    if wrapper.escapes:
        layered.leave(texts.holding(lazy(re.escape(wrapper.escapes.mark), re.ASCII)))
    if "partial" in groups:
        scope.findings.may_be_split = True
        layered.leave(where(matches.group("partial")))
    return Taken([(matches.rows, layered)], matches.others)


def _pieces_of(layout: Layout, matches: Matches, scope: Scope) -> Pieces:
    lifts = [lift for _, lift in layout.rules]
    scope.findings.names.update(*(lift.sets for lift in lifts))

    def piece(number: int) -> list[Any]:
        group: Any = layout.rules[number][0]
        if isinstance(group, tuple):  # a definition may join several
            return matches.groups(group)
        return matches.group(REST if group == layout.rest else group)

    pieces = Pieces(layout.name, lifts, piece, matches.column, len(matches), scope.context)
    if layout.needs_time and not pieces.has_stamps:
        pieces.leave(range(len(matches)))
    return pieces
