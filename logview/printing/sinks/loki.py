"""Events as Loki's request bodies, printed or sent."""

from collections.abc import Sequence

from logview.loki import push
from logview.printing.console import Console
from logview.printing.sinks.base import Sink


class Bodies(Sink):
    takes_joined = True

    def __init__(self, console: Console, address: str | None, follow: bool) -> None:
        self._taker = (
            push.Printer(console.write_text, console.note)
            if address is None
            else push.Pusher(address, console.note, follow)
        )

    def write(self, items: Sequence[bytes]) -> None:
        self._taker.write(items)

    def tick(self) -> None:
        self._taker.idle()

    def finish(self) -> int:
        return self._taker.close()
