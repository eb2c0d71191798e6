"""Summaries that lead to their lines: messages by pattern, and parse warnings by kind."""

from typing import ClassVar

from textual.binding import BindingType

from logview.event import WARNINGS
from logview.query import editing
from logview.query.fields import PATTERN_FIELD
from logview.query.syntax import both, quote
from logview.query.templates import ANY, as_written
from logview.screens.questions.counting import CountingDialog
from logview.store.browser import Browser
from logview.store.counts import measures
from logview.store.counts.coverage import Coverage
from logview.store.counts.patterns import Pattern, PatternCounts
from logview.store.counts.tally import Counting, Counts
from logview.widgets.bar import Hint
from logview.widgets.keys import keys
from logview.widgets.line import Line, fit, fit_end, plural
from logview.widgets.timeline import BLOCKS

_MOST_LINES = 1000
_SHOW = Hint("enter", "show its lines")


class Patterns(CountingDialog):
    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("p", "close"), ("minus", "hide"), ("r", "reverse")
    )

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self._counts = PatternCounts(self.browser)
        self._rare_first = False
        self.keeps_place = False  # until the user moves the cursor

    def on_unmount(self) -> None:
        self._counts.stop()

    def on_listing_moved(self) -> None:
        self.keeps_place = True

    def heading(self) -> str:
        patterns = self._counts.patterns
        found = f"{plural(len(patterns), 'pattern')} in {plural(self._counts.events, 'event')}"
        return f"{found}, {self._counts.coverage.text}"

    def header_line(self) -> Line:
        return self.said(f"{'COUNT':>11}  LEVEL  {'TREND':{self._counts.TREND}}  PATTERN")

    def paint(self) -> None:
        self._counts.update()
        self.offer(
            [_SHOW, Hint("minus", "hide them"), Hint("r", "rare first")], self._counts.coverage
        )
        super().paint()

    def lines(self) -> list[Line]:
        patterns = self._counts.patterns[:: -1 if self._rare_first else 1]
        hidden = editing.listed(self.browser.view.query.text, PATTERN_FIELD, negated=True)
        return [self._line(pattern, pattern.text in hidden) for pattern in patterns[:_MOST_LINES]]

    def _line(self, pattern: Pattern, is_hidden: bool) -> Line:
        palette, tallest = self.palette, max(pattern.trend)
        is_other = pattern.text == measures.OTHER
        line = Line(value=None if is_other else pattern.text).add(
            "✗" if is_hidden else " ", palette.error
        )
        line.add(f"{pattern.events:>10,}  ").add(
            fit(pattern.level.upper(), 5), palette.level(pattern.level)
        )
        trend = "".join(BLOCKS[-(-7 * count // tallest)] for count in pattern.trend)
        line.add(f"  {trend}  ", palette.accent)
        if is_other or not pattern.text:
            return line.add("(too varied to group)" if is_other else "(no message)", palette.dim)
        first, *others = as_written(pattern.text).split(ANY)
        line.add(first, palette.dim if is_hidden else None)
        for text in others:
            line.add(ANY, palette.dim).add(text, palette.dim if is_hidden else None)
        return line

    def choose(self, pattern: str) -> None:
        rest = editing.without(self.browser.view.query.text, [PATTERN_FIELD])
        self.finish(both(rest, f"{PATTERN_FIELD}:{quote(pattern)}"))

    def action_hide(self) -> None:
        if self.listing.value:
            text = self.browser.view.query.text
            self.browser.set_filter(
                editing.toggle_excluded(text, PATTERN_FIELD, self.listing.value)
            )
            self.keeps_place = True
            self.paint()

    def action_reverse(self) -> None:
        self._rare_first, self.keeps_place = not self._rare_first, False
        self.paint()


class WarningSummary(CountingDialog):
    BINDINGS: ClassVar[list[BindingType]] = keys(("W", "close"))
    DEFAULT_CLASSES = "medium"

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self._counting = Counting(self.browser, measures.WARNINGS, Counts[tuple[str, str]])
        self._counts, self._coverage = Counts[tuple[str, str]](), Coverage()

    def on_unmount(self) -> None:
        self._counting.stop()

    def heading(self) -> str:
        return f"Parse warnings by kind and source, {self._coverage.text}"

    def paint(self) -> None:
        self._counts, self._coverage = self._counting.of(f"has:{WARNINGS}")
        self.offer([_SHOW], self._coverage)
        super().paint()

    def lines(self) -> list[Line]:
        width = self.room // 2
        lines = []
        for (kind, source), count in self._counts.most_common(_MOST_LINES):
            name = fit_end(source.removeprefix("file:"), width - 12)
            line = Line(f"{count:>8,}  ", value=(kind, source))
            lines.append(line.add(fit(kind, width), self.palette.warning).add(f"  {name}"))
        is_clean = self._coverage.progress == 1
        return lines or [self.said("Every line parsed without a warning." * is_clean)]

    def choose(self, value: tuple[str, str]) -> None:
        kind, source = value
        starts = "^" + "".join(f"\\{c}" if c in r".^$*+?{}[]\|()" else c for c in kind)
        terms = f"has:{WARNINGS}", editing.term("source", [source]), f"{WARNINGS}~{quote(starts)}"
        self.finish(both(*terms))
