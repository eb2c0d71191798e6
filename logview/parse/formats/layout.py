"""A text format written as steps. The same steps parse a line and say why one does not fit."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from logview.event import Event
from logview.parse import jsontext
from logview.parse.fields.coerce import INTEGER_FIELDS, coerce, coerce_integer
from logview.parse.fields.setters import note, set_level, set_time
from logview.parse.format import Context, Format, Miss

Step = tuple[str, str]  # a pattern, and what it expects in words

DIGITS = "0123456789"
MESSAGE: Step = (r"(?P<message>.*)", "a message")
_EVENT_FIELDS = {"time": "timestamp", "level": "level", "service": "service", "message": "message"}
_COMMON_ATTRS = {
    "host": "host.name",
    "pid": "process.pid",
    "tid": "thread.id",
    "thread": "thread.name",
    "file": "code.filepath",
    "lineno": "code.lineno",
    "function": "code.function",
}


def lift_embedded_json(event: Event, context: Context) -> None:
    """Move a JSON object in the message to attrs, and keep the text before it."""
    message = event.message
    start = message.find("{")
    if start < 0:
        return
    text = message[start : message.rfind("}") + 1]
    record = jsontext.load(text) if text[1:].lstrip().startswith('"') else None
    if type(record) is dict:
        event.message = message[:start].rstrip()
        lifted = Event(attrs=jsontext.flatten(record, 3))
        coerce(lifted, context)
        warnings = event.warnings + lifted.warnings
        event.attrs.update(lifted.attrs)
        lifted.warnings[:] = warnings
        note(context, "message", "the text before the embedded JSON")
        if context.notes:
            context.notes.places.pop("message", None)  # it is found by its text


@dataclass(eq=False)
class Layout(Format):
    """Groups named time, level, service and message fill those fields.

    Groups named in `attrs`, and the common ones such as pid, become attrs unless they are empty
    or `-`. Any other group is left for `finish`, which may refuse the line by returning False.
    """

    name: str
    steps: Sequence[Step]
    example: str = ""
    starts: str | None = None
    free_text: bool = True
    attrs: Mapping[str, str] = field(default_factory=dict)
    levels: Mapping[str, str] = field(default_factory=dict)
    finish: Callable[[Event, re.Match[str], Context], bool | None] | None = None
    # Where the first steps fit nearly anything: a pattern for the lines that can be near misses.
    resembles: str = ""

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile("".join(step for step, _ in self.steps), re.ASCII | re.DOTALL)

    @cached_property
    def _attr_groups(self) -> list[tuple[str, str]]:
        names = {**_COMMON_ATTRS, **self.attrs}
        return [(group, names[group]) for group in self.pattern.groupindex if group in names]

    def parse(self, line: str, context: Context) -> Event | None:
        match = self.pattern.match(line)
        return None if match is None else self.build(match, context)

    def build(self, match: re.Match[str], context: Context) -> Event | None:
        groups = match.groupdict()
        event = Event(self.name, groups.get("message") or "")
        if context.notes:
            for group, name in (*_EVENT_FIELDS.items(), *self._attr_groups):
                if groups.get(group) is not None:
                    context.notes.place(name, match.span(group))
        if (stamp := groups.get("time")) and stamp != "-":
            set_time(event, stamp, context)
        if level := groups.get("level"):
            set_level(event, level, context, self.levels)
        if (service := groups.get("service")) and service != "-":
            event.service = service
        for group, name in self._attr_groups:
            if (value := groups[group]) and value != "-":
                event.attrs[name] = value
                if name in INTEGER_FIELDS:
                    coerce_integer(event, name, context)
        if self.finish is None:
            lift_embedded_json(event, context)
        elif self.finish(event, match, context) is False:
            return None
        return event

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
