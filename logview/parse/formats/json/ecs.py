"""Elastic Common Schema, with dotted or nested keys."""

from collections.abc import Set

from logview.parse.formats.json.dialect import Dialect, Members

_MARKS = {"ecs", "ecs.version", "log.level", "service.name"}
_FIELD_SETS = {
    *("agent", "client", "cloud", "container", "destination", "error", "event", "host", "http"),
    *("labels", "log", "service", "source", "span", "trace", "transaction", "url"),
}


def _has_keys(keys: Set[str]) -> bool:
    if "@timestamp" not in keys:
        return False
    in_a_set = any(key.partition(".")[0] in _FIELD_SETS for key in keys)
    return not keys.isdisjoint(_MARKS) or (in_a_set and "level" not in keys) or "log" in keys


def _has_values(record: Members) -> bool:
    """Without a sure mark, one of the schema's field sets must have fields in it."""
    return not record.keys().isdisjoint(_MARKS) or any(
        key.partition(".")[0] in _FIELD_SETS and ("." in key or type(record[key]) is dict)
        for key in record
    )


ECS = Dialect(
    "ecs",
    '{"@timestamp":"2024-03-15T12:34:56Z","log.level":"warn","message":"slow","service.name":"cart"}',
    signature="a JSON object with @timestamp and ECS fields such as log.level",
    has_keys=_has_keys,
    has_values=_has_values,
    level=("log.level",),
    service=("service.name",),
)
