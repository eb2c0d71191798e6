"""JSON records and envelopes, a dialect at a time."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import repeat

from logview.parse.bulk.columns.base import FIRM, JSON, Parts, within
from logview.parse.bulk.columns.envelopes import Envelopes
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.formats.carriers import take_carriers
from logview.parse.bulk.formats.objects import OBJECTS, passing, record_of
from logview.parse.bulk.formats.shapes import Shape, records_of
from logview.parse.bulk.formats.taken import Scope, Taken
from logview.parse.bulk.lists import where, where_not
from logview.parse.bulk.text_column import TextColumn
from logview.parse.formats.json.dialect import Dialect
from logview.parse.formats.json.records import GENERIC
from logview.parse.formats.registry import DIALECTS
from logview.parse.wrappers import shipper
from logview.parse.wrappers.wrapper import JsonWrapper


def take_json(lines: TextColumn, scope: Scope) -> Taken:
    parts: Parts = []
    for shape in OBJECTS.shapes_of(lines):
        for dialect, own in _by_dialect(shape):
            parts += () if dialect.read else _take_objects(dialect, own, scope)
    return Taken(parts)


@lru_cache(maxsize=1024)
def _dialects_for(outline: str) -> list[Dialect]:
    return [*(each for each in DIALECTS if each.has_keys(record_of(outline).keys())), GENERIC]


def _by_dialect(shape: Shape) -> Iterator[tuple[Dialect, Shape]]:
    for dialect in _dialects_for(shape.outline):
        test = None if isinstance(dialect, JsonWrapper) else dialect.has_values  # it lacks a text
        fit = passing(test, shape) if test else []
        if all(fit):
            yield dialect, shape
            return
        if any(fit):
            yield dialect, shape.pick(where(fit))
            shape = shape.pick(where_not(fit))


def _take_objects(dialect: Dialect, shape: Shape, scope: Scope) -> Parts:
    if isinstance(dialect, JsonWrapper):
        has_text = any(key in shape.values for key in dialect.message)
        return [(shape.indexes, _unwrapped(dialect, shape, scope))] if has_text else []
    records = records_of(dialect, shape, scope, FIRM | JSON)
    if dialect.name in shipper.NEVER_CARRY:
        return [(shape.indexes, records)]
    return within(shape.indexes, take_carriers(records, scope))


def _unwrapped(wrapper: JsonWrapper, shape: Shape, scope: Scope) -> Layered:
    scope.findings.names.update(wrapper.rename.values())
    outer = Envelopes(wrapper, shape.values, len(shape.indexes), scope.context)
    texts = TextColumn(list(map(str.removesuffix, outer.texts.texts, repeat("\n"))))
    are_ended = len(outer.texts.joined) - len(texts.joined) == len(texts)
    if "\r" in texts.joined:
        texts = TextColumn(list(map(str.removesuffix, texts.texts, repeat("\r"))))
    inner = scope.read_inside(texts, wrapper.role)
    layered = Layered(
        outer,
        inner,
        wrapper.role,
        texts,
        lambda: outer.written_stamps,
        JSON,
        scope.context,
        outer.channel_columns,
    )
    layered.leave(outer.unplain())
    scope.findings.may_be_split |= bool(wrapper.splits)
    if wrapper.splits and not are_ended and wrapper.splits(record_of(shape.outline).keys()):
        layered.leave(where_not(map(str.endswith, outer.texts.texts, repeat("\n"))))
    return layered
