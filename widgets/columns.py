"""Which columns the table has, and what an event looks like in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Literal

from rich.cells import cell_len
from rich.style import Style

from logview.event import PARTIAL, Event
from logview.output.text import headline, more_lines, telling_attrs
from logview.parse.times.stamps import SECOND
from logview.query.fields import TIME_FIELDS, as_text, value_of
from logview.widgets.line import Line, fit, plural
from logview.widgets.palette import Palette
from logview.widgets.table.escapes import coloured

ELAPSED = "since first"
LONGEST_ROW = 5000  # characters; the detail pane has the rest
_USUAL = ("time", "level", "service", "message")
_GAP = "  "
_NARROW, _CRAMPED = 120, 72  # columns of the screen


def clock_text(moment: int, layout: str, local: bool) -> str:
    text = datetime.fromtimestamp(moment // SECOND, None if local else UTC).strftime(layout)
    return text.replace("###", f"{moment % SECOND // 1_000_000:03}")


def _elapsed_text(nanos: int) -> str:
    return f"{nanos / 1e6:+.1f} ms" if abs(nanos) < 10 * SECOND else f"{nanos / 1e9:+,.1f} s"


@dataclass
class Columns:
    chosen: list[str] = field(default_factory=list)  # none: those that suit the sources
    fixed: dict[str, int] = field(default_factory=dict)  # widths that the user has set
    raw: bool = False
    wrap: bool = False
    local: bool = False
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

    def switch(self, setting: Literal["raw", "wrap", "local"]) -> None:
        setattr(self, setting, not getattr(self, setting))

    @property
    def listed(self) -> list[str]:
        return self.chosen or [name for name in self.names or _USUAL if name != ELAPSED]

    def editable(self) -> list[str]:
        """From the first edit on, the columns no longer change to suit the sources."""
        self.chosen = self.listed
        return self.chosen

    def add(self, name: str) -> None:
        names = self.editable()
        if name not in names:
            names.insert(len(names) - (names[-1:] == ["message"]), name)

    def arrange(
        self,
        shown: Sequence[tuple[Event, str]],
        extra: Iterable[str],
        room: int,
        first_time: int | None,
    ) -> None:
        """Fit the columns to these events, each with its source's label. They only grow."""
        is_cramped = room < _CRAMPED + len(ELAPSED) * (first_time is not None)
        extra = () if is_cramped else extra
        self.names = [*(self.chosen or (*_USUAL[:-1], *extra, _USUAL[-1]))]
        self._first_time = first_time
        if first_time is not None:
            self.names.insert(1, ELAPSED)
        days = {
            clock_text(event.placed, "%F", self.local) for event, _ in (*shown[:1], *shown[-1:])
        }
        years = {day[:4] for day in days}
        narrow = "%F %T" if len(years) > 1 else "%m-%d %T" if len(days) > 1 else "%T.###"
        self._layout = "%T" if is_cramped else narrow if room < _NARROW else "%F %T.###"
        if room != self._room:
            self._room, self.widths = room, {}
        for name in self.names:
            texts = (self._cell(name, *each)[:200] for each in shown if name != "message")
            most = room // 2 if name == "message" else 40 if room >= _NARROW else 24
            if name in ("service", "source", "host"):
                most = 24 if room >= _NARROW else 10 if room < 100 else 14
            needed = most if name == "message" else max(map(cell_len, (self.title(name), *texts)))
            grown = min(most, max(needed, self.widths.get(name, 0)))
            self.widths[name] = self.fixed.get(name) or (needed if name in TIME_FIELDS else grown)

    def title(self, name: str) -> str:
        if name in TIME_FIELDS:
            return "TIME local" if self.local else "TIME UTC"
        return name.upper()

    def header(self) -> Line:
        if self.raw:
            return Line("RAW")
        return Line(_GAP.join(fit(self.title(name), self.widths[name]) for name in self.names))

    def name_at(self, x: int) -> str:
        for name in self.names[:-1]:
            x -= self.widths[name] + len(_GAP)
            if x < 0:
                return name
        return self.names[-1]

    def row(self, event: Event, label: str, palette: Palette) -> Line:
        line = Line()
        if self.raw:
            first, _, below = event.raw.partition("\n")
            if "\x1b" in first:
                line = coloured(_cut(first), palette.is_dark)
            else:
                is_quiet = palette.level(event.level) in palette.ranks[:4]
                line.add(_cut(first), None if is_quiet else palette.level(event.level))
            return _add_extent(line, below.count("\n") + bool(below), event, palette)
        for name in self.names:
            if name == "message" == self.names[-1]:
                line.hang = min(line.width, self._room // 2)
                return _add_message(line, event, self.names, palette)
            text = fit(self._cell(name, event, label), self.widths[name])
            shown = text.rstrip()
            line.add(shown, _style(name, event, palette)).add(text[len(shown) :] + _GAP)
        return line

    def _cell(self, name: str, event: Event, label: str) -> str:
        if name in TIME_FIELDS:
            stamp = clock_text(event.timestamp, self._layout, self.local)
            return "–".ljust(len(stamp)) if event.time_source == "observed" else stamp
        if name == ELAPSED:
            return _elapsed_text(event.placed - (self._first_time or 0)).rjust(len(ELAPSED))
        if name == "level":
            return event.level[:40].upper()
        if name == "source" or (name == "service" and not event.service):
            return label
        value = headline(event) if name == "message" else value_of(event, name)
        return "" if value is None else as_text(value)


def _cut(text: str) -> str:
    return text if len(text) <= LONGEST_ROW else text[:LONGEST_ROW] + "…"


def _style(name: str, event: Event, palette: Palette) -> Style | None:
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


def _add_message(line: Line, event: Event, names: list[str], palette: Palette) -> Line:
    text = _cut(headline(event))
    _add_extent(line.add(text), more_lines(event), event, palette)
    attrs = (f"{name}={value}" for name, value in telling_attrs(event) if name not in names)
    return line.add(_cut(_GAP * bool(text) + " ".join(attrs)), palette.dim)
