"""What all dialogs share: a frame, a list that stays current, perhaps a line to type in, hints."""

import asyncio
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, TypeVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Vertical
from textual.screen import ModalScreen
from textual.widget import AwaitMount, Widget
from textual.widgets import Input

from logview.output.text import visible
from logview.store.browser import Browser
from logview.widgets.bar import Bar, Hint, Hints
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line, abridged
from logview.widgets.listing import Listing
from logview.widgets.palette import Palette, palette_of

Result = TypeVar("Result")

CLOSE = Hint("escape", "close")
_REST = 0.25  # seconds
_NARROWEST = 40  # columns that lines are laid out for; a narrower screen cuts or wraps them


class Dialog(ModalScreen[Result | None]):
    """It is given what it shows, and ends with `finish(result)`."""

    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("escape,q", "close"), ("up", "move(-1)"), ("down", "move(1)")
    )
    HEADING = ""
    HINTS: Sequence[Hint] = (CLOSE,)
    WRAPS = False

    def __init__(self) -> None:
        super().__init__()
        self.prompt: Prompt | None = None
        self.keeps_place = True  # or else the cursor goes to the top as the lines change
        self.listing, self.header = Listing(self.WRAPS), Bar()
        self.listing.shows_cursor = True
        self._frame, self._hints = Vertical(id="frame"), Hints()

    @property
    def palette(self) -> Palette:
        return palette_of(self.app)

    @property
    def typed(self) -> str:
        return self.prompt.field.value.strip() if self.prompt else ""

    @property
    def room(self) -> int:
        return max(_NARROWEST, self.listing.size.width or 76) - 1

    def open(self, over: Widget, use: Callable[[Result], object] | None = None) -> AwaitMount:
        """`use` gets the result, unless the dialog is closed without one."""

        def deliver(result: Result | None) -> None:
            if use and result is not None:
                use(result)

        return over.app.push_screen(self, deliver)

    def finish(self, result: Result | None) -> None:
        if self.is_current:
            self.dismiss(result)

    def lines(self) -> list[Line]:
        raise NotImplementedError

    def heading(self) -> str:
        return self.HEADING

    def header_line(self) -> Line | None:
        return None

    def choose(self, value: Any) -> None:
        """Enter, or a double click."""
        self.action_close()

    def compose(self) -> ComposeResult:
        with self._frame:
            yield from filter(None, (self.prompt, self.header, self.listing, self._hints))

    def on_mount(self) -> None:
        self.listing.can_focus = self.prompt is None
        self.set_focus(self.prompt.field if self.prompt else self.listing)
        self.paint()

    def paint(self) -> None:
        self.listing.show(self.lines(), self.keeps_place)
        self.header.show(self.header_line())
        self._frame.border_title = Text(visible(self.heading()))
        self._hints.offer(self.HINTS)

    def on_resize(self) -> None:
        self.call_after_refresh(self.paint)

    def on_screen_resume(self) -> None:
        self.call_after_refresh(self.paint)

    def on_click(self, event: events.Click) -> None:
        if event.widget is self:
            self.action_close()

    def on_input_changed(self) -> None:
        self.paint()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.choose(self.listing.value)

    def on_listing_chosen(self, message: Listing.Chosen) -> None:
        self.choose(message.value)

    def action_move(self, steps: int) -> None:
        self.listing.action_move(steps)

    def action_close(self) -> None:
        self.finish(None)

    def said(self, text: str, is_error: bool = False) -> Line:
        if is_error:
            return Line().add(abridged(text), self.palette.error)
        return Line().add(text, self.palette.dim)


class LiveDialog(Dialog[Result]):
    """One that shows the browser's logs, and is painted again as they change."""

    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self.browser = browser

    def on_mount(self) -> None:
        self.run_worker(self._keep_painting())

    async def _keep_painting(self) -> None:
        updates = self.browser.ring.updates
        while True:
            seen = updates.count
            self.paint()
            await asyncio.sleep(_REST)
            await updates.after(seen)
