"""One letter for each line of a chunk, which says all that folding usually needs to know of it.

R  a firm record          p  prose                  f  a frame
L  a loose record with    e  prose that may be      t  Python's `Traceback`
   a level                   part of a trace        c  the link to its next one
K  one without, below     E  a loose record that    k  any other link in a trace
   one of its format         names an exception     b  a blank line
U  any other              i  an indented line       B  one of too many to fold across
?  the parser's           x  one that names an exception

A syslog message such as `Error: no` could go on with a trace, and is `r` until its neighbours tell.
"""

import re
from collections.abc import Sequence

from logview.event import Event
from logview.parse.bulk.columns.base import FIRM, LEFT, MAY_FOLD, PROSE, Columns
from logview.parse.bulk.lists import pick
from logview.parse.bulk.text_column import TextColumn
from logview.parse.folding import trace_lines
from logview.parse.folding.below import MOST_BLANK_LINES
from logview.parse.folding.traces import ANY_TRACEBACK
from logview.parse.formats.general.general import General
from logview.parse.framing.lines import without_terminal_codes
from logview.parse.patterns import lazy

_BY_BITS = {FIRM | MAY_FOLD: "r", FIRM: "R", MAY_FOLD: "i", PROSE: "p", 0: "U"}
_BY_TRAIT = "".join(
    "?" if t == LEFT else next(c for bits, c in _BY_BITS.items() if t & bits == bits)
    for t in range(256)
).encode()
_ANY_TRACEBACK = lazy(re.escape(ANY_TRACEBACK))
_IN_TRACE = lazy(f"{trace_lines.IN_TRACE.pattern}|{_ANY_TRACEBACK.pattern}")
# Of such lines, what U, p and i become by the first pattern that fits. R becomes ?.
_BY_TEXT = [
    (pattern, bytes.maketrans(b"RUpi", b"?" + letters))
    for pattern, letters in (
        (lazy(r"\s*+$"), b"?bb"),
        (trace_lines.TRACEBACK, b"?t?"),
        (_ANY_TRACEBACK, b"???"),
        (trace_lines.OPENING, b"???"),
        (trace_lines.FRAME, b"fff"),
        (trace_lines.PYTHON_CHAIN, b"?c?"),
        (trace_lines.LINK, b"?k?"),
        (trace_lines.EXCEPTION, b"Eex"),
        (lazy(r"\s++\]\s*+$"), b"???"),
        (lazy(""), b"?ei"),
    )
]
_WIDE_GAP = lazy(f"b{{{MOST_BLANK_LINES + 1},}}")
_BETWEEN_RECORDS = lazy("r(?<![^R]r)r*+(?![^R])")


def classes_of(columns: Columns, texts: Sequence[str]) -> str:
    """`texts` are the lines out of their envelopes."""
    letters = columns.traits.translate(_BY_TRAIT)
    # A firm record's text matters only where something could fold into it.
    rows = [row for run in re.finditer(b"R?[Upi]+|R(?=r)", letters) for row in range(*run.span())]
    column = TextColumn(pick(texts, rows)).without_terminal_codes()
    odd = column.matching(_IN_TRACE) if rows else ()
    rows, column = pick(rows, odd), column.pick(odd)
    changes: dict[int, bytes] = {}
    for pattern, change in reversed(_BY_TEXT) if rows else ():
        changes.update(dict.fromkeys(pick(rows, column.matching(pattern)), change))
    for row, change in changes.items():
        letters[row] = change[letters[row]]
    for row in [found.start(1) for found in re.finditer(b"f([pe])(?=f)", letters)]:
        if trace_lines.names_function(*map(without_terminal_codes, texts[row : row + 2])):
            letters[row] = ord("k")
    if b"U" in letters:
        _tell_records_apart(letters, columns)
    classes = _WIDE_GAP.sub(_in_capitals, letters.decode())
    return _BETWEEN_RECORDS.sub(_in_capitals, classes).replace("r", "?")


def _in_capitals(run: re.Match[str]) -> str:
    return run[0].upper()


def _tell_records_apart(letters: bytearray, columns: Columns) -> None:
    formats, traits = columns.evaluate({"level"}, _format_unless_level), columns.traits
    for run in re.finditer(b"U+", bytes(letters)):
        for row in range(*run.span()):
            format, above = formats[row], max(0, row - 1)
            if not format:
                letters[row] = ord("L")
            elif format == formats[above] != General.name and traits[row] == traits[above]:
                letters[row] = ord("K")


def _format_unless_level(event: Event) -> str:
    return "" if event.level else event.format
