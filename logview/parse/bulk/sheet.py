"""A chunk's events as a few small columns, and the way back from a row to its event."""

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from logview.event import WARNINGS, Event
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.directives import advance
from logview.parse.framing.lines import Lines, split_lines
from logview.parse.reader import Reader, has_comments, set_unstamped

_LONGEST_NAME = 256
NO_STAMP = -(2**63)


class Kind(NamedTuple):
    """What the store knows of an event without parsing it."""

    level: str
    service: str
    format: str
    warned: bool
    verbatim: bool  # raw is exactly its lines, and the message stands in them as it is


@dataclass(frozen=True)
class Sheet:
    """One row an event. The events of a batch share their lines."""

    firsts: Sequence[int]  # index of the first line
    stops: Sequence[int]  # and one past the last
    stamps: "array[int]"
    codes: Sequence[int]  # into `kinds`; bytes where that will do
    kinds: list[Kind]

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def opens_unstamped(self) -> bool:
        return bool(self.stamps) and self.stamps[0] == NO_STAMP

    def first_stamp(self) -> int | None:
        return next((stamp for stamp in self.stamps if stamp != NO_STAMP), None)

    def last_stamp(self) -> int | None:
        return next((stamp for stamp in reversed(self.stamps) if stamp != NO_STAMP), None)


def is_whole(name: str) -> bool:
    """Columns keep only the start of a level or service that is absurdly long."""
    return len(name) < _LONGEST_NAME


def skim(chunk: Chunk, reader: Reader, lines: Lines | None = None) -> Sheet:
    lines = lines or split_lines(chunk.data)
    reader.context.directives = chunk.directives
    firsts, stops, stamps, traits = array("I"), array("I"), [], []
    for event, first, stop in reader.spans(lines.texts, 0, len(lines.texts), chunk):
        firsts.append(first)
        stops.append(stop)
        stamps.append(event.timestamp if event.time_source == "parsed" else NO_STAMP)
        verbatim = event.raw == "\n".join(lines.texts[first:stop]) and event.message in event.raw
        traits.append((event.level, event.service, event.format, WARNINGS in event.attrs, verbatim))
    numbers = {kind: number for number, kind in enumerate(dict.fromkeys(traits))}
    codes = map(numbers.__getitem__, traits)
    return Sheet(
        firsts,
        stops,
        array("q", stamps),
        bytes(codes) if len(numbers) <= 256 else array("I", codes),
        [_shortened(Kind(*kind)) for kind in numbers],
    )


def _shortened(kind: Kind) -> Kind:
    return kind._replace(level=kind.level[:_LONGEST_NAME], service=kind.service[:_LONGEST_NAME])


class Page:
    """A chunk with its sheet, which decodes and parses only what it is asked for."""

    def __init__(self, chunk: Chunk, sheet: Sheet, reader: Reader) -> None:
        self._chunk, self.sheet, self.reader = chunk, sheet, reader

    @classmethod
    def of(cls, chunk: Chunk, reader: Reader) -> "Page":
        lines = split_lines(chunk.data)
        page = cls(chunk, skim(chunk, reader, lines), reader)
        page.lines = lines.texts
        return page

    @cached_property
    def chunk(self) -> Chunk:
        return self._chunk

    @cached_property
    def lines(self) -> list[str]:
        return split_lines(self.chunk.data).texts

    @cached_property
    def times(self) -> Sequence[int]:
        """Where each row is placed."""
        stamps, chunk = self.sheet.stamps, self._chunk
        if NO_STAMP not in stamps:
            return stamps
        near = self.sheet.first_stamp() if chunk.previous is None else chunk.previous
        last = chunk.observed if near is None else near
        return [last := last if stamp == NO_STAMP else stamp for stamp in stamps]

    def placed_between(self, earliest: int, latest: int) -> bytes:
        return bytes([earliest <= time <= latest for time in self.times])

    def observed(self, row: int) -> int:
        return self._chunk.observed

    def follows_a_stamp(self, row: int) -> bool:
        return self._chunk.previous is not None or self._first_stamped < row

    def event(self, row: int) -> Event:
        first, chunk, context = self.sheet.firsts[row], self.chunk, self.reader.context
        context.directives = chunk.directives
        if self._has_comments:
            context.directives = advance(chunk.directives, self.lines[:first])
        spans = self.reader.spans(self.lines, first, self.sheet.stops[row], chunk)
        event = next(islice(spans, row - bisect_left(self.sheet.firsts, first), None)).event
        return self._placed(event, row)

    def events(self, rows: Sequence[int]) -> list[Event]:
        """Many rows are quicker to get by parsing the whole chunk."""
        many = len(rows) > len(self.sheet) // 4 or (len(rows) > 4 and not self._parses_by_row)
        if (many or "_every" in vars(self)) and len(self._every) == len(self.sheet):
            return [self._placed(self._every[row], row) for row in rows]
        return [self.event(row) for row in rows]

    def raws(self, rows: Sequence[int]) -> list[str]:
        sheet, lines = self.sheet, self.lines
        as_written = [kind.verbatim for kind in sheet.kinds]
        parsed = iter(self.events([row for row in rows if not as_written[sheet.codes[row]]]))
        return [
            "\n".join(lines[sheet.firsts[row] : sheet.stops[row]])
            if as_written[sheet.codes[row]]
            else next(parsed).raw
            for row in rows
        ]

    @cached_property
    def _every(self) -> list[Event]:
        return self.reader.events(self.chunk)

    def _placed(self, event: Event, row: int) -> Event:
        if event.time_source == "parsed":
            event.placed = event.timestamp
        else:
            time = int(self.times[row])
            set_unstamped(
                event, time if self.follows_a_stamp(row) else None, time, self.observed(row)
            )
        return event

    @cached_property
    def _first_stamped(self) -> int:
        stamps = self.sheet.stamps
        return next((row for row, stamp in enumerate(stamps) if stamp != NO_STAMP), len(stamps))

    @cached_property
    def _has_comments(self) -> bool:
        return has_comments(self.chunk.data)

    @property
    def _parses_by_row(self) -> bool:
        return not self._has_comments and len(self.sheet) <= len(self.lines)
