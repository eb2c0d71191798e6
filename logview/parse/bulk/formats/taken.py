"""What a format is given with many lines, and what it makes of them."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from logview.parse.bulk.columns.base import Columns, Parts, within
from logview.parse.bulk.lists import all_but, pick
from logview.parse.bulk.text_column import TextColumn
from logview.parse.format import Context, Format, Role


class Findings:
    """What is learnt of a chunk in any of its layers."""

    def __init__(self) -> None:
        self.names: set[str] = set()  # of attrs that the lines need not spell
        self.may_be_split = False  # it has a wrapper of a kind that splits long lines


class Scope(Protocol):
    """Where the lines stand."""

    context: Context
    findings: Findings

    def read_inside(self, texts: TextColumn, role: Role) -> Columns: ...


class Taken(NamedTuple):
    """Lines that are neither among the parts nor refused are left to the parser."""

    parts: Parts
    refused: Sequence[int] = ()


def by_asking(format: Format, lines: Sequence[str], scope: Scope) -> Taken:
    """What is only code takes none in bulk. It refuses those that it does not parse."""
    return Taken(
        [], [n for n, line in enumerate(lines) if format.parse(line, scope.context) is None]
    )


def among(rows: Sequence[int], count: int, taken: Taken) -> Taken:
    """What was taken of these rows, as of all the lines. The other rows are refused too."""
    if len(rows) == count:
        return taken
    kept = pick(rows, all_but(taken.refused, len(rows)))
    return Taken(within(rows, taken.parts), all_but(kept, count))
