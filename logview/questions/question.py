"""What every question does: measure pages apart, in any process, and add the parts up."""

from collections.abc import Sequence
from typing import Any, Protocol

from logview.parse.bulk.page import Page
from logview.questions.table import Table


class Answer(Protocol):
    def add(self, part: Any) -> None: ...

    def table(self) -> Table: ...

    def close(self) -> None:
        """Let go of what it holds outside memory, and stop a `table` that is under way."""
        return


class Question(Protocol):
    """It pickles, and so do the parts that it measures."""

    def measure(self, page: Page, rows: Sequence[int]) -> Any: ...

    def answer(self) -> Answer: ...
