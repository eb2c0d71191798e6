"""What folds into the record above it, and what stands alone."""

from collections.abc import Set
from functools import cached_property
from itertools import dropwhile, takewhile
from typing import NamedTuple

from logview.event import STACK_TRACE, TRACE, Event
from logview.parse.fields.setters import note
from logview.parse.folding.below import Below
from logview.parse.folding.bodies import BODIES, may_have_body
from logview.parse.folding.evidence import REACH, Evidence, trace_below
from logview.parse.folding.trace_lines import may_open_trace
from logview.parse.folding.traces import trace_stop
from logview.parse.format import DEEPEST_WRAPPER, Context
from logview.parse.framing.part import Part
from logview.parse.notes import Trail
from logview.parse.wrappers.layers import merge, read_inner_line

_MOST_COMMENTS = 64


class Rules(NamedTuple):
    self_contained: Set[str]  # the formats whose records no trace belongs to
    multiline: bool = True
    fold_unstamped: bool = False
    depth: int = 0  # how many wrappers hold these lines as one record

    def is_free_text(self, format: str, line: str) -> bool:
        """A program's text and its JSON share a name."""
        return format not in self.self_contained and not line.startswith('{"')


class Fold:
    """Gathers the parts of the event that starts at one of them."""

    def __init__(self, parts: list[Part], start: int, context: Context, rules: Rules) -> None:
        self._parts, self._start, self._context, self._rules = parts, start, context, rules
        self.head = start  # the part that is the record, below any preamble
        self.stop = start + 1
        self.is_cut = False

    @cached_property
    def _below(self) -> Below:
        return Below(self._parts, self._start)

    def record(self) -> list[Event]:
        """The head's events, with nothing from the parts below."""
        part = self._parts[self.head]
        if notes := self._context.notes:
            notes.resume(part.trail or Trail({}, {}))
            notes.record = part.text
        if isinstance(part.parsed, list) and part.parsed:
            return part.parsed
        if part.holds_lines and self._rules.depth < DEEPEST_WRAPPER:
            with self._context.as_under(part.directives):
                return [self._whole_text(part)]
        if isinstance(part.parsed, Event):
            return [part.parsed]
        note(self._context, "message", "the whole text")
        return [Event(message=part.text if part.is_in_record else part.text.strip())]

    def gather(self) -> list[Event]:
        """The events of the head, with what folds into the last of them."""
        is_plain = not self._parts[self._start].holds_lines
        if is_plain and (stop := trace_stop(self._below, self._start)) is not None:
            self.stop, events = stop, [self._lone_trace(stop)]
        else:
            self._skip_preamble()
            events = self.record()
            if may_have_body(events[-1]):
                self._take_body(events[-1])
            self._take_rest(events[-1])
        self.is_cut = self._below.is_cut_at(self.stop)
        return events

    def _whole_text(self, part: Part) -> Event:
        """A wrapper may hold several lines, which are one record whatever they look like."""
        context, role = self._context, part.layers[-1].role
        lines = dropwhile(lambda line: not line.strip(), part.text.rstrip().split("\n"))
        parts = [Part(n, n + 1, [line], line.rstrip("\r")) for n, line in enumerate(lines)]
        for each in parts:
            if context.notes:
                context.notes.take()
            each.unwrap(read_inner_line(each.text, role, context), context)
            each.firm = False
        fold = Fold(parts, 0, context, self._rules._replace(depth=self._rules.depth + 1))
        event = fold.gather()[0]
        event.message = "\n".join([event.message, *(each.text for each in parts[fold.stop :])])
        for layer in reversed(parts[fold.head].layers):
            merge(event, layer, context)
        return event

    def _skip_preamble(self) -> None:
        """Comments belong to the sample or row below them, an array's `[` to its first record."""
        index: int | None = self._start
        opens_array = _is_bracket(self._parts[self._start], "[")
        if opens_array:
            index = self._below.next(self._start)
        else:
            while index is not None and _is_comment(self._parts[index]):
                index = self._below.next(index) if index - self._start < _MOST_COMMENTS else None
        if index is None or index == self._start:
            return
        below = self._parts[index]
        below.read(self._context)
        if _is_json(below) if opens_array else below.takes_comments:
            self.head, self.stop = index, index + 1

    def _take_body(self, event: Event) -> None:
        last_line = self._parts[self.head].first + REACH
        indexes = self._below.after(self.head)
        near = list(takewhile(lambda index: self._parts[index].first <= last_line, indexes))
        lines = list(map(self._below.text, (self.head, *near)))
        if near and (taken := BODIES[event.format](event, lines[0], lines[1:], self._context)):
            self.stop = near[taken - 1] + 1

    def _take_rest(self, event: Event) -> None:
        """Lines join the message, and a trace becomes an attr."""
        below, head = self._below, self._parts[self.head]
        free_text = head.parsed is not None and self._rules.is_free_text(event.format, head.text)
        evidence = Evidence(event, below.text(self.head), free_text)
        message, trace = list[str](), list[str]()
        while (index := below.following(self.stop - 1)) is not None:
            part = self._parts[index]
            joins_all = self._joins_anyway(event, part)
            if _is_bracket(part, "]") and _is_json(head):
                self.stop = index + 1
                break
            if (stop := self._trace_stop(index, free_text)) is not None:
                if not (joins_all or self._takes_trace(part, free_text)):
                    break
                trace.append(below.joined(index, stop))
                self.stop = stop
                if joins_all:
                    continue
                break
            if part.is_in_record or not (joins_all or self._goes_on(index, evidence)):
                break
            message.append(below.joined(self.stop, index + 1))
            self.stop = index + 1
        if trace:
            event.attrs[STACK_TRACE] = "\n".join(trace)
            note(self._context, STACK_TRACE, "the stack trace below the record")
        if message:
            event.message = "\n".join([event.message, *message]).lstrip("\n")
            note(self._context, "message", "with the lines below it")

    def _joins_anyway(self, event: Event, part: Part) -> bool:
        """With no evidence: within one wrapper, or because the user asked."""
        if self._rules.depth or not self._rules.fold_unstamped:
            return bool(self._rules.depth)
        head = self._parts[self.head]
        is_record = head.firm or event.time_source == "parsed" or _is_json(head)
        if is_record or (head.layers and not part.layers):
            return True
        return bool(event.level) and not part.has_level_or_stamp

    def _trace_stop(self, index: int, free_text: bool) -> int | None:
        """Below a free-text record, an exception's message may be long."""
        below = self._below
        stop = trace_stop(below, index)
        if stop is None and free_text and may_open_trace(below.text(index)):
            start = trace_below(below, index)
            return None if start is None else trace_stop(below, start)
        return stop

    def _takes_trace(self, first: Part, free_text: bool) -> bool:
        head = self._parts[self.head]
        if head.is_in_record:
            return free_text and first.is_in_record
        # A tool that stamps one line stamps them all, so this stamp is the program's own.
        has_own_stamp = bool(head.layers) and not head.channel and not first.layers
        return free_text or (head.parsed is None and has_own_stamp)

    def _goes_on(self, index: int, evidence: Evidence) -> bool:
        head, part = self._parts[self.head], self._parts[index]
        text = self._below.text(index)
        if text[0].isspace():
            # Where every record is indented, indenting continues nothing.
            if _indent(text) <= _indent(head.text):
                part.read(self._context)
                if part.parsed:
                    return False
        elif head.is_in_record or not self._is_drawn_in(index, evidence):
            return False
        evidence.saw(text)
        return True

    def _is_drawn_in(self, index: int, evidence: Evidence) -> bool:
        head, part = self._parts[self.head], self._parts[index]
        is_near = part.first <= head.first + REACH and not part.has_level_or_stamp
        if isinstance(part.parsed, Event) and part.parsed.format == evidence.format != "general":
            return False  # the next record, in a format that has neither stamps nor levels
        if is_near and evidence.expects(self._below.text(index)):
            return True
        return evidence.free_text and trace_below(self._below, index) is not None

    def _lone_trace(self, stop: int) -> Event:
        if self._context.notes:
            self._context.notes.take()
        text = self._below.joined(self._start, stop)
        message = " | ".join(line.strip() for line in text.split("\n") if line.strip())
        note(self._context, "level", "a stack trace is an error")
        note(self._context, "message", "the trace's lines, trimmed and joined")
        note(self._context, STACK_TRACE, "the trace as it was written")
        return Event(TRACE, message, {STACK_TRACE: text}, "error")


def _is_bracket(part: Part, bracket: str) -> bool:
    return not part.layers and part.text.strip() == bracket


def _is_json(part: Part) -> bool:
    return bool(part.parsed or part.layers) and part.raws[0].lstrip().startswith("{")


def _is_comment(part: Part) -> bool:
    return part.parsed is None and part.text.startswith("#")


def _indent(text: str) -> int:
    return len(text) - len(text.lstrip())
