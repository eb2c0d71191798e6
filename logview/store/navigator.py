"""The filter and the cursor: which view is shown, and the ways to move in it."""

import asyncio
import time
from typing import NamedTuple

from logview.parse.times.stamps import SECOND
from logview.query.query import Query
from logview.query.syntax import both
from logview.query.terms import QueryError
from logview.readers import Readers
from logview.store.jobs import Job, Jobs
from logview.store.ring.intake import Intake
from logview.store.ring.ring import Ring
from logview.store.ring.track import Track
from logview.store.view import seek
from logview.store.view.divider import Divider
from logview.store.view.order import END, START, Place
from logview.store.view.view import View

LONGEST_FILTER = 5000  # characters
_TOO_LONG = f"a filter holds at most {LONGEST_FILTER:,} characters"
_HANDOVER = 0.3  # seconds for which the last view stands in for one that has no rows yet
_MINUTE = 60 * SECOND


class Detour(NamedTuple):
    """A look at an event's neighbours or its trace, and where to come back to."""

    kind: str
    view: View
    origin: Place


class Navigator:
    def __init__(self, ring: Ring, intake: Intake, query: Query, context: int) -> None:
        self.ring, self.intake, self.jobs = ring, intake, Jobs(ring)
        self.spawn = self.jobs.spawn
        self.context = context  # neighbours on either side of each match
        self.view = self._last_good = View(ring, query, END, context)
        self.text, self.error = query.text, ""  # the filter as typed, and what is wrong with it
        self.detours: list[Detour] = []
        self._handover = 0.0
        self._paused_at = Divider(ring)
        self._viewing: asyncio.Task[None] | None = None

    @property
    def readers(self) -> Readers:
        return self.intake.readers

    @property
    def shown(self) -> View:
        view = self.view
        is_ready = view.is_settled or view.search.count or time.monotonic() > self._handover
        return view if is_ready else self._last_good

    @property
    def unseen(self) -> int:
        """Events that have come since following was paused."""
        view = self.shown
        if view.search.edge(True, True):
            return self.ring.arrived - self._paused_at.arrived
        return self._paused_at.count_below(view.order)

    async def arrive(self) -> None:
        """Give a new view or a jump its moment to land, for a key that was typed ahead of it."""
        while time.monotonic() < self._handover and (
            self.jobs.is_jumping or not self.view.is_settled
        ):
            await self.ring.updates.after(self.ring.updates.count)

    def query(self, text: str) -> Query:
        return self.readers.query(text)

    def set_filter(self, text: str) -> None:
        """A filter that makes no sense is explained in `error`, and the last good one stays."""
        self.text, self.error = (self.text, _TOO_LONG) if len(text) > LONGEST_FILTER else (text, "")
        try:
            if not self.error and text.strip() != self.view.query.text:
                self._open(self.query(text), self.view.cursor)
        except QueryError as error:
            self.error = str(error)
        self.ring.updates.notify()

    def set_context(self, rows: int) -> None:
        self.context = rows
        self._search_again()

    def move(self, rows: int) -> None:
        self._leave_place()
        self.view.move(rows)

    def go(self, place: Place) -> None:
        self._leave_place()
        if self.view.covers(place) or (self.view.is_searching and place not in (START, END)):
            self.view.go(place)
        else:
            self._open(self.view.query, place)

    def jump(self, name: str, job: Job) -> None:
        """Find a place in the background, and go there."""
        self.jobs.start_jump(name, job)
        self._allow_a_moment()

    def seek(self, text: str, forward: bool, what: str) -> None:
        """Go to the next shown event that also matches this."""
        query, row = self.query(both(self.view.query.text, text)), self.view.row

        async def go_there(start: Place) -> None:
            if found := await seek.find(self.ring, query, start, forward):
                self.go(found.place)
            else:
                self.ring.note(f"no {what} {'below' if forward else 'above'} this event")

        if row:
            from_end = self.view.is_following and not forward
            name = f"looking for the {'next' if forward else 'previous'} {what}"
            self.jump(name, go_there(END if from_end else row.place))

    def go_to_line(self, track: Track, line: int) -> None:
        async def go_there() -> None:
            if row := await seek.row_of_line(self.ring, track, line):
                self.go(row.place)
            else:
                self.ring.note(f"line {line:,} can no longer be read", error=True)

        if track.older.is_on_demand:
            self.ring.note(f"{track.stream.label} has no line numbers: give a time", error=True)
        else:
            self.jump(f"going to line {line:,}", go_there())

    def go_to_time(self, moment: int) -> None:
        """To the earliest match that is not before it, even one that is out of order."""
        near, place = seek.first_at(self.view.order, moment), Place(moment)

        async def correct() -> None:
            while not self.view.is_settled:
                await self.ring.updates.after(self.ring.updates.count)
            if rows := list(filter(None, (seek.first_at(self.view.order, moment), near))):
                self.go(min(rows, key=lambda row: row.time).place)

        if self.view.covers(place):
            self.go(near.place if near else place)
        else:
            self.go(place)
            self.jump("going to that time", correct())

    def may_hold(self, moment: int) -> bool:
        """False if all that could be shown is known to be later, or earlier."""
        search = self.view.search
        ranges = [matches.block.time_range for matches in search.order.matches()]
        is_early = all(moment < first - _MINUTE for first, _ in ranges) and not search.edge(False)
        return not (
            is_early or (all(moment > last for _, last in ranges) and not search.edge(True))
        )

    def come_back(self) -> None:
        view = self.detours.pop().view
        self.text, self.error, view.is_settled = view.query.text, "", False
        self._show(view)

    def _take_detour(self, kind: str, text: str) -> None:
        if self.detours and self.detours[-1].kind == kind:
            self.come_back()
        elif len(text) > LONGEST_FILTER:
            self.ring.note(_TOO_LONG, error=True)
        elif row := self.view.row:
            self._leave_place()
            self.detours.append(Detour(kind, self.view, row.place))
            self.text, self.error = text, ""
            self._open(self.query(text), row.place)

    def _search_again(self) -> None:
        """For a change in what the same filter selects."""

        def again(view: View, context: int) -> View:
            return View(self.ring, self.query(view.query.text), view.cursor, context)

        views = [*(detour.view for detour in self.detours), self.view]
        *earlier, view = (again(each, self.context * (not n)) for n, each in enumerate(views))
        self.detours = [d._replace(view=v) for d, v in zip(self.detours, earlier, strict=True)]
        self._show(view)

    def _leave_place(self) -> None:
        self.jobs.stop_jump()
        if self.view.is_following:
            self._paused_at = Divider(self.ring)

    def _allow_a_moment(self) -> None:
        self._handover = time.monotonic() + _HANDOVER
        asyncio.get_running_loop().call_later(_HANDOVER + 0.01, self._end_moment)

    def _end_moment(self) -> None:
        if time.monotonic() > self._handover:  # its blocks must not outlast the ring's
            self._last_good = View(self.ring, self._last_good.query)
        self.ring.updates.notify()

    def _open(self, query: Query, cursor: Place) -> None:
        self._show(View(self.ring, query, cursor, 0 if self.detours else self.context))

    def _show(self, view: View) -> None:
        if self._viewing:
            self._viewing.cancel()
        if self.view.is_settled or self.view.search.count:
            self._last_good = self.view
        self.view = view
        self._allow_a_moment()
        self._viewing = self.spawn(self._keep_up(self.view))
        self.ring.updates.notify()

    async def _keep_up(self, view: View) -> None:
        try:
            await view.run()
        except QueryError as error:  # a regular expression that takes too long
            good = self._last_good.query
            self._viewing = None
            self._open(Query() if good.text == view.query.text else good, view.cursor)
            self.error = str(error)
