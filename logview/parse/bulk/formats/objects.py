"""JSON objects as outlines: what a value is, and which key each belongs to."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any

import orjson

from logview.parse import jsontext
from logview.parse.bulk.columns.keyed import by_value
from logview.parse.bulk.formats.outlines import Holes, Outlines, Syntax, numbered
from logview.parse.bulk.formats.shapes import Shape
from logview.parse.bulk.lists import once_each_row
from logview.parse.formats.json.dialect import DEPTH, Members, Record
from logview.parse.patterns import lazy

_DEEPEST = 20  # levels of objects in an outline
# Only what orjson reads as `jsontext.load` does: no half of a surrogate pair, and no huge number.
_PLAIN = r'[^"\\\x00-\x1f]*+'
_UNIT = r"(?i:(?!d[89a-f])[\da-f]{4}|d[89ab][\da-f]{2}(?-i:\\u)d[c-f][\da-f]{2})"
_STRING = rf'"{_PLAIN}(?:\\(?:["\\/bfnrt]|u{_UNIT}){_PLAIN})*+"'
_NUMBER = r"(?!-0[^.]|-\d{19})-?+(?:0|[1-9]\d{0,18}+)(?:\.\d++|)(?:[eE][+-]?+\d\d?+|)"
_MEMBER = r"(?&string) *+: *+(?&any) *+"
_DEFINITIONS = (
    rf"(?(DEFINE)(?<string>{_STRING})"
    rf"(?<flat>{_STRING}|{_NUMBER}|true|false|null|\{{ *+\}}"
    rf"|(?=\[)(?!(?>[^\n\[{{]*+[\[{{]){{{jsontext.DEEPEST - _DEEPEST}}})(?&any))"
    rf"(?<any>\[ *+(?:(?&any) *+(?:, *+(?&any) *+)*+|)\]"
    rf"|\{{ *+(?:{_MEMBER}(?:, *+{_MEMBER})*+|)\}}|(?!\[)(?&flat)))"
)
_KEY = r'"[^"\\\0\n]*+(?>(?:\\[^\0\n][^"\\\0\n]*+)*)" *+: *+'
_KEYS = rf"(?>(?:(?!\{{ *+\}})[{{}}, ]++{_KEY})+)"  # an empty object is a value
_ONLY_KEYS = lazy(rf"(?>(?:{_KEYS}\0)+)[}} ]++,?")


@lru_cache(maxsize=1024)
def record_of(outline: str) -> Any:
    """With the number of each hole for its value."""
    return jsontext.load(numbered(outline).removesuffix(","))  # an array may have one record a line


def _holes_of(outline: str) -> Holes | None:
    """Not of a record that is too deep, or two of whose keys flatten alike."""
    is_sound = _ONLY_KEYS.fullmatch(outline) and not jsontext.is_deeper(outline, _DEEPEST)
    if not is_sound or type(record := record_of(outline)) is not dict:
        return None
    holes = jsontext.flatten(record, DEPTH)
    if_all_agreed = jsontext.flatten(_filled(record, DEPTH, lambda hole: 0), DEPTH)
    return holes if len(holes) == len(if_all_agreed) else None


def _filled(node: Any, depth: int, value_of: Callable[[Any], Any]) -> Any:
    """With a value for each hole, and for each object that is too deep to be flattened."""
    if type(node) is not dict or not depth:
        return value_of(node)
    return {key: _filled(each, depth - 1, value_of) for key, each in node.items()}


OBJECTS = Outlines(
    Syntax(
        before_value=_KEYS,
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
    keys = {repr(hole): key for key, hole in jsontext.flatten(record, DEPTH).items()}
    read: dict[str, list[Any]] = {}

    def value_of(row: int, hole: Any) -> Any:
        key = keys[repr(hole)]
        return read.setdefault(key, shape.values[key])[row]

    def of_row(row: int) -> bool:
        return test(_Lazy(record, partial(value_of, row)))

    while True:
        columns = list(map(by_value, read.values()))
        flags = once_each_row(of_row, columns, len(shape.indexes))
        if len(read) == len(columns):
            return flags


class _Lazy(Members):
    """A record that gets a value only when it is looked at."""

    def __init__(self, record: Record, value_of: Callable[[Any], Any]) -> None:
        self._record, self._value_of = record, value_of

    def __getitem__(self, key: str) -> Any:
        return _filled(self._record[key], DEPTH - 1, self._value_of)

    def __contains__(self, key: object) -> bool:
        return key in self._record

    def __iter__(self) -> Iterator[str]:
        return iter(self._record)

    def __len__(self) -> int:
        return len(self._record)
