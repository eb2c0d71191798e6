"""Lines of logfmt and LTSV, sorted into columns by their keys."""

from collections.abc import Callable, Mapping
from functools import partial

from logview.parse.bulk.columns.base import FIRM, LEFT, STAMPED, Parts
from logview.parse.bulk.columns.records import Beyond, Records
from logview.parse.bulk.formats.outlines import HOLE, Holes, Outlines, Syntax, numbered
from logview.parse.bulk.formats.shapes import Shape, parse_nth, records_of
from logview.parse.bulk.formats.taken import Scope, Taken, refused_among
from logview.parse.bulk.lists import all_but
from logview.parse.bulk.text_column import TextColumn
from logview.parse.fields.pairs import unquote
from logview.parse.formats.apps import logfmt, ltsv
from logview.parse.formats.json.dialect import Dialect
from logview.parse.patterns import SPACE, lazy

_ESCAPED = r'"[^"\\\n]*+(?>(?:\\.[^"\\\n]*+)*)"'
_WORDS = rf"(?<=[ \n]msg=)[^{SPACE}]*+(?>(?: ++[^{SPACE}=]++(?![^ \n]))+)"
_BARE = rf"{_WORDS}|(?>[\d/-]{{10}} (?=\d\d:\d\d)|)[^{SPACE}]*"
# A value keeps its quotes only if it has escapes. A last comma may part pairs, so is no value's.
_VALUE = rf"""(?>(?|"([^"\\\n]*+)"|({_ESCAPED})|(?!["'])({_BARE})(?<!,)))"""
_MAY_END_A_STAMP = lazy(r" \d")
_LABELLED = r"(?! |//|\[?-?\]?[\t\n])(?>(?|\[([^\t\n\[\]]++)\](?=[\t\n])|([^\t\n]++)))(?<! )"
# A clock without a date does not always make a record firm.
_FIRM_IF_STAMPED = bytes({0: 0, STAMPED: STAMPED | FIRM}.get(trait, LEFT) for trait in range(256))


def take_pairs(format: logfmt.Logfmt, lines: TextColumn, scope: Scope) -> Taken:
    """It refuses none: few other lines fit its cue, and asking would parse each twice."""
    parts: Parts = []
    for shape in _PAIRS.shapes_of(lines):
        fields = set() if "msg" in shape.values else {"message"}
        beyond = Beyond(fields, partial(parse_nth, format.parse, lines.texts, shape, scope))
        parts.append((shape.indexes, _records(logfmt.KEYS, shape, scope, beyond)))
    return Taken(parts)


def take_labels(format: ltsv.Ltsv, lines: TextColumn, scope: Scope) -> Taken:
    parts: Parts = []
    for shape in _LABELS.shapes_of(lines):
        dialect = ltsv.dialect_of(dict.fromkeys(shape.values, HOLE))
        beyond = Beyond({"message"}, partial(parse_nth, format.parse, lines.texts, shape, scope))
        parts.append((shape.indexes, _records(dialect, shape, scope, beyond)))
    others = all_but([index for indexes, _ in parts for index in indexes], len(lines))
    return Taken(parts, refused_among(others, format, lines, scope))


def _records(dialect: Dialect, shape: Shape, scope: Scope, beyond: Beyond) -> Records:
    records = records_of(dialect, shape, scope, 0, beyond)
    records.traits = records.traits.translate(_FIRM_IF_STAMPED)
    return records


def _holes_of(values_of: Callable[[str], Mapping[str, str] | None], outline: str) -> Holes | None:
    """The format reads the outline as a line. Each hole must come out as one whole value."""
    values = values_of(numbered(outline, HOLE)) or {}
    is_sound = [*values.values()] == [f"{HOLE}{hole}" for hole in range(outline.count(HOLE))]
    return {key: hole for hole, key in enumerate(values)} if is_sound else None


def _pairs_in(outline: str) -> Mapping[str, str] | None:
    """After a quoted value, a comma is a bare word."""
    values = logfmt.values_of(logfmt.tokens_of(outline))
    needs_telling = values and "," in outline and values.keys().isdisjoint(logfmt.TELLING_KEYS)
    return None if needs_telling or _MAY_END_A_STAMP.search(outline) else values


def _split(text: str) -> list[str]:
    cells, index = text.split("\n"), 0
    for before in text.split('\n"')[:-1] if "\\" in text else ():
        index += before.count("\n") + 1
        cells[index] = unquote(cells[index][1:-1])
    return cells


_PAIRS = Outlines(Syntax("=", _VALUE, partial(_holes_of, _pairs_in), "\n", _split))
_LABELS = Outlines(
    Syntax(
        before_value=r"[\n\t][^\t\n:]++:",
        value=_LABELLED,
        holes_of=partial(_holes_of, ltsv.values_of),
        separator="\n",
        split=lambda text: text.split("\n"),
    )
)
