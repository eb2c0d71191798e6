"""Events over time, stacked by level with the worst at the bottom."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, NamedTuple

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import BindingType
from textual.message import Message
from textual.strip import Strip
from textual.widget import Widget

from logview import levels
from logview.parse.times.stamps import SECOND
from logview.store.view.histogram import Histogram
from logview.widgets.bar import Hint
from logview.widgets.keys import keys
from logview.widgets.line import finish
from logview.widgets.palette import Palette, palette_of
from logview.widgets.times import clock_text

BLOCKS = " ▁▂▃▄▅▆▇█"
_LABEL = 14
_WIDEST_BAR = 4
_PARTIAL = "loaded part"
_BRIEF = 10 * SECOND  # a shorter span is labelled in milliseconds
_ERROR = levels.rank(levels.ERROR)


def _stack(counts: list[int], tallest: int, eighths: int) -> bytes:
    """The rank of each eighth of a bar. One event is enough to be seen."""
    stack: list[int] = []
    total = 0
    for rank in reversed(range(len(counts))):
        if counts[rank]:
            total += counts[rank]
            stack += [rank] * max(1, round(total * eighths / tallest) - len(stack))
    return bytes(stack[:eighths])


@lru_cache(maxsize=1024)
def _cell(eighths: bytes, bars: tuple[Style, ...], faint: Style) -> Segment:
    """A cell has two colours at most."""
    if not eighths:
        return Segment(" ")
    lowest = bars[eighths[0]]
    above = [rank for rank in eighths if bars[rank] != lowest]
    if len(eighths) == 8 and above:
        upper = bars[max(above, key=above.count)]
        return Segment(BLOCKS[8 - len(above)], lowest + Style(bgcolor=upper.color))
    # The top of a bar takes the commonest, unless that would hide errors.
    commonest = max(reversed(eighths), key=eighths.count)
    if commonest < _ERROR <= eighths[0]:
        return Segment(BLOCKS[sum(rank >= _ERROR for rank in eighths)], faint + lowest)
    return Segment(BLOCKS[len(eighths)], bars[commonest])


class Ticks(NamedTuple):
    """Where the highlights are. They take a row of their own."""

    colours: Mapping[int, int]  # by bucket
    is_whole: bool


class Timeline(Widget, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("left", "step(-1)"),
        ("right", "step(1)"),
        ("pageup,shift+left", "step(-8)"),
        ("pagedown,shift+right", "step(8)"),
        ("space,v", "anchor"),
        ("enter", "narrow"),
        ("minus,backspace", "widen"),
    )
    HINTS = (
        *(Hint("left", "earlier"), Hint("right", "later"), Hint("space", "start a range")),
        *(Hint("enter", "narrow"), Hint("minus", "all times"), Hint("escape", "back")),
    )
    FOCUS_ON_CLICK = False

    @dataclass
    class Pointed(Message):
        moment: int  # not `time`, which every message sets for itself

    @dataclass
    class Narrowed(Message):
        times: tuple[int, int] | None  # from, and up to but not including

    def __init__(self) -> None:
        super().__init__()
        self._histogram: Histogram | None = None
        self._stacks: list[bytes] = []
        self._ticks: Ticks | None = None
        self._caption = ""
        self._local = False
        self._marker: int | None = None
        self._pointer: int | None = None  # while keys or the mouse are choosing
        self._anchor: int | None = None

    @property
    def room(self) -> int:
        return self.app.size.width - 2 * _LABEL  # also while it is hidden

    @property
    def _bar_height(self) -> int:
        return self.size.height - (self._ticks is not None)

    @property
    def _stride(self) -> int:
        """Cells for each bucket: several, when there are few."""
        return max(1, self.room // max(1, len(self._stacks)))

    def show(self, histogram: Histogram | None, ticks: Ticks | None, is_whole: bool) -> None:
        later = histogram.later if histogram else 0
        caption = _PARTIAL if not is_whole else f"+{later:,} future" if later else ""
        if histogram:  # the clock moves on, and changes nothing unless it is the end
            histogram = histogram._replace(now=histogram.end)
        shown = histogram, ticks, caption
        if shown != (self._histogram, self._ticks, self._caption) and self._anchor is None:
            self._histogram, self._ticks, self._caption = shown
            self.set_class(ticks is not None, "ticked")
            self.on_resize()

    def on_resize(self) -> None:
        buckets = self._histogram.buckets if self._histogram else []
        tallest = max(map(sum, buckets), default=0)
        self._stacks = [_stack(counts, tallest, 8 * self._bar_height) for counts in buckets]
        self.refresh()

    def mark(self, time: int | None, local: bool) -> None:
        marker = self._histogram.bucket_of(time) if self._histogram and time is not None else None
        if (marker, local) != (self._marker, self._local):
            self._marker, self._local = marker, local
            self.refresh()

    def render_line(self, y: int) -> Strip:
        if self._histogram is None:
            return Strip.blank(self.size.width, self.rich_style)
        palette, level = palette_of(self.app), self._bar_height - 1 - y
        left, right = self._labels(self._histogram, level)
        segments = [
            Segment(f" {left:{_LABEL - 1}}", palette.dim),
            *(self._bars(level, palette) if level >= 0 else self._tick_marks(palette)),
            Segment(
                f" {right}", palette.accent if right in (self._caption, _PARTIAL) else palette.dim
            ),
        ]
        return finish(Segment.simplify(segments), self.size.width, self.rich_style)

    def _labels(self, histogram: Histogram, level: int) -> tuple[str, str]:
        """The clock is beside the bars' lowest row, and the date or a caption above it."""

        def ends(layout: str) -> tuple[str, str]:
            first, last = (
                clock_text(t, layout, self._local) for t in (histogram.start, histogram.end)
            )
            return first, last if len(histogram.buckets) > 1 else ""

        dates = ends("%F")
        if level == 1:
            return dates[0], self._caption or dates[1]
        if level < 0 and self._ticks and not (self._ticks.is_whole or self._caption == _PARTIAL):
            return "", _PARTIAL
        if level != 0:
            return "", ""
        if self._caption and dates[1] not in (dates[0], ""):  # the caption took the date's place
            is_same_year = dates[0][:4] == dates[1][:4]
            return ends("%T")[0], ends("%m-%d %H:%M" if is_same_year else "%F")[1]
        return ends("%T.###" if histogram.end - histogram.start < _BRIEF else "%T")

    def _bars(self, level: int, palette: Palette) -> Iterator[Segment]:
        chosen, stride = self._chosen(), self._stride
        width = min(stride, _WIDEST_BAR)
        parts = [stack[8 * level : 8 * level + 8] for stack in self._stacks]
        cells = {part: _cell(part, palette.bars, palette.resting_cursor) for part in set(parts)}
        for x, cell in enumerate(map(cells.__getitem__, parts)):
            if x in chosen and level == self._bar_height - 1:
                yield Segment(
                    ("▼" if x == self._here else "─").center(width), palette.cursor + palette.bold
                )
            else:
                yield Segment(
                    cell.text * width, palette.cursor + cell.style if x in chosen else cell.style
                )
            yield Segment(" " * (stride - width))

    def _tick_marks(self, palette: Palette) -> Iterator[Segment]:
        ticks, stride = self._ticks.colours if self._ticks else {}, self._stride
        for x in range(len(self._stacks)):
            tick = "▀" * min(stride, _WIDEST_BAR) * (x in ticks)
            yield Segment(tick.ljust(stride), palette.tick(ticks[x]) if tick else None)

    @property
    def _here(self) -> int:
        return self._marker or 0 if self._pointer is None else self._pointer

    def _chosen(self) -> range:
        anchor = self._here if self._anchor is None else self._anchor
        return range(min(self._here, anchor), max(self._here, anchor) + 1)

    def _point_at(self, bucket: int) -> None:
        self._pointer = max(0, min(len(self._stacks) - 1, bucket))
        self.refresh()

    def _let_go(self) -> None:
        self._pointer = self._anchor = None
        self.refresh()

    def action_step(self, steps: int) -> None:
        self._point_at(steps + self._here)
        if self._histogram and self._pointer is not None:
            self.post_message(self.Pointed(self._histogram.first_moment(self._pointer)))

    def action_anchor(self) -> None:
        self._point_at(self._here)
        self._anchor = self._pointer if self._anchor is None else None

    def action_narrow(self) -> None:
        if histogram := self._histogram:
            times = histogram.time_of(self._chosen().start), histogram.time_of(self._chosen().stop)
            self.post_message(self.Narrowed(times))
        self._let_go()

    def action_widen(self) -> None:
        self._let_go()
        self.post_message(self.Narrowed(None))

    def on_blur(self) -> None:
        self._let_go()

    def on_mouse_down(self, event: events.MouseDown) -> None:
        self.capture_mouse()
        self._point_at((event.x - _LABEL) // self._stride)
        self._anchor = self._pointer

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if self.app.mouse_captured is self:
            self._point_at((event.x - _LABEL) // self._stride)

    def on_mouse_up(self, event: events.MouseUp) -> None:
        if self.app.mouse_captured is self:
            self.release_mouse()
            self._point_at((event.x - _LABEL) // self._stride)
            if self._pointer == self._anchor:
                self.action_step(0)
                self._let_go()
            else:
                self.action_narrow()
