"""Entries as the lines that `parse/wrappers/loki.py` reads."""

from collections.abc import Iterable

import orjson

from logview.event import PARTIAL, WARNINGS
from logview.loki.reading.paging import Entry
from logview.parse.wrappers.loki import LEVEL, LINE, SERVICE, TIME

SHARD = "__stream_shard__"  # Loki spreads a busy stream over several
NO_SERVICE = "unknown_service"

_SERVICES = ("service", "service_name", "app", "container", "job")
_TAIL = f'%d,"{LINE}":%b}}\n'.encode()


def envelopes(entries: Iterable[Entry]) -> bytes:
    """A blank entry gets none, as a blank line gets no event."""
    lines = []
    heads: dict[tuple[object, ...], bytes] = {}  # most entries share labels and metadata
    for time, line, labels, metadata in entries:
        if line and not line.isspace():
            key = (id(labels), *metadata.items())
            head = heads.get(key) or heads.setdefault(key, _head(labels | metadata))
            lines.append(head % (time, orjson.dumps(line)))
    return b"".join(lines)


def _head(fields: dict[str, str]) -> bytes:
    """An envelope, with gaps for the time and the line. `detected_level` is only Loki's guess."""
    for name in (SHARD, TIME, LEVEL, SERVICE, LINE):
        fields.pop(name, None)
    for name in fields.keys() & (WARNINGS, PARTIAL):
        fields[f"loki.{name}"] = fields.pop(name)
    services = (fields.get(name) for name in _SERVICES)
    if service := next((name for name in services if name and name != NO_SERVICE), ""):
        fields[SERVICE] = service
    if level := fields.get("level"):
        fields[LEVEL] = level
    return orjson.dumps(fields | {TIME: 0}).removesuffix(b"0}").replace(b"%", b"%%") + _TAIL
