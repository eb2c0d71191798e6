"""Lines of logfmt, sorted into columns by their keys."""

from functools import partial

from logview.parse.bulk.columns.base import FIRM, LEFT, STAMPED, Parts
from logview.parse.bulk.columns.records import Beyond
from logview.parse.bulk.formats.outlines import HOLE, Holes, Outlines, Syntax
from logview.parse.bulk.formats.shapes import parse_nth, records_of
from logview.parse.bulk.formats.taken import Scope, Taken
from logview.parse.bulk.text_column import TextColumn
from logview.parse.fields.pairs import unquote
from logview.parse.formats.apps import logfmt
from logview.parse.formats.apps.logfmt import KEY
from logview.parse.patterns import SPACE, lazy

_ESCAPED = r'"[^"\\\n]*+(?>(?:\\.[^"\\\n]*+)*)"'
# A value keeps its quotes only if it has escapes. A last comma may part pairs, so is no value's.
_VALUE = rf"""(?>(?|"([^"\\\n]*+)"|({_ESCAPED})|(?!["'])([^{SPACE}]*)(?<!,)))"""
_ONLY_KEYS = lazy(rf"{KEY}=\0(?>(?: ++{KEY}=\0)+) *")
# A clock without a date does not always make a record firm.
_FIRM_IF_STAMPED = bytes({0: 0, STAMPED: STAMPED | FIRM}.get(trait, LEFT) for trait in range(256))


def take_pairs(format: logfmt.Logfmt, lines: TextColumn, scope: Scope) -> Taken:
    parts: Parts = []
    for shape in _PAIRS.shapes_of(lines):
        beyond = Beyond(
            set() if "msg" in shape.values else {"message"},
            partial(parse_nth, format.parse, lines.texts, shape, scope),
        )
        records = records_of(logfmt.KEYS, shape, scope, 0, beyond)
        records.traits = records.traits.translate(_FIRM_IF_STAMPED)
        parts.append((shape.indexes, records))
    return Taken(parts)


def _holes_of(outline: str) -> Holes | None:
    """Of a line that is nothing but `key=value` pairs, with no key twice."""
    keys = outline.replace(f"={HOLE}", "").split()
    is_sound = _ONLY_KEYS.fullmatch(outline) and len(set(keys)) == len(keys)
    return {key: hole for hole, key in enumerate(keys)} if is_sound else None


def _split(text: str) -> list[str]:
    cells, index = text.split("\n"), 0
    for before in text.split('\n"')[:-1] if "\\" in text else ():
        index += before.count("\n") + 1
        cells[index] = unquote(cells[index][1:-1])
    return cells


_PAIRS = Outlines(Syntax("=", _VALUE, _holes_of, "\n", _split))
