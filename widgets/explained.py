"""An event's raw text and its fields as lines, with each field coloured alike in both."""

from dataclasses import replace
from itertools import cycle, islice
from typing import Any

from rich.style import Style

from logview.event import WARNINGS, Event
from logview.output.explanation import advice, layer_lines, origin_text, value_text
from logview.output.text import WARNING_MARK
from logview.parse import jsontext
from logview.parse.explain import Explanation, FieldOrigin, explain
from logview.parse.reader import Reader
from logview.widgets.line import Line, fit
from logview.widgets.palette import Palette

_MOST_ATTRS = 300
_LONGEST_LAYER = 40  # characters of what a wrapper holds
_LONGEST_PRETTY = 100_000


def explained(event: Event, reader: Reader, palette: Palette) -> tuple[list[Line], list[Line]]:
    found = _explanation(event, reader)
    colours = _colours(found, event, palette)
    return _raw_lines(event, found, colours, palette), field_lines(event, found, colours, palette)


def _explanation(event: Event, reader: Reader) -> Explanation:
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
