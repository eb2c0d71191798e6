"""A line to type in."""

from dataclasses import replace
from typing import ClassVar

from rich.highlighter import Highlighter
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Input, Static

from logview.output.text import visible


class _Visible(Highlighter):
    """Pointing and completion put log text in a field, with any controls in it."""

    def highlight(self, text: Text) -> None:
        text.plain = visible(text.plain)


class Field(Input, inherit_bindings=False):
    # With priority, an editing key cannot be overtaken by the characters typed after it.
    BINDINGS: ClassVar[list[BindingType]] = [
        replace(binding, priority=True)
        for binding in Input.BINDINGS
        if isinstance(binding, Binding)
    ]

    line_break = " "  # what stands for one in pasted text

    def __init__(self, value: str = "", placeholder: str = "") -> None:
        super().__init__(value, placeholder, _Visible(), select_on_focus=False)
        self.cursor_blink = False  # blinking would keep an idle viewer and its ssh link busy

    def on_paste(self, event: events.Paste) -> None:
        """Textual would keep only the first line."""
        event.prevent_default().stop()
        self.replace(self.line_break.join(event.text.splitlines()), *self.selection)


class Prompt(Horizontal):
    def __init__(self, sign: str, value: str = "", placeholder: str = "") -> None:
        super().__init__()
        self._sign, self.field = sign, Field(value, placeholder)

    def compose(self) -> ComposeResult:
        yield Static(self._sign, markup=False, classes="sign")
        yield self.field
