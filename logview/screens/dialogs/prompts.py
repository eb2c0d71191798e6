"""A question that is answered in one line."""

from collections.abc import Callable
from typing import Any

from logview.errors import UsageError
from logview.screens.dialogs.dialog import CLOSE, Dialog, Result
from logview.widgets.bar import Hint
from logview.widgets.field import Prompt
from logview.widgets.line import Line


class Question(Dialog[Result]):
    """Asks until `read` takes what was typed, and returns what it made of it.

    `read` refuses with a UsageError.
    """

    DEFAULT_CLASSES = "small"
    WRAPS = True

    def __init__(
        self,
        heading: str,
        advice: str,
        verb: str,
        read: Callable[[str], Result | None],
        text: str = "",
    ) -> None:
        super().__init__()
        self.HEADING, self.HINTS = heading, (Hint("enter", verb), CLOSE)
        self.prompt = Prompt("> ", text)
        self._advice, self._read = advice, read
        self._refusal = ("", "")

    def lines(self) -> list[Line]:
        refused, why = self._refusal
        return [self.said(why, True) if why and refused == self.typed else self.said(self._advice)]

    def choose(self, value: Any) -> None:
        try:
            self.finish(self._read(self.typed))
        except UsageError as error:
            self._refusal = self.typed, str(error)
            self.paint()
