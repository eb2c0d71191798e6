"""The grok for a value whose kind can be told by its look: a stamp, a level, a number and so on."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from logview.event import Event
from logview.parse.definitions.fields.mapping import FieldMapping
from logview.parse.definitions.formats import TextFormat
from logview.parse.definitions.grok.patterns import Grok
from logview.parse.definitions.regexes.expression import Expression
from logview.parse.definitions.regexes.pattern import Captures, joined
from logview.parse.format import Context
from logview.parse.times.clock import Clock

_VALUE = r"{}(?![^\W_]|[-./_@]\w)"  # which does not end in the middle of a word
_NUMBER = rf"(?!0\d){_VALUE}"
_STAMP = r"{}(?![^\W_])"


class Kind(NamedTuple):
    name: str  # what its field is called, unless a key stands before it
    grok: str  # with NAME for that name
    test: str = _VALUE  # around the grok, what text must be like to be taken for this kind


_STAMPS = (
    *("TIMESTAMP_ISO8601", "HTTPDATE", "HAPROXYDATE", "DATESTAMP_RFC2822", "DATESTAMP_OTHER"),
    *("HTTPDERROR_DATE", "CATALINA_DATESTAMP", "SYSLOGTIMESTAMP", "CISCOTIMESTAMP"),
    *("REDISTIMESTAMP", "DATESTAMP"),
)
_KINDS = (
    Kind("timestamp", r"(?<NAME>1\d{9}(?:\d{3}){0,3}(?:\.\d+)?)"),
    Kind("date", "%{DATE:NAME}"),
    Kind("time", "%{TIME:NAME}", rf"(?=\d\d?:\d\d:){_STAMP}"),
    Kind("level", "%{LOGLEVEL:NAME}", r"{}(?![^\W_]|[-./@]\w|(?<=[a-z])_)"),
    Kind("level", "(?<NAME>[TDIWEF])", r"{}(?![\w'./-]| [a-z])"),
    Kind("address", "%{IP:NAME}"),
    Kind("id", "%{UUID:NAME}"),
    Kind("number", "%{INT:NAME:int}", _NUMBER),
    Kind("number", "%{NUMBER:NAME:float}", _NUMBER),
)
# The kinds that a line has but one of, each with those that cannot come after it.
ONLY_ONCE = {
    "timestamp": ("timestamp", "date", "time"),
    "date": ("timestamp", "date"),
    "time": ("timestamp", "time"),
    "level": ("level",),
}

_MONTH = r"(?P<month>\d\d|(?i:[a-zä]{3}))"
_CLOCK = (
    r"\D{0,3}?(?P<hour>[0-2]\d)\D?(?P<minute>[0-5]\d)\D?(?P<second>[0-5]\d)"
    r"(?:(?:[.,]|:(?=\d{3}\b))(?P<tm_frac>\d{1,9}))?(?!\d)"
)
_ORDERS = [
    re.compile(day + _CLOCK)
    for day in (
        rf"(?P<year>(?:19|20)\d\d)\D?{_MONTH}\D?(?P<day>[0-3]\d)",
        rf"(?P<day>[0-3]\d)\D?{_MONTH}\D?(?P<year>(?:19|20)\d\d)",
        rf"{_MONTH}\D?(?P<day>[0-3]\d)\D?(?P<year>(?:19|20)\d\d)",
    )
]
_SPECIAL = re.compile(r"[\\^$.|?*+()\[\]{}]|[\x00-\x1f\x7f]")


def escaped(text: str) -> str:
    def escape(special: re.Match[str]) -> str:
        return f"\\{special[0]}" if special[0].isprintable() else repr(special[0])[1:-1]

    return _SPECIAL.sub(escape, text)


def common_kind(texts: Sequence[str], seen: set[str]) -> tuple[Kind, list[int]] | None:
    """The kind of value that all the texts begin with, and where it ends in each."""
    spent = {other for name in seen for other in ONLY_ONCE.get(name, ())}
    for kind in (*([] if "timestamp" in spent else _stamp_kinds(texts[0])), *_KINDS):
        if kind.name not in spent and (ends := _ends(kind, texts)):
            return kind, ends
    return None


def _stamp_kinds(text: str) -> list[Kind]:
    """Those that read the stamp at the start of the text. One that takes more of it comes first."""
    if not re.match(r".{0,16}\d", text):
        return []
    kinds = [Kind("timestamp", grok, _STAMP) for grok in _stamp_groks(text)]
    ends = {kind: found[0] for kind in kinds if (found := _ends(kind, [text]))}
    readable = (kind for kind, end in ends.items() if _is_read(kind, text[:end]))
    return sorted(readable, key=lambda kind: -ends[kind])


def _stamp_groks(text: str) -> Iterator[str]:
    for name in _STAMPS:
        if _ends(Kind("", f"%{{{name}}}", "{}"), [text]):
            yield f"%{{{name}:NAME}}"
            yield f"(?<NAME>%{{{name}}} ?%{{ZONE}})"
            yield f"(?<NAME>%{{{name}}} ?[AP]M)"
    # A spelling that has no name is taken part by part.
    for found in filter(None, (order.match(text) for order in _ORDERS)):
        grok, end = "", 0
        for part in sorted(filter(found.group, found.groupdict()), key=found.start):
            digits = "+" if part == "tm_frac" else f"{{{len(found[part])}}}"
            regex = rf"\d{digits}" if found[part].isdigit() else r"[^\W\d]{3}"
            grok += f"{escaped(text[end : found.start(part)])}(?<{part}>{regex})"
            end = found.end(part)
        yield from (grok, f"{grok} ?%{{ZONE:tz}}")


def _ends(kind: Kind, texts: Sequence[str]) -> list[int] | None:
    expression, ends = _compiled(kind.test.format(kind.grok)), []
    for text in texts:
        if not (found := expression.match(text)):
            return None
        ends.append(found.end())
    return ends


@lru_cache(maxsize=256)
def _compiled(grok: str) -> Expression:
    return Expression(joined(Grok().steps(grok, Captures())))


def _is_read(kind: Kind, text: str) -> bool:
    """A stamp whose day and month could be either way round counts, as its warning will say."""
    pattern = Grok().pattern(kind.grok.replace("NAME", kind.name), anchored=True)
    event = TextFormat("", [pattern], FieldMapping()).parse(text, Context(Clock(), (), ()))
    return isinstance(event, Event) and event.time_source == "parsed"
