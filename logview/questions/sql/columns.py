"""Columns on their way into DuckDB: their values as JSON, and the type that holds them all."""

from collections.abc import Set
from typing import Any, NamedTuple

from logview.event import rfc3339
from logview.output.event_json import finite
from logview.parse.jsontext import dump
from logview.parse.patterns import lazy
from logview.query.fields import EVENT_FIELDS, NUMERIC_FIELDS, as_text

TEXT = "VARCHAR"
_NUMBERS = {"BIGINT", "DOUBLE"}
_INTEGER = lazy(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = lazy(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,15})?")
_FIXED = dict.fromkeys(EVENT_FIELDS, TEXT) | {
    "timestamp": "TIMESTAMP_NS",
    "time": "TIMESTAMP",
    "line": "BIGINT",
    "metric_value": "DOUBLE",
}


class Values(NamedTuple):
    json: bytes
    type: str


class Batch(NamedTuple):
    rows: int
    columns: dict[str, Values]  # only those with a value


def batch_of(columns: dict[str, list[Any]], rows: int) -> Batch:
    filled = {name: column for name, column in columns.items() if column.count(None) < rows}
    return Batch(rows, {name: _values(name, column) for name, column in filled.items()})


def common_type(name: str, types: Set[str]) -> str:
    if name in _FIXED:
        return _FIXED[name]
    if not types:  # no event has it, and it is still to be summed or searched
        return "DOUBLE" if name in NUMERIC_FIELDS else TEXT
    return next(iter(types)) if len(types) == 1 else "DOUBLE" if types <= _NUMBERS else TEXT


def _values(name: str, column: list[Any]) -> Values:
    kind = _FIXED.get(name) or _type(name, [value for value in column if value is not None])
    if kind.startswith("TIMESTAMP"):
        column = list(map(rfc3339, column))
    elif kind == "DOUBLE":
        column = [finite(value) if type(value) is float else value for value in column]
    elif kind == TEXT:
        column = [value if value is None else as_text(value) for value in column]
    return Values(dump(column), kind)


def _type(name: str, values: list[Any]) -> str:
    """Text logs write their numbers as text, which would sort 9 after 10."""
    types = set(map(type, values))
    if types == {bool}:
        return "BOOLEAN"
    if not types <= {int, float, str} or (str in types and "version" in name.lower()):
        return TEXT
    if int in types and max(abs(value) for value in values if type(value) is int) >= 2**63:
        return TEXT
    texts = {value for value in values if type(value) is str}
    if float not in types and all(map(_INTEGER.fullmatch, texts)):
        return "BIGINT"
    return "DOUBLE" if all(map(_DECIMAL.fullmatch, texts)) else TEXT
