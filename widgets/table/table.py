"""The table of events. It walks out from the cursor, so it costs the same on any log."""

from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import NamedTuple

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from logview.event import Event
from logview.output.text import WARNING_MARK
from logview.query.query import Query
from logview.store.browser import Browser
from logview.store.order import END, START, Place, Row
from logview.widgets.columns import Columns
from logview.widgets.line import Line, filled, finish
from logview.widgets.palette import Palette, palette_of
from logview.widgets.table.emptiness import why_empty
from logview.widgets.table.excerpt import with_match_in_sight

_GUTTER = 3
_WHEEL = 3
_MOST_WRAPPED = 12  # rows for one event


class _Drawn:
    """An event's line, and the rows that were last made of it."""

    def __init__(self, event: Event, line: Line, width: int, room: int, wrap: bool) -> None:
        self.width = width  # before anything was left out for a match
        self.event, self.line, self._room, self._wrap = event, line, room, wrap
        self.parts = line.rows(room)[:_MOST_WRAPPED] if wrap else [(0, len(line.text))]
        self._rows: dict[int, tuple[int, Style, list[Segment]]] = {}

    def row(self, number: int, left: int, style: Style) -> list[Segment]:
        if self._rows.get(number, ())[:2] != (left, style):
            start, end = self.parts[number]
            if self._wrap:
                segments = self.line.segments(start, end, start and self.line.hang)
            else:
                segments = self.line.window(left, self._room)
            self._rows[number] = left, style, filled(segments, self._room, style)
        return self._rows[number][2]


class _Shown(NamedTuple):
    row: Row
    drawn: _Drawn
    number: int  # among its event's rows


