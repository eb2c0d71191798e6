"""Loading lines of JSON, and sorting the objects into columns by their keys."""

import gc
import re
from collections.abc import Iterator, Sequence
from operator import countOf, itemgetter
from typing import Any

import orjson
import stringzilla

from logview.parse import jsontext
from logview.parse.bulk.columns.keyed import LazyValues
from logview.parse.bulk.formats.shapes import MOST_KEYS, Shape, worthwhile
from logview.parse.bulk.lists import grouped, pick
from logview.parse.bulk.text_column import TextColumn
from logview.parse.formats.json.dialect import DEPTH, Record
from logview.parse.patterns import lazy

_NUMBERS_AS_ZEROS = bytes.maketrans(b",[- \t\r123456789", b"::::::000000000")
_LONG = b":" + b"0" * 19
_MAY_BE_TOO_DEEP = lazy(rf"(?>[^\[{{]*+[\[{{]){{{jsontext.DEEPEST}}}", re.ASCII)


def load_all(lines: TextColumn) -> list[Any]:
    """`jsontext.load` of each, less the comma of an array that is written one record a line."""
    try:
        values = list(map(orjson.loads, lines.texts))
    except ValueError:
        return [jsontext.load(text.removesuffix(",")) for text in lines.texts]
    marks = stringzilla.translate(lines.joined.encode(), _NUMBERS_AS_ZEROS)
    unsure = lines.holding(jsontext.PAST_64_BITS) if stringzilla.contains(marks, _LONG) else []
    if any(map(gc.is_tracked, values)) and max(map(len, lines.texts)) > 2 * jsontext.DEEPEST:
        unsure += lines.may_match(_MAY_BE_TOO_DEEP)
    for index in unsure:
        values[index] = jsontext.load(lines.texts[index])
    return values


def by_keys(values: Sequence[Any]) -> list[tuple[tuple[str, ...], Sequence[int]]]:
    """The indexes of the objects with each list of keys. What is no object has none."""
    are_objects = countOf(map(type, values), dict) == len(values)
    return worthwhile(grouped(values if are_objects else list(map(_if_object, values)), tuple))


def _if_object(value: Any) -> Record:
    return value if type(value) is dict else {}


def flattened(records: list[Record]) -> Iterator[Shape]:
    """Of records with the same top keys, as `jsontext.flatten` would give them."""
    rows = range(len(records))
    if any(map(gc.is_tracked, records)):  # as any that holds an object is
        return _flattened(rows, _columns_of(records, "", DEPTH))
    values = LazyValues(records[0], lambda key: list(map(itemgetter(key), records)))
    return iter([Shape(rows, values, True)])


_Column = tuple[str, list[Any], int]  # and how many more levels may be flattened; 0 is none


def _columns_of(records: Sequence[Record], prefix: str, depth: int) -> list[_Column]:
    columns = zip(records[0], zip(*map(dict.values, records), strict=True), strict=True)
    depth *= any(map(gc.is_tracked, records))
    return [(prefix + key, list(c), depth and depth * (dict in map(type, c))) for key, c in columns]


def _flattened(indexes: Sequence[int], columns: list[_Column], opened: int = 0) -> Iterator[Shape]:
    """Left out are records that are too deep or wide, or two of whose keys flatten alike."""
    if opened > MOST_KEYS:
        return
    at = next((n for n, (_, _, depth) in enumerate(columns) if depth), None)
    if at is None:
        values = {name: column for name, column, _ in columns}
        if len(values) == len(columns):
            yield Shape(indexes, values)
        return
    name, column, depth = columns[at]
    for keys, rows in by_keys(column):
        is_all = len(rows) == len(column)
        own = [(n, c if is_all else pick(c, rows), d) for n, c, d in columns]
        if not keys:
            own[at] = name, own[at][1], 0
        elif depth > 1:
            own[at : at + 1] = _columns_of(own[at][1], f"{name}.", depth - 1)
        else:
            continue
        yield from _flattened(indexes if is_all else pick(indexes, rows), own, opened + 1)
