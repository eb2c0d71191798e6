"""Sorting lines of keyed records by their keys, and turning each sort into columns."""

import gc
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from operator import countOf, itemgetter
from typing import Any, NamedTuple

import orjson
import stringzilla

from logview.parse import jsontext
from logview.parse.bulk.columns.keyed import LazyValues
from logview.parse.bulk.lists import grouped, pick, where_not
from logview.parse.bulk.text_column import Matches, TextColumn
from logview.parse.fields.pairs import unquote
from logview.parse.formats.apps.logfmt import KEY
from logview.parse.formats.json.dialect import DEPTH, Record
from logview.parse.framing.part import MOST_LINES
from logview.parse.framing.tables import Table
from logview.parse.patterns import SPACE, lazy

_MANY_SHAPES, _FEW_LINES = 32, 3  # among so many, a shape of so few lines is not worth a plan
_QUOTED = r'"[^"\\\n]*+(?>(?:\\.[^"\\\n]*+)*)"'
_VALUE = rf"""(?:{_QUOTED}|(?!["'])[^{SPACE}]*+)"""
_ONLY_KEYS = lazy(rf"{KEY}=(?>(?: ++{KEY}=)+) *")
_NUMBERS_AS_ZEROS = bytes.maketrans(b",[- \t\r123456789", b"::::::000000000")
_LONG = b":" + b"0" * 19
_MAY_BE_TOO_DEEP = lazy(rf"(?>[^\[{{]*+[\[{{]){{{jsontext.DEEPEST}}}", re.ASCII)


class Shape(NamedTuple):
    indexes: Sequence[int]  # of its lines
    values: Mapping[str, list[Any]]


def worthwhile(groups: dict[Any, Sequence[int]]) -> list[tuple[Any, Sequence[int]]]:
    least = _FEW_LINES if len(groups) > _MANY_SHAPES else 1
    return [group for group in groups.items() if len(group[1]) >= least]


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
    return iter([Shape(rows, values)])


_Column = tuple[str, list[Any], int]  # and how many more levels may be flattened; 0 is none


def _columns_of(records: Sequence[Record], prefix: str, depth: int) -> list[_Column]:
    columns = zip(records[0], zip(*map(dict.values, records), strict=True), strict=True)
    depth *= any(map(gc.is_tracked, records))
    return [(prefix + key, list(c), depth and depth * (dict in map(type, c))) for key, c in columns]


def _flattened(indexes: Sequence[int], columns: list[_Column]) -> Iterator[Shape]:
    """Records that are too deep, or two of whose keys flatten alike, are left out."""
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
        yield from _flattened(indexes if is_all else pick(indexes, rows), own)


def pairs(lines: TextColumn) -> Iterator[Shape]:
    """The lines that are nothing but `key=value` pairs, with no key twice."""
    outlines = (lines.replaced(f"={_VALUE}", "=") or "").split("\n")[1:-1]
    for outline, indexes in worthwhile(grouped(outlines)):
        keys = outline.replace("=", "").split()
        if _ONLY_KEYS.fullmatch(outline) and len(set(keys)) == len(keys):
            matches = Matches(lines.pick(indexes), _pattern_of_pairs(len(keys)))
            if matches:
                values = LazyValues(keys, partial(_unquoted, keys, matches))
                yield Shape(pick(indexes, matches.rows), values)


@lru_cache(maxsize=256)
def _pattern_of_pairs(count: int) -> re.Pattern[str]:
    """A value keeps its quotes only if it has escapes. Commas may part the pairs: those fail."""
    value = rf'(?<=")[^"]*+|{_QUOTED}|[^ ]*+'
    steps = [rf'[^=]++=(?>"(?=[^"\\]*+")|)(?P<_{n}>(?>{value}))"?+' for n in range(count)]
    return lazy(f"{steps[0]}(?<!,){''.join(steps[1:])}", re.ASCII)


def _unquoted(keys: list[str], matches: Matches, key: str) -> list[str]:
    column = matches.group(f"_{keys.index(key)}")
    if "\\" not in "".join(column):
        return column
    return [unquote(text[1:-1]) if text[:1] == '"' else text for text in column]


def rows(table: Table, keys: Sequence[str], lines: TextColumn) -> Iterator[Shape]:
    """The rows that fill one line and have all their cells. An empty cell has no key."""
    pattern = _pattern_of_row(table.separator, len(keys))
    flags, *columns, _ = lines.cut(pattern, [f"_{n}" for n in range(len(keys))])
    done = 0
    for start in () if all(flags) else where_not(flags):
        if start >= done:  # lines within a quoted cell may look like rows
            done = table.row_stop(lines.texts, start, MOST_LINES)
            flags[start:done] = [""] * (done - start)
    gappy = [column for column in (flags, *columns) if not all(column)]
    outlines = list(zip(*(map(bool, c) for c in gappy), strict=True)) or [()] * len(flags)
    for _, own in worthwhile(grouped(outlines)):
        if flags[own[0]]:
            cells = {key: each for key, each in zip(keys, columns, strict=True) if each[own[0]]}
            yield Shape(own, LazyValues(cells, partial(_cells, cells, own)))


@lru_cache(maxsize=64)
def _pattern_of_row(separator: str, count: int) -> re.Pattern[str]:
    """A cell that starts with an apostrophe may be a guarded formula, and fails."""
    quoted = rf"""(?<=")(?:(?= *+[^'{SPACE}])(?! ++"(?!"))(?>(?:[^"]++|"")*))?(?=")"""
    bare = rf"""(?<!")(?:(?![{SPACE}'])[^"{separator}]++)?"""
    cells = (rf' *+(?>(?P<q{n}>")|)(?P<_{n}>{quoted}|{bare})(?(q{n})" *+)' for n in range(count))
    return lazy(re.escape(separator).join(cells) + "$", re.ASCII)


def _cells(columns: dict[str, list[str]], rows: Sequence[int], key: str) -> list[str]:
    cells = list(map(str.rstrip, pick(columns[key], rows)))
    return [cell.replace('""', '"') for cell in cells] if '"' in "".join(cells) else cells
