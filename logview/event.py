"""The event that every line becomes, and the limits that all layers share."""

import time
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

MAX_LINE_BYTES = 1_048_576

# Sources hand the parser UTF-8 lines. These marks hold a byte that UTF-8 never does.
CUT_MARK = b"\xff\x00size="  # ends a line that was cut, before its original size in digits
CBOR_MARK = b"\xff\x00cbor="  # starts a line that is one CBOR item, in hexadecimal
ITEM_MARK = b"\xff\x00["  # on either side of a JSON array's element, amid what surrounds it
BREAK_MARK = b"\xff\x00n"  # a line end inside such a line

TRACE = "stacktrace"  # the format of a stack trace that belongs to no record
STACK_TRACE = "error.stack_trace"
WARNINGS = "_parse_warn"
MARK = "_mark"  # what a query calls the events that the user has marked
PARTIAL = "_partial"  # true while the event's last line is still being written


@dataclass(slots=True)
class Metric:
    name: str
    value: float
    tags: dict[str, str]


@dataclass(slots=True)
class Event:
    """One record of a log. Times are nanoseconds since 1970, UTC."""

    format: str = "text"
    message: str = ""
    attrs: dict[str, Any] = field(default_factory=dict)
    level: str = ""
    service: str = ""
    timestamp: int = 0
    time_source: str = "observed"  # or "parsed", or "previous"
    raw: str = ""
    source: str = ""
    line: int = 0
    placed: int = 0  # where it sorts: its own stamp, or else a neighbour's
    metric: Metric | None = None
    cbor: bytes | None = None  # the item as it was encoded, when the record came as CBOR
    directives: tuple[str, ...] = ()  # the `#` lines above it that it was read by
    weak_time: bool = False  # a clock without a date, or a stamp in prose: any wrapper's beats it
    undecoded: bytes = b""  # some of its words that were not UTF-8, to guess their encoding by
    parsed_from: str = ""  # the line that the parser was given, where raw holds more or less

    @property
    def type(self) -> str:
        return "log" if self.metric is None else "metric"

    @property
    def warnings(self) -> list[str]:
        found: list[str] = self.attrs.get(WARNINGS, [])
        return found


@lru_cache(maxsize=1024)
def _second(seconds: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(seconds))


@lru_cache(maxsize=1024)  # most logs count in milliseconds
def _fraction(nanos: int) -> str:
    return f".{nanos:09}Z"


def rfc3339(nanos: int) -> str:
    seconds, rest = divmod(nanos, 1_000_000_000)
    return _second(seconds) + _fraction(rest)
