"""Which columns the table has, and what an event looks like in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rich.cells import cell_len
from rich.style import Style

from logview.event import PARTIAL, Event
from logview.output.text import headline, more_lines, telling_attrs
from logview.query.fields import TIME_FIELDS, as_text, value_of
from logview.store.picks.highlights import Highlight
from logview.store.view.gaps import Gap
from logview.widgets.line import Line, fit, plural
from logview.widgets.palette import Palette
from logview.widgets.table.escapes import coloured
from logview.widgets.times import clock_text, elapsed_text, gap_text

ELAPSED, GAP = "since first", "since above"  # the space keeps them apart from any field
LONGEST_ROW = 5000  # characters; the detail pane has the rest
_USUAL = ("time", "level", "service", "message")
_SPACE = "  "
_LONGEST_NOTE = 40  # characters; the detail pane has the rest
_GAP_WIDTH = 9
_NARROW, _CRAMPED = 120, 72  # columns of the screen


class Entry(NamedTuple):
    """An event, and all else that its row shows."""

    event: Event
    label: str  # of its source
    gap: Gap | None
    note: str
    is_context: bool
    highlights: Sequence[Highlight]


@dataclass
class Columns:
    chosen: list[str] = field(default_factory=list)  # none: those that suit the sources
    fixed: dict[str, int] = field(default_factory=dict)  # widths that the user has set
    raw: bool = False
    wrap: bool = False
    local: bool = False
    gap: bool = False
    is_edited: bool = False
    names: list[str] = field(default_factory=list)  # as now shown
    widths: dict[str, int] = field(default_factory=dict)
    _layout: str = ""
    _first_time: int | None = None
    _room: int = 0

    @property
    def look(self) -> object:
        """Equal for as long as an event's row would be drawn the same."""
        return (
            *self.names,
            *self.widths.items(),
            self.raw,
            self.local,
            self._layout,
            self._first_time,
        )

    def switch(self, setting: Literal["raw", "wrap", "local", "gap"]) -> None:
        setattr(self, setting, not getattr(self, setting))
        self.is_edited |= setting == "gap"

    @property
    def kept(self) -> list[str]:
        """What comes back on the next visit."""
        return self.chosen + [GAP] * self.gap

    def restore(self, kept: Sequence[str]) -> None:
        self.chosen, self.gap = [name for name in kept if name != GAP], GAP in kept

    @property
    def listed(self) -> list[str]:
        return self.chosen or [name for name in self.names or _USUAL if name not in (ELAPSED, GAP)]

    def editable(self) -> list[str]:
        """From the first edit on, the columns no longer change to suit the sources."""
        self.chosen, self.is_edited = self.listed, True
        return self.chosen

    def reset(self, usual: Sequence[str]) -> None:
        self.chosen, self.gap, self.fixed, self.is_edited = list(usual), False, {}, True

    def add(self, name: str) -> None:
        names = self.editable()
        if name not in names:
            names.insert(len(names) - (names[-1:] == ["message"]), name)

    def arrange(
        self,
        shown: Sequence[Entry],
        extra: Iterable[str],
        room: int,
        first_time: int | None,
    ) -> None:
        """Fit the columns to these entries. They only grow."""
        is_cramped = room < _CRAMPED + len(ELAPSED) * (first_time is not None)
        extra = () if is_cramped or room < _CRAMPED + _GAP_WIDTH * self.gap else extra
        self.names = [*(self.chosen or (*_USUAL[:-1], *extra, _USUAL[-1]))]
        self._first_time = first_time
        if first_time is not None:
            self.names.insert(1, ELAPSED)
        if self.gap:
            self.names.insert(self.names[0] in TIME_FIELDS, GAP)
        days = {
            clock_text(each.event.placed, "%F", self.local) for each in (*shown[:1], *shown[-1:])
        }
        years = {day[:4] for day in days}
        narrow = "%F %T" if len(years) > 1 else "%m-%d %T" if len(days) > 1 else "%T.###"
        self._layout = "%T" if is_cramped else narrow if room < _NARROW else "%F %T.###"
        if room != self._room:
            self._room, self.widths = room, {}
        for name in self.names:
            texts = (self._cell(name, each)[:200] for each in shown if name != "message")
            most = room // 2 if name == "message" else 40 if room >= _NARROW else 24
            if name in ("service", "source", "host"):
                most = 24 if room >= _NARROW else 10 if room < 100 else 14
            needed = most if name == "message" else max(map(cell_len, (self.title(name), *texts)))
            grown = min(most, max(needed, self.widths.get(name, 0)))
            self.widths[name] = self.fixed.get(name) or (needed if name in TIME_FIELDS else grown)

    def title(self, name: str) -> str:
        if name in TIME_FIELDS:
            return "TIME local" if self.local else "TIME UTC"
        return "GAP".rjust(_GAP_WIDTH) if name == GAP else name.upper()

    def header(self) -> Line:
        if self.raw:
            return Line(f"{self.title(GAP)}{_SPACE}" * self.gap + "RAW")
        return Line(_SPACE.join(fit(self.title(name), self.widths[name]) for name in self.names))

    def name_at(self, x: int) -> str:
        for name in self.names[:-1]:
            x -= self.widths[name] + len(_SPACE)
            if x < 0:
                return name
        return self.names[-1]

    def row(self, entry: Entry, palette: Palette) -> Line:
        line, ends_in_text = Line(), self.raw or self.names[-1] == "message"
        for name in [GAP] * self.gap if self.raw else self.names[: -1 if ends_in_text else None]:
            text = fit(self._cell(name, entry), self.widths[name])
            shown = text.rstrip()
            line.add(shown, _style(name, entry, palette)).add(text[len(shown) :] + _SPACE)
        line.hang = min(line.width, self._room // 2)
        if entry.note:
            line.add(f" {fit(entry.note, _LONGEST_NOTE).rstrip()} ", palette.badge).add(" ")
        if self.raw:
            return _add_raw(line, entry.event, palette)
        return _add_message(line, entry.event, self.names, palette) if ends_in_text else line

    def _cell(self, name: str, entry: Entry) -> str:
        event = entry.event
        if name == GAP:
            return (gap_text(entry.gap.nanos) if entry.gap else "").rjust(_GAP_WIDTH)
        if name in TIME_FIELDS:
            stamp = clock_text(event.timestamp, self._layout, self.local)
            return "–".ljust(len(stamp)) if event.time_source == "observed" else stamp
        if name == ELAPSED:
            return elapsed_text(event.placed - (self._first_time or 0)).rjust(len(ELAPSED))
        if name == "level":
            return event.level[:40].upper()
        if name == "source" or (name == "service" and not event.service):
            return entry.label
        value = headline(event) if name == "message" else value_of(event, name)
        return "" if value is None else as_text(value)


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_ROW else text[:LONGEST_ROW] + "…"


def _style(name: str, entry: Entry, palette: Palette) -> Style | None:
    event = entry.event
    if name == GAP:
        return palette.silence if entry.gap and entry.gap.is_long else palette.dim
    if name == "level":
        return palette.level(event.level)
    if name == "service":
        return palette.accent if event.service else palette.dim
    is_borrowed = name in TIME_FIELDS and event.time_source != "parsed"
    return palette.dim if is_borrowed or name == "source" else None


def _add_extent(line: Line, more: int, event: Event, palette: Palette) -> Line:
    if PARTIAL in event.attrs:
        line.add("…", palette.accent)
    return line.add(f"  +{plural(more, 'line')}" if more else "", palette.accent)


def _add_raw(line: Line, event: Event, palette: Palette) -> Line:
    first, _, below = event.raw.partition("\n")
    if "\x1b" in first:
        line.extend(coloured(_cut(first), palette.is_dark))
    else:
        is_quiet = palette.level(event.level) in palette.ranks[:4]
        line.add(_cut(first), None if is_quiet else palette.level(event.level))
    return _add_extent(line, below.count("\n") + bool(below), event, palette)


def _add_message(line: Line, event: Event, names: list[str], palette: Palette) -> Line:
    text = _cut(headline(event))
    _add_extent(line.add(text), more_lines(event), event, palette)
    attrs = (f"{name}={value}" for name, value in telling_attrs(event) if name not in names)
    return line.add(_cut(_SPACE * bool(text) + " ".join(attrs)), palette.dim)
