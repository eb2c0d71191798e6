"""A column of stamps: which cannot be read, which is quick to see, and the times, if asked for.

A pattern proposes where each stamp has its minutes and seconds. Where the clock finds that an
hour runs evenly from its first moment to its last, the times within it are sums.
"""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import repeat
from operator import add

from logview.parse.bulk.lists import once_each, where
from logview.parse.bulk.text_column import TextColumn
from logview.parse.patterns import lazy
from logview.parse.times.clock import Clock
from logview.parse.times.stamps import SECOND

CLOCK_ALONE = lazy(r".{1,2}:", re.ASCII)  # how a stamp without a date starts
# Each gives what is before the minutes, them, a mark, the seconds, a point and the fraction.
_CLOCKS = (
    r"(.*?(?:(?<![\d:])|(?<=\d{4}:))\d\d?:)([0-5]\d)(:)([0-5]\d)(?|([.,])(\d{1,9}+)|(:)(\d{3})|()())",
    r"(.{6,10}?[T _-]\d\d[.-]?)([0-5]\d)([.-]?)([0-5]\d)(?|([.,])(\d{3,9}+)|()())",
)
_STAMP = rf"\n(?!.{{70}})(?|{'|'.join(_CLOCKS)})(?![.,:]?\d)(.*+)"
_HOUR = "\n$1\f$3\f$5\f$7"
_SAME_HOUR = r"(?>(?:\n\1[0-5]\d\3[0-5]\d\5(?(?<=[.,])\d{3,9}+|(?(?<=:)\d{3}))\7(?=\n)){0,40})"
# Only after a whole date, where zeros cannot change what the numbers of a clock mean.
_UNPADDED = (
    r"(\n(?:\d{8}|\d{4}[-/.]\d\d?[-/.]\d\d?)[ T_-]\d\d?:)(?!\d\d:\d\d(?!:\d\d?\b))"
    r"(\d(?=\d))?(\d:)(\d(?=\d))?(\d)(?:(:)(\d(?=\d\d))?(\d(?=\d))?(\d)(?![.,]))?(?![\d:])"
)
_PADDED = "$1${2:-0}$3${4:-0}$5$6${6:+${7:-0}${8:-0}}$9"
_EPOCH = r"\n1(\d{9})(?|\.(\d{1,9})|((?:\d{3}){0,3}))(?=\n)"
_THIS_AGE = range(10**18, 2 * 10**18)


class Stamps:
    """Their times are those of `Clock.read`. One that is not `among` these is unreadable."""

    def __init__(self, texts: list[str], clock: Clock, among: range | None = None) -> None:
        self._column, self._clock, self._among = _padded(TextColumn(texts)), clock, among
        # These two hold once `unreadable` has looked.
        self.earliest = _THIS_AGE[0]  # no time is before it
        self.may_warn = False  # some could mean another time too
        self._hours: dict[str, int | None] = {}

    def unreadable(self) -> Sequence[int]:
        if self._are_epochs:
            return ()
        hours = self._column.replaced(_STAMP + _SAME_HOUR, _HOUR)
        if hours and "\f" not in self._column.joined:
            distinct = set(hours.split("\n")[1:-1])
            if None not in (self._hour(h) if "\f" in h else self._alone(h) for h in distinct):
                return ()
        return where(time is None for time in self.times)

    @cached_property
    def times(self) -> list[int | None]:
        column = self._column
        if self._are_epochs and (digits := column.replaced(_EPOCH, "\n1$1$2")):
            return list(map(int, map(str.ljust, digits.split(), repeat(19), repeat("0"))))
        found = column.replaced(rf"(?|{_STAMP}|\n(?!\z).*+)", f"{_HOUR}\f$2\n0$4$6")
        if found is None or "\f" in column.joined:
            return once_each(self._alone, column.texts)
        cells = found.split("\n")
        minutes = once_each(self._minute, cells[1:-1:2])
        nanos = map(int, map(str.ljust, cells[2::2], repeat(12), repeat("0")))
        if all(minutes):
            return list(map(add, minutes, nanos))
        rows = zip(minutes, nanos, column.texts, strict=True)
        return [start + rest if start else self._alone(text) for start, rest, text in rows]

    @cached_property
    def _are_epochs(self) -> bool:
        """All of them, of this age, in seconds or a finer unit."""
        is_allowed = self._among is None or _THIS_AGE[0] in self._among
        starts_so = self._column.texts[0][:10].isdigit()
        return is_allowed and starts_so and self._column.replaced(_EPOCH, "") == "\n"

    def _alone(self, text: str) -> int | None:
        time = self._clock.nanos(text)
        if time is None and (doubted := self._clock.read(text)):
            time, self.may_warn = doubted.nanos, True
        self.earliest = self.earliest if time is None else min(time, self.earliest)
        return time if time is None or self._among is None or time in self._among else None

    def _minute(self, key: str) -> int | None:
        hour, _, minute = key.rpartition("\f")
        start = self._hour(hour) if minute else None
        return start and start + int(minute) * 60 * SECOND

    def _hour(self, key: str) -> int | None:
        """Its first moment, if it runs evenly."""
        if key not in self._hours:
            before, mark, point, after = key.split("\f")
            first = self._alone(f"{before}00{mark}00{point and point + '000'}{after}")
            last = self._alone(f"{before}59{mark}59{point and point + '999'}{after}")
            length = 3599 * SECOND + 999_000_000 * bool(point)
            self._hours[key] = first if first and last == first + length else None
        return self._hours[key]


def _padded(column: TextColumn) -> TextColumn:
    text = column.replaced(_UNPADDED, _PADDED)
    return (
        TextColumn(text.split("\n")[1:-1], text, True) if text and text != column.joined else column
    )
