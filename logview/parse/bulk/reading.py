"""A chunk's events: by column where that is sure to be right, and else from the parser."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import count, repeat
from operator import and_, attrgetter, contains
from typing import Any

import stringzilla

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns.base import (
    LEFT,
    NO_STAMP,
    REWRITTEN,
    STAMPED,
    Columns,
    Mixed,
    set_time,
)
from logview.parse.bulk.detection import Detection
from logview.parse.bulk.gaps import Gaps, Run
from logview.parse.bulk.lists import T, flags, pick, where
from logview.parse.bulk.sheet import KIND_FIELDS, LONGEST_NAME, Kind, Sheet
from logview.parse.bulk.text_column import TextColumn
from logview.parse.folding.assemble import Span
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.directives import advance
from logview.parse.framing.lines import NEEDS_CARE, Lines, split_lines
from logview.parse.reader import Reader

_IF_STAMPED = bytes(trait & STAMPED > 0 for trait in range(256))


class Reading(Sheet):
    """A sheet whose kinds, like any other field, are worked out only when they are asked for."""

    def __init__(self, chunk: Chunk, reader: Reader) -> None:
        self._chunk, self._reader = chunk, reader
        lines = split_lines(chunk.data)
        self.lines = lines.texts
        self._unfit: set[int] = set()  # lines that need the parser whatever they say
        self._detection = Detection(reader)
        self._columns = self._detect(lines)
        self.parsed: list[Span] = []
        self._folded: list[int] = []  # rows that were read by column, less the lines below
        self._order: list[int] | None = None  # each row's line, or past those its parsed event
        self.firsts, self.stops = range(len(self.lines)), range(1, len(self.lines) + 1)
        may_be_split = self._detection.findings.may_be_split
        if runs := [*Gaps(self.lines, self._columns, self._unfit, may_be_split, reader).runs()]:
            self._parse(runs)

    @cached_property
    def stamps(self) -> "array[int]":  # type: ignore[override]
        parsed = (_stamp(span.event) for span in self.parsed)
        return array("q", self._by_row(self._columns.stamps(), parsed))

    @cached_property
    def stamped(self) -> bytes:
        parsed = (span.event.time_source == "parsed" for span in self.parsed)
        flags = self._columns.traits.translate(_IF_STAMPED)
        return bytes(flags if self._order is None else self._by_row(list(flags), parsed))

    def stamp(self, row: int) -> int:
        """Parsing one line is quicker than working out all the stamps."""
        if "stamps" in vars(self):
            return self.stamps[row]
        index = row if self._order is None else self._order[row]
        if index >= len(self.lines):
            return _stamp(self.parsed[index - len(self.lines)].event)
        return _stamp(self._event(row)) if self._columns.traits[index] & STAMPED else NO_STAMP

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        """`function` of each row's event, of which it may look at these fields alone."""

        def of_partial(event: Event) -> T:
            self._reader.add_origin(event)
            return function(event)

        needed = {*fields, "host.name"} if "service" in fields else fields
        by_line = self._columns.evaluate(needed, of_partial)
        return self._with_parsed(by_line, function, fields <= KIND_FIELDS.keys())

    def copies(self, name: str, function: Callable[[Event], T]) -> list[T] | None:
        """An attr of each row, if that is quick. `function` gives it for the parsed rows."""
        is_added = any(name == key for key, _ in self._reader.origin.attrs)
        by_line = None if is_added else self._columns.copies(name)
        return by_line and self._with_parsed(by_line, function, False)

    def _with_parsed(
        self, by_line: list[T], function: Callable[[Event], T], is_of_head: bool
    ) -> list[T]:
        values = self._by_row(by_line, (function(span.event) for span in self.parsed))
        for row in () if is_of_head else self._folded:
            values[row] = function(self._event(row))
        return values

    def events(self) -> list[Event]:
        """All of them, yet to be placed."""
        chunk, columns, add_origin = self._chunk, self._columns, self._reader.add_origin
        by_line = columns.events()
        rows = zip(by_line, self.lines, columns.stamps(), columns.traits, count(chunk.first_line))
        for event, line, stamp, trait, number in rows:
            if trait != LEFT:
                event.raw, event.line, event.directives = line, number, chunk.directives
                set_time(event, stamp, trait)
                add_origin(event)
        for index, text in self._held_texts():
            by_line[index].raw, by_line[index].parsed_from = text, self._texts[index]
        events = self._by_row(by_line, (span.event for span in self.parsed))
        warned = where(map(contains, map(attrgetter("attrs"), events), repeat(WARNINGS)))
        for row in {*self._folded, *filter(self._is_by_column, warned)}:
            events[row] = self._event(row)
        return events

    def raws(self) -> list[str]:
        by_line = self.lines.copy()
        for index, text in self._held_texts():
            by_line[index] = text
        raws = self._by_row(by_line, (span.event.raw for span in self.parsed))
        for row in self._folded:
            raws[row] = "\n".join(self.lines[self.firsts[row] : self.stops[row]])
        return raws

    def _held_texts(self) -> Iterator[tuple[int, str]]:
        indexes = self._columns.where(_is_rewritten)
        texts = self._columns.inner_texts(self.lines) if indexes else []
        return zip(indexes, pick(texts, indexes), strict=True)

    def _is_by_column(self, row: int) -> bool:
        return self._order is None or self._order[row] < len(self.lines)

    @cached_property
    def rewritten(self) -> Sequence[int]:
        traits, lines = self._columns.traits, self.lines
        differ = [event.raw != "\n".join(lines[first:stop]) for event, first, stop in self.parsed]
        if not (any(differ) or self._columns.where(_is_rewritten)):
            return ()
        return where(self._by_row(list(map(and_, traits, repeat(REWRITTEN))), differ))

    @property
    def kinds(self) -> list[Kind]:  # type: ignore[override]
        return self._coded_kinds[0]

    @property
    def codes(self) -> Sequence[int]:  # type: ignore[override]
        return self._coded_kinds[1]

    @cached_property
    def _coded_kinds(self) -> tuple[list[Kind], Sequence[int]]:
        verbatim = flags(self.rewritten, len(self), False)
        columns = (
            self.evaluate({"level"}, attrgetter("level", "format")),
            self.evaluate({"service"}, attrgetter("service")),
            self.evaluate({WARNINGS}, lambda event: WARNINGS in event.attrs),
        )
        numbers: defaultdict[Any, int] = defaultdict(count().__next__)
        codes = list(map(numbers.__getitem__, zip(*columns, verbatim, strict=True)))
        kinds = [
            Kind(level[:LONGEST_NAME], service[:LONGEST_NAME], format, warned, is_verbatim)
            for (level, format), service, warned, is_verbatim in numbers
        ]
        return kinds, bytes(codes) if len(kinds) <= 256 else array("I", codes)

    def _by_row(self, by_line: list[T], parsed: Iterable[T]) -> list[T]:
        return by_line if self._order is None else pick([*by_line, *parsed], self._order)

    def _event(self, row: int) -> Event:
        self._reader.context.directives = self._directives
        return next(self._spans(self.firsts[row], self.stops[row])).event

    def _spans(self, start: int, stop: int) -> Iterator[Span]:
        return self._reader.spans(self.lines, start, stop, self._chunk)

    def _detect(self, lines: Lines) -> Columns:
        chunk, reader = self._chunk, self._reader
        column = TextColumn(lines.texts, are_lines=True)
        if not lines.all_clean:
            column = column.without_terminal_codes()
            self._unfit.update(column.holding(NEEDS_CARE))
        if stringzilla.contains(chunk.data, b"-----BEGIN "):  # a key's body folds into its start
            self._unfit.update(column.containing("-----BEGIN "))
        texts = self._texts = column.texts
        if chunk.partial:
            self._unfit.add(len(texts) - 1)
        reader.context.directives = self._directives = self._directives_throughout(texts)
        filters: Sequence[Any] = reader.settings.filters
        if not (texts and all(hasattr(each, "suspects") for each in filters)):
            return Mixed([], len(texts))
        columns = self._detection.read(column)
        names = (*self._detection.findings.names, *(name for name, _ in reader.origin.attrs))
        for each in filters:
            self._unfit.update(each.suspects(self.lines, names))
        columns.leave(self._unfit)
        return columns

    def _directives_throughout(self, texts: list[str]) -> tuple[str, ...]:
        """Those after the chunk. Lines above the last change of a header are the parser's."""
        directives = self._chunk.directives
        has_headers = stringzilla.contains(self._chunk.data, b"#Fields:")
        for index in where(map(str.startswith, texts, repeat("#Fields:"))) if has_headers else ():
            if texts[index] not in directives:
                directives = advance(directives, [texts[index]])
                self._unfit.update(range(index))
        return directives

    def _parse(self, runs: list[Run]) -> None:
        firsts, stops, order = list[int](), list[int](), list[int]()
        indexes = list(range(len(self.lines) + 1))  # its slices are quicker than ranges

        def take_lines(start: int, stop: int) -> None:
            firsts.extend(indexes[start:stop])
            stops.extend(indexes[start + 1 : stop + 1])
            order.extend(indexes[start:stop])

        self._reader.context.directives = self._chunk.directives
        done = 0
        for start, stop, is_one_event in runs:
            take_lines(done, start + is_one_event)
            if is_one_event:
                self._folded.append(len(stops) - 1)
                stops[-1] = stop
            has_more = not is_one_event and any(map(str.strip, self.lines[start:stop]))
            for span in self._spans(start, stop) if has_more else ():
                firsts.append(span.first)
                stops.append(span.stop)
                order.append(len(self.lines) + len(self.parsed))
                self.parsed.append(span)
            done = stop
        take_lines(done, len(self.lines))
        self.firsts, self.stops, self._order = firsts, stops, order


def _is_rewritten(trait: int) -> int:
    return trait & REWRITTEN


def _stamp(event: Event) -> int:
    return event.timestamp if event.time_source == "parsed" else NO_STAMP
