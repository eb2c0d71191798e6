"""Events for the SignalFx ingest API."""

import re

from logview.event import Event
from logview.output.event_json import json_line
from logview.output.otel import loose_fields, record_of
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.otel_model import BODY
from logview.parse.formats.json.signalfx import CATEGORY
from logview.query.fields import as_text

_EVENT_TYPE = re.compile(r"[\w.:-]{1,256}", re.ASCII)


def write(event: Event) -> bytes:
    record = record_of(event)
    body, attributes = record.get("Body", ""), record["Attributes"]
    written: Record = {}
    if CATEGORY in attributes:
        written["category"] = attributes.pop(CATEGORY)
    # The type is a short name. Any other body goes among the properties.
    is_short = type(body) is str and _EVENT_TYPE.fullmatch(body)
    written["eventType"] = record.pop("Name", body if is_short else "log")
    properties = {**loose_fields(record, event), **attributes}
    if body != written["eventType"]:
        properties[BODY] = body
    if dimensions := {key: as_text(value) for key, value in record["Resource"].items()}:
        written["dimensions"] = dimensions
    if properties:
        written["properties"] = properties
    if event.time_source != "observed" and event.timestamp > 0:
        written["timestamp"] = event.timestamp // 10**6
    return json_line(written)
