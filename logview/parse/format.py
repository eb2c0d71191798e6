"""What a format is, and what it is given to work with."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from logview.event import Event
from logview.parse import pcre
from logview.parse.notes import Notes, Trail
from logview.parse.times.clock import Clock

if TYPE_CHECKING:
    from logview.parse.formats.layout import Layout

DEEPEST_WRAPPER = 8


class Role(NamedTuple):
    """What a kind of wrapper is to the text inside it."""

    is_record: bool = False  # a record by itself: it names the format, and only traces fold
    is_whole: bool = False  # it holds all the lines of its record, so nothing folds into another
    is_added: bool = False  # the source put it on: the log never held it, and raw leaves it out
    keeps: tuple[str, ...] = ()  # its fields that beat those of a text record inside
    time_attr: str = ""  # where its stamp goes when the inner record's wins


@dataclass(slots=True, eq=False, repr=False)
class Wrapped:
    """One layer around another program's text, such as Docker's envelope or a syslog header."""

    outer: Event  # what the wrapper itself says
    text: str
    role: Role
    stamp: Any = None  # the wrapper's time, as it was written
    channel: str = ""  # lines join and fold only within one channel
    partial: bool | None = None  # it goes on in the channel's next line; None if it never can
    prefix: str = ""  # what stood before the text, where other lines can be known only by that
    is_opened: bool = False
    inner: "Parsed" = None  # the text as it was read, once it is opened
    trail: Trail | None = None  # how the outer fields were got


# A list is a batch, whose events each bring their own raw.
Parsed = Event | Wrapped | list[Event] | None


class Miss(NamedTuple):
    """How far a format got in a line that it refused."""

    column: int  # characters matched
    expected: str


class Format(ABC):
    name: str
    example: str = ""
    starts: str | None = None  # the characters its lines begin with; None for any
    free_text: bool = True  # a stack trace below one of its records belongs to that record
    cue: re.Pattern[str] | None = None  # it takes no line at whose start this does not match
    # Each of its lines holds one of these. It spares many lines a cue that would read far.
    signs: tuple[str, ...] = ()

    def cue_in(self, context: "Context") -> re.Pattern[str] | None:
        """For a format whose cue depends on the lines above."""
        return self.cue

    def layout_in(self, context: "Context") -> "Layout | None":
        """For the bulk reader: a layout that reads most of its lines as `parse` does."""
        return None

    @abstractmethod
    def parse(self, line: str, context: "Context") -> Parsed:
        """The line's event, or None if the line is not of this format. Never raises."""

    @abstractmethod
    def miss(self, line: str, context: "Context") -> Miss:
        """Why `parse` refused the line."""


class _Choice:
    """Formats in their order, with one pattern that finds the first whose cue fits a line."""

    def __init__(self, formats: Sequence[Format]) -> None:
        self.formats = formats
        self._from: dict[str, tuple[Format, ...]] = {}  # those left, by the first that fits
        unjudged: list[Format] = []
        choices = []
        for number, format in enumerate(formats):
            if own := pcre.of_cue(format.cue):
                choices.append(f"{own}(*:{number})")
                self._from[str(number)] = (*unjudged, *formats[number:])
            else:
                unjudged.append(format)
        self._from[""] = tuple(unjudged)
        self._program = pcre.compiled(rf"\A(?:{'|'.join([*choices, ''])})[^\n]*+")

    def of(self, line: str) -> Sequence[Format]:
        first = None if "\n" in line else self._program.substituted("$*MARK", line)
        return self.formats if first is None else self._from[first]


class Candidates:
    """The formats worth trying on a line."""

    def __init__(self, formats: Sequence[Format]) -> None:
        self.formats = tuple(formats)
        self._by_first: dict[str, _Choice] = {}

    def of(self, line: str) -> Sequence[Format]:
        first = min(line[:1], "\x80")  # no format starts with a particular one beyond ASCII
        if first not in self._by_first:
            fitting = (f for f in self.formats if f.starts is None or first in f.starts)
            self._by_first[first] = _choice_among(tuple(fitting))
        return self._by_first[first].of(line)


_choice_among = lru_cache(maxsize=256)(_Choice)


class Context:
    def __init__(self, clock: Clock, formats: Sequence[Format], inner: Sequence[Format]) -> None:
        self.clock = clock
        self.candidates = Candidates(formats)
        self.directives: tuple[str, ...] = ()
        self.before_rows: Candidates | None = None  # what beats a table; None if none is read
        self.notes: Notes | None = None  # set only while an explanation is worked out
        self._inner = Candidates(inner)
        self._depth = 0

    def detect(self, line: str, candidates: Candidates | None = None) -> Parsed:
        for format in (self.candidates if candidates is None else candidates).of(line):
            if self.notes:
                with self.notes.attempt(line) as attempt:
                    parsed = format.parse(line, self)
                    attempt.kept = parsed is not None
            else:
                parsed = format.parse(line, self)
            if parsed is not None:
                return parsed
        return None

    @contextmanager
    def as_under(self, directives: tuple[str, ...]) -> Iterator[None]:
        """For a line that is read after those below it have been."""
        latest, self.directives = self.directives, directives
        yield
        self.directives = latest

    def detect_inside(self, text: str, role: Role) -> Parsed:
        """Detection for the text inside a wrapper. A forced format is for the log's own lines."""
        if not text or self._depth >= DEEPEST_WRAPPER:
            return None
        self._depth += 1
        try:
            return self.detect(text, self.candidates if role.is_added else self._inner)
        finally:
            self._depth -= 1
