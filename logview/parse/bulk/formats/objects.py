"""JSON objects as outlines: what a value is, and which key each belongs to."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import orjson

from logview.parse import jsontext
from logview.parse.bulk.columns.keyed import by_value
from logview.parse.bulk.formats.outlines import HOLE, Holes, Outlines, Syntax
from logview.parse.bulk.formats.shapes import Shape
from logview.parse.bulk.lists import once_each_row
from logview.parse.formats.json.dialect import DEPTH, Members, Record
from logview.parse.patterns import lazy

# Only what orjson reads as `jsontext.load` does: no half of a surrogate pair, and no huge number.
_PLAIN = r'[^"\\\x00-\x1f]*+'
_UNIT = r"(?i:(?!d[89a-f])[\da-f]{4}|d[89ab][\da-f]{2}(?-i:\\u)d[c-f][\da-f]{2})"
_STRING = rf'"{_PLAIN}(?:\\(?:["\\/bfnrt]|u{_UNIT}){_PLAIN})*+"'
_NUMBER = r"(?!-0[^.]|-\d{19})-?+(?:0|[1-9]\d{0,18}+)(?:\.\d++|)(?:[eE][+-]?+\d\d?+|)"
_MEMBER = r"(?&string) *+: *+(?&any) *+"
_DEFINITIONS = (
    rf"(?(DEFINE)(?<string>{_STRING})"
    rf"(?<flat>{_STRING}|{_NUMBER}|true|false|null|\{{\}}"
    rf"|(?=\[)(?!(?>[^\n\[{{]*+[\[{{]){{{jsontext.DEEPEST - DEPTH}}})(?&any))"
    rf"(?<any>\[ *+(?:(?&any) *+(?:, *+(?&any) *+)*+|)\]"
    rf"|\{{ *+(?:{_MEMBER}(?:, *+{_MEMBER})*+|)\}}|(?!\[)(?&flat)))"
)
_KEY = r'"[^"\\\0\n]*+(?>(?:\\[^\0\n][^"\\\0\n]*+)*)" *+: *+'
_ONLY_KEYS = lazy(rf"(?>(?:(?>(?:[{{}}, ]++{_KEY})+)\0)+)[}} ]++,?")


@lru_cache(maxsize=1024)
def record_of(outline: str) -> Any:
    """With the number of each hole for its value."""
    numbered = outline.replace("%", "%%").replace(HOLE, "%d") % (*range(outline.count(HOLE)),)
    return jsontext.load(numbered.removesuffix(","))  # an array may have one record a line


def _holes_of(outline: str) -> Holes | None:
    """Not of a record that is too deep, or two of whose keys flatten alike."""
    if not _ONLY_KEYS.fullmatch(outline) or type(record := record_of(outline)) is not dict:
        return None
    holes = jsontext.flatten(record, DEPTH)
    if_all_agreed = jsontext.flatten(_filled(record, lambda hole: 0), DEPTH)
    is_sound = len(holes) == len(if_all_agreed) and {*map(type, holes.values())} == {int}
    return holes if is_sound else None


def _filled(node: Any, value_of: Callable[[int], Any]) -> Any:
    if type(node) is not dict:
        return value_of(node)
    return {key: _filled(each, value_of) for key, each in node.items()}


OBJECTS = Outlines(
    Syntax(
        before_value=rf"(?>(?:[{{}}, ]++{_KEY})+)",
        value=rf'(?>("{_PLAIN}"|(?&flat)))',
        holes_of=_holes_of,
        separator=",",
        split=lambda text: orjson.loads(f"[{text}0]"),
        definitions=_DEFINITIONS,
    )
)


def passing(test: Callable[[Members], bool], shape: Shape) -> list[bool]:
    """`test` of each record, asked once for all those that agree in the values that it reads."""
    record = record_of(shape.outline)
    keys = {hole: key for key, hole in jsontext.flatten(record, DEPTH).items()}
    read: dict[int, list[Any]] = {}

    def of_row(row: int) -> bool:
        return test(
            _Lazy(record, lambda hole: read.setdefault(hole, shape.values[keys[hole]])[row])
        )

    while True:
        columns = list(map(by_value, read.values()))
        flags = once_each_row(of_row, columns, len(shape.indexes))
        if len(read) == len(columns):
            return flags


class _Lazy(Members):
    """A record that gets a value only when it is looked at."""

    def __init__(self, record: Record, value_of: Callable[[int], Any]) -> None:
        self._record, self._value_of = record, value_of

    def __getitem__(self, key: str) -> Any:
        return _filled(self._record[key], self._value_of)

    def __contains__(self, key: object) -> bool:
        return key in self._record

    def __iter__(self) -> Iterator[str]:
        return iter(self._record)

    def __len__(self) -> int:
        return len(self._record)
