"""Events in Elastic Common Schema, with dotted keys."""

from functools import lru_cache

from logview.event import Event, rfc3339
from logview.output import ecs_fields
from logview.output.event_json import json_line
from logview.output.otel import dotted, named_service, written_attrs
from logview.parse.formats.json.dialect import Record
from logview.parse.formats.json.otel_model import Modelled
from logview.query.fields import as_text

_VERSION = "8.11.0"
_LONGEST_NAME = 256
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
    return json_line(_placed(record, attrs))


def _placed(record: Record, attrs: Record) -> Record:
    """Elasticsearch refuses a name that is both a value and an object, or a value of another type.

    What has no place among the fields becomes a label.
    """
    fields = dotted(attrs)
    parents = {parent for key in (*record, *fields) for parent in _parents(key)}
    labels: Record = {}
    for key, value in fields.items():
        name = ecs_fields.name_for(key, value)
        is_taken = name in record or name in parents or (name != key and name in fields)
        is_under_a_value = any(p in record or p in ecs_fields.VALUES for p in _parents(name))
        if not name or is_taken or is_under_a_value or key.startswith("labels."):
            label = key.removeprefix("labels.").replace(".", "_") or "_"
            while label in labels:
                label += "_"
            labels[label] = value if type(value) in _SCALARS else as_text(value)
        else:
            record[name] = value
    return record | ({"labels": labels} if labels else {})


@lru_cache(maxsize=4096)
def _parents(name: str) -> tuple[str, ...]:
    return tuple(name[:end] for end, char in enumerate(name[:_LONGEST_NAME]) if char == ".")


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
