"""JSON records whose message may be a record too, as a log shipper's is."""

from itertools import repeat

from logview.event import Event
from logview.parse.bulk.columns.base import JSON, LEFT, Columns, Parts
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.records import Records
from logview.parse.bulk.formats.taken import Scope
from logview.parse.bulk.formats.verdicts import Verdict, rows_by_verdict
from logview.parse.bulk.lists import all_but, flags, pick
from logview.parse.bulk.text_column import TextColumn
from logview.parse.wrappers import shipper
from logview.parse.wrappers.sure import is_sure
from logview.parse.wrappers.wrapper import CARRIER

_FEW = 4  # so few are quicker to parse


def take_carriers(records: Records, scope: Scope) -> Parts:
    """The records, and then as a layer those of them that surely carry another."""
    every = range(len(records.traits))
    rows = [row for row in records.possible_carriers() if records.traits[row] != LEFT]
    if len(rows) < _FEW or (carried := records.carried_texts()) is None:
        records.leave(rows)
        return [(every, records)]
    messages = carried.pick(rows)
    texts = TextColumn(list(map(str.rstrip, messages.texts, repeat("\r\n"))))
    inner = scope.read_inside(texts, CARRIER)
    have_levels = list(map(bool, pick(records.levels, rows)))
    cued = (flags(messages.matching(cue), len(rows)) for cue in (shipper.CUE, shipper.SURE_CUE))
    verdicts = rows_by_verdict(inner, _verdict, [have_levels, *cued])
    records.leave(pick(rows, verdicts.get(Verdict.ASK, ())))
    if not (taken := verdicts.get(Verdict.TAKE)):
        return [(every, records)]
    if len(taken) < len(rows):
        texts = texts.pick(taken)
        inner = scope.read_inside(texts, CARRIER)
    rows = pick(rows, taken)
    others = all_but(rows, len(every))
    parts: Parts = [(rows, _layered(records.pick(rows), inner, texts, scope))]
    return [*parts, (others, records.pick(others))] if others else parts


def _verdict(inner: Event, has_level: bool, is_cued: bool, is_surely_cued: bool) -> Verdict:
    """What `shipper.carried` does."""
    if inner.format in ("text", "general") and not inner.level:
        return Verdict.REFUSE
    is_taken = (is_surely_cued and is_sure(inner, "")) or (inner.level and not has_level)
    return Verdict.TAKE if is_cued and is_taken else Verdict.ASK


def _layered(outer: Records, inner: Columns, texts: TextColumn, scope: Scope) -> Layered:
    stamps = outer.stamps if outer.has_stamps else lambda: [None] * len(texts)
    layered = Layered(outer, inner, CARRIER, texts, stamps, JSON, scope.context)
    layered.leave(outer.unusual())
    return layered
