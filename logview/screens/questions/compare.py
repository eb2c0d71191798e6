"""What is different about the filter's events, or about the worst burst of errors."""

from typing import Any, ClassVar

from textual.binding import BindingType

from logview.questions.table import percent
from logview.screens.questions.answer import AnswerDialog
from logview.store.browser import Browser
from logview.store.counts.answers import Difference
from logview.widgets.answers.table import AnswerTable
from logview.widgets.keys import keys
from logview.widgets.line import Line, plural
from logview.widgets.times import clock_text

_TITLES = {"field": "field", "value": "value", "share": "these", "rest_share": "the rest"}


class Compare(AnswerDialog):
    BINDINGS: ClassVar[list[BindingType]] = keys(("d", "close"))

    def __init__(self, browser: Browser, local_time: bool) -> None:
        super().__init__(browser, AnswerTable(_TITLES))
        self.inquiry = self._difference = Difference(browser)
        self._local_time = local_time
        self.moment: int | None = None  # of the rare message that was chosen

    def heading(self) -> str:
        covered = f" ({self._difference.coverage.text})" if self._difference.table else ""
        return f"What is different?{covered}"

    def lines_above(self) -> list[Line]:
        return self.state() or [Line(self._sides()), Line()]

    def lines(self) -> list[Line]:
        lines, table, rare = super().lines(), self.answers.table, list(self._difference.rare)
        if not (table and rare and table.rows[-len(rare) :] == rare):  # or they were sorted away
            return lines
        title = self.said("Rare messages just before it")
        return [*lines[: -len(rare)], Line(), title, *lines[-len(rare) :]]

    def lines_below(self) -> list[Line]:
        if (row := self.answers.row) is None:
            return super().lines_below()
        _, value, count, share, rest_count, rest_share, _, remark = row
        line = Line().add(value, self.palette.bold)
        if share is None:
            line.add(": hardly seen at other times. Enter shows it above the errors")
        else:
            line.add(f": {percent(share)} of these ({count:,}), ")
            line.add(f"{percent(rest_share)} of the rest ({rest_count:,})")
        line.add(f"; {remark}" * bool(remark))
        return [line.head(2 * self.room), *super().lines_below()]

    def choose(self, value: Any) -> None:
        table, row = self.answers.table, self.answers.row
        if table and row:
            self.moment = self._difference.rare.get(row)
            self.finish(self._difference.filter_for(row))

    def _sides(self) -> str:
        difference = self._difference
        rest = f"against {plural(difference.others, 'other event')}."
        if not difference.picks_errors:
            return f"The filter's {plural(difference.events, 'event')}, {rest}"
        errors, burst = plural(difference.events, "error"), difference.burst
        if burst is None:
            return f"Errors come in no burst, so it takes them all: {errors}, {rest}"
        start, end = (clock_text(time, "%F %T", self._local_time) for time in burst[:2])
        return f"The worst burst: {errors} from {start} to {end.removeprefix(start[:11])}, {rest}"
