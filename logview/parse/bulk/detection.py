"""Format detection turned on its side: each format in turn, on all the lines that are still open.

A line goes to the format that the parser would give it to, or else is left to the parser.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from operator import itemgetter

from logview.parse.bulk.columns.base import FIRM, PROSE, Columns, Parts, mixed, within
from logview.parse.bulk.columns.layered import Layered
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.formats import layouts, records
from logview.parse.bulk.formats.general import take_general
from logview.parse.bulk.formats.taken import Taken, by_asking
from logview.parse.bulk.lists import grouped, once_each, pick, where, where_not
from logview.parse.fields.lifts import MESSAGE, Lift
from logview.parse.folding.trace_lines import IN_TRACE
from logview.parse.format import Context, Format, Role
from logview.parse.formats.apps.logfmt import Logfmt
from logview.parse.formats.general.general import General
from logview.parse.formats.json.records import Json
from logview.parse.formats.layout import Layout
from logview.parse.formats.registry import FORMATS
from logview.parse.formats.servers.w3c import W3c
from logview.parse.framing.lines import without_terminal_codes
from logview.parse.framing.parts import table_of
from logview.parse.openings import Opening, Openings
from logview.parse.reader import Reader
from logview.parse.wrappers import layers
from logview.parse.wrappers.wrapper import TextWrapper

_DEEPEST = 3  # wrappers
_FIRST = itemgetter(slice(1))
# A wrapper reads these out of prose, and needs its message only where they would find something.
_OF_PROSE = (MESSAGE, *(Lift(MESSAGE.apply, lift.sets) for lift in layers.MESSAGE_LIFTS))


def _kind_of(first: str) -> str:
    """Lines that start alike are tried together. The kind is empty where folding must decide."""
    if first in "#]>}" or first.isspace():
        return ""
    return "0" if first.isdigit() else "a" if first.islower() else "A" if first.isalpha() else first


@dataclass(frozen=True, eq=False, repr=False)
class Detection:
    """Of a chunk's lines, or of the texts that these `roles` of wrappers hold, outermost first."""

    reader: Reader
    roles: tuple[Role, ...] = ()
    names: set[str] = field(default_factory=set)  # of attrs that the lines need not spell

    @property
    def context(self) -> Context:
        return self.reader.context

    def read(self, texts: list[str]) -> Columns:
        if not self.roles and (table := table_of(self.context)):
            return mixed(
                [] if self.reader.settings.custom else records.take_rows(table, texts, self),
                len(texts),
            )
        parts: Parts = []
        firsts = list(map(_FIRST, texts))
        present = set(firsts)
        kinds = set(map(_kind_of, present))
        groups = grouped(once_each(_kind_of, firsts)) if len(kinds) > 1 else {}
        for kind, indexes in (groups or dict.fromkeys(kinds, range(len(texts)))).items():
            if kind and len(self.roles) <= _DEEPEST:
                own = {first for first in present if _kind_of(first) == kind}
                parts += within(indexes, self._read_alike(pick(texts, indexes), own))
        return mixed(parts, len(texts))

    def read_inside(self, texts: list[str], role: Role) -> Columns:
        whole = "".join(texts)
        if "\x1b" in whole:
            texts = list(map(without_terminal_codes, texts))
        if "\n" in whole:
            texts = ["" if "\n" in text else text for text in texts]
        return replace(self, roles=(*self.roles, role)).read(texts)

    def _read_alike(self, texts: list[str], firsts: set[str]) -> Parts:
        parts: Parts = []
        others: Sequence[int] = range(len(texts))
        if self.roles and self.roles[-1].is_record:  # a sentence is no record, nor part of a trace
            are_prose = list(map(layers.PROSE.match, texts))
            others = where_not(are_prose)
            parts = self._prose(texts, where(are_prose) if others else range(len(texts)))
        found, refused = self._detect(pick(texts, others), firsts)
        found = within(others, found) + self._prose(texts, pick(others, refused))
        for indexes, columns in found:
            if not isinstance(columns, Layered) and not all(b & FIRM for b in set(columns.traits)):
                columns.leave(where(map(IN_TRACE.match, pick(texts, indexes))))
        return parts + found

    def _detect(self, lines: list[str], firsts: set[str]) -> Taken:
        """`firsts` has at least the first character of each line."""
        parts: Parts = []
        indexes: Sequence[int] = range(len(lines))
        openings = Openings(lines)
        for format in self._formats() if lines else ():
            starts = firsts if format.starts is None else firsts.intersection(format.starts)
            opening = self._opening_of(format) if starts else None
            if not (starts and openings.may_hold(opening) and openings.may_match(opening)):
                continue
            taken = self._try(format, lines, None if starts == firsts else starts)
            if len(taken.refused) < len(lines):
                parts += within(indexes, taken.parts)
                indexes, lines = pick(indexes, taken.refused), pick(lines, taken.refused)
                if not lines:
                    break
                firsts = set(map(_FIRST, lines))
                openings = openings.of_fewer(lines)
        return Taken(parts, indexes)

    def _opening_of(self, format: Format) -> Opening | None:
        if isinstance(format, W3c) and not format.layout(self.context):
            return Opening(format.default_cue.pattern, format.default_cue.flags)
        return format.opening

    def _try(self, format: Format, lines: list[str], starts: set[str] | None) -> Taken:
        if starts is None:
            return self._take(format, lines)
        fit = list(map(starts.__contains__, map(_FIRST, lines)))
        indexes = where(fit)
        parts, refused = self._take(format, list(compress(lines, fit))) if indexes else Taken([])
        return Taken(within(indexes, parts), sorted(where_not(fit) + pick(indexes, refused)))

    def _take(self, format: Format, lines: list[str]) -> Taken:
        match format:
            case Layout():
                return layouts.take_layout(format, lines, self)
            case TextWrapper():
                return layouts.take_wrapped(format, lines, self)
            case W3c() if layout := format.layout(self.context):
                return layouts.take_w3c(layout, lines, self)
            case Json():
                return records.take_json(lines, self)
            case Logfmt():
                return records.take_pairs(format, lines, self)
            case General():
                return take_general(format, lines, self)
            case W3c():
                return by_asking(format, lines, where(map(format.default_cue.match, lines)), self)
        if layout := getattr(format, "layout", None):  # a user's definition
            return layouts.take_defined(format, layout, lines, self)
        if format.cue:
            return by_asking(format, lines, where(map(format.cue.match, lines)), self)
        return Taken([])

    def _formats(self) -> Sequence[Format]:
        if not self.roles or self.roles[-1].is_added:
            return self.context.candidates.formats
        return (*self.reader.settings.custom, *FORMATS)

    def _prose(self, texts: list[str], indexes: Sequence[int]) -> Parts:
        if not indexes or self.reader.settings.forced:
            return []
        is_in_record, own = any(role.is_record for role in self.roles), pick(texts, indexes)
        messages = own if is_in_record else list(map(str.strip, own))
        lifts = _OF_PROSE if is_in_record else _OF_PROSE[:1]
        return [(indexes, Pieces("text", lifts, lambda _: messages, len(own), self.context, PROSE))]
