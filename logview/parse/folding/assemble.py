"""Parts to events: what folds into the record above it, and what stands alone.

This is the plain front-to-back way, which every shortcut must agree with.
"""

from collections.abc import Iterator, Set
from typing import NamedTuple

from logview.event import MAX_LINE_BYTES, STACK_TRACE, TRACE, Event
from logview.parse.fields.setters import apply_envelope, note, warn
from logview.parse.folding.continuations import REACH, SEQUELS
from logview.parse.folding.traces import may_open_trace, trace_stop
from logview.parse.format import Context
from logview.parse.framing.lines import clean
from logview.parse.framing.parts import MOST_LINES, Part, read_parts


class Span(NamedTuple):
    """An event and the lines that give it. The event's `line` counts from `first`."""

    event: Event
    first: int
    stop: int


def assemble(
    lines: list[str], context: Context, self_contained: Set[str], multiline: bool
) -> Iterator[Span]:
    parts = read_parts(lines, context, multiline)
    index = 0
    while index < len(parts):
        part = parts[index]
        if part.blank and not part.envelopes and not "".join(part.raws).strip():
            index += 1
            continue
        fold = _Fold(parts, index, context, self_contained)
        may_fold = multiline and not _plainly_alone(parts, index, self_contained)
        events = fold.read() if may_fold else fold.read_alone()
        for event in events:
            yield Span(event, part.first, parts[fold.stop - 1].stop)
        index = fold.stop


def _plainly_alone(parts: list[Part], index: int, self_contained: Set[str]) -> bool:
    """Most parts are, and this is far quicker to see than by trying each way of folding."""
    if index + 1 == len(parts):
        return False
    part, below = parts[index], parts[index + 1]
    start, next_start, parsed = part.text[:1], below.text[:1], part.parsed
    if start.isspace() or next_start.isspace() or start in "#" or next_start in "#]":
        return False
    if may_open_trace(part.text) or part.text.rstrip() == "[":
        return False
    if not isinstance(parsed, Event):
        return parsed is None and not _has_own_stamp(part, below)
    return below.firm or (parsed.format in self_contained and parsed.format not in SEQUELS)


