"""A chunk with its sheet: the way from a row to its event, or to just some of its fields."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence, Set
from functools import cached_property, lru_cache
from itertools import accumulate, chain, islice
from operator import attrgetter

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns.base import NO_STAMP
from logview.parse.bulk.lists import T, once_each, pick
from logview.parse.bulk.reading import Reading
from logview.parse.bulk.sheet import KIND_FIELDS, Sheet, is_whole
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.directives import advance
from logview.parse.framing.lines import split_lines
from logview.parse.reader import Reader, has_comments, set_unstamped

_FEW_ROWS = 24  # so few are quicker to parse than to read by column


def skim(chunk: Chunk, reader: Reader) -> Sheet:
    """The chunk's sheet, which holds on to nothing else."""
    reading = Reading(chunk, reader)
    firsts, stops = (
        array("I", each) if isinstance(each, list) else each
        for each in (reading.firsts, reading.stops)
    )
    return Sheet(firsts, stops, reading.stamps, reading.codes, reading.kinds)


class Page:
    """It decodes and parses only what it is asked for."""

    marked: Collection[int] = ()  # the rows that the user has marked

    def __init__(self, chunk: Chunk, sheet: Sheet, reader: Reader) -> None:
        self._chunk, self.sheet, self.reader = chunk, sheet, reader

    @classmethod
    def of(cls, chunk: Chunk, reader: Reader) -> "Page":
        reading = Reading(chunk, reader)
        page = cls(chunk, reading, reader)
        page.lines = reading.lines
        return page

    def __len__(self) -> int:
        return len(self.sheet)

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
        last = (chunk.last_write or chunk.observed) if near is None else near
        return [last := last if stamp == NO_STAMP else stamp for stamp in stamps]

    def time_of(self, row: int) -> int:
        """For one row, which seldom takes the times of all."""
        stamp = self.sheet.stamp(row)
        return self.times[row] if stamp == NO_STAMP else stamp

    def placed_between(self, earliest: int, latest: int) -> bytes:
        first, last = self._time_range()
        if last < earliest or first > latest or (earliest <= first and last <= latest):
            return bytes([earliest <= first <= latest]) * len(self)
        return bytes([earliest <= time <= latest for time in self.times])

    def _time_range(self) -> tuple[int, int]:
        return min(self.times, default=0), max(self.times, default=0)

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
        """Many rows are quicker to get by reading the whole chunk."""
        many = len(rows) > len(self.sheet) // 6 or (len(rows) > 4 and not self._parses_by_row)
        if (many or "_every" in vars(self)) and len(self._every) == len(self.sheet):
            return [self._placed(self._every[row], row) for row in rows]
        return [self.event(row) for row in rows]

    def evaluate(
        self, fields: Set[str] | None, function: Callable[[Event], T], rows: Sequence[int]
    ) -> list[T]:
        """`function` of each row's event, which looks at these fields alone. None is any field."""
        if (by_kind := self.by_kind(fields, function)) is not None:
            return pick(by_kind, pick(self.sheet.codes, rows))
        if fields is not None and len(rows) > _FEW_ROWS:
            if len(rows) < len(self) // 3 and (reading := self._reading_of(rows)):
                return reading.evaluate(fields, function)
            if len(rows) > len(self) // 8 and (reading := self._reading):
                values = reading.evaluate(fields, function)
                return values if len(rows) == len(values) else pick(values, rows)
        return list(map(function, self.events(rows)))

    def attr(self, name: str, function: Callable[[Event], T], rows: Sequence[int]) -> list[T]:
        """`evaluate`, for a function that gives this attr, or None where an event lacks it."""
        reading = self._reading if len(rows) > max(_FEW_ROWS, len(self) // 3) else None
        if reading and (values := reading.copies(name, function)):
            return values if len(rows) == len(values) else pick(values, rows)
        return self.evaluate({name}, function, rows)

    def by_kind(self, fields: Set[str] | None, function: Callable[[Event], T]) -> list[T] | None:
        """The same for each of the sheet's kinds, if they are known and say enough."""
        if not fields or not fields <= KIND_FIELDS.keys() or isinstance(self.sheet, Reading):
            return None
        columns = {
            field: list(map(attrgetter(KIND_FIELDS[field]), self.sheet.kinds)) for field in fields
        }
        if not all(is_whole(max(columns[f], key=len, default="")) for f in fields - {WARNINGS}):
            return None
        names, rows = tuple(columns), list(zip(*columns.values(), strict=True))
        return once_each(lambda row: function(_event_with(names, row)), rows)

    def raws(self, rows: Sequence[int]) -> list[str]:
        sheet, lines = self.sheet, self.lines
        if isinstance(sheet.firsts, range) and not sheet.rewritten:
            return pick(lines, rows)
        if isinstance(sheet, Reading) and len(rows) > len(self) // 6:
            return pick(sheet.raws(), rows)
        rewritten = set(sheet.rewritten)
        parsed = iter(self.events([row for row in rows if row in rewritten]))
        return [
            next(parsed).raw
            if row in rewritten
            else "\n".join(lines[sheet.firsts[row] : sheet.stops[row]])
            for row in rows
        ]

    @cached_property
    def _reading(self) -> Reading | None:
        if isinstance(self.sheet, Reading):
            return self.sheet
        reading = Reading(self.chunk, self.reader)
        return reading if _spans(reading) == _spans(self.sheet) else None

    def _reading_of(self, rows: Sequence[int]) -> Reading | None:
        """Of these rows' lines alone. None if that gives other events, as when two then fold."""
        sheet, chunk = self.sheet, self.chunk
        if chunk.partial or self._has_comments:
            return None
        spans = list(map(slice, pick(sheet.firsts, rows), pick(sheet.stops, rows)))
        if any(line[:1].isspace() for line in pick(self.lines, pick(sheet.firsts, rows))):
            return None  # what an indented line is depends on the line above
        lines = list(chain.from_iterable(map(self.lines.__getitem__, spans)))
        data = "\n".join([*lines, ""]).encode(errors="surrogateescape")
        reading = Reading(chunk._replace(data=data), self.reader)
        stops = list(accumulate(span.stop - span.start for span in spans))
        return reading if _spans(reading) == ([0, *stops[:-1]], stops) else None

    @cached_property
    def _every(self) -> list[Event]:
        reading = None if self._has_comments else self._reading
        return reading.events() if reading else self.reader.events(self.chunk)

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
        return (self.sheet.stamped + b"\x01").index(1)

    @cached_property
    def _has_comments(self) -> bool:
        return has_comments(self.chunk.data)

    @property
    def _parses_by_row(self) -> bool:
        return not self._has_comments and len(self.sheet) <= len(self.lines)


def _spans(sheet: Sheet) -> tuple[list[int], list[int]]:
    return list(sheet.firsts), list(sheet.stops)


@lru_cache(maxsize=4096)
def _event_with(fields: tuple[str, ...], values: tuple[object, ...]) -> Event:
    event = Event()
    for field, value in zip(fields, values, strict=True):
        if field != WARNINGS:
            setattr(event, field, value)
        elif value:
            event.attrs[WARNINGS] = ["some warning"]
    return event
