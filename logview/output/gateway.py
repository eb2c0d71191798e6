"""Gateway records in their canonical form, as JSON Lines."""

import math
from typing import Any

from logview.errors import Unwritable
from logview.event import Event, rfc3339
from logview.lint import schema
from logview.lint.gateway import findings
from logview.lint.rules import RULES
from logview.parse import jsontext
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.gateway import SEVERITIES
from logview.parse.framing import cbor
from logview.parse.patterns import lazy
from logview.parse.payload import parts_of
from logview.parse.times.clock import Clock

_LOST_IN_LOADING = ("encoding", "duplicate", "binary")
_CLOCK = Clock()
_EXACT_TIME = lazy(r"\d{4}-\d\d-\d\d[T ][\d:]{8}(?:\.\d{1,9})?(?:Z|[+-]\d\d:?\d\d)")
_CANONICAL_TIME = lazy(r".{10}T.{8}\.\d{9}Z")
_LEVELS = {severity: level for level, severity in SEVERITIES.items()}


def write(event: Event) -> bytes:
    return jsontext.dump(canonical(event)) + b"\n"


def canonical(event: Event) -> Record:
    """The event's record with its form mended. Raises `Unwritable` if its contents are at fault."""
    record = _tidied(_as_written(event))
    stamp = record.get("ts")
    if type(stamp) is str and _EXACT_TIME.fullmatch(stamp) and not _CANONICAL_TIME.match(stamp):
        record["ts"] = stamp if (time := _CLOCK.nanos(stamp)) is None else rfc3339(time)
    if type(level := record.get("level")) is str:
        record["level"] = level = level.upper().replace("WARNING", "WARN")
        if level in SEVERITIES:
            record.setdefault("severity", SEVERITIES[level])
    elif type(severity := record.get("severity")) is int and severity in _LEVELS:
        record.setdefault("level", _LEVELS[severity])
    if type(query := record.get("query")) is str:
        record["query"] = query.replace("\t", "%09")
    lost = (finding for finding in findings(event) if finding.rule in _LOST_IN_LOADING)
    for weight, rule, detail in (*lost, *(found for check in RULES for found in check(record))):
        if weight == "error":
            raise Unwritable(detail + " (--redact masks it)" * (rule == "unmasked"))
    return {name: record[name] for name in schema.TYPES if name in record}


def _as_written(event: Event) -> Record:
    if event.cbor is not None:
        item = cbor.decode(event.cbor)
        if item.foreign:
            raise Unwritable(f"it holds {item.foreign[0]}, which JSON has no type for")
        record = jsontext.load(item.json)
    elif type(record := jsontext.load(event.raw)) is not dict or "ts" not in record:
        record = jsontext.load("\n".join(part.text for part in parts_of(event)))
    if type(record) is not dict or "ts" not in record:
        raise Unwritable("it is no gateway record, which is a JSON object with ts and level")
    return record


def _tidied(value: Any) -> Any:
    """A field without a value is left out, and text has no spaces around it."""
    if type(value) is dict:
        members = ((name, _tidied(member)) for name, member in value.items())
        return {name: member for name, member in members if member is not None and member != ""}
    if type(value) is list:
        return list(map(_tidied, value))
    if type(value) is float and not math.isfinite(value):
        raise Unwritable("it holds NaN or Infinity, which JSON does not allow")
    return value.strip(" ") if type(value) is str else value
