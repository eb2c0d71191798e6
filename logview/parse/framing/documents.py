"""JSON objects that are printed over several lines."""

import re

from logview.event import MAX_LINE_BYTES
from logview.parse import jsontext
from logview.parse.framing.lines import clean, is_array_item
from logview.parse.framing.part import MOST_LINES, Part
from logview.parse.patterns import lazy

_KEY = lazy(r'\s*+"[^"]*+" ?:')
_STAMPED = lazy(r"\n[ \t]++\[?\d{2,4}[-/:]")  # a record of its own, which must not vanish
# What a person adds to JSON, outside its strings.
_LIBERTY = lazy(
    r'"(?>(?:[^"\\\n]|\\.)*)"?|(?P<comment>//.*+)|(?P<ellipsis>\.\.\.,?)'
    r"|(?P<trailing_comma>,)(?=(?>(?:\s|//.*+|\.\.\.)*)[}\]])"
)


def document_stop(lines: list[str], index: int, above: list[Part]) -> int | None:
    """Where the object that starts at `index` stops, if one does. It may be broken inside."""
    opening = lines[index].lstrip()
    indent = len(lines[index]) - len(opening)
    if not opening.startswith(("{", "[{")) or opening.rstrip().endswith(("}", "},", "]")):
        return None
    if is_array_item(opening):
        return None
    if indent and above:  # indented, it is an array's element or else the record's own text
        before = above[-1].text.strip()
        if not (before == "[" or (before.startswith("{") and before.endswith(","))):
            return None
    size = 0
    for stop in range(index + 1, min(len(lines), index + 10 * MOST_LINES)):
        line = lines[stop]
        size += len(line)
        body = line.lstrip()
        if size > MAX_LINE_BYTES:
            break
        if body and len(line) - len(body) <= indent and body.rstrip() != "}, {":
            return stop + 1 if body[0] == "}" and _is_object(lines[index : stop + 1]) else None
    return None


def _is_object(lines: list[str]) -> bool:
    text = "\n".join(clean(line).text for line in lines).rstrip().removesuffix(",")
    if jsontext.load(text) is not jsontext.INVALID:
        return True
    return lines[0].strip() == "{" and bool(_KEY.match(lines[1])) and not _STAMPED.search(text)


def as_strict_json(text: str) -> tuple[str, re.Match[str]] | None:
    """With comments, ellipses and trailing commas blanked out, and the first of them.

    None if it has none, or is no JSON without them either.
    """
    first = next((token for token in _LIBERTY.finditer(text) if token.lastgroup), None)
    if first is None:
        return None
    strict = _LIBERTY.sub(lambda token: " " * len(token[0]) if token.lastgroup else token[0], text)
    return None if jsontext.load(strict) is jsontext.INVALID else (strict, first)
