"""Where a chunk's events are other than one a line: those that fold, and what the parser must read.

The usual ways of folding are patterns over the lines' classes. What fits none is the parser's,
from the start of its event down to a line that surely starts another.
"""

import re
from collections.abc import Iterator, Set
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from logview.event import MAX_LINE_BYTES, Event
from logview.parse.bulk.columns.base import LEFT, PROSE, WRAPPED, Columns
from logview.parse.bulk.detection import Detection
from logview.parse.bulk.line_classes import classes_of
from logview.parse.bulk.lists import pick
from logview.parse.bulk.text_column import TextColumn
from logview.parse.folding.below import MOST_BLANK_LINES
from logview.parse.folding.evidence import REACH, Evidence
from logview.parse.folding.traces import HEADING_LINES, TRACE_REACH
from logview.parse.framing.lines import clean, without_terminal_codes
from logview.parse.framing.part import MOST_LINES
from logview.parse.framing.parts import table_of
from logview.parse.framing.pieces import JOIN_REACH, find_piece
from logview.parse.patterns import lazy
from logview.parse.reader import Reader

_MARGIN = REACH + TRACE_REACH  # no line has a say in how one so far below it folds
# `trace_below` and `body_start` would find no frame from here.
_NO_TRACE = rf"(?![^R]{{0,{TRACE_REACH + HEADING_LINES * (MOST_BLANK_LINES + 1)}}}[ft?])"
_TEXT = rf"(?:p(?!b*+f)|[ekc]{_NO_TRACE})"  # it starts no trace
_ENDS = r"(?=[bB]*+(?:[RL]|$))"  # what follows has a stamp or a level, so nothing draws it in
_ENDS_OR_TEXT = rf"(?=[bB]*+(?:[RLKU]|{_TEXT}|$))"  # only the record's `Evidence` could
_PYTHON = r"t(?>(?:b*+[fix])+)[peE]"
# An exception's text, its first frame, then what `trace_stop` surely takes, up to a sure end.
_TRACE = (
    rf"b*+[pekcb]{{0,{TRACE_REACH - 2}}}+(?:[xE]?f|{_PYTHON})"  # those two lines are in reach too
    rf"(?>(?:b*+(?:cb*+{_PYTHON}|[fixkc]))*)"
    rf"(?:(?=[bB]*+(?:R|$))|(?<=[peE])(?=[bB]*+L(?![^Rt]{{0,{TRACE_REACH}}}[fkc?])))"
)
_INDENTED = r"(?>(?:b*+i)*)"
_STAYS_APART = lazy(_ENDS_OR_TEXT)
_MAY_JOIN = lazy(f"[pekc]{_NO_TRACE}")
_ABOVE_TEXT = lazy(r"[RLKU][ib]*+[pekc]")
_MAY_BE_PREAMBLE = lazy(r"[#\x1b]|\[\s*+$")


class _Grammar(NamedTuple):
    alone: str  # lines that are each an event
    longer: str  # an event that goes on below its first line, or might
    sure_start: str  # a line that starts an event, whatever is further above than this looks


_USUAL = _Grammar(
    rf"R+(?=R)|[RLKU](?=K|[bB]*+(?:[RL]|$))|{_TEXT}{_ENDS_OR_TEXT}",
    rf"{_TEXT}{_INDENTED}{_ENDS_OR_TEXT}|[RLKU]{_INDENTED}"
    rf"(?:{_ENDS}|(?P<trace>{_TRACE})|(?P<text>{_ENDS_OR_TEXT}))",
    rf"R|(?:p(?<=[pibB]{{{_MARGIN}}})|K(?<=K{{{_MARGIN}}})|L(?<=[pibBLKU]{{{_MARGIN}}}))"
    rf"(?<![ibB]{{{_MARGIN - 1}}}.){_NO_TRACE}",
)
_ALL_JOIN = _Grammar(r"R+(?=R)|R(?=[bB]*+(?:R|$))", r"R(?>(?:b*+[^RbB?])+)(?=[bB]*+(?:R|$))", "R")
_NONE_JOINS = _Grammar("[RLKUpEetck]+", "(?!)", "[RLKUp]")


class Run(NamedTuple):
    start: int
    stop: int
    is_one_event: bool  # surely, so that it need not be parsed for its time, level and service


