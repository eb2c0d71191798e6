"""The two ways to declare a wrapper. Either is a format whose `parse` gives one layer."""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from typing import Any, NamedTuple

from logview.event import Event
from logview.parse import jsontext
from logview.parse.fields.coerce import coerce
from logview.parse.fields.setters import note, set_level, set_time
from logview.parse.format import Context, Format, Miss, Role, Wrapped
from logview.parse.formats.json.dialect import DEPTH, Dialect, Record
from logview.parse.formats.layout import Layout

# What a tool puts around each line that a program prints.
ENVELOPE = Role(time_attr="container.ingestion_time")
# The header that a program's own call to the system's log gives its message.
HEADER = Role(is_record=True, keeps=("timestamp", "service"))
# The record in which a shipper or a log service hands on what it collected.
CARRIER = Role(is_record=True, keeps=("service",), time_attr="event.ingested_nanos")


class Escapes(NamedTuple):
    mark: str  # a text without this has none
    undo: Callable[[str], str]


class TextWrapper(Format):
    """`header` reads the start of the line, and the rest is the inner text.

    The groups in `channel` tell apart the programs whose lines are mixed. A group named `partial`
    matches where the text goes on in the channel's next line.
    """

    def __init__(
        self,
        header: Layout,
        role: Role = ENVELOPE,
        channel: Sequence[str] = (),
        escapes: Escapes | None = None,
    ) -> None:
        self.header, self.role, self.channel, self.escapes = header, role, channel, escapes
        self.name, self.example, self.starts = header.name, header.example, header.starts
        self.cue = header.cue

    def parse(self, line: str, context: Context) -> Wrapped | None:
        match = self.header.pattern.match(line)
        if match is None or (outer := self.header.build(match, context)) is None:
            return None
        groups, text = match.groupdict(), line[match.end() :]
        if self.escapes and self.escapes.mark in text:
            text = self.escapes.undo(text)
        return Wrapped(
            outer,
            text,
            self.role,
            groups.get("time"),
            " ".join([groups.get(group) or "" for group in self.channel]),
            bool(groups["partial"]) if "partial" in groups else None,
        )

    def miss(self, line: str, context: Context) -> Miss:
        return self.header.miss(line, context)


@dataclass(eq=False, repr=False)
class JsonWrapper(Dialect):
    """The first key of `message` holds the inner text. Keys mean only what is declared here.

    `channel` names the keys that tell apart the programs whose lines are mixed.
    """

    role: Role = ENVELOPE
    channel: tuple[str, ...] = ()
    # Whether a text that lacks its line end goes on in the next record.
    splits: Callable[[Set[str]], bool] | None = None

    def from_record(self, record: Record, context: Context) -> Wrapped:
        attrs = jsontext.flatten(record, DEPTH)
        channel = " ".join([str(attrs.get(key) or "") for key in self.channel])
        text = _take(attrs, self.message, "message", context)
        outer = Event(self.name, attrs=attrs)
        if stamp := _take(attrs, self.time, "timestamp", context):
            set_time(outer, stamp, context)
        if (level := _take(attrs, self.level, "level", context)) != "":
            set_level(outer, level, context, self.levels)
        outer.service = str(_take(attrs, self.service, "service", context))
        for key, name in self.rename.items():
            if key in attrs and name not in attrs:
                attrs[name] = attrs.pop(key)
                note(context, name, "", key)
        if self.role.is_record:
            coerce(outer, context)
        partial = self.splits and not str(text).endswith("\n") and self.splits(record.keys())
        text = str(text).removesuffix("\n").removesuffix("\r")
        return Wrapped(outer, text, self.role, stamp, channel, partial)


def _take(attrs: Record, keys: tuple[str, ...], field: str, context: Context) -> Any:
    """Remove and give the first text or number under these keys."""
    for key in keys:
        if type(attrs.get(key)) in (str, int, float):
            note(context, field, "", key)
            return attrs.pop(key)
    return ""
