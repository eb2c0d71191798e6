"""The filter bar, with completion and history."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.message import Message
from textual.widgets import Input

from logview.query.completion import Completer
from logview.widgets.bar import Bar, Hint
from logview.widgets.completion import Completion, Options
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line
from logview.widgets.palette import palette_of


class FilterBar(Vertical):
    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("tab", "complete"),
        ("up", "recall(1)"),
        ("down", "recall(-1)"),
        ("escape", "clear"),
    )
    HINTS = (
        Hint("tab", "complete"),
        Hint("up", "history"),
        Hint("enter", "done"),
        Hint("escape", "clear"),
    )

    class Changed(Message):
        pass

    @dataclass
    class Left(Message):
        text: str

    def __init__(
        self, completer: Callable[[], Completer], history: Callable[[], list[str]]
    ) -> None:
        super().__init__()
        self._prompt = Prompt(" / ", placeholder="filter, such as: level>=warn timeout")
        self.field, self._below = self._prompt.field, Bar()
        self._make_completer, self._history = completer, history
        self._completer: Completer | None = None
        self._draft = ""
        self._recalled = 0
        self._completion = Completion(self.field, self._complete)

    def compose(self) -> ComposeResult:
        yield self._prompt
        yield self._below

    def show(self, text: str, error: str) -> None:
        is_typing = self.screen.focused is self.field
        if not is_typing:
            self._completer, self._recalled = None, 0
            if text != self.field.value:
                with self.field.prevent(Input.Changed):
                    self._set(text)
        palette = palette_of(self.app)
        options = self._completion.options()[1] if is_typing else []
        if error and not (options and self.field.value[-1:] in ":=<>,"):
            self._below.show(Line().add(f"   {error}", palette.error))
        else:
            self._below.show(
                Line().add("   " + "  ".join(options), palette.dim) if is_typing else None
            )

    def on_input_changed(self, event: Input.Changed) -> None:
        event.stop()
        if self.is_attached and self.screen.focused is self.field:
            self.post_message(self.Changed())

    def on_input_submitted(self, event: Input.Submitted) -> None:
        event.stop()
        self.post_message(self.Left(event.value))

    def action_clear(self) -> None:
        self._set("")
        self.post_message(self.Left(""))

    def action_complete(self) -> None:
        self._completion.take_next()

    def action_recall(self, step: int) -> None:
        if not self._recalled:
            self._draft = self.field.value
        entries = [
            self._draft,
            *(text for text in reversed(self._history()) if text != self._draft),
        ]
        self._recalled = max(0, min(len(entries) - 1, self._recalled + step))
        self._set(entries[self._recalled])

    def _complete(self, before: str) -> Options:
        self._completer = self._completer or self._make_completer()
        return self._completer.complete(before)

    def _set(self, text: str) -> None:
        self.field.value = text
        self.field.cursor_position = len(text)
