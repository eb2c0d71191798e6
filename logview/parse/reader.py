"""The parser's front door: the events of one stream's chunks."""

import pickle
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, tzinfo
from functools import cached_property, lru_cache
from typing import Any, Protocol

from logview.errors import UsageError
from logview.event import PARTIAL, TRACE, WARNINGS, Event
from logview.parse.fields.setters import note, quoted, warn
from logview.parse.folding.assemble import Span, assemble
from logview.parse.folding.fold import Rules
from logview.parse.format import Candidates, Context, Format
from logview.parse.formats.registry import DIALECTS, FORMATS
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.lines import split_lines, without_terminal_codes
from logview.parse.framing.tables import opening_directives
from logview.parse.origin import Origin
from logview.parse.times.clock import Clock
from logview.parse.wrappers import registry as wrappers
from logview.parse.wrappers.rows import CSV, TSV


class Filter(Protocol):
    """Changes each event once it is parsed: redaction, or the linter's findings."""

    def __call__(self, event: Event) -> None: ...


@dataclass(frozen=True)
class Settings:
    zone: tzinfo = UTC
    now: int | None = None
    multiline: bool = True
    fold_unstamped: bool = False  # every line without a stamp joins the record above
    custom: tuple[Format, ...] = ()  # tried before the built-in formats
    forced: str = ""  # the name of the only format to try
    filters: tuple[Filter, ...] = ()
    date_order: str = ""


def formats_named(name: str, custom: Sequence[Format] = ()) -> list[Format]:
    known = (*custom, *FORMATS, *DIALECTS)
    wanted = {"nginx": ["access"], "apache": ["access"], "syslog": ["rfc5424", "rfc3164"]}
    found = [f for f in known if f.name == name] or [
        f for f in known if f.name in wanted.get(name, ())
    ]
    if not found:
        raise UsageError(f"no format is named {quoted(name)}: --list-formats shows them")
    return found


class Reader:
    """Not for two threads at once: each takes a `copy`."""

    def __init__(self, settings: Settings | None = None, origin: Origin | None = None) -> None:
        self.settings = settings = settings or Settings()
        self.origin = origin or Origin()
        every = (*settings.custom, *FORMATS)
        self.formats = formats_named(settings.forced, settings.custom) if settings.forced else every
        written = self.origin.path, self.origin.last_write
        self.clock = Clock(settings.zone, settings.now, settings.date_order, *written)
        # What the source put around each line comes off before a format of the user's sees it.
        added = [
            each
            for each in wrappers.JSON
            if each.role.is_added
            and (settings.forced or (settings.custom and self.origin.source.startswith(each.name)))
        ]
        self.context = Context(self.clock, (*added, *self.formats), every)
        self.context.before_rows = None if settings.forced else Candidates(settings.custom)
        free_text = {f.name for f in every if f.free_text}
        self_contained = {f.name for f in (*every, *DIALECTS, CSV, TSV)} - free_text
        self.rules = Rules(self_contained, settings.multiline, settings.fold_unstamped)

    def copy(self) -> "Reader":
        return Reader(self.settings, self.origin)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._pickled,)

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps((self.settings, self.origin))

    def events(self, chunk: Chunk) -> list[Event]:
        lines = split_lines(chunk.data).texts
        self.context.directives = chunk.directives
        if chunk.first_line == 1 and not chunk.directives:
            self.context.directives = opening_directives(chunk.data)
        events = [span.event for span in self.spans(lines, 0, len(lines), chunk)]
        place(events, chunk)
        return events

    def spans(self, lines: list[str], start: int, stop: int, chunk: Chunk) -> Iterator[Span]:
        """The events of lines[start:stop] the plain way, from the context's directives on."""
        for event, first, end in assemble(lines[start:stop], self.context, self.rules):
            event.line += chunk.first_line + start + first
            if self.settings.forced and event.format in ("text", TRACE):
                self._warn_of_refusal(event)
            if chunk.partial and start + end == len(lines):
                event.attrs.pop(WARNINGS, None)
                event.attrs[PARTIAL] = True
            self.complete(event)
            yield Span(event, start + first, start + end)

    def _warn_of_refusal(self, event: Event) -> None:
        line = without_terminal_codes(event.raw.partition("\n")[0])
        column, expected = max(format.miss(line, self.context) for format in self.formats)
        warning = f"not {self.settings.forced}: expected {expected} at column {column + 1}"
        remedy = "leave out --format, and each line is read by its own format"
        warn(
            event, self.context, warning, at=(column, column + 1), expected=expected, remedy=remedy
        )

    def complete(self, event: Event) -> None:
        self.add_origin(event)
        for change in self.settings.filters:
            change(event)

    def add_origin(self, event: Event) -> None:
        """Add what the source knows."""
        origin = self.origin
        event.source = origin.source
        if not event.service:
            self._find_service(event)
        if "\x1b" in event.message:
            event.message = without_terminal_codes(event.message)
        if WARNINGS in event.attrs:  # two rules may stumble over the same value
            event.attrs[WARNINGS] = list(dict.fromkeys(event.warnings))
        for key, value in origin.attrs:
            event.attrs.setdefault(key, value)

    def _find_service(self, event: Event) -> None:
        host = event.attrs.get("host.name")
        for service, rule in (
            (self.origin.container, "fallback: the container or the source's settings"),
            (host if type(host) is str else "", "fallback: the host name"),
            (self.origin.folder, "fallback: the log's folder"),
        ):
            if service:
                event.service = service
                note(self.context, "service", rule)
                return


@lru_cache(maxsize=64)
def _restore(pickled: bytes) -> Reader:
    """A worker keeps its readers, and so their caches, from one job to the next."""
    return Reader(*pickle.loads(pickled))


def has_comments(data: bytes) -> bool:
    return b"#" in data and (data.startswith(b"#") or b"\n#" in data)


def place(events: list[Event], chunk: Chunk) -> None:
    """Give events without a stamp the clock, and a place beside their neighbours."""
    previous = chunk.previous
    stamps = (event.timestamp for event in events if event.time_source == "parsed")
    following = next(stamps, chunk.last_write or chunk.observed)
    for event in events:
        if event.time_source == "parsed":
            previous = event.placed = event.timestamp
        else:
            set_unstamped(event, previous, following, chunk.observed)


def set_unstamped(event: Event, previous: int | None, following: int, observed: int) -> None:
    event.placed = following if previous is None else previous
    if event.format == TRACE and previous is not None:
        event.timestamp, event.time_source = previous, "previous"
    else:
        event.timestamp = observed
