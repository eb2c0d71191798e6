"""Lines of logfmt, sorted into columns by their keys."""

import re
from collections.abc import Iterator
from functools import lru_cache, partial

from logview.parse.bulk.columns.base import FIRM, LEFT, STAMPED, Parts
from logview.parse.bulk.columns.keyed import LazyValues
from logview.parse.bulk.columns.records import Beyond
from logview.parse.bulk.formats.shapes import MOST_KEYS, Shape, parse_nth, records_of, worthwhile
from logview.parse.bulk.formats.taken import Scope, Taken
from logview.parse.bulk.lists import grouped, pick
from logview.parse.bulk.text_column import Matches, TextColumn
from logview.parse.fields.pairs import unquote
from logview.parse.formats.apps import logfmt
from logview.parse.formats.apps.logfmt import KEY
from logview.parse.patterns import SPACE, lazy

_QUOTED = r'"[^"\\\n]*+(?>(?:\\.[^"\\\n]*+)*)"'
_VALUE = rf"""(?:{_QUOTED}|(?!["'])[^{SPACE}]*+)"""
_ONLY_KEYS = lazy(rf"{KEY}=(?>(?: ++{KEY}=)+) *")
# A clock without a date does not always make a record firm.
_FIRM_IF_STAMPED = bytes({0: 0, STAMPED: STAMPED | FIRM}.get(trait, LEFT) for trait in range(256))


def take_pairs(format: logfmt.Logfmt, lines: TextColumn, scope: Scope) -> Taken:
    parts: Parts = []
    for shape in _shapes(lines):
        own = pick(lines.texts, shape.indexes)
        beyond = Beyond(
            set() if "msg" in shape.values else {"message"},
            partial(parse_nth, format.parse, own, scope),
        )
        records = records_of(logfmt.KEYS, shape, scope, 0, beyond)
        records.traits = records.traits.translate(_FIRM_IF_STAMPED)
        parts.append((shape.indexes, records))
    return Taken(parts)


def _shapes(lines: TextColumn) -> Iterator[Shape]:
    """The lines that are nothing but `key=value` pairs, with no key twice."""
    outlines = (lines.replaced(f"={_VALUE}", "=") or "").split("\n")[1:-1]
    for outline, indexes in worthwhile(grouped(outlines)):
        keys = outline.replace("=", "").split()
        if _ONLY_KEYS.fullmatch(outline) and len(set(keys)) == len(keys) <= MOST_KEYS:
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
