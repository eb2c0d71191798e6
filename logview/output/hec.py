"""Events for Splunk's HTTP Event Collector."""

from logview.event import Event
from logview.output.event_json import json_line
from logview.output.otel import loose_fields, record_of
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.hec import ATTRIBUTES, RESOURCE


def write(event: Event) -> bytes:
    record = record_of(event)
    resource, attributes = record["Resource"], record["Attributes"]
    written: Record = {}
    if event.time_source != "observed" and event.timestamp > 0:
        written["time"] = _seconds(event.timestamp)
    for section, names in ((resource, RESOURCE), (attributes, ATTRIBUTES)):
        written |= {key: section.pop(name) for key, name in names.items() if name in section}
    if "host" not in written and type(resource.get("host.name")) is str:
        written["host"] = resource["host.name"]
    # The collector refuses a blank event.
    body = record.get("Body", "")
    written["event"] = event.raw if body == "" and event.format != "hec" else body
    if fields := {**loose_fields(record, event), **resource, **attributes}:
        written["fields"] = fields
    return json_line(written)


def _seconds(nanos: int) -> int | float | str:
    """A number, or text where a float would lose digits."""
    seconds, fraction = divmod(nanos, 10**9)
    text = f"{seconds}.{fraction:09}".rstrip("0")
    return seconds if not fraction else float(text) if repr(float(text)) == text else text
