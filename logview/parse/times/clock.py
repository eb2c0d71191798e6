"""Reads stamps against one zone and one idea of now, remembering the recent ones."""

import os
import re
import time
from collections.abc import Iterable, Sequence
from datetime import UTC, tzinfo
from functools import lru_cache
from itertools import repeat
from operator import add, itemgetter, mul
from typing import Any

from logview.parse.times.stamps import (
    SECOND,
    Stamp,
    fraction_nanos,
    is_clock_alone,
    read_clock_alone,
    read_epoch,
    read_stamp,
)

_REMEMBERED = 4096
_SAMPLED = 3  # Go leaves out a fraction that is zero
_LONGEST_STAMP = 80
_FILE_TIME_LAG = 2 * SECOND  # file systems round a write's time down
_PACKED_DATE = len("20240315123456789")  # which would pass for an epoch number
_FRACTION = re.compile(r"(?<=:\d\d:\d\d)[.,]([0-9]++)(?![.,:]\d)")
_CLOCK = re.compile(r"[0-9][0-9]:([0-5][0-9]):([0-5][0-9])(?![0-9:])")
_DIGIT_NANOS: list[int] = [10 ** (9 - digits) for digits in range(10)]


@lru_cache(maxsize=8)
def _milliseconds(mark: str, zone: str) -> dict[str, int]:
    return {f"{mark}{count:03}{zone}": count * 1_000_000 for count in range(1000)}


def _all_match(pattern: str, texts: Sequence[str]) -> bool:
    joined = "\n".join([*texts, ""])
    is_whole = joined.count("\n") == len(texts)
    return is_whole and bool(re.fullmatch(rf"(?>(?:{pattern}\n)*)", joined))


def _fractions(rests: list[str], mark: str, zone: str) -> Iterable[int] | None:
    """The nanoseconds in texts that are each a fraction, or none, and the zone. Else None."""
    if len(rests[0]) == len(".123") + len(zone):
        found: list[Any] = list(map(_milliseconds(mark, zone).get, rests))
        if None not in set(found):
            return found
    digits = map(itemgetter(slice(1, -len(zone) or None)), rests)
    count = len(rests[0]) - len(mark + zone)
    if 0 < count < 10 and _all_match(rf"[{mark}][0-9]{{{count}}}{re.escape(zone)}", rests):
        return map(mul, map(int, digits), repeat(_DIGIT_NANOS[count]))
    if not _all_match(rf"(?:[{mark}][0-9]{{1,9}})?{re.escape(zone)}", rests):
        return None
    return map(int, map(str.ljust, digits, repeat(9), repeat("0")))


def _epochs(texts: Sequence[str]) -> Iterable[int] | None:
    """The nanoseconds in epoch numbers of this age that all have one unit. Else None."""
    if texts[0][10:11] == "." and _all_match(r"1[0-9]{9}(?:\.[0-9]{1,9})?", texts):
        digits = map(str.replace, texts, repeat("."), repeat(""))
        return map(int, map(str.ljust, digits, repeat(19), repeat("0")))
    length = len(texts[0])
    if length in (10, 13, 16, 19) and _all_match(f"1[0-9]{{{length - 1}}}", texts):
        return map(mul, map(int, texts), repeat(10 ** (19 - length)))
    return None


