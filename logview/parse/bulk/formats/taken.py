"""What a format is given with many lines, and what it makes of them."""

from collections.abc import Iterable, Sequence
from itertools import filterfalse
from typing import NamedTuple, Protocol

from logview.parse.bulk.columns.base import Columns, Parts
from logview.parse.format import Context, Format, Role


class Scope(Protocol):
    """Where the lines stand. `names` gathers those of the attrs that they need not spell."""

    @property
    def context(self) -> Context: ...

    @property
    def names(self) -> set[str]: ...

    def read_inside(self, texts: list[str], role: Role) -> Columns: ...


class Taken(NamedTuple):
    """Lines that are neither among the parts nor refused are left to the parser."""

    parts: Parts
    refused: Sequence[int] = ()


def by_asking(format: Format, lines: list[str], asked: Iterable[int], scope: Scope) -> Taken:
    """What is only code takes none in bulk. It refuses all but those `asked` that it parses."""
    taken = {index for index in asked if format.parse(lines[index], scope.context) is not None}
    every = range(len(lines))
    return Taken([], list(filterfalse(taken.__contains__, every)) if taken else every)
