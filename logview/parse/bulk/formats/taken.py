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
        self.may_be_prefixed = False  # by a prefix that no wrapper names


class Scope(Protocol):
    """Where the lines stand."""

    context: Context
    findings: Findings

    def read_inside(self, texts: TextColumn, role: Role) -> Columns: ...


class Taken(NamedTuple):
    """Lines that are neither among the parts nor refused are left to the parser."""

    parts: Parts
    refused: Sequence[int] = ()


def refused_among(
    rows: Sequence[int], format: Format, lines: TextColumn, scope: Scope
) -> list[int]:
    """Where only code can tell, the format is asked. What it parses is left to the parser."""
    return [row for row in rows if format.parse(lines.texts[row], scope.context) is None]


def by_asking(rows: Sequence[int], format: Format, lines: TextColumn, scope: Scope) -> Taken:
    """The same for a format that surely refuses all the other lines."""
    parsed = set(rows).difference(refused_among(rows, format, lines, scope))
    return Taken([], all_but([*parsed], len(lines)))


def among(rows: Sequence[int], count: int, taken: Taken) -> Taken:
    """What was taken of these rows, as of all the lines. The other rows are refused too."""
    if len(rows) == count:
        return taken
    kept = pick(rows, all_but(taken.refused, len(rows)))
    return Taken(within(rows, taken.parts), all_but(kept, count))
