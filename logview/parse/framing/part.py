"""A line as the program wrote it: cleaned, out of its wrappers, and whole."""

from collections.abc import Sequence
from dataclasses import dataclass

from logview.event import Event
from logview.parse.folding.trace_lines import IN_TRACE
from logview.parse.format import Context, Parsed, Wrapped
from logview.parse.notes import Trail
from logview.parse.wrappers.layers import holds_lines, inside, peel

MOST_LINES = 10_000  # in one event


@dataclass(slots=True, eq=False, repr=False)
class Part:
    first: int  # index of its first physical line
    stop: int  # and one past its last
    raws: list[str]
    text: str
    parsed: Event | list[Event] | None = None
    layers: Sequence[Wrapped] = ()  # outermost first
    firm: bool = False  # it starts an event whatever is above it
    is_unread: bool = False  # it most likely folds, so it is parsed only if it must be
    heading: int = 0  # how many of its lines are a table's title and header
    warnings: tuple[str, ...] = ()
    cbor: bytes | None = None
    undecoded: bytes = b""
    parsed_from: str = ""
    directives: tuple[str, ...] = ()
    trail: Trail | None = None

    def unwrap(self, parsed: Parsed, context: Context) -> None:
        """Take what detection gave for the line."""
        if isinstance(parsed, Wrapped):
            if parsed.role.is_added:
                self.parsed_from, self.raws = self.text, [parsed.text]
            self.layers = list(peel(parsed, context))
            parsed = inside(self.layers[-1], context)
            self.text = self.layers[-1].text
        self.parsed = None if isinstance(parsed, Wrapped) else parsed
        self.firm = self.is_stamped_or_json or (bool(self.layers) and self._has_firm_layer())
        if context.notes:
            self.trail = context.notes.take()

    def read(self, context: Context) -> None:
        if self.is_unread:
            self.is_unread = False
            if context.notes:
                context.notes.take()
            with context.as_under(self.directives):
                parsed = context.detect(self.text.lstrip())
            self.parsed = parsed if isinstance(parsed, Event) else None
            self.trail = context.notes.take() if context.notes else None

    @property
    def blank(self) -> bool:
        return not self.text or self.text.isspace()

    @property
    def channel(self) -> tuple[str, ...]:
        """A bare stamp names none: it may be the program's own, with a plain trace below."""
        return tuple([layer.channel for layer in self.layers if layer.channel])

    @property
    def is_in_record(self) -> bool:
        """Whether one of its layers is a record by itself, as a syslog line is."""
        return bool(self.layers) and any(layer.role.is_record for layer in self.layers)

    @property
    def holds_lines(self) -> bool:
        """Whether a wrapper holds several lines of text."""
        return bool(self.layers) and holds_lines(self.text)

    @property
    def is_stamped_or_json(self) -> bool:
        return is_firm(self.parsed, self.text)

    @property
    def has_level_or_stamp(self) -> bool:
        event = self.parsed
        return isinstance(event, Event) and bool(event.level or event.time_source == "parsed")

    @property
    def takes_comments(self) -> bool:
        """Whether the `#` lines above it are about it, as they are about a sample or a W3C row."""
        event = self.parsed
        return isinstance(event, Event) and (bool(event.metric) or event.format == "w3c")

    def _has_firm_layer(self) -> bool:
        if any(layer.role.is_whole for layer in self.layers):
            return True
        return self.is_in_record and ("\n" in self.text or not IN_TRACE.match(self.text))


def is_firm(parsed: Parsed, text: str) -> bool:
    """Whether a text starts an event whatever is above it: it is a stamped or a JSON record.

    A stamp within prose, or deep in an indented line, counts only beside a level. So does an
    object that is printed over several lines, which may be what the record above announced.
    """
    if not isinstance(parsed, Event):
        return isinstance(parsed, list)
    is_stamped, start = parsed.time_source == "parsed", text[0]
    if start == "{":
        return is_stamped or bool(parsed.level) or ("\n" not in text and text.rstrip() != "{")
    if not is_stamped:
        return False
    if not (start.isspace() or parsed.weak_time):
        return True
    start = text.lstrip()[0]
    return start.isdigit() or start == "[" or (bool(parsed.level) and start not in '{"')
