"""Judging a possible wrapper by the record inside it, once for all the lines that are alike."""

from collections.abc import Callable, Hashable, Sequence
from enum import IntEnum
from operator import attrgetter

from logview.event import Event
from logview.parse.bulk.columns.base import LEFT, MAY_FOLD, WRAPPED, Columns, set_time
from logview.parse.bulk.lists import grouped, once_each_row


class Verdict(IntEnum):
    TAKE, REFUSE, ASK = range(3)  # the last is for the parser to say


def rows_by_verdict(
    inner: Columns, judge: Callable[..., Verdict], facts: Sequence[Sequence[Hashable]]
) -> dict[Verdict, Sequence[int]]:
    """`judge` is given the inner event's format, level and kind of time, then the row's facts."""
    kinds = inner.evaluate({"level"}, attrgetter("format", "level"))

    def verdict(row: int) -> Verdict:
        if (trait := inner.traits[row]) == LEFT or trait & (WRAPPED | MAY_FOLD):
            return Verdict.ASK
        event = Event(kinds[row][0], level=kinds[row][1])
        set_time(event, 0, trait)
        return judge(event, *(column[row] for column in facts))

    return grouped(once_each_row(verdict, [*facts, inner.traits, kinds], len(kinds)))
