"""Events for Splunk's HTTP Event Collector."""

from typing import Any

from logview.event import Event
from logview.output.event_json import json_line
from logview.output.otel import dotted, loose_fields, record_of
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.hec import ATTRIBUTES, RESOURCE
from logview.query.fields import as_text


def write(event: Event) -> bytes:
    record = record_of(event)
    resource, attributes = record["Resource"], record["Attributes"]
    written: Record = {}
    if event.time_source != "observed" and event.timestamp > 0:
        written["time"] = _seconds(event.timestamp)
    for section, names in ((resource, RESOURCE), (attributes, ATTRIBUTES)):
        written |= {key: as_text(section.pop(n)) for key, n in names.items() if n in section}
    if "host" not in written and type(resource.get("host.name")) is str:
        written["host"] = resource["host.name"]
    # The collector refuses a blank event.
    body = record.get("Body", "")
    written["event"] = event.raw if body == "" and event.format != "hec" else body
    if fields := {**loose_fields(record, event), **resource, **attributes}:
        written["fields"] = {key: _plain(value) for key, value in dotted(fields).items()}
    return json_line(written)


def _plain(value: Any) -> Any:
    """The collector takes plain values and lists of them. Anything else goes as JSON text."""
    items = value if type(value) is list and value else [value]
    is_plain = all(isinstance(item, str | int | float) for item in items)
    return value if is_plain else json_line(value).decode().rstrip()


def _seconds(nanos: int) -> int | float | str:
    """A number, or text where a float would lose digits."""
    seconds, fraction = divmod(nanos, 10**9)
    text = f"{seconds}.{fraction:09}".rstrip("0")
    return seconds if not fraction else float(text) if repr(float(text)) == text else text
