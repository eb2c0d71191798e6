"""Asking for statistics or SQL."""

import re
from typing import Any, ClassVar

from textual.binding import BindingType
from textual.widgets import Input

from logview.event import Event
from logview.query import editing
from logview.query.completion import field_names, fitting
from logview.query.fields import value_of
from logview.questions.stats import syntax
from logview.questions.stats.numbers import as_number, is_quantity
from logview.screens.questions.answer import AnswerDialog
from logview.store.browser import Browser
from logview.store.counts.answers import Sql, Statistics, is_sql
from logview.widgets.answers.chart import chart
from logview.widgets.answers.table import AnswerTable
from logview.widgets.bar import Hint
from logview.widgets.completion import Completion, Options
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line, plural

_SIGN = "> "
_MOST_FIELDS = 300
_OWN_FIELDS = ("level", "service", "source", "format", "message")


class Ask(AnswerDialog):
    """`asked` holds the earlier questions, the latest first, and gains those asked here."""

    BINDINGS: ClassVar[list[BindingType]] = keys(("tab", "tab"), ("a,slash", "edit"))

    def __init__(self, browser: Browser, asked: list[str]) -> None:
        super().__init__(browser, AnswerTable())
        self.prompt = Prompt(_SIGN, placeholder=f"{syntax.EXAMPLE}, or select … from logs")
        self._field, self._asked = self.prompt.field, asked
        self._completion = Completion(self._field, self._complete)
        events = browser.sample()
        self._names = [*_OWN_FIELDS, *field_names(events)[:_MOST_FIELDS]]
        self._numeric = [name for name in self._names if _is_numeric(name, events)]
        self._submitted = ""

    @property
    def _is_typing(self) -> bool:
        return self.focused is not self.listing

    def heading(self) -> str:
        if not (inquiry := self.inquiry) or not inquiry.table:
            return "Ask about the filter's events" if self.browser.view.query else "Ask"
        events = plural(inquiry.events, "matching event" if inquiry.query else "event")
        return f"{events}, {inquiry.coverage.text}"

    def hints(self) -> list[Hint]:
        if self._is_typing:
            return [Hint("tab", "complete"), Hint("enter", "ask")]
        return [Hint("a", "edit"), *super().hints(), Hint("right", "column")]

    def lines(self) -> list[Line]:
        lines = super().lines()
        if self.inquiry or self.typed:
            return lines
        offered = [*map(self.browser.readers.mask, self._asked), *self._examples()]
        return [Line(f"  {question}", value=question) for question in dict.fromkeys(offered)]

    def lines_above(self) -> list[Line]:
        lines = (self._advice() if self._is_typing else []) + self.state()
        if table := self.answers.table:
            size = self.room, min(11, self.size.height // 4)
            lines += chart(table, self.answers.column, self.answers.row, size, self.palette)
        return lines

    def on_input_changed(self) -> None:
        if not self.typed:
            self._replace_inquiry(None)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.prevent_default()
        if self.typed:
            self._ask()
        else:
            self.choose(self.listing.value)

    def on_descendant_focus(self) -> None:
        self.paint()

    def choose(self, value: Any) -> None:
        if self.inquiry:
            super().choose(value)
        elif value:
            self._field.value, self._field.cursor_position = value, len(value)
            self._ask()

    def paint(self) -> None:
        if self.inquiry and self.inquiry.error and not self._is_typing:
            self.action_edit()
        super().paint()

    def action_tab(self) -> None:
        if self._is_typing:
            self._completion.take_next()
        else:
            self.action_edit()

    def action_edit(self) -> None:
        self.set_focus(self._field)

    def action_close(self) -> None:
        if not self.interrupt():
            super().action_close()

    def _ask(self) -> None:
        text = self._submitted = self._field.value
        if is_sql(text):
            self._replace_inquiry(Sql(self.browser, text))
        elif not self._mistake():
            self._replace_inquiry(Statistics(self.browser, syntax.parse(text)))
        else:
            self.paint()
            return
        self._asked[:] = dict.fromkeys([text.strip(), *self._asked])
        self.listing.can_focus = True
        self.set_focus(self.listing)
        self.paint()

    def _replace_inquiry(self, inquiry: Sql | Statistics | None) -> None:
        if self.inquiry:
            self.inquiry.stop()
        self.inquiry, self.keeps_place = inquiry, inquiry is None

    def _mistake(self) -> syntax.Mistake | None:
        try:
            if self.typed and not is_sql(self.typed):
                syntax.parse(self._field.value)
        except syntax.Mistake as mistake:
            return mistake
        return None

    def _advice(self) -> list[Line]:
        """A word that is still being typed is no mistake, until Enter."""
        text, options, mistake = self._field.value, self._completion.options()[1], self._mistake()
        is_unfinished = mistake and options and mistake.token.end >= len(text.rstrip())
        if not mistake or (is_unfinished and text != self._submitted):
            return [self.said(" " * len(_SIGN) + "  ".join(options)).head(self.room)]
        token, is_scrolled = mistake.token, len(_SIGN) + len(text) >= self.room
        indent = " " * Line(_SIGN + text[: token.start]).width
        carets = indent + "^" * max(1, Line(token.text).width)
        return [self.said(line, True) for line in [carets] * (not is_scrolled) + [str(mistake)]]

    def _complete(self, before: str) -> Options:
        if not is_sql(self.typed):
            return syntax.complete(before, self._names, self._numeric)
        typed = re.split(r"[\s(),]", before)[-1]
        columns = (n if n.isidentifier() else '"' + n.replace('"', '""') + '"' for n in self._names)
        return len(before) - len(typed), fitting(columns, typed) if typed else []

    def _examples(self) -> list[str]:
        """With this log's own fields."""
        group = next((name for name in ("path", "user", "host") if name in self._names), "service")
        examples = ["count by level every 5m", f"count by {group}", "count, min(time) by _pattern"]
        for number in map(editing.field, self._numeric[:1]):
            examples.append(f"count, median({number}), p95({number}) every 5m")
        return [*examples, "select service, level, count(*) from logs group by all order by 3 desc"]


def _is_numeric(name: str, events: list[Event]) -> bool:
    values = [value for event in events if (value := value_of(event, name)) is not None]
    numbers = sum(as_number(name, value) is not None for value in values)
    return is_quantity(name) and 2 * numbers > len(values)
