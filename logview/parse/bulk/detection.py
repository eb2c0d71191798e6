"""Format detection turned on its side: each format in turn, on all the lines that are still open.

A line goes to the format that the parser would give it to, or else is left to the parser.
"""

import re
from collections.abc import Sequence
from operator import attrgetter

from logview.parse.bulk.candidates import by_candidate
from logview.parse.bulk.columns.base import (
    FIRM,
    JSON,
    LEFT,
    MAY_FOLD,
    PROSE,
    STAMPED,
    WRAPPED,
    Columns,
    Parts,
    is_loose,
    mixed,
    within,
)
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats import layouts
from logview.parse.bulk.formats.general import take_general
from logview.parse.bulk.formats.json_lines import take_json
from logview.parse.bulk.formats.pairs import take_labels, take_pairs
from logview.parse.bulk.formats.prefixes import leave_lines_below, take_prefixed
from logview.parse.bulk.formats.table_rows import take_rows
from logview.parse.bulk.formats.taken import Findings, Scope, Taken, among, by_asking
from logview.parse.bulk.lists import all_but, pick
from logview.parse.bulk.text_column import TextColumn
from logview.parse.fields.lifts import MESSAGE, Lift
from logview.parse.folding.trace_lines import FRAME, IN_TRACE, OPENING
from logview.parse.format import Format, Role
from logview.parse.formats.apps.logfmt import Logfmt
from logview.parse.formats.apps.ltsv import Ltsv
from logview.parse.formats.general.general import General
from logview.parse.formats.json.records import Json
from logview.parse.formats.layout import Layout
from logview.parse.formats.registry import FORMATS
from logview.parse.framing.parts import MAY_BE_RECORD, table_of
from logview.parse.patterns import as_group, lazy
from logview.parse.reader import Reader
from logview.parse.wrappers import layers
from logview.parse.wrappers.prefixes.unlisted import Prefix
from logview.parse.wrappers.wrapper import ENVELOPE, TextWrapper

_DEEPEST = 3  # wrappers
# A wrapper reads these out of prose, and needs its message only where they would find something.
_OF_PROSE = (MESSAGE, *(Lift(MESSAGE.apply, lift.sets) for lift in layers.MESSAGE_LIFTS))
_INDENT = lazy(r"\s|$")
_BLANK = lazy(r"\s*+$")
_BLANK_OR_FRAME = lazy(rf"{_BLANK.pattern}|{as_group(FRAME)}")
_ENDS_A_DOCUMENT = lazy(r"\s*+\}")
_OPENS_AS_A_HEADER = lazy(r"[0-9\[]", re.ASCII)
_IF_INDENTED = bytes(
    t if t & (FIRM | STAMPED | JSON | WRAPPED) == FIRM | STAMPED else LEFT for t in range(256)
)


