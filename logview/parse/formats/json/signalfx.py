"""SignalFx events, with the API's keys or the capitalised ones of its protocol."""

from collections.abc import Set

from logview.event import Event
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Dialect, Members, Record
from logview.parse.formats.json.otel_model import BODY, SEVERITY_TEXT, event_of

CATEGORY = "com.splunk.signalfx.event_category"

_KEYS = {"timestamp", "eventtype", "category", "dimensions", "properties"}


def _has_keys(keys: Set[str]) -> bool:
    if "eventType" not in keys and "EventType" not in keys:
        return False
    lowered = {key.lower() for key in keys}
    return len(lowered) > 1 and (lowered <= _KEYS or "dimensions" in lowered)


def _has_values(record: Members) -> bool:
    maps = (value for key, value in record.items() if key.lower() in ("dimensions", "properties"))
    return all(value is None or type(value) is dict for value in maps)


def _read(record: Record, context: Context) -> Event:
    spelt = {name: name for name in _KEYS} | {key.lower(): key for key in record}
    own = {name: record.get(spelt[name]) for name in _KEYS}
    attributes = dict(own["properties"] or {})
    attributes |= {key: value for key, value in record.items() if key.lower() not in _KEYS}
    if own["category"] is not None:
        attributes[CATEGORY] = own["category"]
    places = {
        "Timestamp": spelt["timestamp"],
        "Name": spelt["eventtype"],
        "Body": f"{spelt['properties']}.{BODY}" if BODY in attributes else spelt["eventtype"],
        "SeverityText": f"{spelt['properties']}.{SEVERITY_TEXT}",
        "Resource": spelt["dimensions"],
        "Attributes": spelt["properties"],
        f"Attributes.{CATEGORY}": spelt["category"],
    }
    modelled = {
        "Timestamp": own["timestamp"],
        "Name": own["eventtype"],
        "SeverityText": attributes.pop(SEVERITY_TEXT, None),
        "Body": attributes.pop(BODY, own["eventtype"]),
        "Resource": own["dimensions"],
        "Attributes": attributes,
    }
    return event_of("signalfx", modelled, places, context)


SIGNALFX = Dialect(
    "signalfx",
    '{"category":"JOB","eventType":"backup","dimensions":{"host":"db2"},"timestamp":1710506096789}',
    signature="a JSON object with eventType, and dimensions, properties or a category",
    has_keys=_has_keys,
    has_values=_has_values,
    read=_read,
)
