"""Gateway records in their canonical form, as JSON Lines."""

from collections.abc import Iterable
from typing import Any

from logview.errors import Unwritable
from logview.event import Event, rfc3339
from logview.lint import schema
from logview.lint.finding import Finding
from logview.lint.gateway import of_json, reading_faults
from logview.lint.rules import RULES
from logview.parse import jsontext
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.gateway import SEVERITIES
from logview.parse.framing import cbor
from logview.parse.patterns import lazy
from logview.parse.payload import parts_of
from logview.parse.times.clock import Clock

_LOST_IN_LOADING = ("syntax", "duplicate")
_CLOCK = Clock()
_TIME_WITH_ZONE = lazy(r"\d{4}-\d\d-\d\d[T ][\d:]{8}(?:\.\d{1,9})?(?:Z|[+-]\d\d:?\d\d)")
_CANONICAL_TIME = lazy(r".{10}T.{8}\.\d{9}Z")
_LEVELS = {severity: level for level, severity in SEVERITIES.items()}


def write(event: Event) -> bytes:
    return jsontext.dump(canonical(event)) + b"\n"


def canonical(event: Event) -> Record:
    """The event's record with its form mended. Raises `Unwritable` if its contents are at fault."""
    text, record = _as_written(event)
    faults = list(of_json(text))
    _refuse([*reading_faults(event), *(f for f in faults if f.rule in _LOST_IN_LOADING)])
    if faults:
        record = _mended(_tidied(record))
        _refuse(finding for check in RULES for finding in check(record))
    return {name: record[name] for name in schema.TYPES if name in record}


def _as_written(event: Event) -> tuple[str, Record]:
    text = event.raw
    if event.cbor is not None:
        item = cbor.decode(event.cbor)
        if item.foreign:
            raise Unwritable(f"it holds {item.foreign[0]}, which JSON has no type for")
        text = item.json
    if not _is_record(record := jsontext.load(text)):
        record = jsontext.load(text := "\n".join(part.text for part in parts_of(event)))
    if not _is_record(record):
        raise Unwritable("it is no gateway record, which is a JSON object with ts and level")
    return text, record


def _is_record(value: Any) -> bool:
    return type(value) is dict and "ts" in value


def _refuse(findings: Iterable[Finding]) -> None:
    for severity, rule, detail in findings:
        if severity == "error":
            raise Unwritable(detail + " (--redact masks it)" * (rule == "unmasked"))


def _tidied(value: Any) -> Any:
    """A field without a value is left out, and text has no spaces around it."""
    if type(value) is dict:
        members = ((name, _tidied(member)) for name, member in value.items())
        return {name: member for name, member in members if member is not None and member != ""}
    if type(value) is list:
        return list(map(_tidied, value))
    return value.strip(" ") if type(value) is str else value


def _mended(record: Record) -> Record:
    """Only what follows from the record itself."""
    stamp = record.get("ts")
    if type(stamp) is str and _TIME_WITH_ZONE.fullmatch(stamp) and not _CANONICAL_TIME.match(stamp):
        record["ts"] = stamp if (time := _CLOCK.nanos(stamp)) is None else rfc3339(time)
    if type(level := record.get("level")) is str:
        record["level"] = level = level.upper().replace("WARNING", "WARN")
        if level in SEVERITIES:
            record.setdefault("severity", SEVERITIES[level])
    elif type(severity := record.get("severity")) is int and severity in _LEVELS:
        record.setdefault("level", _LEVELS[severity])
    if type(query := record.get("query")) is str:
        record["query"] = query.replace("\t", "%09")
    return record
