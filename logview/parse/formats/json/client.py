"""Records that client applications send home: a message or an error, and no level."""

from logview import levels
from logview.event import Event
from logview.parse.fields.keys.plan import LEVEL, Plan
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect, Record

_KEYS = ("message", "error", "timestamp", "environment", "app", "ip")
_ERROR_KEYS = ("error", "error.message")


class _Client(Dialect):
    def from_attrs(self, attrs: Record, context: Context, plan: Plan | None = None) -> Event:
        error = next((key for key in _ERROR_KEYS if attrs.get(key)), None)
        event = super().from_attrs(attrs, context, plan)
        event.level = levels.ERROR if error else levels.INFO
        note(context, "level", f"the record has {'an' if error else 'no'} error", error)
        return event


CLIENT = _Client(
    "client",
    '{"type":"client","error":"offline","timestamp":1710506096,"environment":"beta","app":"kiosk"}',
    signature='a JSON object with "type": "client"',
    has_keys=lambda keys: "type" in keys and not keys.isdisjoint(_KEYS),
    has_values=lambda record: record["type"] == "client",
    time=("timestamp",),
    message=(*_ERROR_KEYS, "message"),
    service=("app",),
    keep=LEVEL,  # the record's kind is its level, so a key that looks like one is only more data
    sets=("level",),
)