class Table(Widget, can_focus=True):
    _palette: Palette

    @dataclass
    class Pointed(Message):
        place: Place
        opens: bool = False
        extends: bool = False

    @dataclass
    class Scrolled(Message):
        rows: int

    @dataclass
    class HeaderClicked(Message):
        name: str

    def __init__(self, browser: Browser, columns: Columns) -> None:
        super().__init__()
        self._browser, self.columns = browser, columns
        self._shown: list[_Shown] = []
        self._strips: list[Strip] = []
        self._drawn: dict[int, _Drawn] = {}
        self._look: object = None
        self._cursor: tuple[int, ...] = ()
        self._above = 0  # screen rows above the cursor
        self._above_before: list[int] = []  # the same, before each detour
        self._heading: int | None = None  # how far they change with the move under way
        self._left = self._room = 0
        self.has_header = True

    @property
    def sought(self) -> list[Query]:
        """What is looked for, the most pressing first."""
        return list(filter(None, (self._browser.finding, self._browser.shown.query)))

    @property
    def page(self) -> int:
        return max(1, len({shown.row.place for shown in self._shown}) - 1)

    def expect_move(self, rows: int) -> None:
        """With 0 the cursor keeps its place on the screen, and the events pass under it."""
        self._heading = rows

    def shift(self, direction: int) -> None:
        widest = max((shown.drawn.width for shown in self._shown), default=0)
        self._left = max(0, min(self._left + direction * self._room // 3, widest - self._room))

    def show(self) -> None:
        width, height = self.size.width, self.size.height - self.has_header
        if height < 1:
            return
        palette = self._palette = palette_of(self.app)
        self._room, style = max(1, width - _GUTTER - 1), self.rich_style
        self._left *= not self.columns.wrap
        self._browser.events.on_screen = height
        self._shown = self._lay_out(height)
        if self._shown:
            titles = self.columns.header().window(self._left, self._room)
            header = [Segment(" " * _GUTTER), *titles]
            strips = [finish(header, width, style + palette.dim + palette.bold)] * self.has_header
            selected = self._browser.selection.among([each.row.place for each in self._shown])
            rows = [self._row(s, style, s.row.place in selected) for s in self._shown]
            strips += self._with_scrollbar(rows, height)
        else:
            lines = [Line()] * (height // 3) + why_empty(self._browser, palette)
            strips = [
                finish(line.segments(*row, max(1, (width - line.width) // 2)), width, style)
                for line in lines
                for row in line.rows(width - 2)
            ]
        before, self._strips = self._strips, strips
        changed = [y for y, (old, new) in enumerate(zip_longest(before, strips)) if old != new]
        if changed:
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def render_line(self, y: int) -> Strip:
        is_drawn = y < len(self._strips)
        return self._strips[y] if is_drawn else Strip.blank(self.size.width, self.rich_style)

    def _lay_out(self, height: int) -> list[_Shown]:
        view = self._browser.shown
        cursor = view.row
        if cursor is None:
            return []
        self._place_cursor(cursor, height, view.is_following)
        above = list(islice(view.order.walk(cursor.place, forward=False), height))
        below = list(islice(view.order.after(cursor.place), height))
        kept = max(self._above, height - 1 - len(below))
        self._arrange([*above[:kept][::-1], cursor, *below[: height - 1 - min(kept, len(above))]])
        own, lower, upper = self._rows_of(cursor), list[_Shown](), list[_Shown]()
        for row in below:
            if len(own) + len(lower) + min(self._above, len(above)) < height:
                lower += self._rows_of(row)
        room = max(0, min(max(self._above, height - len(own) - len(lower)), height - len(own)))
        for row in above:
            if len(upper) < room:
                upper[:0] = self._rows_of(row)
        upper = upper[-room:] if room else []
        self._above = len(upper)
        shown = [*upper, *own, *lower][:height]
        self._drawn = {id(each.drawn.event): each.drawn for each in shown}
        return shown

    def _place_cursor(self, cursor: Row, height: int, is_following: bool) -> None:
        seen = [y for y, each in enumerate(self._shown) if each.row.place.id == cursor.place.id]
        depth = len(self._browser.detours)
        self._above_before += [self._above] * (depth - len(self._above_before))
        if is_following:
            self._above = height
        elif depth < len(self._above_before):
            self._above = self._above_before[depth]
        elif (
            self._browser.detours
            and self._browser.detours[-1].origin.id == self._cursor == cursor.place.id
        ):
            self._above = height // 2
        elif cursor.place.id == self._cursor or self._heading == 0:
            pass
        elif seen:
            self._above = seen[0]
        else:
            self._above = height // 2 if self._heading is None else height * (self._heading > 0)
        self._above = min(self._above, height - 1)
        if self._browser.shown is self._browser.view:
            del self._above_before[depth:]
        self._cursor, self._heading = cursor.place.id, None

    def _arrange(self, rows: list[Row]) -> None:
        browser, streams = self._browser, [track.stream for track in self._browser.ring.tracks]
        extra = ["host"] * any(stream.host for stream in streams)
        extra += ["source"] * (len({stream.path or stream.source for stream in streams}) > 1)
        in_trace = browser.detours and browser.detours[-1].kind == "trace"
        first = browser.shown.order.nearest(START) if in_trace else None
        shown = [(browser.events.of(row), self._label(row)) for row in rows]
        self.columns.arrange(shown, extra, self.size.width, first.time if first else None)
        look = (
            self.columns.look,
            self.columns.wrap,
            self._room,
            self._palette,
            self.sought,
            not self._left,
        )
        if self._look != look:
            self._look, self._drawn = look, {}

    def _label(self, row: Row) -> str:
        return self._browser.readers.mask(row.track.stream.label)

    def _rows_of(self, row: Row) -> list[_Shown]:
        browser = self._browser
        event = browser.events.of(row)
        if id(event) not in self._drawn:
            line = self.columns.row(event, self._label(row), self._palette)
            width = line.width
            if not (self._left or browser.detours):
                room = self._room * (_MOST_WRAPPED // 2 if self.columns.wrap else 1)
                texts = (event.raw,) if self.columns.raw else (event.message, event.raw)
                line = with_match_in_sight(line, texts, self.sought, room, self._palette.dim)
            for query in self.sought:
                line.paint(islice(query.highlights(line.text), 100), self._palette.match)
            self._drawn[id(event)] = _Drawn(event, line, width, self._room, self.columns.wrap)
        drawn = self._drawn[id(event)]
        return [_Shown(row, drawn, number) for number in range(len(drawn.parts))]

    def _row(self, shown: _Shown, style: Style, is_selected: bool) -> list[Segment]:
        browser, palette = self._browser, self._palette
        place, is_warned = shown.row.place, bool(shown.drawn.event.warnings)
        is_origin = any(detour.origin.id == place.id for detour in browser.detours[-1:])
        is_cursor = place.id == self._cursor
        if is_cursor:
            style += palette.cursor if self.screen.focused is self else palette.resting_cursor
        elif is_selected or is_warned:
            style += palette.selected if is_selected else palette.warned_row
        mark = "●" if is_selected else "◆" if is_origin else "▌" if is_cursor else " "
        warning = f"{WARNING_MARK} " if is_warned and not shown.number else "  "
        gutter = Segment(mark, style + palette.accent), Segment(warning, style + palette.warning)
        return [*gutter, *shown.drawn.row(shown.number, self._left, style)]

    def _with_scrollbar(self, rows: list[list[Segment]], height: int) -> list[Strip]:
        order, style = self._browser.shown.order, self.rich_style + self._palette.dim
        size = max(1, height * height // len(order)) if len(order) > height else 0
        top = order.index(self._shown[0].row.place) / max(1, len(order) - self.page - 1)
        start, width = round(min(1, top) * (height - size)), _GUTTER + self._room + 1
        return [
            Strip([*row, Segment("▐" if start <= y < start + size else " ", style)], width)
            for y, row in enumerate(rows)
        ]

    def on_resize(self) -> None:
        self.show()

    def on_mouse_scroll_up(self, event: events.MouseScrollUp) -> None:
        self.post_message(self.Scrolled(-_WHEEL))

    def on_mouse_scroll_down(self, event: events.MouseScrollDown) -> None:
        self.post_message(self.Scrolled(_WHEEL))

    def on_mouse_scroll_left(self) -> None:
        self.shift(-1)
        self.show()

    def on_mouse_scroll_right(self) -> None:
        self.shift(1)
        self.show()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        if event.x == self.size.width - 1 and event.y >= self.has_header:
            self.capture_mouse()
            self.on_mouse_move(event)

    def on_mouse_up(self) -> None:
        self.release_mouse()

    def on_mouse_move(self, event: events.MouseEvent) -> None:
        if self.app.mouse_captured is self:
            order, share = (
                self._browser.shown.order,
                (event.y - self.has_header) / max(1, self.size.height - self.has_header - 1),
            )
            if row := order.at(int(max(0, share) * len(order))):
                self.post_message(self.Pointed(END if share >= 1 else row.place))

    def on_click(self, event: events.Click) -> None:
        y = event.y - self.has_header
        if y < 0 and self._shown and not self.columns.raw:
            self.post_message(
                self.HeaderClicked(self.columns.name_at(event.x - _GUTTER + self._left))
            )
        elif 0 <= y < len(self._shown) and event.x < self.size.width - 1:
            place = self._shown[y].row.place
            self.post_message(self.Pointed(place, event.chain > 1, event.shift or event.ctrl))
