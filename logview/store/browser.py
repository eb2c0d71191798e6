"""Someone looking through the logs: their place, their marks and all else. It has no screen."""

import time
from collections.abc import Iterable
from itertools import islice

from logview.event import MARK, Event
from logview.query import editing
from logview.query.fields import as_text, value_of
from logview.query.query import Query
from logview.query.syntax import in_quotes
from logview.readers import Readers
from logview.sources.base import Options, Source
from logview.store.coverage import coverage
from logview.store.navigator import Navigator
from logview.store.picks.highlights import Highlights
from logview.store.picks.marks import Marks
from logview.store.picks.selection import Selection
from logview.store.ring.intake import Intake
from logview.store.ring.ring import Ring
from logview.store.ring.track import Track
from logview.store.saved.autosave import Autosave
from logview.store.view import seek
from logview.store.view.divider import Divider
from logview.store.view.events import Events
from logview.store.view.order import END, row_at

_DISTINCTIVE = 8  # characters of an id that is worth searching for as text too


class Browser(Navigator):
    def __init__(
        self,
        sources: Iterable[Source],
        options: Options,
        readers: Readers,
        query: Query,
        capacity: int,
        context: int = 0,
        tail: int | None = None,
    ) -> None:
        ring = Ring(capacity)
        super().__init__(ring, Intake(ring, readers, sources), query, context)
        self.options = options
        self.events = Events()
        self.marks = Marks(ring, self._marks_changed)
        self.selection = Selection(lambda: self.shown, self.marks)
        self.highlights = Highlights(lambda: self.shown, self.query, self.events)
        self.line: Divider | None = None  # that the user has drawn
        self.hidden = ""  # a few words on what is hidden whatever the filter
        self.counts_everything = False  # and not only what is loaded
        self.unfinished: set[str] = set()  # files whose saving has begun, and not ended well
        self.last_words: list[str] = []  # for stderr, once the screen is gone
        self._tail = tail
        for text in readers.config.highlights:
            self.highlights.add(text, is_configured=True)
        self._autosave = Autosave(self, self.marks, self.highlights)

    @property
    def event(self) -> Event | None:
        row = self.shown.row
        return self.events.of(row) if row else None

    @property
    def is_loading(self) -> bool:
        return self.intake.is_loading

    @property
    def coverage(self) -> str:
        return coverage(self.shown)

    @property
    def columns(self) -> list[str]:
        """Those that the user chose for these logs. Empty if they chose none."""
        return self._autosave.columns

    @columns.setter
    def columns(self, names: list[str]) -> None:
        self._autosave.columns = names

    @property
    def offered_filter(self) -> str:
        """That of the last visit to these logs, until another is set."""
        if self.view.query and not self.detours:
            self._autosave.last_filter = ""
        return self._autosave.last_filter

    @property
    def finding(self) -> Query:
        return self.highlights.finding.query

    @finding.setter
    def finding(self, query: Query) -> None:
        self.highlights.find(query)

    @property
    def found(self) -> str:
        """Which of find's matches the cursor is on."""
        return self.highlights.finding.position(self.shown) if self.finding else ""

    async def run(self) -> None:
        """Until it is cancelled, or one of its jobs fails."""
        ring = self.ring
        reading = (self.intake.run(), ring.fill(), ring.count_lines())
        for job in (*reading, self.highlights.run(), self._autosave.run()):
            self.spawn(job)
        self._viewing = self._viewing or self.spawn(self._keep_up(self.view))
        if self._tail is not None:
            self.spawn(self._keep_last(self._tail))
        await self.jobs.supervise()

    def close(self) -> None:
        self.last_words += filter(None, [self._autosave.save()])
        self.ring.work.pool.close()
        self.intake.close()

    def reread(self, **changes: object) -> None:
        """Parse everything again with these changes to the readers, and keep the place."""
        row = None if self.view.is_following else self.view.row

        async def follow_event() -> None:
            if row and (moved := await seek.row_of_place(self.ring, row.track, row.place)):
                self.jobs.stop_jump()
                self._open(self.view.query, moved.place)

        self.intake.read_by(**changes)
        self._search_again()
        if "zone" in changes:  # each event is now somewhere else among the other tracks'
            self.selection.start = None
            self.highlights.read_again()
            self.jump("reading again", follow_event())
        self.spawn(self.marks.read_again())

    def show_context(self) -> None:
        self._take_detour("context", "")

    def show_trace(self) -> None:
        trace = value_of(event, "trace") if (event := self.event) else None
        if trace in (None, ""):
            self.ring.note("this event has no trace id or request id")
            return
        name = as_text(trace)
        as_words = f" or {in_quotes(name)}" * (len(name) >= _DISTINCTIVE)
        self._take_detour("trace", editing.term("trace", [name]) + as_words)

    def toggle_mark(self) -> None:
        self.selection.toggle_mark()

    def go_to_next_mark(self) -> None:
        if mark := self.marks.after(self.shown.row):
            self.go(mark.row.place)
        else:
            self.ring.note("nothing is marked")

    async def timeline_report(self) -> str:
        from logview.store.picks.report import timeline_report

        await self.ring.counted()
        return await timeline_report(list(self.marks), self.events, self.readers.mask)

    def draw_line(self) -> None:
        self.line = Divider(self.ring)
        self.go(END)

    def clear_line(self) -> None:
        self.line = None
        self.ring.updates.notify()

    def hide_so_far(self) -> None:
        self.view.cursor = END
        self._hide({track: track.end for track in self.ring.tracks}, "EARLIER HIDDEN")

    def show_hidden(self) -> None:
        self._hide({}, "")

    def sample(self, count: int = 300) -> list[Event]:
        """Some events from around the cursor and from the end of each source."""
        view = self.shown
        rows = list(islice(view.order.walk(view.cursor, forward=False), count // 3))
        tracks = self.ring.tracks[-30:]
        for track in tracks:
            newest = (
                row_at(track, block, number)
                for block in reversed(track.blocks)
                for number in reversed(range(len(block.sheet)))
            )
            rows += islice(newest, count // len(tracks))
        deadline = time.thread_time() + 0.1  # CPU time, or a busy machine would give none
        return [self.events.of(row) for row in rows if time.thread_time() < deadline]

    async def _keep_last(self, count: int) -> None:
        async def hide_the_rest() -> None:
            if starts := await seek.start_of_last(self.ring, self.view.query, count, self.context):
                self._hide(starts, f"LAST {count:,}" if count else "EARLIER HIDDEN")

        await self.intake.loaded()
        self.jobs.start(f"looking for the last {count:,}", hide_the_rest())

    def _hide(self, above: dict[Track, int], words: str) -> None:
        for track in self.ring.tracks:
            track.shown_from = above.get(track, 0)
        self.hidden = words
        self._search_again()

    def _marks_changed(self) -> None:
        if MARK in self.view.query.field_names:
            self._open(self.view.query, self.view.cursor)
        self.ring.updates.notify()
