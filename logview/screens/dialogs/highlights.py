"""Adding, listing and removing highlights."""

from typing import Any, ClassVar

from textual.binding import BindingType

from logview.errors import UsageError
from logview.query.query import Query
from logview.screens.dialogs.dialog import CLOSE, LiveDialog
from logview.store.browser import Browser
from logview.widgets.bar import Hint
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line, plural

_ADVICE = "Text, or any filter. Its events get a colour of their own, and no row is hidden."


class HighlightsDialog(LiveDialog[Query]):
    """It edits the browser's highlights, and returns one to find."""

    BINDINGS: ClassVar[list[BindingType]] = keys(("delete,ctrl+d", "remove"))
    DEFAULT_CLASSES = "small"
    WRAPS = True

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.prompt = Prompt("> ", placeholder="type one to add, such as: timeout or status>=500")
        self._refusal = ("", "")

    def heading(self) -> str:
        coverage = self.browser.coverage
        return f"Highlights, counted in the table{f' ({coverage})' * bool(coverage)}"

    def paint(self) -> None:
        is_listing = self.listing.shows_cursor = bool(self.browser.highlights) and not self.typed
        for_listed = (Hint("enter", "find it"), Hint("delete", "remove it"))
        self.HINTS = (*(for_listed if is_listing else [Hint("enter", "highlight")]), CLOSE)
        super().paint()

    def lines(self) -> list[Line]:
        highlights, lines = self.browser.highlights, []
        for each in highlights:
            line = Line(value=each, hang=16)
            line.add(f"{plural(highlights.count(each), 'event'):>14}  ", self.palette.dim)
            line.add(self.browser.readers.mask(each.text), self.palette.highlight(each.colour))
            lines.append(line.add("  from the config" * each.is_configured, self.palette.dim))
        refused, why = self._refusal
        if why and refused == self.typed:
            return [self.said(why, True), *lines]
        return lines or [self.said(_ADVICE)]

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "remove" or not self.typed  # or else the key edits the text

    def action_remove(self) -> None:
        if self.listing.value:
            self.browser.highlights.remove(self.listing.value)
            self.paint()

    def choose(self, listed: Any) -> None:
        try:
            self.browser.highlights.add(self.typed)
        except UsageError as error:
            self._refusal = self.typed, str(error)
            self.paint()
        else:
            self.finish(listed.query if listed and not self.typed else None)
