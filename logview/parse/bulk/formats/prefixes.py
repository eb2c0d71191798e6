"""Prefixes that no wrapper names, each of which is judged by the record behind it."""

from collections.abc import Sequence
from operator import add, attrgetter

from logview.event import Event
from logview.parse.bulk.columns.base import LEFT, WRAPPED, Columns, is_not_firm
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats.taken import Scope, Taken, among, refused_among
from logview.parse.bulk.formats.verdicts import Verdict, rows_by_verdict
from logview.parse.bulk.lists import once_each, pick, where
from logview.parse.bulk.text_column import REST, Matches, TextColumn
from logview.parse.fields import lifts
from logview.parse.format import Context
from logview.parse.wrappers.prefixes.unlisted import (
    ROLE,
    Names,
    Prefix,
    fits,
    prefix_of,
    read_names,
)
from logview.parse.wrappers.sure import is_sure


def take_prefixed(format: Prefix, lines: TextColumn, scope: Scope) -> Taken:
    matches = Matches(lines, format.cue)
    every: list[Names] = once_each(read_names, matches.group("names"))
    own = where(map(attrgetter("is_prefix"), every))
    if not own:
        return Taken([], range(len(lines)))
    scope.findings.may_be_prefixed = True
    names, indexes = pick(every, own), pick(matches.rows, own)
    stamps, traces, rests = (pick(matches.group(name), own) for name in ("time", "trace", REST))
    texts = TextColumn(list(map(add, map(attrgetter("beyond"), names), rests)))
    inner = scope.read_inside(texts, ROLE)
    facts = names, list(map(bool, stamps)), list(map(bool, traces))
    rows = rows_by_verdict(inner, _verdict, facts)
    asked, taken = rows.get(Verdict.ASK, ()), rows.get(Verdict.TAKE, ())
    refused = refused_among(asked, format, lines.pick(indexes), scope) if asked else ()
    result = Taken([], sorted([*refused, *rows.get(Verdict.REFUSE, ())]))
    if taken:
        if len(taken) < len(texts):
            texts = texts.pick(taken)
            inner = scope.read_inside(texts, ROLE)
        layered = _layered(pick(names, taken), pick(stamps, taken), texts, inner, scope)
        result.parts.append((taken, layered))
    return among(indexes, len(lines), result)


def leave_lines_below(columns: Columns, lines: TextColumn) -> None:
    """The parser takes a record's prefix off the lines below it, and may then fold them."""
    traits, texts, prefix = bytes(columns.traits), lines.texts, ""
    for row in columns.where(is_not_firm):
        if row and (traits[row - 1] == LEFT or traits[row - 1] & WRAPPED):
            prefix = prefix_of(texts[row - 1]) or prefix
        if texts[row].strip() and not texts[row].startswith(prefix):
            prefix = ""
        elif prefix and not traits[row] & WRAPPED:
            columns.leave([row])


def _verdict(inner: Event, names: Names, has_stamp: bool, is_trace: bool) -> Verdict:
    """What `Prefix.parse` does."""
    if is_trace:
        return Verdict.ASK
    if inner.format == "text" or not fits(names, has_stamp, inner):
        return Verdict.REFUSE
    if is_sure(inner, ""):
        return Verdict.TAKE
    inner.message = "told from its fields"  # at best
    return Verdict.ASK if is_sure(inner, "") else Verdict.REFUSE


def _layered(
    names: Sequence[Names], stamps: list[str], texts: TextColumn, inner: Columns, scope: Scope
) -> Layered:
    pieces = stamps, [each.service for each in names], [each.context for each in names]
    rules = lifts.TIME, lifts.SERVICE, lifts.Lift(_set_context, {"context": lifts.ALWAYS})
    scope.findings.names.add("context")
    outer = Pieces(Prefix.name, rules, pieces.__getitem__, texts, len(texts), scope.context)
    return Layered(outer, inner, ROLE, texts, lambda: stamps, 0, scope.context)


def _set_context(event: Event, text: str, start: int, context: Context) -> None:
    event.attrs["context"] = text
