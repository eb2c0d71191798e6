"""Teaching a source's format: a definition is proposed, and tried on its lines as it is edited."""

import asyncio
import os
import re
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

from textual.binding import BindingType
from textual.widgets.input import Selection

from logview.errors import UsageError
from logview.parse.definitions.proposal import propose
from logview.parse.format import Format
from logview.questions.table import percent
from logview.screens.dialogs.dialog import CLOSE, LiveDialog
from logview.store.browser import Browser
from logview.store.trial import Trial, recent_lines, try_format
from logview.store.view.order import Row
from logview.widgets.bar import Hint
from logview.widgets.explained import field_lines
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line, plural

_EXAMPLES = (
    "Type or paste a definition, such as:",
    '  nginx    $remote_addr [$time_local] "$request" $status',
    '  Apache   %h %l %u %t "%r" %>s %b',
    "  Python   %(asctime)s %(levelname)s %(name)s: %(message)s",
    "  grok     %{TIMESTAMP_ISO8601:time} %{LOGLEVEL:level} %{GREEDYDATA:message}",
)
_FIELD_NAME = re.compile(r"%\{\w+:([^:}]*)")
_PAUSE = 0.08  # seconds without a key
_LONGEST_LINE = 2000


class Definition(NamedTuple):
    text: str
    format: Format | None  # with none, the source is read the usual way again


class FormatEditor(LiveDialog[Definition]):
    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("ctrl+s", "save"), ("tab", "select_name(1)"), ("shift+tab", "select_name(-1)")
    )
    HINTS = (
        Hint("tab", "rename a field"),
        Hint("enter", "apply"),
        Hint("ctrl+s", "apply and save"),
        CLOSE,
    )
    WRAPS = True

    def __init__(self, browser: Browser, row: Row, definition: str | None) -> None:
        super().__init__(browser)
        self._track, self._stream = row.track, row.track.stream
        self._line = self.browser.events.of(row).raw.partition("\n")[0]
        self._sample = recent_lines(row)
        self._proposal = ""
        if not definition:
            self._proposal = propose(self._line, list(map(browser.readers.mask, self._sample)))
        self.prompt = Prompt("> ", definition or self._proposal)
        self._field = self.prompt.field
        self._field.line_break = "\n"  # which ends a comment in a directive
        self._trial: Trial | None = None
        self._error = ""
        self.listing.shows_cursor = False

    def on_mount(self) -> None:
        if self._proposal:  # so that typing or pasting replaces it
            self._field.select_all()

    def heading(self) -> str:
        kind = "A proposed" if self.typed and self.typed == self._proposal else "The"
        return f"{kind} format of {self.browser.readers.mask(self._stream.label)}"

    def header_line(self) -> Line:
        trial = self._trial
        if trial is None or self._error or not self.typed:
            return Line()
        lines = plural(trial.tried, "line")
        share = f"{percent(trial.matched / trial.tried)} of {lines} of this source match"
        return Line().add(f"  {share}", self.palette.good if trial.event else self.palette.warning)

    def lines(self) -> list[Line]:
        line, trial = Line(self._line[:_LONGEST_LINE]), self._trial
        if self._error:
            below = [self.said(self._error, True)]
        elif not self.typed:
            below = list(map(self.said, _EXAMPLES))
        elif trial is None:
            below = [self.said("Trying it on this source's lines…")]
        elif trial.event and trial.explanation:
            below = field_lines(trial.event, trial.explanation, {}, self.palette)
        else:
            line.carets = [(trial.miss.column, trial.miss.column + 1, self.palette.warning)]
            below = [
                self.said(
                    f"At column {trial.miss.column + 1}, expected {trial.miss.expected}", True
                )
            ]
        return [Line(), line, Line(), *below, *self._whole_definition()]

    def _whole_definition(self) -> list[Line]:
        """Where the prompt has no room for it."""
        text = self._field.value
        if len(text) < self.room - 3:
            return []
        line = self.said(text[:_LONGEST_LINE])
        return [
            Line(),
            line.paint((m.span(1) for m in _FIELD_NAME.finditer(text)), self.palette.accent),
        ]

    def action_select_name(self, step: int) -> None:
        """The next field's name, or the one before, for typing to replace."""
        names = [Selection(*match.span(1)) for match in _FIELD_NAME.finditer(self._field.value)]
        here = self._field.selection.start
        beyond = (name for name in names[::step] if (name.start - here) * step > 0)
        if names:
            self._field.selection = next(beyond, names[::step][0])

    def on_input_changed(self) -> None:
        # Not yet called: one that is replaced before it starts would be warned of as never awaited.
        attempt: Callable[[], Any] = self._try
        self.run_worker(attempt, group="trial", exclusive=True)

    async def _try(self) -> None:
        await asyncio.sleep(_PAUSE)
        if draft := self._draft():
            job = (draft, self._track.reader, self._line, self._sample)
            self._trial = await self.browser.ring.work.run(try_format, *job, size=0, risky=True)
        self.paint()

    def _draft(self) -> Format | None:
        self._error = ""
        try:
            return self.browser.readers.catalog.draft(self.typed) if self.typed else None
        except UsageError as error:
            self._error = str(error)
            return None

    def choose(self, value: Any) -> None:
        draft = self._draft()
        if self._error:
            self.paint()
        else:
            self.finish(Definition(self.typed, draft))

    def action_save(self) -> None:
        name = re.sub(r"\W+", "_", os.path.basename(self._stream.label).split(".")[0]) or "saved"
        try:
            if self._draft():
                path = self.browser.readers.catalog.save(self.typed, name, self._stream.path)
                self.browser.ring.note(f"saved as {path}")
                self.choose(None)
        except (UsageError, OSError) as error:
            self._error = str(error)
        self.paint()
