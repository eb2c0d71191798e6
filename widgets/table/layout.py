"""Which rows are on the screen. It walks out from the cursor, so it costs the same on any log."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from logview.query.query import Query
from logview.store.browser import Browser
from logview.store.view.gaps import Gap, gaps
from logview.store.view.order import START, Row
from logview.widgets.palette import Palette
from logview.widgets.table.columns import Columns, Entry
from logview.widgets.table.rows import Drawn, Look

GROUP_RULE, DRAWN_LINE = "┈", "━"


class Shown(NamedTuple):
    """One row of the screen: a part of an event, or a rule beside it."""

    row: Row
    drawn: Drawn
    number: int  # among its event's parts
    rule: str = ""


class Layout:
    def __init__(self, browser: Browser, columns: Columns) -> None:
        self.shown: list[Shown] = []
        self.cursor: tuple[int, ...] = ()  # its event's id
        self.heading: int | None = None  # how far the cursor moves on the screen with this move
        self._browser, self._columns = browser, columns
        self._drawn: dict[int, Drawn] = {}
        self._look: Look | None = None
        self._above = 0  # screen rows above the cursor
        self._above_before: list[int] = []  # the same, before each detour

    @property
    def sought(self) -> list[Query]:
        """What is looked for, the most pressing first."""
        return list(filter(None, (self._browser.finding, self._browser.shown.query)))

    def update(
        self, width: int, height: int, room: int, palette: Palette, is_shifted: bool
    ) -> None:
        """`room` is the width that is left for the columns."""
        browser, view = self._browser, self._browser.shown
        if (cursor := view.row) is None:
            self.shown = []
            return
        self._place_cursor(cursor, height, view.is_following)
        above = list(islice(view.order.walk(cursor.place, forward=False), height))
        below = list(islice(view.order.after(cursor.place), height))
        rows, here = [*reversed(above), cursor, *below], len(above)
        first = max(0, here - max(self._above, height - 1 - len(below)))
        row_gaps = gaps(rows) if self._columns.gap else [None] * len(rows)
        entries = {n: self._entry(rows[n], row_gaps[n]) for n in range(len(rows))[first:][:height]}
        self._arrange(list(entries.values()), width)
        is_free = not (is_shifted or browser.detours)
        look = Look(self._columns.look, palette, room, self._columns.wrap, self.sought, is_free)
        if look != self._look:
            self._look, self._drawn = look, {}

        def parts(n: int) -> list[Shown]:
            drawn = self._draw(entries.get(n) or self._entry(rows[n], row_gaps[n]), look)
            own = [Shown(rows[n], drawn, number) for number in range(len(drawn.parts))]
            over, under = self._rules(rows, n) if height > 2 else ("", "")
            rule = own[0]._replace
            return [rule(rule=over)] * bool(over) + own + [rule(rule=under)] * bool(under)

        own, lower, upper = parts(here), list[Shown](), list[Shown]()
        for n in range(here + 1, len(rows)):
            if len(own) + len(lower) + min(self._above, len(above)) < height:
                lower += parts(n)
        spare = max(0, min(max(self._above, height - len(own) - len(lower)), height - len(own)))
        for n in reversed(range(here)):
            if len(upper) < spare:
                upper[:0] = parts(n)
        upper = upper[-spare:] if spare else []
        self._above = len(upper)
        self.shown = [*upper, *own, *lower][:height]
        self._drawn = {id(each.drawn.entry.event): each.drawn for each in self.shown}

    def _place_cursor(self, cursor: Row, height: int, is_following: bool) -> None:
        detours, place = self._browser.detours, cursor.place
        seen = [y for y, each in enumerate(self.shown) if each.row.place.id == place.id]
        self._above_before += [self._above] * (len(detours) - len(self._above_before))
        if is_following:
            self._above = height
        elif len(detours) < len(self._above_before):
            self._above = self._above_before[len(detours)]
        elif detours and detours[-1].origin.id == self.cursor == place.id:
            self._above = height // 2
        elif place.id == self.cursor or self.heading == 0:
            pass
        elif seen:
            self._above = seen[0]
        else:
            self._above = height // 2 if self.heading is None else height * (self.heading > 0)
        self._above = min(self._above, height - 1)
        if self._browser.shown is self._browser.view:
            del self._above_before[len(detours) :]
        self.cursor, self.heading = place.id, None

    def _entry(self, row: Row, gap: Gap | None) -> Entry:
        browser, mask = self._browser, self._browser.readers.mask
        note = browser.marks.note_of(row)
        return Entry(
            browser.events.of(row),
            mask(row.track.stream.label),
            gap,
            note and mask(note),
            row.is_context,
            browser.highlights.of(row),
        )

    def _arrange(self, entries: Sequence[Entry], width: int) -> None:
        browser, streams = self._browser, [track.stream for track in self._browser.ring.tracks]
        extra = ["host"] * any(stream.host for stream in streams)
        extra += ["source"] * (len({stream.path or stream.source for stream in streams}) > 1)
        in_trace = browser.detours and browser.detours[-1].kind == "trace"
        first = browser.shown.order.nearest(START) if in_trace else None
        self._columns.arrange(entries, extra, width, first.time if first else None)

    def _draw(self, entry: Entry, look: Look) -> Drawn:
        drawn = self._drawn.get(id(entry.event))
        if drawn is None or drawn.entry != entry:
            drawn = self._drawn[id(entry.event)] = Drawn(entry, self._columns, look)
        return drawn

    def _rules(self, rows: Sequence[Row], n: int) -> tuple[str, str]:
        """What is drawn above this row, and below it."""
        line, row = self._browser.line, rows[n]
        if line and not line.is_above(row) and (n == 0 or line.is_above(rows[n - 1])):
            return DRAWN_LINE, ""
        ends_above_line = line and n == len(rows) - 1 and line.is_above(row)
        return GROUP_RULE * (n > 0 and row.starts_group), DRAWN_LINE * bool(ends_above_line)
