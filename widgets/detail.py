"""The detail pane: raw beside normalized, with each field coloured alike on both sides."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle, islice
from typing import Any, ClassVar

from rich.style import Style
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Container
from textual.message import Message

from logview.event import WARNINGS, Event
from logview.output.explanation import advice, layer_lines, origin_text, value_text
from logview.output.text import WARNING_MARK, visible
from logview.parse import jsontext
from logview.parse.explain import Explanation, FieldOrigin, explain
from logview.parse.reader import Reader
from logview.query.query import Query
from logview.widgets.bar import Hint
from logview.widgets.keys import keys
from logview.widgets.line import Line, fit
from logview.widgets.listing import Listing
from logview.widgets.palette import Palette, palette_of

_MOST_ATTRS = 300
_MOST_MATCHES = 100
_LONGEST_LAYER = 40  # characters of what a wrapper holds
_LONGEST_PRETTY = 100_000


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
        found = _explained(event, reader)
        colours = _colours(found, event, palette)
        self.raw.border_title = Text(visible(f"Raw  {label}:{event.line or 'counting lines…'}"))
        self.fields.border_title = Text(visible(f"Normalized  {event.format}"))
        raw = _raw_lines(event, found, colours, palette)
        fields = [Line().add(f" {note} ", palette.badge)] * bool(note)
        fields += field_lines(event, found, colours, palette)
        for pane, lines in ((self.raw, raw), (self.fields, fields)):
            matches = _paint_matches(lines, sought, palette.match)
            pane.show(lines, keep_place=False)
            pane.reveal(matches[0] if matches else None)


def _paint_matches(
    lines: list[Line], queries: Sequence[Query], style: Style
) -> list[tuple[int, int]]:
    """Returns each one's line and first character."""
    starts = []
    for query in queries:
        found = ((n, span) for n, line in enumerate(lines) for span in query.highlights(line.text))
        for number, span in islice(found, _MOST_MATCHES):
            lines[number].paint([span], style)
            starts.append((number, span[0]))
    return starts


def _explained(event: Event, reader: Reader) -> Explanation:
    if len(event.attrs) > _MOST_ATTRS:
        attrs = dict(islice(event.attrs.items(), _MOST_ATTRS))
        left_out = {"…": f"{len(event.attrs) - _MOST_ATTRS:,} more: Y copies them all"}
        event = replace(event, attrs={**attrs, **left_out, WARNINGS: event.warnings[:_MOST_ATTRS]})
    return explain(event, reader)


def _colours(found: Explanation, event: Event, palette: Palette) -> dict[str, Style]:
    placed = (field.name for field in found.fields if field.extent and field.name != "message")
    colours = dict(zip((name for name in placed if name != "level"), cycle(palette.fields)))
    return {**colours, "level": palette.level(event.level), "message": palette.bold}


def _pretty(value: Any) -> str:
    return jsontext.dump(value, indent=True).decode()


def _raw_lines(
    event: Event, found: Explanation, colours: dict[str, Style], palette: Palette
) -> list[Line]:
    spans = [(*f.extent, colours[f.name]) for f in found.fields if f.extent and f.name in colours]
    spans.sort(key=lambda span: span[0] - span[1])  # a part of the message shows over the message
    carets = [(*problem.extent, palette.warning) for problem in found.problems if problem.extent]
    lines, start = [], 0
    for text in event.raw.split("\n"):
        end = start + len(text)
        line = Line(text, [(a - start, b - start, s) for a, b, s in spans if a < end and b > start])
        line.carets = [(a - start, b - start, s) for a, b, s in carets if start <= a <= end]
        lines.append(line)
        start = end + 1
    is_json = len(lines) == 1 and event.raw.startswith("{") and len(event.raw) < _LONGEST_PRETTY
    if is_json and (record := jsontext.load(event.raw)) is not jsontext.INVALID:
        lines += (Line().add(text, palette.dim) for text in ("", *_pretty(record).split("\n")))
    return lines


def field_lines(
    event: Event, found: Explanation, colours: dict[str, Style], palette: Palette
) -> list[Line]:
    lines = []
    for problem in found.problems:
        lines.append(Line(hang=2).add(f"{WARNING_MARK} {problem.warning}", palette.warning))
        lines += (Line(f"  {text}", hang=4) for text in advice(problem))
    lines += (Line(hang=2).add(text, palette.accent) for text in layer_lines(found, _LONGEST_LAYER))
    width = min(26, max(len(field.name) for field in found.fields))
    for field in found.fields:
        lines += _field(field, event.raw, width, colours.get(field.name), palette)
    if event.format == "text":
        nearest = " The nearest:" * bool(found.misses)
        lines.append(
            Line().add(f"No format took this line; F proposes one.{nearest}", palette.bold)
        )
    if event.format == "text" or found.problems:
        lines += (Line(hang=4).add(f"  not {miss}", palette.dim) for miss in found.misses)
    if found.seen:
        lines.append(Line(hang=4).add(f"  it has {'; '.join(found.seen)}", palette.dim))
    return lines


def _field(
    field: FieldOrigin, raw: str, width: int, style: Style | None, palette: Palette
) -> list[Line]:
    text = value_text(field)
    if isinstance(field.value, dict | list) and 60 < len(text) < _LONGEST_PRETTY:
        text = _pretty(field.value)
    first, *others = text.split("\n")
    name = field.name if len(field.name) > width else fit(field.name, width)
    line = Line(value=field.name, hang=width + 2).add(name, palette.dim).add("  ").add(first, style)
    origin = "" if others else origin_text(field, raw)
    line.add(f"  ← {origin}" * bool(origin), palette.dim)
    return [
        line,
        *(Line("  ", hang=6, value=field.name).add(other.expandtabs(4), style) for other in others),
    ]
