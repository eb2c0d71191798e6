"""Reads stamps against one zone and one idea of now, remembering the recent ones."""

import os
import re
import time
from datetime import UTC, tzinfo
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
_LONGEST_STAMP = 80
_FILE_TIME_LAG = 2 * SECOND  # file systems round a write's time down
_PACKED_DATE = len("20240315123456789")  # which would pass for an epoch number
_FRACTION = re.compile(r"(?<=:\d\d:\d\d)[.,]([0-9]++)(?![.,:]\d)")
_CLOCK = re.compile(r"[0-9][0-9]:([0-5][0-9]):([0-5][0-9])(?![0-9:])")
_DIGIT_NANOS: list[int] = [10 ** (9 - digits) for digits in range(10)]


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
        seconds = 60 * int(clock[1]) + int(clock[2])
        return start and Stamp(start.nanos + seconds * SECOND, start.rule, start.doubt)

    def _read_afresh(self, text: str) -> Stamp | None:
        text = text.strip().partition(" m=")[0]  # Go adds m=
        if text.startswith("[") and text.endswith("]"):
            text = text[1:-1]
        return read_stamp(text, self.zone, self.now(), self._date_order)
