"""Telling a JSON document that holds a log's records from one that is itself a record."""

import re
from functools import cache

WINDOW = 65_536  # bytes of a document that are looked at
_STRING = rb'"(?>(?:[^"\\\n]+|\\.)*)"'
_SKIPPED_DEPTH = 8

_OPENS = re.compile(rb'\s*(?:\[\s*)?(?:\{\s*(")?)?')
_KINDS_OF_KEY = (
    rb"(?P<time>.*(?:time(?!d|out|_?zone)|stamp).*|.*date|.*_at|ts|t|published)"
    rb"|(?P<level>.*level|.*severity.*|lvl)"
    rb"|(?P<message>.*message|msg|log|text|textpayload|raw|line|event)"
)
_NAMES_RECORDS = rb'(?i)(?:records|events|logs|entries|messages|hits)"\s*:\s*\[\s*\Z'
# The parser reads these documents whole: OTLP, SignalFx and Loki's request bodies.
_BATCH_KEYS = (
    b"resourceLogs",
    b"resource_logs",
    b"gauge",
    b"counter",
    b"cumulative_counter",
    b"streams",
)

# Arrays whose elements are no objects: how each opens, and one element.
_OTHER_ARRAYS = (
    (rb'\[(?=[ \t\r]*\n\s*")', _STRING),  # lines; on one line, they may be a record's columns
    (  # the rows of CloudWatch Logs Insights
        rb'(?:\{\s*(?:"\w+":\s*"\w*",\s*)*"results":\s*)?\[(?=\s*\[\s*\{\s*"field")',
        rb'\[(?>(?:[^]["]+|%b)*)\]' % _STRING,
    ),
)

pattern = cache(re.compile)  # most logs need none of the larger ones


@cache
def balanced(depth: int = _SKIPPED_DEPTH) -> bytes:
    """Matches what an object holds, as far as the first brace that has no partner in reach."""
    inner = rb"|\{%b\}" % balanced(depth - 1) if depth else b""
    return rb'(?>(?:[^"{}]+|%b%b)*)' % (_STRING, inner)


def evidence(above: bytes, element: bytes) -> int:
    """How many things speak for an array's first element being a log's record."""
    keys = pattern(rb'"([^"\\]{1,64})"\s*:').findall(element[:WINDOW])
    kinds = set(map(_kind_of, set(keys))) - {None}
    return len(kinds) + bool(pattern(_NAMES_RECORDS).search(above[-256:]))


def other_array(data: bytes, start: int) -> tuple[bytes, re.Pattern[bytes]] | None:
    """If an array of strings or of rows opens here, that opening and the pattern of an element."""
    for opening, element in _OTHER_ARRAYS:
        if data[start] in b"[{" and (found := pattern(opening).match(data, start)):
            return found[0], pattern(element)
    return None


def holds_records(data: bytes, start: int = 0, is_all: bool = True) -> bool | None:
    """Whether the text opens with an array of objects, or with an object that only wraps one.

    None if more of it has to be seen, which cannot be once it `is_all`.
    """
    end = min(len(data), start + WINDOW)
    may_grow = not is_all and end < start + WINDOW
    opening = _OPENS.match(data, start, end)
    if not (opening and opening[1]):
        return None if may_grow and opening and opening.end() == end else False
    line = data[opening.end() : max(0, data.find(b"\n", opening.end(), end))]
    if b"[" not in opening[0] + line and line.count(b"}") > line.count(b"{"):
        return False  # the usual record on a line
    own, inner, stop = _survey(data, start, end)
    if may_grow and (stop is None or not data[stop:end].strip(b" \t\r")):
        return None
    if stop is not None and data[stop:end].lstrip(b" \t\r")[:1] not in b"\n,[{":
        return False  # it is the start of a line of text
    if b"[" in opening[0]:
        return True
    is_short_line = stop is not None and b"\n" not in data[start:stop].lstrip()
    return own < min(inner, 1 if is_short_line else 2)


def _survey(data: bytes, position: int, end: int) -> tuple[int, int, int | None]:
    """The evidence that the document is a record, that it holds some, and where it stops."""
    token = pattern(rb"(%b?)(\s*:)?|[][{}]" % _STRING)  # the window may cut a string short
    element = pattern(rb"\{%b\}" % balanced())
    own: set[str | None] = {None}
    containers, inner, follows_key, is_first = bytearray(), 0, False, False
    while found := token.search(data, position, end):
        follows_key = follows_key and not data[position : found.start()].strip()
        mark, position = found[0][:1], found.end()
        if found[2] and len(containers) == 1:
            if found[1][1:-1] in _BATCH_KEYS:
                return 0, 0, position
            own.add(_kind_of(found[1][1:-1]))
        elif mark == b"{" and containers[-1:] == b"[":
            whole = element.match(data, found.start(), end)
            position = whole.end() if whole else end
            if is_first:
                above = data[max(0, found.start() - 256) : found.start()]
                inner = max(inner, evidence(above, data[found.start() : position]))
        elif mark == b"{" and containers and not follows_key:  # the line above was cut
            return 0, 0, position
        elif mark in b"[{":
            containers += mark
        elif mark in b"]}":
            containers.pop()
            if not containers:
                return len(own) - 1, inner, position
        follows_key, is_first = bool(found[2]), mark == b"["
    return len(own) - 1, inner, None


def _kind_of(key: bytes) -> str | None:
    kind = pattern(_KINDS_OF_KEY).fullmatch(key[:64].lower().lstrip(b"@_"))
    return kind.lastgroup if kind else None
