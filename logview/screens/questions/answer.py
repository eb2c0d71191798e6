"""A dialog around one table: sorting it, copying it, saving it and filtering by a row."""

import os
from typing import Any, ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType

from logview.clipboard import copy
from logview.query.syntax import both
from logview.questions.table import TABLE_OUTPUTS, write_table
from logview.screens.dialogs.save import SaveAs, Target
from logview.screens.questions.counting import CountingDialog
from logview.store.browser import Browser
from logview.store.counts.answers import Inquiry
from logview.store.counts.coverage import Coverage
from logview.widgets.answers.panel import Panel
from logview.widgets.answers.table import MOST_ROWS, AnswerTable
from logview.widgets.bar import Hint
from logview.widgets.keys import keys
from logview.widgets.line import Line, plural

_MOST_NOTES = 4


class AnswerDialog(CountingDialog):
    BINDINGS: ClassVar[list[BindingType]] = keys(("y", "copy"), ("S", "save"))
    TABLE_HINTS = (Hint("enter", "filter"), Hint("s", "sort"), Hint("y", "copy"), Hint("S", "save"))

    def __init__(self, browser: Browser, answers: AnswerTable) -> None:
        super().__init__(browser)
        self.listing = self.answers = answers
        self.inquiry: Inquiry | None = None
        self.keeps_place = False  # until the user moves the cursor
        self._above, self._below = Panel(), Panel()
        self._outcome = ""  # of copying or saving

    def lines_above(self) -> list[Line]:
        return []

    def lines_below(self) -> list[Line]:
        inquiry = self.inquiry
        table = inquiry.table if inquiry else None
        notes = table.notes[:_MOST_NOTES] if table else []
        if table and len(table.rows) > MOST_ROWS:
            notes.append(f"the first {MOST_ROWS} of {len(table.rows):,} rows; y and S take all")
        if table and not (table.rows or notes):
            notes.append("no rows")
        if table and self.answers.has_more_columns:
            notes.append("← and → show the other columns")
        lines = [Line().add(note, self.palette.level("warn")) for note in notes]
        return lines + [Line().add(self._outcome, self.palette.accent)] * bool(self._outcome)

    def hints(self) -> list[Hint]:
        return list(self.TABLE_HINTS)

    def compose(self) -> ComposeResult:
        with self._frame:
            yield from filter(None, (self.prompt, self._above, self.header))
            yield from (self.listing, self._below, self._hints)

    def on_unmount(self) -> None:
        if self.inquiry:
            self.inquiry.stop()

    def on_listing_moved(self) -> None:
        self.keeps_place, self._outcome = True, ""
        self.paint()

    def paint(self) -> None:
        if self.inquiry and self.is_attached:
            self.inquiry.keep_current()
        self.offer(self.hints(), self.inquiry.coverage if self.inquiry else Coverage())
        super().paint()
        self._above.show(self.lines_above(), self.room)
        self._below.show(self.lines_below(), self.room)

    def lines(self) -> list[Line]:
        return self.answers.lines_of(self.inquiry.table if self.inquiry else None, self.room)

    def header_line(self) -> Line | None:
        return self.answers.heading if self.answers.table and self.answers.table.rows else None

    def state(self) -> list[Line]:
        """What stands in for a table that is not there."""
        if not self.inquiry or self.inquiry.table:
            return []
        if error := self.inquiry.error:
            return [self.said(self.browser.readers.mask(error), is_error=True)]
        progress = self.inquiry.coverage.progress
        return [self.said(f"Working{f', {progress:.0%} counted' * (progress < 1)}… Esc stops it")]

    def interrupt(self) -> bool:
        """Stop the work, if there is any."""
        if not (self.inquiry and self.inquiry.is_at_work):
            return False
        self.inquiry.stop()
        self.paint()
        return True

    def choose(self, value: Any) -> None:
        table, row = self.answers.table, self.answers.row
        if table and row is not None and (query := table.query_for(row)):
            self.finish(both(self.browser.view.query.text, query))
        elif table:
            self._tell("This row names no field or time to filter by.")

    async def action_copy(self) -> None:
        if table := self.answers.table:
            text = b"".join(write_table(table, "text")).decode().removesuffix("\n")
            self._tell(await copy(text, plural(len(table.rows), "row"), self.app.copy_to_clipboard))

    async def action_save(self) -> None:
        if not (table := self.answers.table):
            return

        def write(target: Target) -> None:
            rows, path = plural(len(table.rows), "row"), os.path.abspath(target.file.name)
            try:
                with target.file:
                    target.file.writelines(write_table(table, target.output))
                self._tell(f"saved {rows} to {path} as {target.output}")
            except OSError as error:
                self._tell(f"{path} is incomplete: {error.strerror}")

        await SaveAs(self.browser, TABLE_OUTPUTS, "Save the table").open(self, write)

    def _tell(self, outcome: str) -> None:
        self._outcome = outcome
        self.paint()
