"""A chunk's events: by column where that is sure to be right, and else from the parser."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import count, repeat
from operator import and_, attrgetter, contains, ne, sub

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns import (
    FIRM,
    FREE_TEXT,
    NO_STAMP,
    PROSE,
    REWRITTEN,
    SPLITS,
    Columns,
    Mixed,
    T,
    leave,
    once_each,
    pick,
    set_time,
    where,
)
from logview.parse.bulk.detection import Detection
from logview.parse.bulk.sheet import KIND_FIELDS, LONGEST_NAME, Kind, Sheet
from logview.parse.folding.assemble import Span
from logview.parse.folding.evidence import REACH
from logview.parse.folding.quick import continues
from logview.parse.folding.traces import TRACE_REACH
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.directives import advance
from logview.parse.framing.lines import (
    Lines,
    clean,
    needs_care,
    split_lines,
    without_terminal_codes,
)
from logview.parse.framing.pieces import JOIN_REACH, find_piece
from logview.parse.reader import Reader, has_comments

_MARGIN = REACH + TRACE_REACH  # no line has a say in how one so far away folds


class Reading(Sheet):
    """A sheet whose kinds, like any other field, are worked out only when they are asked for."""

    def __init__(self, chunk: Chunk, reader: Reader) -> None:
        self._chunk, self._reader = chunk, reader
        lines = split_lines(chunk.data)
        self.lines = lines.texts
        self._unfit: set[int] = set()  # lines that need the parser whatever they say
        self._columns = self._detect(lines)
        self.parsed: list[Span] = []
        self._folded: list[int] = []  # rows that were read by column, less the lines below
        self._order: list[int] | None = None  # each row's line, or past those its parsed event
        self.firsts, self.stops = range(len(self.lines)), range(1, len(self.lines) + 1)
        stamps = self._columns.stamps
        if left := self._left_to_the_parser():
            self._parse_around(left)
            stamps = self._by_row(stamps, (_stamp(span.event) for span in self.parsed))
        self.stamps = array("q", stamps)  # type: ignore[type-var]

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        """`function` of each row's event, of which it may look at these fields alone."""

        def of_partial(event: Event) -> T:
            self._reader.add_origin(event)
            return function(event)

        needed = {*fields, "host.name"} if "service" in fields else fields
        by_line = self._columns.evaluate(needed, of_partial)
        values = self._by_row(by_line, (function(span.event) for span in self.parsed))
        if not fields <= KIND_FIELDS.keys():
            for row in self._folded:
                values[row] = function(self._event(row))
        return values

    def events(self) -> list[Event]:
        """All of them, yet to be placed."""
        chunk, columns, add_origin = self._chunk, self._columns, self._reader.add_origin
        by_line = columns.events()
        rows = zip(by_line, self.lines, columns.stamps, columns.traits, count(chunk.first_line))
        for event, line, stamp, trait, number in rows:
            if stamp is not None:
                event.raw, event.line, event.directives = line, number, chunk.directives
                set_time(event, stamp, trait)
                add_origin(event)
        for index, text in self._held_texts():
            by_line[index].raw, by_line[index].parsed_from = text, self.lines[index]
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
        columns = self._columns
        if any(trait & REWRITTEN for trait in set(columns.traits)):
            texts = columns.held_texts()
            for index in where(map(and_, columns.traits, repeat(REWRITTEN))):
                if columns.stamps[index] is not None:
                    yield index, texts[index]

    def _is_by_column(self, row: int) -> bool:
        return self._order is None or self._order[row] < len(self.lines)

    @cached_property
    def rewritten(self) -> Sequence[int]:
        traits, lines = self._columns.traits, self.lines
        if not self.parsed and not any(trait & REWRITTEN for trait in set(traits)):
            return ()
        differ = (event.raw != "\n".join(lines[first:stop]) for event, first, stop in self.parsed)
        return where(self._by_row(list(map(and_, traits, repeat(REWRITTEN))), differ))

    @cached_property
    def kinds(self) -> list[Kind]:  # type: ignore[override]
        return [
            Kind(level[:LONGEST_NAME], service[:LONGEST_NAME], format, warned, verbatim)
            for (level, format), service, warned, verbatim in dict.fromkeys(self._kind_of_each)
        ]

    @cached_property
    def codes(self) -> Sequence[int]:  # type: ignore[override]
        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(self._kind_of_each))}
        codes = map(numbers.__getitem__, self._kind_of_each)
        return bytes(codes) if len(numbers) <= 256 else array("I", codes)

    @cached_property
    def _kind_of_each(self) -> list[tuple[tuple[str, str], str, bool, bool]]:
        verbatim = [True] * len(self)
        for row in self.rewritten:
            verbatim[row] = False
        columns = (
            self.evaluate({"level"}, attrgetter("level", "format")),
            self.evaluate({"service"}, attrgetter("service")),
            self.evaluate({WARNINGS}, lambda event: WARNINGS in event.attrs),
        )
        return list(zip(*columns, verbatim, strict=True))

    def _by_row(self, by_line: list[T], parsed: Iterable[T]) -> list[T]:
        return by_line if self._order is None else pick([*by_line, *parsed], self._order)

    def _event(self, row: int) -> Event:
        self._reader.context.directives = self._chunk.directives
        return next(self._spans(self.firsts[row], self.stops[row])).event

    def _spans(self, start: int, stop: int) -> Iterator[Span]:
        return self._reader.spans(self.lines, start, stop, self._chunk)

    def _detect(self, lines: Lines) -> Columns:
        chunk, reader, texts = self._chunk, self._reader, lines.texts
        if not lines.all_clean:
            texts = list(map(without_terminal_codes, texts))
            self._unfit.update(where(map(needs_care, texts)))
        if b"-----BEGIN " in chunk.data:  # a key's body folds into whatever opened it
            self._unfit.update(where("-----BEGIN " in text for text in texts))
        if chunk.partial:
            self._unfit.add(len(texts) - 1)
        reader.context.directives = self._directives_throughout(texts)
        detection = Detection(reader)
        columns = detection.read(texts) if texts else Mixed([], 0)
        for change in reader.settings.filters:
            suspects = getattr(change, "suspects", None)
            names = (*detection.names, *(name for name, _ in reader.origin.attrs))
            self._unfit.update(suspects(self.lines, names) if suspects else range(len(texts)))
        leave(columns, self._unfit)
        return columns

    def _directives_throughout(self, texts: list[str]) -> tuple[str, ...]:
        """Those after the chunk. Lines above the last change of a header are the parser's."""
        directives = self._chunk.directives
        for index in (
            where(map(str.startswith, texts, repeat("#Fields:")))
            if has_comments(self._chunk.data)
            else ()
        ):
            if texts[index] not in directives:
                directives = advance(directives, [texts[index]])
                self._unfit.update(range(index))
        return directives

    def _left_to_the_parser(self) -> list[int]:
        columns = self._columns
        traits = set(columns.traits)
        if not all(trait & FIRM for trait in traits):
            leave(columns, self._may_fold_upwards())
        left = columns.left()
        if left and any(trait & SPLITS for trait in traits):
            for index in filter(self._goes_on, left):
                leave(columns, range(index, min(len(self.lines), index + JOIN_REACH + 2)))
            return columns.left()
        return left

    def _may_fold_upwards(self) -> list[int]:
        """Of the lines that are not firm, all but records with a level, and prose below prose."""
        traits, stamps = self._columns.traits, self._columns.stamps
        loose = [
            index
            for index in where(once_each(lambda trait: not trait & FIRM, traits))
            if stamps[index] is not None
        ]
        if not loose or self._reader.settings.fold_unstamped:
            return loose
        loose = [index for index in loose if not traits[index] & traits[max(0, index - 1)] & PROSE]
        if all(traits[index] & PROSE for index in loose):
            return loose
        levels = self._columns.evaluate({"level"}, attrgetter("level"))
        return [index for index in loose if traits[index] & PROSE or not levels[index]]

    def _goes_on(self, index: int) -> bool:
        """Whether a line is a piece of a split line, and not the last."""
        context = self._reader.context
        piece = find_piece(context.detect(clean(self.lines[index]).text.lstrip()), context)
        return piece is not None and bool(piece[1].partial)

    def _parse_around(self, left: list[int]) -> None:
        firsts, stops, order = array("I"), array("I"), list[int]()

        def take_lines(start: int, stop: int) -> None:
            firsts.extend(range(start, stop))
            stops.extend(range(start + 1, stop + 1))
            order.extend(range(start, stop))

        self._reader.context.directives = self._chunk.directives
        done = 0
        for start, stop, is_one_event in self._runs(left):
            take_lines(done, start + is_one_event)
            if is_one_event:
                self._folded.append(len(stops) - 1)
                stops[-1] = stop
            for span in () if is_one_event else self._spans(start, stop):
                firsts.append(span.first)
                stops.append(span.stop)
                order.append(len(self.lines) + len(self.parsed))
                self.parsed.append(span)
            done = stop
        take_lines(done, len(self.lines))
        self.firsts, self.stops, self._order = firsts, stops, order

    def _runs(self, left: list[int]) -> list[tuple[int, int, bool]]:
        """The lines to parse for each gap, and whether these are surely one event."""
        runs: list[tuple[int, int, bool]] = []
        for first, stop in _gaps(left):
            done = runs[-1][1] if runs else 0
            if first > done and self._folds_whole(first, stop):
                runs.append((first - 1, stop, True))
                continue
            start, end = max(0, first - 1), min(len(self.lines), stop + 1)
            while start >= max(done, first - _MARGIN, 1) and not self._is_firm(start):
                start -= 1
            while end < stop + _MARGIN and self._is_loose(end):
                end += 1
            if start < done:
                start = runs.pop()[0]
            runs.append((start, end, False))
        return runs

    def _is_firm(self, index: int) -> bool:
        return self._columns.stamps[index] is not None and bool(self._columns.traits[index] & FIRM)

    def _is_loose(self, index: int) -> bool:
        is_read = index < len(self.lines) and self._columns.stamps[index] is not None
        return is_read and not self._is_firm(index)

    def _folds_whole(self, first: int, stop: int) -> bool:
        return (
            self._is_firm(first - 1)
            and bool(self._columns.traits[first - 1] & FREE_TEXT)
            and (stop == len(self.lines) or self._is_firm(stop))
            and self._reader.settings.multiline
            and self._unfit.isdisjoint(range(first, stop))
            and not any(map(needs_care, self.lines[first:stop]))
            and continues(self.lines[first:stop])
        )


def _gaps(indexes: list[int]) -> Iterator[tuple[int, int]]:
    """The start and the stop of each run of consecutive indexes."""
    start = 0
    for stop in where(map(ne, map(sub, [*indexes[1:], -1], indexes), repeat(1))):
        yield indexes[start], indexes[stop] + 1
        start = stop + 1


def _stamp(event: Event) -> int:
    return event.timestamp if event.time_source == "parsed" else NO_STAMP