class Detection:
    """Of a chunk's lines, or of the texts that these `roles` of wrappers hold, outermost first."""

    def __init__(
        self, reader: Reader, roles: tuple[Role, ...] = (), findings: Findings | None = None
    ) -> None:
        self._reader, self._roles = reader, roles
        self.context, self.findings = reader.context, findings or Findings()
        self._may_fold = roles in ((), (ENVELOPE,))  # by column: see gaps.py

    def read(self, lines: TextColumn) -> Columns:
        if not self._roles and (table := table_of(self.context)):
            parts = [] if self._reader.settings.custom else take_rows(table, lines, self)
            parts += self._unread(lines.matching(_BLANK))
        else:
            parts = self._detect(lines) if len(self._roles) <= _DEEPEST else []
        columns = mixed(parts, len(lines))
        if self.findings.may_be_prefixed:
            leave_lines_below(columns, lines)
        return columns

    def read_inside(self, texts: TextColumn, role: Role) -> Columns:
        texts = texts.without_terminal_codes()
        several = texts.containing("\n") if texts.has_line_ends else []
        if several:
            texts = TextColumn(["" if "\n" in text else text for text in texts.texts], "", True)
        columns = Detection(self._reader, (*self._roles, role), self.findings).read(texts)
        columns.leave(several)
        return columns

    def _detect(self, lines: TextColumn) -> Parts:
        # A sentence is no record nor part of a trace.
        is_in_record = self._roles and self._roles[-1].is_record
        sentences = lines.matching(layers.PROSE) if is_in_record else ()
        indented = lines.matching(_INDENT)
        others = all_but([*sentences, *indented], len(lines))
        parts = within(others, self._by_formats(lines.pick(others), self._formats()))
        for indexes, columns in parts:
            if not (self._may_fold or isinstance(columns, Layered)):
                self._mind_traces(columns, lines.pick(indexes))
        parts += within(sentences, self._prose(lines.pick(sentences)))
        return parts + within(indented, self._indented(lines, indented) if indented else [])

    def _mind_traces(self, columns: Columns, lines: TextColumn) -> None:
        """Within a wrapper that lines do not fold through by column."""
        rows = lines.matching(IN_TRACE) if columns.where(is_loose) else ()
        if self._roles[-1].is_record:
            for row in rows:
                columns.traits[row] |= MAY_FOLD * is_loose(columns.traits[row])
            rows = pick(rows, lines.pick(rows).matching(FRAME))
        columns.leave([*rows, *lines.matching(OPENING)])

    def _indented(self, every: TextColumn, rows: Sequence[int]) -> Parts:
        """Some start an event all the same, as where a level is padded on the left."""
        lines = every.pick(rows)
        if self._roles:
            asked = all_but(lines.matching(_BLANK_OR_FRAME), len(lines))
        else:
            asked = lines.holding(MAY_BE_RECORD)
        parts = self._unread(all_but(asked, len(lines)))
        if not asked or (not self._roles and every.may_match_any(_ENDS_A_DOCUMENT)):
            return parts  # they may be lines of that
        texts = TextColumn(list(map(str.lstrip, pick(lines.texts, asked))), are_lines=True)
        columns = mixed(self._by_formats(texts, self._formats()), len(texts))
        loose = [row for row in columns.where(is_loose) if not columns.traits[row] & WRAPPED]
        columns.traits = columns.traits.translate(_IF_INDENTED)
        levels = columns.evaluate({"level"}, attrgetter("level"))
        for row in all_but(texts.matching(_OPENS_AS_A_HEADER), len(texts)):
            if not (levels[row] and texts.texts[row][0].isalpha()):
                columns.leave([row])
        for row in loose if self._may_fold else ():
            columns.traits[row] = MAY_FOLD
        return [*parts, (asked, columns)]

    def _unread(self, rows: Sequence[int]) -> Parts:
        pieces = Pieces("text", (), lambda _: [], TextColumn([]), len(rows), self.context, MAY_FOLD)
        return [(rows, pieces)] if self._may_fold else []

    def _by_formats(self, lines: TextColumn, formats: Sequence[Format]) -> Parts:
        if not (lines and formats):
            return self._prose(lines)
        groups, others, later = by_candidate(lines, formats, self.context)
        parts = within(others, self._by_formats(lines.pick(others), later))
        for number, rows in groups.items():
            own = lines.pick(rows)
            taken, refused = _take(formats[number], own, self)
            retaken = self._by_formats(own.pick(refused), formats[number + 1 :])
            parts += within(rows, taken + within(refused, retaken))
        return parts

    def _formats(self) -> Sequence[Format]:
        if not self._roles or self._roles[-1].is_added:
            return self.context.candidates.formats
        return (*self._reader.settings.custom, *FORMATS)

    def _prose(self, lines: TextColumn) -> Parts:
        if not lines or self._reader.settings.forced:
            return []
        is_in_record = any(role.is_record for role in self._roles)

        def messages(_: int) -> list[str]:
            return lines.texts if is_in_record else list(map(str.strip, lines.texts))

        lifts = _OF_PROSE if is_in_record else _OF_PROSE[:1]
        pieces = Pieces("text", lifts, messages, lines, len(lines), self.context, PROSE)
        return [(range(len(lines)), pieces)]


def _take(format: Format, lines: TextColumn, scope: Scope) -> Taken:
    match format:
        case Layout():
            return layouts.take_layout(format, lines, scope)
        case TextWrapper():
            return layouts.take_wrapped(format, lines, scope)
        case Prefix():
            return take_prefixed(format, lines, scope)
        case General():
            return take_general(format, lines, scope)
    if layout := format.layout_in(scope.context):
        return layouts.take_described(format, layout, lines, scope)
    cue = format.cue_in(scope.context)
    rows = lines.may_match(cue) if cue else range(len(lines))
    return among(rows, len(lines), _take_cued(format, lines.pick(rows), scope))


def _take_cued(format: Format, lines: TextColumn, scope: Scope) -> Taken:
    match format:
        case Json() if lines:
            return take_json(lines, scope)
        case Logfmt() if lines:
            return take_pairs(format, lines, scope)
        case Ltsv() if lines:
            return take_labels(format, lines, scope)
    is_picky = format.cue or format.starts
    return by_asking(range(len(lines)), format, lines, scope) if is_picky else Taken([])
