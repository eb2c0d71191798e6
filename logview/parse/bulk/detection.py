"""Format detection turned on its side: each format in turn, on all the lines that are still open.

A line goes to the format that the parser would give it to, or else is left to the parser.
"""

import re
from collections.abc import Sequence

from logview.parse.bulk.columns.base import FIRM, LEFT, PROSE, Columns, Parts, mixed, within
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats import layouts, records
from logview.parse.bulk.formats.general import take_general
from logview.parse.bulk.formats.taken import Findings, Scope, Taken, among, by_asking
from logview.parse.bulk.lists import all_but, pick
from logview.parse.bulk.text_column import TextColumn
from logview.parse.fields.lifts import MESSAGE, Lift
from logview.parse.folding.trace_lines import IN_TRACE
from logview.parse.format import Format, Role
from logview.parse.formats.apps.logfmt import Logfmt
from logview.parse.formats.general.general import General
from logview.parse.formats.json.records import Json
from logview.parse.formats.layout import Layout
from logview.parse.formats.registry import FORMATS
from logview.parse.framing.parts import table_of
from logview.parse.patterns import lazy
from logview.parse.reader import Reader
from logview.parse.wrappers import layers
from logview.parse.wrappers.wrapper import TextWrapper

_DEEPEST = 3  # wrappers
_FOR_FOLDING = lazy(r"[#\]>}\s]|$")  # only the lines around it can tell what such a line is
# A wrapper reads these out of prose, and needs its message only where they would find something.
_OF_PROSE = (MESSAGE, *(Lift(MESSAGE.apply, lift.sets) for lift in layers.MESSAGE_LIFTS))


class _Open:
    """The lines that no format has taken yet."""

    def __init__(self, lines: TextColumn) -> None:
        self.lines, self.parts = lines, Parts()
        self.indexes: Sequence[int] = range(len(lines))

    def close(self, taken: Taken) -> None:
        self.parts += within(self.indexes, taken.parts)
        if len(taken.refused) < len(self.lines):
            self.indexes = pick(self.indexes, taken.refused)
            self.lines = self.lines.pick(taken.refused)


class Detection:
    """Of a chunk's lines, or of the texts that these `roles` of wrappers hold, outermost first."""

    def __init__(
        self, reader: Reader, roles: tuple[Role, ...] = (), findings: Findings | None = None
    ) -> None:
        self._reader, self._roles = reader, roles
        self.context, self.findings = reader.context, findings or Findings()

    def read(self, lines: TextColumn) -> Columns:
        if not self._roles and (table := table_of(self.context)):
            parts = [] if self._reader.settings.custom else records.take_rows(table, lines, self)
        else:
            parts = self._detect(lines) if len(self._roles) <= _DEEPEST else []
        return mixed(parts, len(lines))

    def read_inside(self, texts: TextColumn, role: Role) -> Columns:
        texts = texts.without_terminal_codes()
        if texts.has_line_ends:
            texts = TextColumn(["" if "\n" in text else text for text in texts.texts])
        return Detection(self._reader, (*self._roles, role), self.findings).read(texts)

    def _detect(self, lines: TextColumn) -> Parts:
        rest, sentences = _Open(lines), Parts()
        if self._roles and self._roles[-1].is_record:  # a sentence is no record nor part of a trace
            rows = lines.matching(layers.PROSE)
            sentences = within(rows, self._prose(lines.pick(rows)))
            rest.close(Taken([], all_but(rows, len(lines))))
        if rest.lines:
            rest.close(Taken([], all_but(rest.lines.matching(_FOR_FOLDING), len(rest.lines))))
        for format in self._formats():
            if not rest.lines:
                break
            if taken := self._try(format, rest.lines):
                rest.close(taken)
        rest.close(Taken(self._prose(rest.lines)))
        for indexes, columns in rest.parts:
            if not isinstance(columns, Layered) and columns.where(_is_not_firm):
                columns.leave(lines.pick(indexes).matching(IN_TRACE))
        return sentences + rest.parts

    def _try(self, format: Format, lines: TextColumn) -> Taken | None:
        """None if it refuses them all."""
        if format.starts is not None and lines.firsts.isdisjoint(format.starts):
            return None
        cue = format.cue_in(self.context)
        if cue and not lines.may_match_any(cue):
            return None
        rows: Sequence[int] = range(len(lines))
        if format.starts is not None and not lines.firsts.issubset(format.starts):
            rows = lines.matching(lazy(f"[{re.escape(format.starts)}]", re.ASCII))
        return among(rows, len(lines), _take(format, lines.pick(rows), self))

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
            return records.take_json(lines, scope)
        case Logfmt() if lines:
            return records.take_pairs(format, lines, scope)
    return by_asking(format, lines.texts, scope) if format.cue_in(scope.context) else Taken([])


def _is_not_firm(trait: int) -> bool:
    return trait != LEFT and not trait & FIRM