class Gaps:
    """`unfit` are the lines that need the parser whatever they say."""

    def __init__(
        self,
        lines: list[str],
        columns: Columns,
        unfit: Set[int],
        may_be_split: bool,
        reader: Reader,
    ) -> None:
        self._lines, self._columns, self._unfit, self._reader = lines, columns, unfit, reader
        for index in filter(self._goes_on, columns.left() if may_be_split else ()):
            columns.leave(range(index, min(len(lines), index + JOIN_REACH + 2)))
        self._classes = "" if columns.are_all_firm() else classes_of(columns, self._texts)

    def runs(self) -> Iterator[Run]:
        rules, classes, start = self._reader.rules, self._classes, 0
        alone, longer, sure_start = (
            _NONE_JOINS if not rules.multiline else _ALL_JOIN if rules.fold_unstamped else _USUAL
        )
        events = lazy(f"(?P<alone>(?>(?:{alone})+))|(?P<blank>[bB]++)|{longer}")
        while start < len(classes):
            found = events.match(classes, start)
            if found and found.lastgroup in ("alone", "blank"):
                stop = found.end()
                if found.lastgroup == "blank":
                    yield Run(start, stop, False)
            elif stop := self._end_of_event(found) if found else 0:
                if stop > start + 1:
                    yield Run(start, stop, True)
            else:
                stop = self._end_of_gap(start, lazy(sure_start))
                yield Run(start, stop, False)
            start = stop

    def _end_of_event(self, found: re.Match[str]) -> int:
        """0 where only the parser can tell."""
        head, stop = found.span()
        if found.lastgroup and self._is_free_text(head):
            stop = stop if found.lastgroup == "trace" else self._end_of_text(head)
        elif found.lastgroup == "trace":  # it is an event of its own
            return 0
        channels = self._channels[head:stop]
        is_one_channel = stop and channels[0] is not None and len(set(channels)) == 1
        size = sum(map(len, self._lines[head:stop]))
        return stop if is_one_channel and stop - head < MOST_LINES and size < MAX_LINE_BYTES else 0

    def _end_of_text(self, head: int) -> int:
        """For a record with unindented lines below it, and no trace."""
        if head not in self._heads:
            return 0
        classes, stop = self._classes, head + 1
        evidence = Evidence(self._heads[head], self._text(head), True)
        for index in range(stop, len(classes)):
            if (letter := classes[index]) in "RLB":
                break
            if letter != "b":
                if letter != "i" and not _MAY_JOIN.match(classes, index):
                    return 0
                text = self._text(index)
                if letter != "i" and not (index <= head + REACH and evidence.expects(text)):
                    break
                evidence.saw(text)
                stop = index + 1
        return stop if _STAYS_APART.match(classes, stop) else 0

    def _end_of_gap(self, start: int, sure_start: re.Pattern[str]) -> int:
        while found := sure_start.search(self._classes, start + 1):
            if self._starts_afresh(start, found.start()):
                return found.start()
            start = found.start()
        return len(self._classes)

    def _starts_afresh(self, first: int, stop: int) -> bool:
        """Whether the line below a gap surely has no preamble, heading or piece in it."""
        first = self._classes.find("?", first, stop)
        if first < 0:
            return True
        if self._columns.traits[stop] & WRAPPED or table_of(self._reader.context):
            return False
        text = "\n".join(self._lines[first:stop])
        return self._unfit.isdisjoint(range(first, stop)) and not _MAY_BE_PREAMBLE.search(text)

    def _goes_on(self, index: int) -> bool:
        """Whether a line is a piece of a split line, and not the last."""
        context = self._reader.context
        piece = find_piece(context.detect(clean(self._lines[index]).text.lstrip()), context)
        return piece is not None and bool(piece[1].partial)

    def _is_free_text(self, index: int) -> bool:
        is_prose = self._columns.traits[index] & PROSE
        rules, format = self._reader.rules, self._formats[index]
        return not is_prose and rules.is_free_text(format, self._text(index))

    def _text(self, index: int) -> str:
        return without_terminal_codes(self._texts[index])

    @cached_property
    def _texts(self) -> list[str]:
        return self._columns.inner_texts(self._lines)

    @cached_property
    def _channels(self) -> list[object]:
        return self._columns.channels()

    @cached_property
    def _formats(self) -> list[str]:
        return self._columns.evaluate(set(), attrgetter("format"))

    @cached_property
    def _heads(self) -> dict[int, Event]:
        """The records that have text below them, read again so that only these give a message."""
        heads = (found.start() for found in _ABOVE_TEXT.finditer(self._classes))
        if not (rows := list(filter(self._is_free_text, heads))):
            return {}
        lines = TextColumn(pick(self._lines, rows), are_lines=True).without_terminal_codes()
        columns = Detection(self._reader).read(lines)
        events = columns.evaluate({"message"}, lambda event: event)
        read = zip(rows, events, columns.traits, strict=True)
        return {row: event for row, event, trait in read if trait != LEFT}
