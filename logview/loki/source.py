"""A selector's lines as a source."""

import math
import re
import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import takewhile

from logview.errors import UsageError
from logview.event import rfc3339
from logview.loki import logql
from logview.loki.address import read_address
from logview.loki.connection import Connection, LokiError
from logview.loki.reading.counting import Counts
from logview.loki.reading.filtering import with_traces
from logview.loki.reading.folding import Folding
from logview.loki.reading.following import Follower
from logview.loki.reading.history import LokiHistory
from logview.loki.reading.outbox import Outbox
from logview.loki.reading.paging import LONGEST_RANGE, EntryPage, Pager
from logview.loki.reading.prefetch import prefetched
from logview.parse.times.stamps import DAY, SECOND
from logview.query.needs import time_range
from logview.query.query import Query
from logview.readers import Readers
from logview.sources.base import READ_BYTES, Data, End, Message, Note, Options, Past, Source, Stream

_HOUR, _LONG_RANGE = 3600 * SECOND, 366 * DAY
_TRIES = 6  # unless following, which never gives up
_POLL_EVERY = 0.5  # seconds
_FIRST_VALUE = re.compile(r'=\s*"([^"\\]+)"')


class LokiSource(Source):
    """A thread does the waiting, from the first poll on.

    The viewer's filter can change, so there nothing that comes live is filtered by Loki.
    """

    has_thread = True

    def __init__(
        self,
        spec: str,
        options: Options,
        readers: Readers,
        query: Query,
        with_neighbours: bool = False,
    ) -> None:
        self._address, selector = read_address(spec)
        self._options, self._readers, self._query = options, readers, query
        self._with_neighbours = with_neighbours
        self._connection = Connection(
            self._address, math.inf if options.follow else _TRIES, self._report
        )
        self._outbox = Outbox()
        self._thread: threading.Thread | None = None
        self._failure: BaseException | None = None
        self._steady_state, self._trouble = "", ""
        self._follower: Follower | None = None
        self._is_counted = False  # by Loki, so that no line is wanted
        self.select(selector)
        self._preface = self._range_note()  # to be said once Loki has answered
        if self.needs_selector and not options.from_end:
            self.close()
            raise UsageError(f"{self.name} needs a selector, as in '{self.name}/{{app=\"shop\"}}'")

    @property
    def needs_selector(self) -> bool:
        return not self._selector

    def select(self, selector: str) -> None:
        self._selector = self.detail = selector
        self.name = f"{self._address.name}/{selector}" if selector else self._address.name
        self.state = "opening" if selector else "no selector"
        value = _FIRST_VALUE.search(selector)
        self._stream = Stream(self.name, value[1] if value else "loki")
        self._reader = self._readers.for_stream(self._stream)

    def names(self, label: str = "", selector: str = "") -> list[str]:
        """The labels of the last day, or one label's values, among some streams. It blocks."""
        start, end = self._range(DAY)
        within = {"query": selector} if selector else {}
        path = f"label/{label}/values" if label else "labels"
        connection = Connection(self._address)
        try:
            names = connection.get(path, start=max(start, end - LONGEST_RANGE), end=end, **within)
        finally:
            connection.close()
        return sorted(name for name in names or () if label or not name.startswith("__"))

    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        if self.done or self.needs_selector:
            return []
        if self._thread is None:
            self._thread = threading.Thread(target=self._run, daemon=True)
            self._thread.start()
        if self._failure:
            raise self._failure
        messages = self._outbox.take(limit)
        self.done = any(isinstance(message, End) for message in messages)
        return self.noting_errors(messages)

    def descriptors(self) -> list[int]:
        return [] if self.done else [self._outbox.descriptor]

    def counts(self, field: str) -> Counter[str] | None:
        connection = Connection(self._address)
        counts = Counts(connection, Pager(connection, self._warn), self._selector, self._reader)
        try:
            found = counts.by_label(field, *self._range(_HOUR), self._query)
        except LokiError:
            return None  # reading the lines will meet it again, and report it
        finally:
            connection.close()
        if found is not None:
            self._is_counted = True
            self._report("")
        return found

    def restart(self) -> bool:
        """After a failure it goes on from where it was."""
        if self.state != "failed" or not self.done:
            return False
        self.done, self.state, self.last_error, self._thread = False, "opening", "", None
        return True

    def close(self) -> None:
        self.done, self.state = True, "closed"
        self._connection.closing.set()
        self._outbox.close()

    def _run(self) -> None:
        try:
            if not self._is_counted:
                self._read()
            self.state = "ended"
        except LokiError as error:
            self.state = "failed"
            self._warn(str(error))
        except Exception as error:  # a fault of ours must not leave the loop waiting
            self._failure = error
        finally:
            self._connection.close()
            self._outbox.put(End(self._stream))

    def _read(self) -> None:
        self._enter("reading")
        term = Query().term if self._options.from_end else self._query.term
        sent = logql.narrowed(self._selector, term, self._reader)
        self.detail = sent = self._selector if self._with_neighbours else sent
        read = partial(with_traces, Pager(self._connection, self._warn), self._selector, sent)
        start, end = self._range(_HOUR)
        if not self._options.follow:
            self._send(prefetched(read(start, end)))
            return
        if self._follower is None:
            self._follower = Follower(read, self._offer_past() if self._options.from_end else start)
        while not self._connection.closing.is_set():
            now = self._reader.clock.now()
            self._send(self._follower.poll(now, logql.within(term, 0, now + logql.LAG)[1]))
            self._enter("following")
            self._connection.closing.wait(_POLL_EVERY)

    def _offer_past(self) -> int:
        """Leave all but the newest lines to be asked for. Gives the time at which those start."""
        history = LokiHistory(
            Connection(self._address),
            self._selector,
            self._reader,
            self._readers.query,
            self._warn,
            partial(setattr, self, "detail"),
        )
        now = self._reader.clock.now()
        history.start, history.end = self._range(LONGEST_RANGE)[0], now + logql.LAG
        history.start = max(0, min(history.start, now - LONGEST_RANGE))
        self._connection.retrying(partial(history.leave_newest, now - _HOUR))
        self._outbox.put(Past(self._stream, history))
        return history.end

    def _range_note(self) -> str:
        """What printing says when the range is not the user's own, or is slow to go through."""
        if self._options.from_end:
            return ""
        (earliest, latest), (start, end) = time_range(self._query.term), self._range(_HOUR)
        if earliest is None:
            hour = "the last hour" if latest is None else "one hour"
            return f"reading {hour}, from {rfc3339(start)[:19]}Z; --since goes further back"
        if end - start > _LONG_RANGE:
            days = (end - start) // DAY
            return f"reading {days:,} days, which Loki searches even where it holds nothing"
        return ""

    def _send(self, pages: Iterable[EntryPage]) -> None:
        closing = self._connection.closing
        wanted: Iterator[EntryPage] = takewhile(lambda _: not closing.is_set(), pages)
        for data in filter(None, Folding(self._reader.copy()).lines(wanted)):
            self._outbox.put(Data(self._stream, data))

    def _range(self, usual: int) -> tuple[int, int]:
        """What the query asks for, or else the usual length of time before its end."""
        earliest, latest = time_range(self._query.term)
        now = self._reader.clock.now()
        if earliest is None:
            earliest = min(now, now if latest is None else latest) - usual
        return logql.within(self._query.term, max(0, earliest), now + logql.LAG)

    def _enter(self, state: str) -> None:
        self.state = self._steady_state = state

    def _report(self, trouble: str) -> None:
        """An outage is told once as it begins, and once as it ends."""
        if bool(trouble) != bool(self._trouble):
            self._note(f"{trouble}; trying again" if trouble else "answers again")
            self.state = "retrying" if trouble else self._steady_state
        self._trouble = self.last_error = trouble
        if self._preface and not trouble:
            self._note(self._preface)
            self._preface = ""

    def _note(self, text: str, error: bool = False) -> None:
        self._outbox.put(Note(f"{self._address.name}: {text}", error))

    def _warn(self, text: str) -> None:
        self._note(text, error=True)
