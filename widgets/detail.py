"""The detail pane: raw beside normalized."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Container
from textual.message import Message

from logview.event import Event
from logview.output.text import visible
from logview.parse.reader import Reader
from logview.query.query import Query
from logview.widgets.bar import Hint
from logview.widgets.keys import keys
from logview.widgets.line import Line
from logview.widgets.listing import Listing
from logview.widgets.palette import palette_of

_MOST_MATCHES = 100


class Raw(Listing):
    HINTS = (Hint("down", "scroll"), Hint("tab", "next pane"), Hint("escape", "close"))


class Fields(Listing):
    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("enter,plus", "use('include')"),
        ("minus", "use('exclude')"),
        ("c", "use('column')"),
        ("s", "use('facet')"),
        ("y", "use('copy')"),
    )
    HINTS = (
        *(Hint("enter", "filter for"), Hint("minus", "filter out"), Hint("c", "column")),
        *(Hint("y", "copy"), Hint("s", "facet"), Hint("tab", "next"), Hint("escape", "close")),
    )

    @dataclass
    class Used(Message):
        name: str
        how: str

    def action_use(self, how: str) -> None:
        if self.value:
            self.post_message(self.Used(self.value, how))

    def action_choose(self) -> None:
        self.action_use("include")


class Detail(Container):
    def __init__(self) -> None:
        super().__init__()
        self.raw, self.fields = Raw(True, at_words=False, id="raw"), Fields(wrap=True)
        self._shown: tuple[Event | None, object] = (None, None)

    def compose(self) -> ComposeResult:
        yield self.raw
        yield self.fields

    def show(
        self,
        event: Event | None,
        reader: Reader | None,
        label: str,
        note: str,
        sought: Sequence[Query],
    ) -> None:
        """Each side scrolls to the first match of what is sought."""
        palette = palette_of(self.app)
        if event is self._shown[0] and (palette, note, sought) == self._shown[1]:
            return
        self._shown = event, (palette, note, sought)
        if event is None or reader is None:
            for pane in (self.raw, self.fields):
                pane.border_title = ""
                pane.show([])
            return
        from logview.widgets.explained import explained  # not needed for the first screen

        self.raw.border_title = Text(visible(f"Raw  {label}:{event.line or 'counting lines…'}"))
        self.fields.border_title = Text(visible(f"Normalized  {event.format}"))
        raw, fields = explained(event, reader, palette)
        fields[:0] = [Line().add(f" {note} ", palette.badge)] * bool(note)
        for pane, lines in ((self.raw, raw), (self.fields, fields)):
            for number, span in islice(_matches(lines, sought, True), _MOST_MATCHES):
                lines[number].paint([span], palette.match)
            starts = ((number, span[0]) for number, span in _matches(lines, sought, False))
            pane.show(lines, keep_place=False)
            pane.reveal(next(starts, None))


def _matches(
    lines: list[Line], queries: Sequence[Query], of_fields: bool
) -> Iterator[tuple[int, tuple[int, int]]]:
    """Each with the number of its line."""
    for query in queries:
        for number, line in enumerate(lines):
            yield from ((number, span) for span in query.highlights(line.text, of_fields))