class _Fold:
    """Gathers the parts of the event that starts at one of them."""

    def __init__(
        self, parts: list[Part], start: int, context: Context, self_contained: Set[str]
    ) -> None:
        self._parts, self._start, self._context = parts, start, context
        self._self_contained = self_contained
        self._head = start  # the part that is the record, below any preamble
        self._limit = _Limit(parts, start)
        self.stop = start + 1

    def read_alone(self) -> list[Event]:
        return self._finish(self._record())

    def read(self) -> list[Event]:
        first = self._parts[self._start]
        if first.blank:
            return self.read_alone()
        if (stop := trace_stop(self._parts, self._start, self._following)) is not None:
            self.stop = stop
            return self._finish([self._lone_trace()])
        self._skip_preamble()
        events = self._record()
        if events[-1].format in SEQUELS:
            self._take_sequel(events[-1])
        self._take_continuation(events[-1])
        return self._finish(events)

    def _record(self) -> list[Event]:
        part = self._parts[self._head]
        self._note_afresh(part, part.text.strip())
        if isinstance(part.parsed, list) and part.parsed:
            return part.parsed
        if isinstance(part.parsed, Event):
            return [part.parsed]
        note(self._context, "message", "the whole text")
        return [Event(message=part.text.strip())]

    def _note_afresh(self, part: Part, text: str) -> None:
        """Every line was parsed with the same notes. Keep only those of the record's own line."""
        context = self._context
        if context.notes is None:
            return
        context.notes.rules, context.notes.places = {}, {}
        if part.envelopes:
            context.detect(clean(part.raws[0]).text.lstrip())
            context.detect_inside(text)
        else:
            context.detect(text and part.text.lstrip())

    def _following(self, index: int) -> int | None:
        """The next non-blank part, if it could belong to the same event."""
        below = self._next(index)
        return None if below is None or self._parts[below].firm else below

    def _next(self, index: int) -> int | None:
        parts, channel = self._parts, self._parts[self._start].channel
        for below in range(index + 1, len(parts)):
            part = parts[below]
            if part.first != parts[below - 1].stop:
                return None
            if part.blank and (not part.envelopes or part.channel == channel):
                if below - index > _MOST_BLANK_LINES:
                    return None
                continue
            return below if part.channel == channel and self._limit.allows(below) else None
        return None

    def _skip_preamble(self) -> None:
        """Comments belong to the sample or row below them, an array's `[` to its first record."""
        index: int | None = self._start
        opens_array = self._parts[self._start].text.strip() == "["
        if opens_array:
            index = self._next(self._start)
        else:
            while index is not None and _is_comment(self._parts[index]):
                index = self._next(index) if index - self._start < _MOST_COMMENTS else None
        if index is None or index == self._start:
            return
        below = self._parts[index]
        if opens_array:
            takes_it = below.parsed is not None and below.text.lstrip().startswith("{")
        else:
            event = below.parsed
            takes_it = isinstance(event, Event) and (bool(event.metric) or event.format == "w3c")
        if takes_it:
            self._head, self.stop = index, index + 1

    def _take_sequel(self, event: Event) -> None:
        below, index = [], self._head
        while (following := self._following(index)) is not None and following - self._head <= REACH:
            below.append(index := following)
        lines = [self._parts[index].text for index in below]
        if lines and (taken := SEQUELS[event.format](event, lines, self._context)):
            self.stop = below[taken - 1] + 1

    def _take_continuation(self, event: Event) -> None:
        parts, head = self._parts, self._parts[self._head]
        free_text = head.parsed is not None and event.format not in self._self_contained
        is_json = head.text.lstrip().startswith("{") and head.parsed is not None
        message_start = message_stop = self.stop
        while (index := self._following(self.stop - 1)) is not None:
            text = parts[index].text
            if is_json and text.strip() == "]":
                self.stop = index + 1
                break
            if (
                head.text[0].isspace()
                and _indent(text) <= _indent(head.text)
                and parts[index].parsed
            ):
                break  # where every record is indented, indenting continues nothing
            if (stop := trace_stop(parts, index, self._following)) is not None:
                if free_text or (head.parsed is None and _has_own_stamp(head, parts[index])):
                    event.attrs[STACK_TRACE] = self._text(index, stop)
                    note(self._context, STACK_TRACE, "the stack trace below the record")
                    self.stop = stop
                break
            if not text[0].isspace():
                break
            self.stop = message_stop = index + 1
        if message_stop > message_start:
            event.message += "\n" + self._text(message_start, message_stop)
            note(self._context, "message", "with the indented lines below it")

    def _lone_trace(self) -> Event:
        self._note_afresh(self._parts[self._start], "")
        text = self._text(self._start, self.stop)
        message = " | ".join(line.strip() for line in text.split("\n") if line.strip())
        note(self._context, "level", "a stack trace is an error")
        note(self._context, "message", "the trace's lines, trimmed and joined")
        note(self._context, STACK_TRACE, "the trace as it was written")
        return Event(TRACE, message, {STACK_TRACE: text}, "error")

    def _text(self, start: int, stop: int) -> str:
        return "\n".join(part.text for part in self._parts[start:stop])

    def _finish(self, events: list[Event]) -> list[Event]:
        parts, head = self._parts[self._start : self.stop], self._parts[self._head]
        warnings = [warning for part in parts for warning in part.warnings]
        if self._limit.reached_below(self.stop):
            warnings.append(f"event cut: it goes on past {MOST_LINES:,} lines or 1 MB")
        is_batch = events is head.parsed
        for event in events:
            if not is_batch:
                event.raw = "\n".join(raw for part in parts for raw in part.raws)
            if event.format == "w3c":  # a row is known by its own line, not by its header's
                event.line = head.first - parts[0].first
            event.cbor, event.directives = head.cbor, head.directives
            for envelope in reversed(head.envelopes):
                apply_envelope(event, envelope, self._context)
            for warning in dict.fromkeys(warnings):
                warn(event, self._context, warning)
        if is_batch and self.stop > self._head + 1:
            below = (raw for part in self._parts[self._head + 1 : self.stop] for raw in part.raws)
            events[-1].raw = "\n".join((events[-1].raw, *below))
        return events


_MOST_BLANK_LINES = 4
_MOST_COMMENTS = 64


class _Limit:
    """Keeps an event within its bounds, however long a trace goes on."""

    def __init__(self, parts: list[Part], start: int) -> None:
        self._parts, self._start = parts, start
        self._allowed, self._size = start, 0
        self._refused: int | None = None

    def allows(self, index: int) -> bool:
        while self._allowed < index and self._refused is None:
            self._size += sum(map(len, self._parts[self._allowed + 1].raws))
            if self._size > MAX_LINE_BYTES or self._allowed + 1 - self._start >= MOST_LINES:
                self._refused = self._allowed + 1
            else:
                self._allowed += 1
        return index <= self._allowed

    def reached_below(self, stop: int) -> bool:
        """Whether the part at `stop` would have continued the event but for the limit."""
        return self._refused == stop and self._parts[stop].text[:1].isspace()


def _has_own_stamp(record: Part, below: Part) -> bool:
    """A tool that stamps one line stamps them all."""
    return bool(record.envelopes) and not below.envelopes


def _is_comment(part: Part) -> bool:
    return part.parsed is None and part.text.startswith("#")


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())
