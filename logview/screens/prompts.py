"""The one-line questions: what to find, and where to go."""

from typing import TYPE_CHECKING, Any

from logview.config import read_zone
from logview.errors import UsageError
from logview.parse.times.clock import Clock
from logview.parse.times.stamps import DAY, SECOND
from logview.query.moments import read_moment
from logview.screens.dialog import CLOSE, Dialog
from logview.store.order import END, START, Place
from logview.store.track import Track
from logview.store.view import place_of_line
from logview.widgets.bar import Hint
from logview.widgets.field import Prompt
from logview.widgets.line import Line

if TYPE_CHECKING:
    from logview.screens.main import MainScreen

_EPOCH_DIGITS = 10
_MINUTE = 60 * SECOND


class Question(Dialog):
    """Asks until `answer` takes what was typed."""

    DEFAULT_CLASSES = "small"
    WRAPS = True
    ADVICE = ""

    def __init__(self, main: "MainScreen", *details: Any) -> None:
        super().__init__(main)
        self.prompt = Prompt("> ")
        self._refusal = ("", "")

    def answer(self, text: str) -> None:
        """Raises UsageError to refuse it."""
        raise NotImplementedError

    def lines(self) -> list[Line]:
        refused, why = self._refusal
        return [self.said(why, True) if why and refused == self.typed else self.said(self.ADVICE)]

    def choose(self, value: Any) -> None:
        try:
            self.answer(self.typed)
        except UsageError as error:
            self._refusal = self.typed, str(error)
            self.paint()
        else:
            self.action_close()


class Find(Question):
    HEADING = "Find"
    HINTS = (Hint("enter", "find"), CLOSE)
    ADVICE = "Text, or any filter. Rows stay; n and N go to the next and previous match."

    def answer(self, text: str) -> None:
        browser = self.browser
        browser.finding = browser.query(text)
        row = browser.view.row
        if text and row:
            browser.seek(text, next(browser.view.order.after(row.place), None) is not None, "match")


class GoTo(Question):
    HEADING = "Go to"
    HINTS = (Hint("enter", "go"), CLOSE)
    ADVICE = "A time (14:30, 2024-03-15 14:30, 15m), or a line number of this event's file."

    def answer(self, text: str) -> None:
        browser, row = self.browser, self.browser.view.row
        if not (text and row):
            return
        number = text.replace(",", "")
        if number.isascii() and number.isdigit() and len(number) < _EPOCH_DIGITS:
            browser.travel(f"going to line {text}", self._go_to_line(row.track, int(number)))
            return
        zone = read_zone("local" if self.main.table.columns.local else "UTC")  # as the table has it
        clock = Clock(zone, browser.readers.now, browser.readers.date_order)
        moments = [read_moment(text, clock, row.time + days * DAY) for days in (0, -1, 1)]
        browser.go(Place(next(filter(self._may_be_in_log, moments), moments[0])))

    def _may_be_in_log(self, moment: int) -> bool:
        """A time without a date may be across midnight from the cursor."""
        view = self.browser.view
        first, last = view.order.nearest(START), view.order.nearest(END)
        is_early = first and moment < first.time - _MINUTE and not view.window.edge(False)
        return not (is_early or (last and moment > last.time and not view.window.edge(True)))

    async def _go_to_line(self, track: Track, line: int) -> None:
        if place := await place_of_line(self.browser.ring, track, line):
            self.browser.go(place)
        else:
            self.browser.ring.note(f"line {line:,} can no longer be read", error=True)
