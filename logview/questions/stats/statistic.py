"""A statistic: pages are sorted into groups where they are parsed, and the groups added up."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from operator import floordiv, sub
from typing import Any, NamedTuple

from logview.parse.bulk.page import Page
from logview.parse.times.stamps import DAY
from logview.query.columns import columns_of
from logview.query.counting import members_of, rows_by_values
from logview.query.fields import TIME_FIELDS, as_text
from logview.questions.question import Answer
from logview.questions.stats.numbers import Distribution, Summary, as_numbers, tidy
from logview.questions.table import Column, Row, Table

MOST_GROUPS = 100_000
MOST_DISTINCT = 2_000_000  # values, in all groups together
_WEEK, _FIRST_MONDAY = 7 * DAY, 4 * DAY


class Aggregate(NamedTuple):
    name: str  # as it was written
    function: str
    field: str = ""
    percent: float = 0

    @property
    def input(self) -> "Input":
        """Aggregates with the same input share their work."""
        return Input(self.field, self.function not in ("count", "distinct"))


class Input(NamedTuple):
    field: str
    is_numeric: bool


class Part(NamedTuple):
    events: int
    groups: list[tuple[Row, int, list[list[Any]]]]  # a key, its events, and each input's values
    left_out: Counter[str]  # by field: values that are no numbers
    examples: dict[str, str]  # of those
    present: set[str]  # the fields that some event has


@dataclass(frozen=True)
class Statistic:
    aggregates: tuple[Aggregate, ...]
    by: tuple[str, ...] = ()
    step: int = 0  # nanoseconds

    @cached_property
    def inputs(self) -> list[Input]:
        return list(dict.fromkeys(each.input for each in self.aggregates if each.field))

    @cached_property
    def fields(self) -> list[str]:
        names = (*self.by, *(each.field for each in self.inputs))
        return [name for name in dict.fromkeys(names) if name not in TIME_FIELDS]

    @property
    def origin(self) -> int:
        """Slices are counted from midnight UTC, and weeks from a Monday."""
        return _FIRST_MONDAY if self.step % _WEEK == 0 else 0

    def answer(self) -> "Totals":
        return Totals(self)

    def measure(self, page: Page, rows: Sequence[int]) -> Part:
        read = columns_of(page, self.fields, rows) if self.fields and rows else repeat([])
        columns = dict(zip(self.fields, read, strict=False))
        present = {name for name, column in columns.items() if column.count(None) < len(column)}
        part = Part(len(rows), [], Counter(), {}, present)
        if self.step or any(each.field in TIME_FIELDS for each in self.inputs):
            columns["time"] = columns["timestamp"] = list(map(page.times.__getitem__, rows))
        keys = [columns[name] for name in self.by]
        if self.step:
            times = map(sub, columns["time"], repeat(self.origin))
            keys.insert(0, list(map(floordiv, times, repeat(self.step))))
        inputs = [_values(each, columns[each.field], part) for each in self.inputs]
        for key, members in rows_by_values(keys, len(rows)):
            values = [[v for n in members if (v := column[n]) is not None] for column in inputs]
            part.groups.append((key, len(members), values))
        return part


def _values(wanted: Input, column: list[Any], part: Part) -> list[Any]:
    numbers = as_numbers(wanted.field, column) if wanted.is_numeric else column
    if numbers is not column and (count := numbers.count(None) - column.count(None)):
        pairs = zip(column, numbers, strict=True)
        example = next(value for value, number in pairs if number is None and value is not None)
        part.left_out[wanted.field], part.examples[wanted.field] = count, as_text(example)[:40]
    return numbers


class _Values:
    """How many there are and, if there is room for them, which."""

    __slots__ = ("count", "hashes")

    def __init__(self) -> None:
        self.count, self.hashes = 0, set[int]()

    def add(self, values: list[Any], room: int) -> int:
        """Returns the room that it took."""
        self.count += len(values)
        if room <= 0:
            return 0
        before = len(self.hashes)
        self.hashes.update(hash(as_text(each)) for value in values for each in members_of(value))
        return len(self.hashes) - before


@dataclass(slots=True)
class _Group:
    key: Row
    totals: list[Any]  # one an input
    events: int = 0


_RESULTS: dict[str, Callable[[Any, Aggregate], Any]] = {
    "count": lambda values, _: values.count,
    "distinct": lambda values, _: len(values.hashes),
    "sum": lambda numbers, _: numbers.sum,
    "avg": lambda numbers, _: tidy(numbers.sum / numbers.count),
    "min": lambda numbers, _: tidy(numbers.least, 17),
    "max": lambda numbers, _: tidy(numbers.greatest, 17),
    "percentile": lambda numbers, asked: tidy(numbers.percentile(asked.percent), 17),
}


class Totals(Answer):
    def __init__(self, statistic: Statistic) -> None:
        self.events = 0
        self._statistic = statistic
        self._groups: dict[tuple[str, ...], _Group] = {}
        self._ungrouped = 0
        self._room = MOST_DISTINCT
        self._left_out, self._examples, self._present = Counter[str](), dict[str, str](), set[str]()
        self._functions = [
            {each.function for each in statistic.aggregates if each.input == wanted}
            for wanted in statistic.inputs
        ]

    def add(self, part: Part) -> None:
        self.events += part.events
        self._left_out = self._left_out + part.left_out
        self._examples = part.examples | self._examples
        self._present = self._present | part.present
        for key, events, inputs in part.groups:
            if (group := self._groups.get(texts := _texts(key))) is None:
                if len(self._groups) >= MOST_GROUPS:
                    self._ungrouped += events
                    continue
                group = self._groups[texts] = self._new_group(key)
            group.events += events
            for total, values, functions in zip(group.totals, inputs, self._functions, strict=True):
                if type(total) is _Values:
                    self._room -= total.add(values, self._room * ("distinct" in functions))
                elif values:
                    total.add(values)

    def including(self, parts: Iterable[Part]) -> "Totals":
        """The totals with these parts too, which stay out of this one."""
        other = copy(self)
        other._groups = self._groups.copy()
        for part in parts:
            for texts in (_texts(key) for key, _, _ in part.groups):
                if texts in self._groups and other._groups[texts] is self._groups[texts]:
                    other._groups[texts] = deepcopy(self._groups[texts])
            other.add(part)
        return other

    def table(self) -> Table:
        statistic, step, notes = self._statistic, self._statistic.step, self._notes()
        groups = list(self._groups.values())
        if not (statistic.by or step or groups):
            groups.append(self._new_group(()))
        elif step and groups and not (statistic.by or self._ungrouped):
            filled = {group.key[0] for group in groups}
            if len(every := range(min(filled), max(filled))) < MOST_GROUPS:
                groups += (self._new_group((number,)) for number in every if number not in filled)
            else:
                notes.append(f"empty slices are left out: there are over {MOST_GROUPS:,}")
        rows = list(map(self._row, sorted(groups, key=lambda group: _texts(group.key))))
        first = bool(step) + len(statistic.by)
        rows.sort(key=lambda row: (step and row[0], row[first] is None, -(row[first] or 0)))
        columns = [Column("time", "time")] * bool(step)
        columns += (Column(name, is_key=True) for name in statistic.by)
        columns += (
            Column(each.name, "time" if each.field in TIME_FIELDS else "number")
            for each in statistic.aggregates
        )
        return Table(columns, rows, notes, step)

    def _new_group(self, key: Row) -> _Group:
        totals = [
            Distribution() if "percentile" in asked else Summary() if each.is_numeric else _Values()
            for each, asked in zip(self._statistic.inputs, self._functions, strict=True)
        ]
        return _Group(key, totals)

    def _row(self, group: _Group) -> Row:
        statistic, row = self._statistic, list(group.key)
        if statistic.step:
            row[0] = row[0] * statistic.step + statistic.origin
        for each in statistic.aggregates:
            if not each.field:
                row.append(group.events)
                continue
            total = group.totals[statistic.inputs.index(each.input)]
            is_known = total.count or type(total) is _Values
            row.append(_RESULTS[each.function](total, each) if is_known else None)
        return row

    def _notes(self) -> list[str]:
        missing = [name for name in self._statistic.fields if name not in self._present]
        notes = [f"no event has the field '{name}'" for name in missing if self.events]
        for name, count in self._left_out.items():
            what = (
                "1 value that is no number"
                if count == 1
                else f"{count:,} values that are no numbers"
            )
            notes.append(f"{name}: left out {what}, such as '{self._examples[name]}'")
        if self._ungrouped:
            limit = f"the limit of {MOST_GROUPS:,} groups was reached"
            notes.append(f"{limit}: {self._ungrouped:,} events of further groups are left out")
        if self._room <= 0:
            notes.append(f"distinct stopped at {MOST_DISTINCT:,} values: its counts are too low")
        return notes


def _texts(key: Row) -> tuple[str, ...]:
    """So that 200 and "200" are one group, as they are one to a query."""
    return tuple(["" if value is None else as_text(value) for value in key])
