"""What the printer asks of each sink."""

from collections.abc import Sequence

from logview.printing.render import Item


class Sink:
    takes_joined = False  # it can take the texts of many events as one item

    def start(self) -> None:
        """The sources are open."""

    def write(self, items: Sequence[Item]) -> None:
        raise NotImplementedError

    def tick(self) -> None:
        """Called often, also while nothing comes."""

    def finish(self) -> int:
        """Called after the last item, and when following is interrupted. Gives the exit status."""
        return 0

    def close(self) -> None:
        """Called last, whatever has happened."""
