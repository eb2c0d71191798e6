"""Events on stdout, as they come."""

from collections.abc import Sequence

from logview.errors import Unwritable
from logview.output.writers import OUTPUTS, writer_for
from logview.printing.console import Console
from logview.printing.render import Job
from logview.printing.sinks.base import Sink

_REFUSALS_NAMED = 10


class Texts(Sink):
    takes_joined = True

    def __init__(self, console: Console, job: Job) -> None:
        self._console, self._job = console, job
        self._refused = 0

    def start(self) -> None:
        if self._job.output in OUTPUTS:
            self._console.write(writer_for(self._job.output, self._job.columns).header)

    def write(self, items: Sequence[bytes | Unwritable]) -> None:
        texts = [item for item in items if isinstance(item, bytes)]
        for item in items if len(texts) < len(items) else ():
            if isinstance(item, Unwritable):
                self._refused += 1
                if self._refused <= _REFUSALS_NAMED:
                    self._console.note(str(item))
        self._console.write_text(b"".join(texts))

    def finish(self) -> int:
        if self._refused > _REFUSALS_NAMED:
            self._console.note(f"{self._refused:,} events are left out in all")
        return 2 if self._refused else 0
