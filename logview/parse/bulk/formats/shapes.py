"""Sorting lines of keyed records by their keys, and turning each sort into columns."""

import csv
from collections.abc import Iterator, Sequence
from itertools import accumulate, repeat
from operator import add, and_, eq, methodcaller
from typing import Any, NamedTuple

import orjson
import stringzilla

from logview.parse import jsontext
from logview.parse.bulk.lists import grouped, pick, where
from logview.parse.fields.pairs import unquote
from logview.parse.formats.apps.logfmt import KEY
from logview.parse.formats.json.dialect import DEPTH, Record
from logview.parse.framing.part import MOST_LINES
from logview.parse.framing.tables import Table
from logview.parse.patterns import lazy

_MANY_SHAPES, _FEW_LINES = 32, 3  # among so many, a shape of so few lines is not worth a plan
_TOO_MANY_DIGITS = (b"0" * 20, b"-" + b"0" * 19)  # for orjson, which would round the number
_VALUE = lazy(r"""=("[^"\\\n]*+(?>(?:\\.[^"\\\n]*+)*)"|(?!["'])\S*+)""")
_PLAIN_VALUE = lazy(r"""=("[^"]*+"|(?!["'])\S*+)""")  # quicker, but an open quote runs on
_ONLY_KEYS = lazy(rf"{KEY}\0(?>(?: ++{KEY}\0)+) *")


class Shape(NamedTuple):
    indexes: Sequence[int]  # of its lines
    values: dict[str, Sequence[Any]]


def worthwhile(groups: dict[Any, Sequence[int]]) -> list[tuple[Any, Sequence[int]]]:
    least = _FEW_LINES if len(groups) > _MANY_SHAPES else 1
    return [group for group in groups.items() if len(group[1]) >= least]


def load_all(lines: list[str]) -> list[Any]:
    """`jsontext.load` of each."""
    digits = bytes(
        stringzilla.translate("\n".join(lines).encode(errors="replace"), jsontext.AS_ZEROS)
    )
    try:
        values = list(map(orjson.loads, lines))
    except ValueError:
        return list(map(jsontext.load, lines))
    unsure: list[int] = []
    for mark in _TOO_MANY_DIGITS:
        if stringzilla.contains(digits, mark):
            unsure += where(map(methodcaller("count", mark), digits.split(b"\n")))
    if max(map(len, lines)) > 2 * jsontext.DEEPEST:
        brackets = map(
            add, map(methodcaller("count", "["), lines), map(methodcaller("count", "{"), lines)
        )
        unsure += where(map(jsontext.DEEPEST.__lt__, brackets))
    for index in unsure:
        values[index] = jsontext.load(lines[index])
    return values


def keys_of(values: Sequence[Any]) -> list[tuple[str, ...]]:
    """Of each object. What is no object has none."""
    if set(map(type, values)) == {dict}:
        return list(map(tuple, values))
    return [tuple(value) if type(value) is dict else () for value in values]


def flattened(records: list[Record]) -> Iterator[Shape]:
    """Of records with the same top keys, as `jsontext.flatten` would give them."""
    return _flattened(range(len(records)), _columns_of(records, "", DEPTH))


_Column = tuple[str, Sequence[Any], int]  # and how many more levels may be flattened; 0 is none


def _columns_of(records: Sequence[Record], prefix: str, depth: int) -> list[_Column]:
    columns = zip(records[0], zip(*map(dict.values, records), strict=True), strict=True)
    return [(prefix + key, c, depth if dict in map(type, c) else 0) for key, c in columns]


def _flattened(indexes: Sequence[int], columns: list[_Column]) -> Iterator[Shape]:
    """Records that are too deep, or two of whose keys flatten alike, are left out."""
    at = next((n for n, (_, _, depth) in enumerate(columns) if depth), None)
    if at is None:
        values = {name: column for name, column, _ in columns}
        if len(values) == len(columns):
            yield Shape(indexes, values)
        return
    name, column, depth = columns[at]
    for keys, rows in worthwhile(grouped(keys_of(column))):
        is_all = len(rows) == len(column)
        own = [(n, c if is_all else pick(c, rows), d) for n, c, d in columns]
        if not keys:
            own[at] = name, own[at][1], 0
        elif depth > 1:
            own[at : at + 1] = _columns_of(own[at][1], f"{name}.", depth - 1)
        else:
            continue
        yield from _flattened(indexes if is_all else pick(indexes, rows), own)


class _Unquoted(dict[str, Sequence[str]]):
    """Each key's values, which are picked out and unquoted when first asked for."""

    def __init__(self, keys: list[str], texts: list[str], starts: list[int]) -> None:
        super().__init__(dict.fromkeys(keys, ()))
        self._keys, self._texts, self._starts = keys, texts, starts

    def __getitem__(self, key: str) -> Sequence[str]:
        if not (column := super().__getitem__(key)):
            column = pick(self._texts, map(self._keys.index(key).__add__, self._starts))
            if '"' in "".join(column):
                column = [unquote(text[1:-1]) if text[:1] == '"' else text for text in column]
            self[key] = column
        return column


def pairs(lines: list[str]) -> Iterator[Shape]:
    """The lines that are nothing but `key=value` pairs, with no key twice."""
    if "\0" in (text := "\n".join(lines)):
        return
    for value in (_VALUE,) if "\\" in text else (_PLAIN_VALUE, _VALUE):
        pieces = value.split(text)
        outlines = "\0".join(pieces[::2]).split("\n")
        if len(outlines) == len(lines):
            break
    starts = [0, *accumulate(map(methodcaller("count", "\0"), outlines))]
    texts = pieces[1::2]
    for outline, indexes in worthwhile(grouped(outlines)):
        keys = outline.replace("\0", "").split()
        if _ONLY_KEYS.fullmatch(outline) and len(set(keys)) == len(keys):
            yield Shape(indexes, _Unquoted(keys, texts, pick(starts, indexes)))


def rows(table: Table, keys: Sequence[str], lines: list[str]) -> Iterator[Shape]:
    """The rows that fill one line and have all their cells. An empty cell has no key."""
    alone, done = lines.copy(), 0
    for start in where(map(and_, map(methodcaller("count", '"'), lines), repeat(1))):
        if start >= done:
            done = table.row_stop(lines, start, MOST_LINES)
            alone[start:done] = [""] * (done - start)
    try:
        cells = list(csv.reader(alone, **table.dialect))
    except csv.Error:  # the parser says what is wrong, and where
        return
    whole = where(map(eq, map(len, cells), repeat(len(keys))))
    if len(cells) != len(lines) or not whole:
        return
    columns = [list(map(str.rstrip, column)) for column in zip(*pick(cells, whole), strict=True)]
    gappy = [column for column in columns if "" in column]
    outlines = list(zip(*(map(bool, c) for c in gappy), strict=True)) or [()] * len(whole)
    for _, own in worthwhile(grouped(outlines)):
        values = {k: pick(c, own) for k, c in zip(keys, columns, strict=True) if c[own[0]]}
        yield Shape(pick(whole, own), dict(values))