class Clock:
    def __init__(
        self,
        zone: tzinfo = UTC,
        now: int | None = None,
        date_order: str = "",
        path: str = "",
        last_write: int | None = None,
    ) -> None:
        """A clock without a date goes by when `path` was last written, or else `last_write`."""
        self._known_write = last_write
        self.zone, self._date_order, self._path = zone, date_order, path
        self._fixed = now
        self._seconds: dict[str, Stamp] = {}
        self._hours: dict[tuple[str, str], Stamp | None] = {}

    def now(self) -> int:
        return time.time_ns() if self._fixed is None else self._fixed

    def read(self, value: Any) -> Stamp | None:
        if isinstance(value, str):
            return self._seconds.get(value) or self._read_text(value)
        if isinstance(value, int | float) and not isinstance(value, bool):
            # repr gives the digits that were written, which arithmetic on a float would blur.
            return read_epoch(repr(value))
        return None

    def nanos(self, value: Any) -> int | None:
        """The time of a stamp that raises no doubt. This is `read` for the hot path."""
        if type(value) is str:
            if stamp := self._seconds.get(value):
                return None if stamp.doubt else stamp.nanos
            if value[19:20] in ".," and value[16:17] == ":" and value[17:19].isdigit():
                zone = value[20:].lstrip("0123456789")
                digits = len(value) - 20 - len(zone)
                stamp = self._seconds.get(value[:19] + zone)
                if stamp and 0 < digits < 10 and not stamp.doubt:
                    return stamp.nanos + int(value[20 : 20 + digits]) * _DIGIT_NANOS[digits]
        stamp = self.read(value)
        return None if stamp is None or stamp.doubt else stamp.nanos

    def all_nanos(self, texts: Sequence[str]) -> list[int | None]:
        """`nanos` of each. Stamps in a row mostly share their second, which is then read once."""
        if texts and texts[0][:10].isdigit() and (epochs := _epochs(texts)):
            return list(epochs)
        fraction = next(filter(None, map(_FRACTION.search, texts[:_SAMPLED])), None)
        if fraction is None:
            return list(map({text: self.nanos(text) for text in set(texts)}.__getitem__, texts))
        start, mark, zone = fraction.start(), fraction[0][0], fraction.string[fraction.end() :]
        heads = list(map(itemgetter(slice(start)), texts))
        seconds = {head: self._second_before_fraction(head, zone) for head in set(heads)}
        fractions = _fractions(list(map(itemgetter(slice(start, None)), texts)), mark, zone)
        if fractions is None or None in seconds.values():
            return list(map(self.nanos, texts))
        return list(map(add, map(seconds.__getitem__, heads), fractions))

    def _second_before_fraction(self, head: str, zone: str) -> int | None:
        if not _FRACTION.match(f"{head}.0", len(head)) or len(head + zone) + 10 > _LONGEST_STAMP:
            return None
        stamp = self._seconds.get(head + zone) or self._read_second(head + zone)
        return stamp.nanos if stamp and not stamp.doubt else None

    def _read_text(self, text: str) -> Stamp | None:
        if len(text) > _LONGEST_STAMP:
            return None
        if len(text) != _PACKED_DATE and text[:10].isdigit() and (stamp := read_epoch(text)):
            return stamp
        fraction = _FRACTION.search(text)
        if fraction is None:
            return self._read_second(text) or read_epoch(text.strip())
        whole = text[: fraction.start()] + text[fraction.end() :]
        stamp = self._seconds.get(whole) or self._read_second(whole)
        return stamp and Stamp(stamp.nanos + fraction_nanos(fraction[1]), stamp.rule, stamp.doubt)

    def _read_second(self, text: str) -> Stamp | None:
        if is_clock_alone(text):  # not remembered, as it means another time tomorrow
            return read_clock_alone(text, self.zone, self._last_write())
        stamp = self._read_in_hour(text) or self._read_afresh(text)
        if stamp:
            if len(self._seconds) >= _REMEMBERED:
                self._seconds.clear()
            self._seconds[text] = stamp
        return stamp

    def _last_write(self) -> int:
        if self._fixed is not None:
            return self._fixed
        try:
            return os.stat(self._path).st_mtime_ns + _FILE_TIME_LAG
        except OSError:
            # a pipe, a member of an archive or a file on another host
            return self._known_write + _FILE_TIME_LAG if self._known_write else time.time_ns()

    def _read_in_hour(self, text: str) -> Stamp | None:
        """Within an hour that runs evenly from its first second to its last, the rest is a sum."""
        clock = _CLOCK.search(text)
        if clock is None:
            return None
        hour = text[: clock.start(1)], text[clock.end() :]
        if hour not in self._hours:
            if len(self._hours) >= _REMEMBERED:
                self._hours.clear()
            first, last = (self._read_afresh(rest.join(hour)) for rest in ("00:00", "59:59"))
            is_even = first and last and first._replace(nanos=first.nanos + 3599 * SECOND) == last
            self._hours[hour] = first if is_even else None
        start = self._hours[hour]
        if start is None or start.doubt:  # a doubt quotes the text
            return None
        return Stamp(start.nanos + (60 * int(clock[1]) + int(clock[2])) * SECOND, start.rule)

    def _read_afresh(self, text: str) -> Stamp | None:
        text = text.strip().partition(" m=")[0]  # Go adds m=
        if text.startswith("[") and text.endswith("]"):
            text = text[1:-1]
        return read_stamp(text, self.zone, self.now(), self._date_order)
