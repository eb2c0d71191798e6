"""A shape is lines that have the same keys, with a column of values for each key."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from logview.parse.bulk.columns.keyed import LazyValues
from logview.parse.bulk.columns.records import Beyond, Records
from logview.parse.bulk.formats.taken import Scope
from logview.parse.bulk.lists import pick
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect

_MANY_SHAPES, _FEW_LINES = 32, 3  # among so many, a shape of so few lines is not worth a plan


class Shape(NamedTuple):
    indexes: Sequence[int]  # of its lines
    values: Mapping[str, list[Any]]
    outline: str

    def pick(self, rows: Sequence[int]) -> "Shape":
        values = LazyValues(self.values, lambda key: pick(self.values[key], rows))
        return Shape(pick(self.indexes, rows), values, self.outline)


def worthwhile(groups: dict[Any, Sequence[int]]) -> list[tuple[Any, Sequence[int]]]:
    least = _FEW_LINES if len(groups) > _MANY_SHAPES else 1
    return [group for group in groups.items() if len(group[1]) >= least]


def parse_nth(
    parse: Callable[[str, Context], object], lines: list[str], shape: Shape, scope: Scope, row: int
) -> object:
    return parse(lines[shape.indexes[row]], scope.context)


def records_of(
    dialect: Dialect, shape: Shape, scope: Scope, trait: int, beyond: Beyond | None = None
) -> Records:
    scope.findings.names.update(dialect.rename.values(), shape.values)
    return Records(dialect, shape.values, len(shape.indexes), scope.context, trait, beyond)
