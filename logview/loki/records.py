"""An event as an entry to be pushed. This part runs in workers, and keeps no state."""

import re

import orjson

from logview.event import Event
from logview.lint.schema import HIGH_CARDINALITY
from logview.query.fields import as_text, value_of

_FIELDS = ("service", "level", "component", "action", "status_class")
_NOT_IN_A_NAME = re.compile(r"\W|^(?=\d)", re.ASCII)
_LONGEST_NAME = 128


def write(event: Event) -> bytes:
    """A line of JSON: the time, the labels, the raw record, and where it was read."""
    own = {
        _name(key.removeprefix("labels.")): value
        for key, value in event.attrs.items()
        if key.startswith("labels.")
    }
    fields = {name: value_of(event, name) for name in _FIELDS}
    labels = {
        name: _sound(as_text(value))
        for name, value in (*fields.items(), *own.items())
        if name and type(value) in (str, int, float, bool) and value != ""
        if name.lower() not in HIGH_CARDINALITY
    }
    entry = (str(event.placed), labels, _sound(event.raw), _sound(event.source), str(event.line))
    return orjson.dumps(entry, option=orjson.OPT_APPEND_NEWLINE)


def _name(key: str) -> str:
    """Loki keeps the names that start with two underscores for itself."""
    return _NOT_IN_A_NAME.sub("_", key.lstrip("_")[:_LONGEST_NAME])


def _sound(text: str) -> str:
    return text if text.isascii() else text.encode(errors="replace").decode()
