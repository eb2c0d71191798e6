"""JSON records and envelopes, a dialect at a time."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import compress, repeat
from operator import not_

from logview.parse.bulk.columns.base import FIRM, JSON, Columns, Parts, within
from logview.parse.bulk.columns.envelopes import Envelopes
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.formats.carriers import take_carriers
from logview.parse.bulk.formats.objects import by_keys, flattened, load_all
from logview.parse.bulk.formats.shapes import Shape, records_of
from logview.parse.bulk.formats.taken import Scope, Taken
from logview.parse.bulk.lists import pick, where_not
from logview.parse.bulk.text_column import TextColumn
from logview.parse.formats.json.dialect import Dialect, Record
from logview.parse.formats.json.records import GENERIC
from logview.parse.formats.registry import DIALECTS
from logview.parse.wrappers import shipper
from logview.parse.wrappers.wrapper import JsonWrapper


def take_json(lines: TextColumn, scope: Scope) -> Taken:
    values = load_all(lines)
    parts: Parts = []
    for top, indexes in by_keys(values):
        records = pick(values, indexes)
        for dialect, own in _by_dialect(top, records) if top else ():
            found = _take_objects(dialect, pick(records, own), scope)
            parts += within(indexes, within(own, list(found)))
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
    for shape in () if dialect.read else flattened(records):
        if not isinstance(dialect, JsonWrapper):
            columns = records_of(dialect, shape, scope, FIRM | JSON)
            if dialect.name in shipper.NEVER_CARRY:
                yield shape.indexes, columns
            else:
                yield from within(shape.indexes, take_carriers(columns, scope))
        elif any(key in shape.values for key in dialect.message):
            yield shape.indexes, _unwrapped(dialect, shape, pick(records, shape.indexes), scope)


def _unwrapped(wrapper: JsonWrapper, shape: Shape, records: list[Record], scope: Scope) -> Layered:
    scope.findings.names.update(wrapper.rename.values())
    outer = Envelopes(wrapper, shape.values, len(records), scope.context)
    texts = TextColumn(list(map(str.removesuffix, outer.texts.texts, repeat("\n"))))
    are_ended = len(outer.texts.joined) - len(texts.joined) == len(texts)
    if "\r" in texts.joined:
        texts = TextColumn(list(map(str.removesuffix, texts.texts, repeat("\r"))))
    inner = scope.read_inside(texts, wrapper.role)
    layered = Layered(
        outer, inner, wrapper.role, texts, lambda: outer.written_stamps, JSON, scope.context
    )
    layered.leave(outer.unplain(not shape.is_flat))
    scope.findings.may_be_split |= bool(wrapper.splits)
    if wrapper.splits and not are_ended and wrapper.splits(records[0].keys()):
        layered.leave(where_not(map(str.endswith, outer.texts.texts, repeat("\n"))))
    return layered
