"""The linter for gateway records: how each is encoded, and then what it holds."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from logview.event import PARTIAL, WARNINGS, Event
from logview.lint import schema
from logview.lint.finding import Finding, error
from logview.lint.rules import RULES
from logview.parse import jsontext
from logview.parse.formats.json.dialect import Record
from logview.parse.framing import cbor
from logview.parse.payload import parts_of

_STRING = re.compile(r'"(?>(?:[^"\\]|\\.)*)"')
_NOT_JSON = re.compile(r"NaN|Infinity")
_BARE_CONTROL = re.compile(r"[\x00-\x1f]")
_IN_ENVELOPE = re.compile(r'\{"log":|\S+ std(?:out|err) [PF] ')
_READING_FAULTS = {
    "non-utf8": error("encoding", "the record is not UTF-8"),
    "line truncated": error("syntax", "the line is over 1 MB, so it was cut"),
}


def findings(event: Event) -> list[Finding]:
    found = reading_faults(event)
    if event.cbor is not None:
        return [*found, *_of_cbor(event.cbor)]
    lines = event.raw.split("\n")
    if _IN_ENVELOPE.match(event.raw):
        lines = [part.text for part in parts_of(event)]
    if len(lines) > 1 and type(jsontext.load(whole := "\n".join(lines))) is dict:
        return [*found, *of_json(whole)]
    # Indented lines were folded into the record above them, yet each should be a record.
    for below, line in enumerate(lines):
        where = f" (on line {event.line + below})" if below else ""
        if line.strip():
            found += (each._replace(detail=each.detail + where) for each in of_json(line))
    return found


def reading_faults(event: Event) -> list[Finding]:
    return [
        finding
        for start, finding in _READING_FAULTS.items()
        if any(warning.startswith(start) for warning in event.warnings)
    ]


@dataclass(frozen=True)
class AddFindings:
    """A filter that shows the findings as the event's warnings."""

    def __call__(self, event: Event) -> None:
        if PARTIAL not in event.attrs and (found := findings(event)):
            texts = (f"lint {severity}: {rule}: {detail}" for severity, rule, detail in found)
            event.attrs[WARNINGS] = [*event.warnings, *texts]


def of_json(text: str) -> Iterator[Finding]:
    record = jsontext.load(text)
    if type(record) is not dict:
        slip = jsontext.scan(text).slip if text.lstrip().startswith("{") else None
        why = f"; {slip.name} at column {slip.position + 1}" if slip else ""
        yield error("syntax", f"not a JSON object{why}")
        return
    body = text.strip()
    structure = _STRING.sub('""', body)
    if _NOT_JSON.search(structure) or (
        not body.isprintable() and any(map(_BARE_CONTROL.search, _STRING.findall(body)))
    ):
        yield error("syntax", "JSON allows no NaN, Infinity or unescaped control character")
    if body != text:
        yield error("whitespace", "the line starts or ends with whitespace")
    if "\n" in structure:
        yield error("line-break", "the record takes more than one line")
    elif " " in structure or "\t" in structure or "\r" in structure:
        yield error("whitespace", "there is whitespace between the record's keys and values")
    known = (name for name in record if name in schema.PLACES)
    for before, name in pairwise(known):
        if schema.PLACES[name] < schema.PLACES[before]:
            yield error("order", f"{name} must come before {before}")
    yield from _of_record(record, text)


def _of_cbor(data: bytes) -> Iterator[Finding]:
    item = cbor.decode(data)
    yield from (error("canonical", fault) for fault in item.uncanonical)
    for kind in item.foreign:
        rule = "binary" if kind == "a byte string" else "type"
        yield error(rule, f"the record holds {kind}, which JSON has no type for")
    record = jsontext.load(item.json)
    if type(record) is dict:
        yield from _of_record(record, item.json)
    else:
        yield error("syntax", "not a CBOR map")


def _of_record(record: Record, text: str) -> Iterator[Finding]:
    for key in _repeated_keys(text):
        name = key if key in schema.TYPES else "a key"
        yield error("duplicate", f"{name} is there more than once")
    for rule in RULES:
        yield from rule(record)


def _repeated_keys(text: str) -> list[str]:
    repeated: list[str] = []

    def count(pairs: list[tuple[str, Any]]) -> None:
        if len(dict(pairs)) < len(pairs):
            repeated.extend(key for key, n in Counter(key for key, _ in pairs).items() if n > 1)

    json.loads(text, object_pairs_hook=count, parse_int=str, strict=False)
    return repeated
