"""Lines that scroll, some of which can be chosen. Only the visible ones are drawn."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from rich.cells import cell_len
from textual import events
from textual.binding import BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

from logview.output.text import visible
from logview.widgets.keys import keys
from logview.widgets.line import Line, finish
from logview.widgets.palette import palette_of


class _Row(NamedTuple):
    number: int  # of its line
    start: int
    end: int
    carets: bool = False  # it is the row of carets under that part


class Listing(ScrollView, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("up,k", "move(-1)"),
        ("down,j", "move(1)"),
        ("pageup", "page(-1)"),
        ("pagedown", "page(1)"),
        ("home,g", "move(-9999999)"),
        ("end,G", "move(9999999)"),
        ("enter", "choose"),
    )
    chooses_on_click = False

    @dataclass
    class Chosen(Message):
        value: Any

    class Moved(Message):
        pass

    def __init__(self, wrap: bool = False, at_words: bool = True, id: str | None = None) -> None:
        super().__init__(id=id)
        self.lines: list[Line] = []
        self.shows_cursor = False  # also without the focus
        self._wrap, self._at_words = wrap, at_words
        self._rows: list[_Row] = []
        self._cursor: int | None = None
        self._sought: tuple[int, int] | None = None

    @property
    def value(self) -> Any:
        return None if self._cursor is None else self.lines[self._cursor].value

    def show(self, lines: list[Line], keep_place: bool = True) -> None:
        """The cursor stays on its value."""
        if lines == self.lines:
            return
        value, self.lines = self.value, lines
        choices = self._choices()
        nearest = min(
            choices, key=lambda n: abs(n - (self._cursor or 0) * keep_place), default=None
        )
        self._cursor = next((n for n in choices if keep_place and lines[n].value == value), nearest)
        self._lay_out()
        if not keep_place:
            self.scroll_to(y=0, animate=False)

    def select(self, value: Any) -> None:
        self._cursor = next(
            (n for n in self._choices() if self.lines[n].value == value), self._cursor
        )
        self._reveal_cursor()

    def reveal(self, sought: tuple[int, int] | None) -> None:
        """Scroll to this line and character, now and whenever the size changes."""
        self._sought = sought
        if sought and self.size.height:
            y = sum((row.number, row.start) <= sought for row in self._rows) - 1
            top = y - self.size.height // 3 if y >= self.size.height else 0
            self.scroll_to(y=top, animate=False)

    def on_resize(self) -> None:
        self._lay_out()
        self.reveal(self._sought)

    def on_focus(self) -> None:
        self.refresh()

    def on_blur(self) -> None:
        self.refresh()

    def on_click(self, event: events.Click) -> None:
        offset = event.get_content_offset(self)
        y = offset.y + self.scroll_offset.y if offset else len(self._rows)
        if y < len(self._rows) and self.lines[self._rows[y].number].value is not None:
            self._put_cursor(self._rows[y].number)
            if self.chooses_on_click or event.chain > 1:
                self.action_choose()

    def action_choose(self) -> None:
        if self.value is not None:
            self.post_message(self.Chosen(self.value))

    def action_page(self, pages: int) -> None:
        self.action_move(pages * max(1, self.size.height - 1))

    def action_move(self, steps: int) -> None:
        if self._cursor is not None:
            choices = self._choices()
            target = choices[max(0, min(len(choices) - 1, choices.index(self._cursor) + steps))]
            if target != self._cursor:
                self._put_cursor(target)
                return
        self.scroll_relative(y=steps, animate=False)

    def _choices(self) -> list[int]:
        return [number for number, line in enumerate(self.lines) if line.value is not None]

    def _put_cursor(self, number: int) -> None:
        self._cursor = number
        self._reveal_cursor()
        self.post_message(self.Moved())

    def _reveal_cursor(self) -> None:
        y = next((y for y, row in enumerate(self._rows) if row.number == self._cursor), 0)
        self.scroll_to_region(Region(0, max(0, y - 1), 1, 3), animate=False)
        self.refresh()

    def _lay_out(self) -> None:
        width, rows = (self.size.width or 80) - 1, []
        for number, line in enumerate(self.lines):
            whole = [(0, min(len(line.text), 2 * width))]
            for start, end in line.rows(width, self._at_words) if self._wrap else whole:
                rows.append(_Row(number, start, end))
                if any(start <= low < end + (end == len(line.text)) for low, _, _ in line.carets):
                    rows.append(_Row(number, start, end, carets=True))
        self._rows, self.virtual_size = rows, Size(width, len(rows))
        self.refresh(layout=self.styles.is_auto_height)

    def render_line(self, y: int) -> Strip:
        y += self.scroll_offset.y
        style = self.rich_style
        if y >= len(self._rows):
            return Strip.blank(self.size.width, style)
        number, start, end, is_carets = self._rows[y]
        line = self.lines[number]
        if number == self._cursor and (self.has_focus or self.shows_cursor):
            style += palette_of(self.app).cursor
        if is_carets:
            return finish(_carets(line, start, end).segments(), self.size.width, style)
        return finish(line.segments(start, end, start and line.hang), self.size.width, style)


def _carets(line: Line, start: int, end: int) -> Line:
    under = Line()
    for low, high, style in sorted(line.carets, key=lambda caret: caret[:2]):
        column = cell_len(visible(line.text[start:low]))
        if start <= low <= end and column >= len(under.text):
            width = cell_len(visible(line.text[low : min(high, end)]))
            under.add(" " * (column - len(under.text))).add("^" * max(1, width), style)
    return under
