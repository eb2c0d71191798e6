"""JSON as logs really have it: read exactly, flattened, and salvaged when it is broken."""

import json
import math
import re
from dataclasses import dataclass, field
from itertools import chain, count
from typing import Any, NamedTuple

import orjson

from logview.parse.patterns import lazy

DEEPEST = 200  # well inside what encoders can write again
_SALVAGED = 32_768  # characters read past a slip, where each token is slow

_AS_ZEROS, _LONG_NUMBER = bytes.maketrans(b"123456789", b"0" * 9), b"0" * 19
PAST_64_BITS = lazy(r"(?<![^\s:,\[])(?:\d{20}|-\d{19})", re.ASCII)
_SURROGATE = lazy(r"[\ud800-\udfff]")
_STRING_OR_BRACKET = lazy(r'"(?>(?:[^"\\]|\\.)*)"?|[\[\]{}]', re.DOTALL)
_TOKEN = lazy(
    r"""\s*+(?:(?P<string>"(?>(?:[^"\\]|\\.)*)"|'(?>(?:[^'\\]|\\.)*)')|(?P<cut>["'].*)"""
    r"""|(?P<mark>[\[\]{},:])|(?P<word>[^\s\[\]{},:"']+))""",
    re.DOTALL,
)
_PYTHON_WORDS = {"True": True, "False": False, "None": None}
_CONSTANTS = {"NaN": "NaN", "Infinity": "+Inf", "-Infinity": "-Inf"}


class Invalid:
    """What `load` gives for text that is not JSON, since None is a JSON value."""


INVALID = Invalid()


def load(text: str) -> Any:
    if len(text) > 2 * DEEPEST and is_deeper(text, DEEPEST):
        return INVALID
    try:
        data = text.encode()
        if data.translate(_AS_ZEROS).find(_LONG_NUMBER) < 0 or not PAST_64_BITS.search(text):
            return orjson.loads(data)
    except ValueError:
        return _load_leniently(text)
    return _load_leniently(text)  # orjson would round such a number to a float


def dump(value: Any, indent: bool = False) -> bytes:
    try:
        return orjson.dumps(value, option=orjson.OPT_INDENT_2 if indent else None)
    except TypeError:  # an integer past 64 bits, or a file name that is not UTF-8
        layout: Any = {"indent": 2} if indent else {"separators": (",", ":")}
        return json.dumps(value, ensure_ascii=False, **layout).encode(errors="replace")


def load_run(text: str) -> list[Any]:
    """The values of JSON texts that follow one another. Empty unless all of them are whole."""
    values, start, depth = [], 0, 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if not depth:
            values.append(load(text[start : token.end()]))
            if values[-1] is INVALID:
                return []
            start = token.end()
    return [] if text[start:].strip() else values


def _load_leniently(text: str) -> Any:
    """Takes NaN, huge numbers, bare control characters and halves of surrogate pairs."""
    try:
        value = _LENIENT.decode(text)
    except ValueError:
        return INVALID
    if "\\ud" in text or "\\uD" in text:
        return _LENIENT.decode(_SURROGATE.sub("\ufffd", json.dumps(value, ensure_ascii=False)))
    return value


_LENIENT = json.JSONDecoder(
    strict=False,
    parse_constant=_CONSTANTS.__getitem__,
    parse_float=lambda text: float(text) if math.isfinite(float(text)) else text,
    parse_int=lambda text: int(text) if len(text) < 1000 else text,
)


def is_deeper(text: str, levels: int) -> bool:
    if text.count("[") + text.count("{") <= levels:
        return False
    depth = 0
    for token in _STRING_OR_BRACKET.findall(text):
        depth += (token in "[{") - (token in "]}")
        if depth > levels:
            return True
    return False


def flatten(record: dict[str, Any], depth: int, prefix: str = "") -> dict[str, Any]:
    """Dotted keys of at most `depth` parts. What is deeper stays whole."""
    flat: dict[str, Any] = {}
    _pour(record, depth, prefix, flat)
    return flat


def _pour(record: dict[str, Any], depth: int, prefix: str, flat: dict[str, Any]) -> None:
    for key, value in record.items():
        if type(value) is dict and value and depth > 1:
            _pour(value, depth - 1, f"{prefix}{key}.", flat)
        elif (name := prefix + key) in flat:
            put(flat, name, value)
        else:
            flat[name] = value


