"""What the dialogs of counts share: saying what they cover, and extending that."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import BindingType

from logview.screens.dialogs.dialog import CLOSE, LiveDialog
from logview.store.counts.coverage import Coverage
from logview.widgets.bar import Hint
from logview.widgets.keys import keys


class CountingDialog(LiveDialog[str]):
    """Returns the filter for the chosen events."""

    BINDINGS: ClassVar[list[BindingType]] = keys(("A", "count_all"))

    def action_count_all(self) -> None:
        self.browser.counts_everything ^= True
        self.paint()
        self.browser.ring.updates.notify()

    def offer(self, hints: Sequence[Hint], coverage: Coverage) -> None:
        """Sets the hints, with `A` among those that stay on a narrow screen."""
        if self.browser.counts_everything:
            hints = [*hints, Hint("A", "only loaded")]
        elif coverage.can_extend:
            hints = [*hints, Hint("A", "whole input")]
        self.HINTS = [*hints, CLOSE]
