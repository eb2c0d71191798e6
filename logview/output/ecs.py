"""Events in Elastic Common Schema, with dotted keys."""

from logview.event import Event, rfc3339
from logview.output import ecs_fields
from logview.output.event_json import json_line
from logview.output.otel import named_service, written_attrs
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.otel_model import Modelled

_VERSION = "8.11.0"
_SCALARS = (str, int, float, bool)


def write(event: Event) -> bytes:
    heads = {
        "@timestamp": rfc3339(event.timestamp),  # the schema requires it, even if only observed
        "log.level": event.level,
        "message": event.message,
        "service.name": named_service(event) if event.format == "ecs" else event.service,
    }
    record: Record = {key: value for key, value in heads.items() if value}
    attrs = written_attrs(event)
    if isinstance(event, Modelled):
        attrs = _from_otel(attrs, event)
    elif event.format != "ecs":
        attrs.setdefault("ecs.version", _VERSION)
    labels = {}
    for key, value in attrs.items():
        if key in record:
            labels[key] = value
        elif key.startswith("labels.") and "labels" not in attrs:
            labels[key.removeprefix("labels.")] = value
        else:
            record[key] = value
    if labels:
        record["labels"] = labels | ({"labels": record["labels"]} if "labels" in record else {})
    return json_line(record)


def _from_otel(attrs: Record, event: Modelled) -> Record:
    """The model's mapping backwards: an attribute with a plain name and value is a label."""
    fields = {}
    for key, value in attrs.items():
        name = ecs_fields.FROM_OTEL.get(key, key)
        is_attribute = event.paths.get(key) == ("Attributes", key)
        if is_attribute and "." not in key and type(value) in _SCALARS:
            name = f"labels.{key}"
        fields[key if name in attrs else name] = value
    return fields