def put(flat: dict[str, Any], name: str, value: Any) -> None:
    """Set a key. Another value that had its name stays too, as `name_2`, `name_3` and so on."""
    if flat.get(name, value) != value:
        numbers = chain(range(2, 10), count(len(flat)))  # the search stays short however many
        flat[next(free for n in numbers if (free := f"{name}_{n}") not in flat)] = flat[name]
    flat[name] = value


class Slip(NamedTuple):
    name: str
    position: int
    expected: str


@dataclass(eq=False, repr=False)
class Scan:
    """All that can be read from JSON text, where it stands, and the first thing wrong with it."""

    value: Any = None
    spans: dict[str, tuple[int, int]] = field(default_factory=dict)  # by dotted path
    slip: Slip | None = None

    def slipped(self, name: str, position: int, expected: str) -> None:
        self.slip = self.slip or Slip(name, position, expected)


@dataclass(eq=False, repr=False)
class _Open:
    """An object or array whose end has not come."""

    value: dict[str, Any] | list[Any]
    path: str | None  # None within an array, and past the depth that attrs have names for
    start: int
    key: str | None = None


def scan(text: str) -> Scan:
    found = Scan()
    stack: list[_Open] = []
    last = ""  # the mark before this token, or "key" or "value"
    position = 0
    while token := _TOKEN.match(text, position):
        if found.slip and position > found.slip.position + _SALVAGED:
            return found
        start, position = token.span(token.lastgroup or 0)
        mark, top = token["mark"], stack[-1] if stack else None
        if last == "value" and top is None:
            found.slipped("text after the end", start, "the end of the line")
            return found
        if mark in ("}", "]") and top:
            if last == ",":
                found.slipped("trailing comma", text.rindex(",", 0, start), "no comma here")
            elif last in (":", "key"):
                found.slipped("missing value", start, "a value")
            elif (mark == "}") != isinstance(top.value, dict):
                found.slipped("wrong bracket", start, "]" if mark == "}" else "}")
            if top.path:
                found.spans[top.path] = (top.start, position)
            stack.pop()
            last = "value"
        elif mark in (",", ":", "}", "]"):
            if last != ("value" if mark == "," else "key"):
                found.slipped(f"stray '{mark}'", start, "a value" if last == ":" else "a key")
            if top and mark == ",":
                top.key = None
            last = mark
        elif len(stack) >= DEEPEST:
            found.slipped("nested too deep", start, f"at most {DEEPEST} levels")
            return found
        else:
            if last == "value":
                found.slipped("missing comma", start, "a comma")
            elif last == "key":
                found.slipped("missing colon", start, "a colon")
            last = _take(token, stack, found)
    if stack or last != "value":
        found.slipped("cut short", len(text), "the rest of the record")
    return found


def _take(token: re.Match[str], stack: list[_Open], found: Scan) -> str:
    """Put a key or a value into the innermost open container."""
    span, mark, top = token.span(token.lastgroup or 0), token["mark"], stack[-1] if stack else None
    if top and isinstance(top.value, dict) and top.key is None and not mark:
        if token["word"]:
            found.slipped("unquoted key", span[0], "a key in double quotes")
        top.key = token["word"] or str(_scalar(token, found))
        return "key"
    value = _scalar(token, found) if not mark else {} if mark == "{" else []
    path: str | None = None
    if top is None:
        found.value, path = value, ""
    elif isinstance(top.value, list):
        top.value.append(value)
    elif top.key is None:
        found.slipped("missing key", span[0], "a key in double quotes")
    else:
        top.value[top.key] = value
        if top.path is not None and len(top.path) < 1000:
            path = f"{top.path}.{top.key}" if top.path else top.key
            found.spans[path] = span
        top.key = None
    if mark:
        stack.append(_Open(value, path, span[0]))
    return mark or "value"


def _scalar(token: re.Match[str], found: Scan) -> Any:
    text, start = token[token.lastgroup or 0], token.start(token.lastgroup or 0)
    if text[0] == "'":
        found.slipped("single quotes", start, "double quotes")
        return text[1:] if token["cut"] else text[1:-1]
    if token["cut"]:
        found.slipped("cut short", token.end(), "a closing quote")
        value = load(text + '"')
        return text[1:] if value is INVALID else value
    value = load(text)
    if value is not INVALID:
        return value
    if token["string"]:
        found.slipped(
            "bad escape", start + max(0, text.find("\\")), "an escape such as \\n or \\\\"
        )
        return text[1:-1]
    if token.end() == len(token.string):
        found.slipped("cut short", token.end(), "the rest of the record")
    found.slipped("unquoted value", start, "a string, number, true, false or null")
    return _PYTHON_WORDS.get(text, text)
