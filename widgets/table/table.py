"""The table of events: drawing the rows that are on the screen, and pointing at them."""

from dataclasses import dataclass
from itertools import zip_longest

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.geometry import Region
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from logview.output.text import WARNING_MARK
from logview.query.query import Query
from logview.store.browser import Browser
from logview.store.view.order import END, Place
from logview.widgets.line import Line, finish
from logview.widgets.palette import Palette, palette_of
from logview.widgets.table.columns import Columns
from logview.widgets.table.emptiness import why_empty
from logview.widgets.table.layout import DRAWN_LINE, Layout, Shown

_GUTTER = 3
_WHEEL = 3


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
        self.has_header = True
        self._rows = Layout(browser, columns)
        self._strips: list[Strip] = []
        self._left = self._room = 0

    @property
    def sought(self) -> list[Query]:
        return self._rows.sought

    @property
    def page(self) -> int:
        return max(1, len({shown.row.place for shown in self._rows.shown}) - 1)

    @property
    def _margin(self) -> int:
        """Left of the columns: the cursor, the warning mark, and a lane for each highlight."""
        lanes = len(self._browser.highlights)
        return _GUTTER + lanes + bool(lanes)

    def expect_move(self, rows: int) -> None:
        """With 0 the cursor keeps its place on the screen, and the events pass under it."""
        self._rows.heading = rows

    def shift(self, direction: int) -> None:
        widest = max((shown.drawn.width for shown in self._rows.shown), default=0)
        self._left = max(0, min(self._left + direction * self._room // 3, widest - self._room))

    def show(self) -> None:
        width, height = self.size.width, self.size.height - self.has_header
        if height < 1:
            return
        self._palette, self._room = palette_of(self.app), max(1, width - self._margin - 1)
        self._left *= not self.columns.wrap
        self._browser.events.on_screen = height
        self._rows.update(width, height, self._room, self._palette, bool(self._left))
        strips = self._events(height) if self._rows.shown else self._emptiness(height)
        before, self._strips = self._strips, strips
        changed = [y for y, (old, new) in enumerate(zip_longest(before, strips)) if old != new]
        if changed:
            self.refresh(*(Region(0, y, width, 1) for y in changed))

    def render_line(self, y: int) -> Strip:
        is_drawn = y < len(self._strips)
        return self._strips[y] if is_drawn else Strip.blank(self.size.width, self.rich_style)

    def _events(self, height: int) -> list[Strip]:
        shown, style, palette = self._rows.shown, self.rich_style, self._palette
        titles = [
            Segment(" " * self._margin),
            *self.columns.header().window(self._left, self._room),
        ]
        header = finish(titles, self.size.width, style + palette.dim + palette.bold)
        selected = self._browser.selection.among([each.row.place for each in shown])
        rows = [
            self._rule(each.rule, style)
            if each.rule
            else self._row(each, style, each.row.place in selected)
            for each in shown
        ]
        return [header] * self.has_header + self._with_scrollbar(rows, height)

    def _emptiness(self, height: int) -> list[Strip]:
        width, reasons = self.size.width, why_empty(self._browser, self._palette)
        lines = [Line()] * max(0, min(height // 3, height - len(reasons))) + reasons
        return [
            finish(line.segments(*row, max(1, (width - line.width) // 2)), width, self.rich_style)
            for line in lines
            for row in line.rows(width - 2)
        ]

    def _rule(self, rule: str, style: Style) -> list[Segment]:
        colour = self._palette.accent if rule == DRAWN_LINE else self._palette.dim
        return [Segment(rule * (self._margin + self._room), style + colour)]

    def _row(self, shown: Shown, style: Style, is_selected: bool) -> list[Segment]:
        browser, palette, entry = self._browser, self._palette, shown.drawn.entry
        place, is_warned = shown.row.place, bool(entry.event.warnings)
        is_origin = any(detour.origin.id == place.id for detour in browser.detours[-1:])
        is_cursor = place.id == self._rows.cursor
        if is_cursor:
            style += palette.cursor if self.screen.focused is self else palette.resting_cursor
        elif is_selected or is_warned:
            style += palette.selected if is_selected else palette.warned_row
        mark = "●" if is_selected else "◆" if is_origin else "▌" if is_cursor else " "
        warning = f"{WARNING_MARK} " if is_warned and not shown.number else "  "
        margin = [Segment(mark, style + palette.accent), Segment(warning, style + palette.warning)]
        for each in browser.highlights:
            is_lit = each in entry.highlights
            margin.append(Segment("┃" if is_lit else " ", style + palette.tick(each.colour)))
        margin += [Segment(" ", style)] * bool(browser.highlights)
        return [*margin, *shown.drawn.row(shown.number, self._left, style)]

    def _with_scrollbar(self, rows: list[list[Segment]], height: int) -> list[Strip]:
        order, style = self._browser.shown.order, self.rich_style + self._palette.dim
        size = max(1, height * height // len(order)) if len(order) > height else 0
        top = order.index(self._rows.shown[0].row.place) / max(1, len(order) - self.page - 1)
        start, width = round(min(1, top) * (height - size)), self._margin + self._room + 1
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
        if y < 0 and self._rows.shown and not self.columns.raw:
            self.post_message(
                self.HeaderClicked(self.columns.name_at(event.x - self._margin + self._left))
            )
        elif 0 <= y < len(self._rows.shown) and event.x < self.size.width - 1:
            place = self._rows.shown[y].row.place
            self.post_message(self.Pointed(place, event.chain > 1, event.shift or event.ctrl))
