"""A text format written as steps. The same steps parse a line and say why one does not fit."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from logview.event import Event
from logview.parse.fields import lifts
from logview.parse.fields.lifts import Lift
from logview.parse.format import Context, Format, Miss
from logview.parse.patterns import lazy

Step = tuple[str, str]  # a pattern, and what it expects in words

DIGITS = "0123456789"
MESSAGE: Step = (r"(?P<message>.*)", "a message")
_TAKES_THE_REST = re.compile(r"\(\?P<\w+>\.\*\)")
_GROUP = re.compile(r"\(\?P<(\w+)>")
_COMMON_ATTRS = {
    "host": "host.name",
    "pid": "process.pid",
    "tid": "thread.id",
    "thread": "thread.name",
    "file": "code.filepath",
    "lineno": "code.lineno",
    "function": "code.function",
}


@dataclass(eq=False, repr=False)
class Layout(Format):
    """Groups named time, level, service and message fill those fields.

    Groups named in `attrs`, and the common ones such as pid, become attrs unless they are empty
    or `-`. Then come the `lifts`, each on its group. What these cannot say is left to `finish`,
    which may refuse the line by returning False, and keeps the layout from being read in bulk.
    """

    name: str
    steps: Sequence[Step]
    example: str = ""
    starts: str | None = None
    free_text: bool = True
    attrs: Mapping[str, str] = field(default_factory=dict)
    levels: Mapping[str, str] = field(default_factory=dict)
    lifts: Sequence[tuple[str, Lift]] | None = None  # by default, JSON in the message is read
    finish: Callable[[Event, re.Match[str], Context], bool | None] | None = None
    flags: int = re.ASCII | re.DOTALL
    needs_time: bool = False  # a line whose stamp cannot be read is of some other format
    # Where the first steps fit nearly anything: a pattern for the lines that can be near misses.
    resembles: str = ""
    signs: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        sources = [step for step, _ in self.steps]
        self.pattern = lazy("".join(sources), self.flags)
        # A last step that takes whatever is left need not be run to know that the line fits.
        self.rest = sources.pop()[4:-4] if _TAKES_THE_REST.fullmatch(sources[-1]) else None
        self.cue: re.Pattern[str] = lazy("".join(sources), self.flags)

    @cached_property
    def groups(self) -> list[str]:
        return _GROUP.findall(self.pattern.pattern)

    @cached_property
    def rules(self) -> list[tuple[str, Lift]]:
        """Each group that is read, with its lift, in the order in which they are applied."""
        attrs = {**_COMMON_ATTRS, **self.attrs}
        groups = self.groups
        usual = [("message", lifts.EMBEDDED_JSON)] if self.finish is None else []
        rules = [
            ("message", lifts.MESSAGE),
            ("time", lifts.TIME),
            ("level", lifts.level(self.levels)),
            ("service", lifts.SERVICE),
            *((group, lifts.attr(attrs[group])) for group in groups if group in attrs),
            *(usual if self.lifts is None else self.lifts),
        ]
        return [(group, lift) for group, lift in rules if group in groups]

    def parse(self, line: str, context: Context) -> Event | None:
        match = self.pattern.match(line)
        return None if match is None else self.build(match, context)

    def build(self, match: re.Match[str], context: Context) -> Event | None:
        event = Event(self.name)
        for group, lift in self.rules:
            if text := match[group]:
                lift.apply(event, text, match.start(group), context)
        if self.needs_time and event.time_source != "parsed":
            return None
        return None if self.finish and self.finish(event, match, context) is False else event

    def miss(self, line: str, context: Context) -> Miss:
        if not re.match(self.resembles, line):
            return Miss(0, self.steps[0][1])
        so_far, column = "", 0
        for step, expected in self.steps:
            so_far += step
            match = re.compile(so_far, self.pattern.flags).match(line)
            if match is None:
                return Miss(column, expected)
            column = match.end()
        return Miss(0, f"a line like {self.example}")
