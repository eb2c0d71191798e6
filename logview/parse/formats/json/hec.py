"""Events for Splunk's HTTP Event Collector."""

from collections.abc import Set

from logview.event import Event
from logview.parse.fields.coerce import to_number
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect, Members, Record
from logview.parse.formats.json.otel_model import SEVERITY_TEXT, event_of

RESOURCE = {"host": "host.hostname", "source": "service.name"}
ATTRIBUTES = {"sourcetype": "source.type", "index": "com.splunk.index"}

_KEYS = {"time", "event", "fields", *RESOURCE, *ATTRIBUTES}
_PLACES = {
    "Timestamp": "time",
    "Body": "event",
    "Attributes": "fields",
    "SeverityText": f"fields.{SEVERITY_TEXT}",
    **{f"Resource.{name}": key for key, name in RESOURCE.items()},
    **{f"Attributes.{name}": key for key, name in ATTRIBUTES.items()},
}


def _has_keys(keys: Set[str]) -> bool:
    return "event" in keys and (keys <= _KEYS or "sourcetype" in keys)


def _has_values(record: Members) -> bool:
    """Other loggers have `time` and `event` too, but spell the time out."""
    is_epoch = to_number(str(record.get("time", 0))) is not None
    return type(record.get("fields", {})) is dict and (is_epoch or "sourcetype" in record)


def _read(record: Record, context: Context) -> Event:
    attributes = dict(record.get("fields", {}))
    severity = attributes.pop(SEVERITY_TEXT, None)
    attributes |= {key: value for key, value in record.items() if key not in _KEYS}
    for key, name in ATTRIBUTES.items():
        if key in record:
            attributes[key if name in attributes else name] = record[key]
    modelled = {
        "Timestamp": record.get("time"),
        "SeverityText": severity,
        "Body": record["event"],
        "Resource": {name: record[key] for key, name in RESOURCE.items() if key in record},
        "Attributes": attributes,
    }
    return event_of("hec", modelled, _PLACES, context)


HEC = Dialect(
    "hec",
    '{"time":1710506096.5,"host":"web1","source":"cart","sourcetype":"shop","event":"paid"}',
    signature="a JSON object with event, and an epoch time or a sourcetype",
    has_keys=_has_keys,
    has_values=_has_values,
    runs_together=True,
    read=_read,
)
