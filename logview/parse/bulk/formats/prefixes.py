"""Prefixes that no wrapper names, each of which is judged by the record behind it."""

from collections.abc import Sequence
from enum import Enum
from operator import add, attrgetter

from logview.event import Event
from logview.parse.bulk.columns.base import LEFT, PROSE, WRAPPED, Columns, set_time
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats.taken import Scope, Taken, among, by_asking
from logview.parse.bulk.lists import grouped, once_each, once_each_row, pick
from logview.parse.bulk.text_column import REST, Matches, TextColumn
from logview.parse.fields import lifts
from logview.parse.format import Context
from logview.parse.wrappers.prefixes.unlisted import ROLE, Names, Prefix, fits, read_names
from logview.parse.wrappers.sure import is_sure


class _Verdict(Enum):
    TAKE, REFUSE, ASK = range(3)


def take_prefixed(format: Prefix, lines: TextColumn, scope: Scope) -> Taken:
    matches = Matches(lines, format.cue)
    if not matches:
        return Taken([], matches.others)
    stamps, written = matches.group("time"), matches.group("names")
    names: list[Names] = once_each(read_names, written)
    texts = TextColumn(list(map(add, map(attrgetter("beyond"), names), matches.group(REST))))
    inner = scope.read_inside(texts, ROLE)
    rows = grouped(_verdicts(names, stamps, matches.group("trace"), inner))
    asked, taken = rows.get(_Verdict.ASK, ()), rows.get(_Verdict.TAKE, ())
    own = pick(lines.texts, matches.rows)
    refused = pick(asked, by_asking(format, pick(own, asked), scope).refused)
    result = Taken([], sorted([*refused, *rows.get(_Verdict.REFUSE, ())]))
    if taken:
        if len(taken) < len(texts):
            texts = texts.pick(taken)
            inner = scope.read_inside(texts, ROLE)
        layered = _layered(pick(names, taken), pick(stamps, taken), texts, inner, scope)
        result.parts.append((taken, layered))
    return among(matches.rows, len(lines), result)


def _verdicts(
    names: list[Names], stamps: list[str], traces: list[str], inner: Columns
) -> list[_Verdict]:
    """What `Prefix.parse` would do with each line, where its format and level tell."""
    kinds = inner.evaluate({"level"}, attrgetter("format", "level"))

    def verdict(row: int) -> _Verdict:
        trait = inner.traits[row]
        if not names[row].is_prefix:
            return _Verdict.REFUSE
        if traces[row] or trait == LEFT or trait & WRAPPED:
            return _Verdict.ASK
        event = Event(kinds[row][0], level=kinds[row][1])
        set_time(event, 0, trait)
        if trait & PROSE or not fits(names[row], bool(stamps[row]), event):
            return _Verdict.REFUSE
        return _Verdict.TAKE if is_sure(event, "") else _Verdict.ASK  # its message may tell

    columns = names, map(bool, stamps), map(bool, traces), inner.traits, kinds
    return once_each_row(verdict, columns, len(names))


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
