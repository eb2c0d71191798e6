"""Bringing a viewer's work back from the state file, and keeping the file up with it."""

import asyncio
from collections import deque
from dataclasses import replace

from logview.errors import UsageError
from logview.query import editing
from logview.sources.base import Source
from logview.store.navigator import Navigator
from logview.store.picks.highlights import Highlights
from logview.store.picks.marks import Mark, Marks
from logview.store.ring.track import Track
from logview.store.saved.file import StateFile
from logview.store.saved.identity import MarkFinder, log_of, saved_mark
from logview.store.saved.state import SavedMark, State, Visit, Work
from logview.store.work import in_slices

_PAUSE = 1.0  # seconds between looks at what has changed
_LOG_TEXT = ("message", "raw", "_pattern")  # terms on these quote whole lines


class Autosave:
    def __init__(self, viewer: Navigator, marks: Marks, highlights: Highlights) -> None:
        self.columns: list[str] = []
        self.last_filter = ""
        self._viewer, self._marks, self._highlights = viewer, marks, highlights
        self._news: deque[str] = deque()  # it may come from a thread
        self._file = StateFile(self._news.append)
        self._trouble = ""
        self._logs: dict[Source, str] = {}
        self._saved = Work(Visit())  # as far as the file knows of this viewer
        self._named: dict[tuple[int, ...], SavedMark] = {}  # by event
        self._unfound: dict[SavedMark, set[Track]] = {}  # and where they are not
        self._clearings = marks.clearings
        self._own: tuple[object, list[SavedMark]] = (None, [])  # and what they were made from
        self._meet_sources()
        self._tell()

    async def run(self) -> None:
        updates, has_told = self._viewer.ring.updates, False
        while True:
            seen, is_loading = updates.count, self._viewer.intake.is_loading
            self._meet_sources()
            await self._find_marks()
            if not (has_told or is_loading):
                has_told = True
                self._tell_of_unfound()
            if (work := self._work()) != self._saved:
                await asyncio.to_thread(self._write, work)
            self._tell()
            await updates.after(seen)
            await asyncio.sleep(_PAUSE if has_told else _PAUSE / 20)

    def save(self) -> str:
        """At once. Gives why it failed, if the user has not been told."""
        if (work := self._work()) != self._saved:
            self._write(work)
        return self._news.pop() if self._news and work != self._saved else ""

    def _meet_sources(self) -> None:
        """Take up the saved marks of each new log, and the rest for the first logs."""
        added = {s: log_of(s) for s in self._viewer.intake.sources if s not in self._logs}
        known = set(self._logs.values() if added else ())
        self._logs |= added
        if not (new := set(added.values()) - known - {""}):
            return
        state, visit = self._read(), Visit.to((known | new) - {""})
        marks = {mark for mark in state.marks if mark.log in new}
        self._unfound |= {mark: set() for mark in marks}
        if not self._saved.visit.logs:
            visit = self._resume(visit, state.visit_like(visit) or visit)
        elif visit.likeness(self._saved.visit) > 0.5:
            visit = replace(self._saved.visit, logs=visit.logs)
        self._saved = Work(visit, self._saved.marks | marks)

    def _resume(self, visit: Visit, last: Visit) -> Visit:
        self.columns, self.last_filter = list(last.columns), last.filter
        for text in last.highlights:
            try:
                self._highlights.add(text)
            except UsageError as error:
                self._news.append(f"the highlight {text} is left out: {error}")
        return replace(visit, highlights=self._own_highlights(), columns=last.columns)

    async def _find_marks(self) -> None:
        viewer = self._viewer
        by_log: dict[str, list[SavedMark]] = {}
        for mark in sorted(self._unfound, key=lambda mark: (mark.line, mark.time or 0)):
            by_log.setdefault(mark.log, []).append(mark)
        for track in list(viewer.ring.tracks) if by_log else ():
            marks = by_log.get(self._logs.get(track.source, ""), [])
            if marks and track.length and not viewer.intake.is_reading(track.source):
                await viewer.ring.counted()
                await self._find_in(track, marks)

    async def _find_in(self, track: Track, marks: list[SavedMark]) -> None:
        finder = MarkFinder(self._viewer.ring, track)
        found: dict[tuple[int, ...], tuple[Mark, SavedMark]] = {}
        async for mark in in_slices(marks):
            if track in self._unfound.get(mark, {track}) or _may_yet_come(mark, track):
                continue
            self._unfound[mark].add(track)
            if row := await finder.find(mark, lambda row: row.place.id in found):
                found[row.place.id] = Mark(row, mark.note), mark
        if found and self._marks.put(mark for mark, _ in found.values()):
            for event, (_, mark) in found.items():
                self._named[event] = mark.event
                self._unfound.pop(mark, None)

    def _tell_of_unfound(self) -> None:
        growing = {self._logs.get(t.source) for t in self._viewer.ring.tracks if not t.stream.path}
        if count := sum(mark.log not in growing for mark in self._unfound):
            marks = "1 saved mark is" if count == 1 else f"{count:,} saved marks are"
            self._viewer.ring.note(f"{marks} in lines that are not open, such as a rotated file's")

    def _work(self) -> Work:
        viewer = self._viewer
        if not self._saved.visit.logs:
            return self._saved
        if self._clearings != self._marks.clearings:
            self._clearings, self._unfound = self._marks.clearings, {}
        view = viewer.detours[0].view if viewer.detours else viewer.view
        visit = replace(
            self._saved.visit,
            highlights=self._own_highlights(),
            columns=tuple(self.columns),
            filter=self._without_log_text(view.query.text),
        )
        marks = (*self._unfound, *self._own_marks())
        return Work(visit, frozenset(mark for mark in marks if mark.log))

    def _own_highlights(self) -> tuple[str, ...]:
        texts = (each.text for each in self._highlights if not each.is_configured)
        return tuple(filter(None, map(self._without_log_text, texts)))

    def _without_log_text(self, query: str) -> str:
        def is_typed(clause: editing.Clause) -> bool:
            return not (clause.name in _LOG_TEXT and clause.value.startswith('"'))

        return self._viewer.readers.mask(editing.keep(query, is_typed))

    def _own_marks(self) -> list[SavedMark]:
        is_counting, readers = self._viewer.ring.is_counting, self._viewer.readers
        if self._own[0] != (basis := (self._marks.changes, is_counting)):
            named = {m: self._named.get(m.row.place.id) or saved_mark(m.row) for m in self._marks}
            self._named = {m.row.place.id: s for m, s in named.items() if s.line or not is_counting}
            self._own = basis, [s._replace(note=readers.mask(m.note)) for m, s in named.items()]
        return self._own[1]

    def _read(self) -> State:
        try:
            return self._file.read()
        except OSError as error:
            self._fail(error)
            return State()

    def _write(self, work: Work) -> None:
        try:
            self._file.write(self._saved, work)
            self._saved = work
        except OSError as error:
            self._fail(error)

    def _fail(self, error: OSError) -> None:
        cause = error.strerror or error
        trouble = f"marks, highlights and columns cannot be kept in {self._file.path}: {cause}"
        if trouble != self._trouble:
            self._trouble = trouble
            self._news.append(trouble)

    def _tell(self) -> None:
        while self._news:
            self._viewer.ring.note(self._news.popleft(), error=True)


def _may_yet_come(mark: SavedMark, track: Track) -> bool:
    """A command may be slow to get as far as the mark."""
    if track.stream.last_write is not None or track.source.done or track.older.is_on_demand:
        return False
    last = track.blocks[-1] if track.blocks else None
    return bool(last and mark.time is not None and last.time_range[1] < mark.time)
