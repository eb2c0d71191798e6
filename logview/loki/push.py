"""Where request bodies go: to a Loki, or to stdout."""

import math
import re
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from logview.errors import UsageError
from logview.loki.address import read_address
from logview.loki.batches import Batches, Body
from logview.loki.connection import Connection, LokiError
from logview.parse.times.stamps import SECOND

_TRIES = 12  # about a minute; following never gives up
_ABOUT_THE_BODY = (400, 413, 422)  # any other refusal would meet each later body too
_REASONS_KEPT = 5
_UNFLUSHED_REACH = 3 * 3600 * SECOND
_COUNTED = re.compile(r"(?:^|; )(\d+) errors like: |total ignored: (\d+) out of")
_PARTICULAR = re.compile(r"\{.*\}|\d+")


class Printer:
    """Prints each body on a line."""

    def __init__(self, out: Callable[[bytes], None], note: Callable[[str], None]) -> None:
        self._out, self._batches = out, Batches(self._send, note)

    def write(self, texts: Sequence[bytes]) -> None:
        self._batches.write(texts)

    def idle(self) -> None:
        self._batches.flush_if_due()

    def close(self) -> int:
        self._batches.flush()
        return 0

    def _send(self, body: Body) -> None:
        self._out(body.data + b"\n")


class Pusher:
    """Sends each body, and waits until Loki has it. It raises `UsageError` as it gives up."""

    def __init__(self, spec: str, note: Callable[[str], None], follow: bool = False) -> None:
        address, selector = read_address(spec)
        if selector:
            raise UsageError("--push takes no selector: the labels come from the events")
        self._name, self._note = address.name, note
        self._connection = Connection(address, math.inf if follow else _TRIES, self._report)
        self._batches = Batches(self._send, note)
        self._sent = 0
        self._refused: Counter[str] = Counter()  # by the first wording of each kind of reason
        self._reasons: dict[str, str] = {}
        self._trouble, self._told = "", set[str]()
        self._is_exact, self._has_old = True, False

    def write(self, texts: Sequence[bytes]) -> None:
        self._batches.write(texts)

    def idle(self) -> None:
        self._batches.flush_if_due()

    def close(self) -> int:
        """Says how it went, and gives the exit status."""
        self._connection.tries = 1 if self._trouble else _TRIES  # a signal has cut a wait short
        self._batches.flush()
        self._connection.close()
        if self._has_old:
            self._say("Loki shows lines over three hours old only once it has flushed them")
        self._say(self._totals())
        return 2 if self._sent < self._batches.taken else 0

    def _send(self, body: Body) -> None:
        refused = 0
        try:
            self._connection.retrying(partial(self._connection.push, body.data))
        except LokiError as error:
            if error.status not in _ABOUT_THE_BODY:
                so_far = (
                    f"; it stopped with {self._totals()}" if self._sent or self._refused else ""
                )
                raise UsageError(f"{self._name}: {error}{so_far}") from None
            refused = self._count_refusal(body, error)  # the rest is stored: never send it again
        self._sent += body.entries - refused
        self._has_old |= refused < body.entries and body.oldest < time.time_ns() - _UNFLUSHED_REACH

    def _count_refusal(self, body: Body, error: LokiError) -> int:
        counts = _COUNTED.findall(error.words)
        refused = sum(int(checked or ignored) for checked, ignored in counts)
        if error.status != 400 or (body.is_doubtful and not refused):
            refused = body.entries
        elif not refused or (body.streams > 1 and any(ignored for _, ignored in counts)):
            self._is_exact &= body.entries == 1  # of entries out of order, Loki tells one stream's
        refused = min(max(1, refused), body.entries)
        kind = _PARTICULAR.sub("", error.words.partition("\n")[0])[:80]
        if kind not in self._reasons and len(self._reasons) < _REASONS_KEPT:
            self._reasons[kind] = str(error)
        self._refused[self._reasons.get(kind, "other reasons")] += refused
        return refused

    def _totals(self) -> str:
        most, least = ("", "") if self._is_exact else ("at most ", "at least ")
        totals = f"{most}{self._sent:,} sent, {least}{self._refused.total():,} refused"
        if left := self._batches.taken - self._sent - self._refused.total():
            totals = f"{left:,} not sent, {totals}"
        if len(self._refused) == 1:
            return f"{totals}: {next(iter(self._refused))}"
        return totals + "".join(f"; {count:,} as {why}" for why, count in self._refused.items())

    def _report(self, trouble: str) -> None:
        """A large push meets the rate limit again and again, so each trouble is told once."""
        self._trouble = trouble
        if trouble and (kind := _PARTICULAR.sub("", trouble)) not in self._told:
            self._told.add(kind)
            self._say(f"{trouble}; trying again")

    def _say(self, text: str) -> None:
        self._note(f"{self._name}: {text}")
