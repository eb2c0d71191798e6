"""Why an event is what it is. Its raw is parsed again by the same code, taking notes."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import orjson

from logview.event import PARTIAL, TRACE, WARNINGS, Event
from logview.parse import jsontext
from logview.parse.diagnosis.encodings import likely_encoding
from logview.parse.diagnosis.near_misses import NearMiss, near_misses
from logview.parse.diagnosis.sightings import sightings
from logview.parse.framing.chunk import Chunk
from logview.parse.notes import Fault, Layer, Notes, Place
from logview.parse.reader import Reader

Extent = tuple[int, int]  # characters of the event's raw

_NEVER_MISSED = (TRACE, "csv", "tsv")  # these are known by the lines around them
_UNSTAMPED = {
    "observed": "no usable stamp: the clock at reading",
    "previous": "a trace takes the time of the record above it",
}


@dataclass(frozen=True)
class FieldOrigin:
    name: str
    value: Any
    rule: str
    extent: Extent | None


@dataclass(frozen=True)
class Problem:
    warning: str
    extent: Extent | None
    expected: str
    remedy: str


@dataclass(frozen=True)
class Explanation:
    fields: list[FieldOrigin]
    problems: list[Problem]
    misses: list[NearMiss]  # nearest first
    seen: list[str]  # what a line with no stamp has, and what it lacks
    layers: list[Layer]  # outermost first
    inner_format: str  # of the text inside them


def explain(event: Event, reader: Reader) -> Explanation:
    notes = _take_notes(event, reader)
    fields = [
        FieldOrigin(
            name, value, _rule(name, event, notes), _field_extent(name, value, event, notes)
        )
        for name, value in _fields(event)
    ]
    extents = {field.name: field.extent for field in fields}
    problems = [_problem(warning, event, notes, extents) for warning in event.warnings]
    line, taker = notes.record.strip(), notes.inner_format or event.format
    misses = [] if taker in _NEVER_MISSED else near_misses(event, line, taker, reader)
    is_unread = taker in ("text", "general") and event.time_source != "parsed"
    seen = sightings(line, bool(event.level)) if is_unread and not event.warnings else []
    return Explanation(fields, problems, misses, seen, notes.layers, notes.inner_format)


def _take_notes(event: Event, reader: Reader) -> Notes:
    again = Reader(replace(reader.settings, filters=()), reader.origin)
    lines = [event.parsed_from] if event.parsed_from else event.raw.split("\n")
    notes = again.context.notes = Notes(subject=lines[0])
    again.context.directives = event.directives
    next(again.spans(lines, 0, len(lines), Chunk(b"")), None)
    for key, value in reader.origin.attrs:
        if event.attrs.get(key) == value:
            notes.rules.setdefault(key, "known from the source")
    return notes


def _fields(event: Event) -> list[tuple[str, Any]]:
    fields: list[tuple[str, Any]] = [("timestamp", event.timestamp)]
    named = {"level": event.level, "service": event.service, "message": event.message}
    fields += [(name, value) for name, value in named.items() if value]
    if metric := event.metric:
        fields += [("metric_name", metric.name), ("metric_value", metric.value)]
        fields += [(f"metric_tags.{key}", value) for key, value in metric.tags.items()]
    taken = {name for name, _ in fields}  # an unreadable "timestamp" stays in attrs, for one
    return fields + [
        (f"attrs.{name}" if name in taken else name, value)
        for name, value in event.attrs.items()
        if name not in (WARNINGS, PARTIAL)
    ]


def _rule(name: str, event: Event, notes: Notes) -> str:
    if name == "timestamp" and event.time_source != "parsed":
        return _UNSTAMPED[event.time_source]
    rule, place = notes.rules.get(name, ""), notes.places.get(name)
    if place and isinstance(place.at, str) and place.at != name and place.at not in rule:
        return ", ".join(filter(None, (f'alias "{place.at}"', rule)))
    return rule


def _field_extent(name: str, value: Any, event: Event, notes: Notes) -> Extent | None:
    raw = event.raw
    if place := notes.places.get(name):
        extent = _locate(place, raw)
    else:  # a key of the record, or of what wraps it
        extent = _locate(Place(notes.record, name), raw) or _locate(Place(raw, name), raw)
    if extent or name == "timestamp" or not isinstance(value, str | int | float):
        return extent
    text = f"{value:g}" if isinstance(value, float) else str(value)
    if not text or len(text) > 200:
        return _find(text, raw)
    word = re.search(rf"(?<!\w){re.escape(text)}(?!\w)", raw[:20_000])
    return word.span() if word else _find(text, raw)


@lru_cache(maxsize=4)
def _json_spans(text: str) -> dict[str, Extent]:
    start = text.find("{")
    spans = jsontext.scan(text[start:]).spans if start >= 0 else {}
    return {path: (start + begin, start + end) for path, (begin, end) in spans.items()}


def _locate(place: Place, raw: str) -> Extent | None:
    """A place in the parsed text, which may stand in raw plainly, escaped or among colour codes."""
    subject = place.subject
    span = _json_spans(subject).get(place.at) if isinstance(place.at, str) else place.at
    if span is None:
        return None
    start, end = span
    if (offset := raw.rfind(subject, 0, _line_end(subject, raw))) >= 0:
        return offset + start, offset + end
    if (offset := raw.find(_escaped(subject))) >= 0:
        return offset + len(_escaped(subject[:start])), offset + len(_escaped(subject[:end]))
    return _find(subject[start:end], raw)


def _line_end(subject: str, raw: str) -> int:
    """Of the first line that holds the subject. A wrapper's text stands last in its line."""
    return (raw + "\n").find("\n", raw.find(subject) + len(subject))


def _escaped(text: str) -> str:
    return orjson.dumps(text).decode()[1:-1]


def _find(text: str, raw: str) -> Extent | None:
    for spelling in (text, _escaped(text), text.replace('"', '""'), _escaped(_escaped(text))):
        if spelling and (start := raw.find(spelling)) >= 0:
            return start, start + len(spelling)
    return None


def _problem(
    warning: str, event: Event, notes: Notes, extents: dict[str, Extent | None]
) -> Problem:
    raw = event.raw
    if warning.startswith("non-utf8"):
        remedy = "if the file is in another encoding, name it, as in --encoding latin-1"
        if encoding := likely_encoding(event.undecoded):
            remedy = f"it looks {encoding.script}: try --encoding {encoding.name}"
        return Problem(warning, _find("\ufffd", raw), "UTF-8 text", remedy)
    if warning.startswith("cbor: "):
        return Problem(warning, (0, len(raw)), "a whole, well-formed CBOR map", "")
    if warning.startswith(("line truncated", "event cut")):
        return Problem(warning, (len(raw), len(raw) + 1), "an end within the limit", "")
    fault = notes.faults.get(warning, Fault(None, "", "", ""))
    extent = _locate(fault.place, raw) if fault.place else extents.get(fault.field)
    return Problem(warning, extent, fault.expected, fault.remedy)
