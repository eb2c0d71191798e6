"""The viewer's questions, each answered in the background under the filter that was in force."""

import asyncio
import re
import time
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from logview.errors import UsageError
from logview.query import editing
from logview.query.query import Query
from logview.query.syntax import both
from logview.questions.asking import ask
from logview.questions.compare import burst
from logview.questions.compare.comparison import Comparison, Differences
from logview.questions.compare.sample import Sample
from logview.questions.stats.statistic import Part, Statistic
from logview.questions.table import Row, Table
from logview.store.browser import Browser
from logview.store.counts.coverage import Coverage
from logview.store.counts.tally import Measure, Tally, Total

_PATIENCE = 10  # seconds, for sources that are still being read
_SAMPLE_SIZE = 4000  # events of each side, which keeps a full ring to a moment
_FINDINGS_OF_A_BURST = 7  # so that what came before it is on the screen too


class Inquiry:
    """It has a table, or an error, or is still at work."""

    def __init__(self, browser: Browser) -> None:
        self.table: Table | None = None
        self.error = ""
        self.query = browser.view.query  # selects the events that it is about
        self.events = 0  # how many those are
        self._browser = browser
        self._tally: Tally | None = None
        self._task: asyncio.Task[None] | None = None

    @property
    def coverage(self) -> Coverage:
        return self._tally.coverage if self._tally else Coverage()

    @property
    def is_at_work(self) -> bool:
        return not (self.table or self.error)

    def keep_current(self) -> None:
        """Start, or start again if what it was answered from has changed."""
        if self._task is None or (self._tally and self._tally.is_stale):
            self.stop()
            self.table, self.error, self._tally = None, "", None
            self._task = self._browser.spawn(self._run())

    def stop(self) -> None:
        if self._task:
            self._task.cancel()
        if self.is_at_work:
            self.error = "stopped"

    async def _answer(self) -> None:
        raise NotImplementedError

    async def _run(self) -> None:
        ring = self._browser.ring
        try:
            with suppress(TimeoutError):  # its coverage will say that there is more
                patience = None if self._browser.counts_everything else _PATIENCE
                await asyncio.wait_for(self._loaded(), patience)
            await self._answer()
        except UsageError as error:
            self.error = str(error)
        ring.updates.notify()

    async def _loaded(self) -> None:
        ring = self._browser.ring
        while ring.is_filling or self._browser.is_loading:
            await ring.updates.after(ring.updates.count)

    async def _count(self, query: Query, measure: Measure[Any], total: Total) -> Tally:
        self._tally = tally = Tally(self._browser, query, measure, total)
        await tally.catch_up()
        return tally


class _Once(Total):
    """The total of a single round, in which no part is taken back."""

    can_forget = False

    def __init__(self, add: Callable[[Any], object]) -> None:
        self._add = add

    def add(self, part: Any, is_final: bool) -> None:
        self._add(part)


class _Running:
    can_forget = False

    def __init__(self, statistic: Statistic) -> None:
        self.totals, self.growing = statistic.answer(), dict[int, Part]()

    def add(self, part: Part, is_final: bool) -> None:
        if is_final:
            self.totals.add(part)
        else:
            self.growing[id(part)] = part

    def remove(self, part: Part) -> None:
        del self.growing[id(part)]


class Statistics(Inquiry):
    """It follows new events."""

    def __init__(self, browser: Browser, statistic: Statistic) -> None:
        super().__init__(browser)
        self._statistic = statistic

    async def _answer(self) -> None:
        ring, running = self._browser.ring, _Running(self._statistic)
        if "line" in self._statistic.fields:
            await ring.counted()
        tally = await self._count(self.query, Measure(self._statistic.measure), running)
        while True:
            started, totals = time.monotonic(), running.totals.including(running.growing.values())
            self.table, self.events = await asyncio.to_thread(totals.table), totals.events
            ring.updates.notify()
            await asyncio.sleep(4 * (time.monotonic() - started))
            await tally.next_change()


class Sql(Inquiry):
    def __init__(self, browser: Browser, text: str) -> None:
        super().__init__(browser)
        self._text = text

    async def _answer(self) -> None:
        browser, self.events = self._browser, 0
        statement = await asyncio.to_thread(ask, "sql", self._text, browser.readers)
        await browser.ring.counted()
        with closing(statement.answer()) as run:

            def add(batch: Any) -> None:
                run.add(batch)
                self.events += batch.rows

            await self._count(self.query, Measure(statement.measure), _Once(add))
            self.table = await asyncio.to_thread(run.table)


def is_sql(text: str) -> bool:
    return re.match(r"\s*(?:select|with)\b", text, re.IGNORECASE) is not None


class Difference(Inquiry):
    """Of the filter's events; or without a filter, of the worst burst of errors."""

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.picks_errors = not self.query
        self.burst: burst.Burst | None = None
        self.others = 0
        self.rare: dict[Row, int] = {}  # the rows of messages from before it, with their times

    async def _answer(self) -> None:
        browser = self._browser
        expected = await self._pick_errors() if self.picks_errors else browser.view.match_count
        comparison = Comparison(self.query)
        rest = max(0, browser.ring.events - expected)
        answer = Differences(comparison, Sample(_SAMPLE_SIZE, expected), Sample(_SAMPLE_SIZE, rest))
        measure = Measure(comparison.measure_matches, reads_other_rows=True)
        await self._count(self.query, measure, _Once(answer.add))
        table = await asyncio.to_thread(answer.table)
        if self.burst:
            lead: list[burst.Message] = []
            query = browser.query(editing.between(*self.burst.lead))
            await Tally(browser, query, Measure(burst.messages), _Once(lead.extend)).catch_up()
            samples = answer.these.traits(), answer.rest.traits()
            rare = await asyncio.to_thread(burst.rare_messages, self.burst, lead, *samples)
            self.rare = {message.row(self.burst): message.first.time for message in rare}
            table.rows = [*table.rows[:_FINDINGS_OF_A_BURST], *self.rare]
        self.table, self.events, self.others = table, answer.these.events, answer.rest.events

    def filter_for(self, row: Row) -> str:
        """These events, narrowed to a finding. A rare message from before is shown beside them."""
        assert self.table
        query = self.table.query_for(row)
        if self.burst and row in self.rare:
            return both(
                f"{burst.ERRORS} or {query}", editing.between(self.rare[row], self.burst.end)
            )
        return both(self.query.text, query)

    async def _pick_errors(self) -> int:
        """Returns how many."""
        browser, times = self._browser, burst.ErrorTimes()
        measure = Measure(burst.ErrorTimes.measure, parses=False, reads_other_rows=True)
        await self._count(browser.query(burst.ERRORS), measure, _Once(times.add))
        if not times.seconds:
            raise UsageError("There are no errors. Set a filter or a time range, and ask again.")
        self.burst = await asyncio.to_thread(times.worst_burst)
        self.query = browser.query(self.burst.query if self.burst else burst.ERRORS)
        return self.burst.errors if self.burst else times.seconds.total()
