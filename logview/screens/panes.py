"""The main screen's panes: where they are, which has the focus, and keeping them current."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen
from textual.widget import Widget

from logview.history import History
from logview.query.completion import Completer
from logview.screens import footer
from logview.screens.frames import Frames
from logview.screens.keymap import Keymap
from logview.screens.notices import Notices
from logview.sources.base import Source
from logview.store.browser import Browser
from logview.store.counts.timeline import TimelineCounts
from logview.store.view.order import END, Place
from logview.widgets.bar import Bar, Hint, Hints
from logview.widgets.detail import Detail
from logview.widgets.facets import Facets
from logview.widgets.filter_bar import FilterBar
from logview.widgets.line import Line
from logview.widgets.palette import palette_of
from logview.widgets.status import Status
from logview.widgets.table.columns import Columns
from logview.widgets.table.table import Table
from logview.widgets.timeline import Ticks, Timeline

if TYPE_CHECKING:
    from logview.store.counts.facets import FacetCounts


class Panes(Screen[None], inherit_bindings=False):
    AUTO_FOCUS = "Table"

    def __init__(self, browser: Browser, columns: Sequence[str], keymap: Keymap) -> None:
        super().__init__()
        self.browser, self.keymap = browser, keymap
        self.definitions: dict[str, str] = {}  # as typed in the format editor, by source
        self.last_context = 3  # rows that come back when context is switched on
        self.given_zone = browser.readers.clock.zone  # which comes back after local time
        self.questions: list[str] = []  # as asked, the latest first
        self.asked_for_labels: set[Source] = set()
        self.history = History()
        self.status, self.timeline = Status(), Timeline()
        self.filter_bar = FilterBar(self._completer, self._recallable)
        self.table = Table(browser, Columns(list(columns or browser.readers.config.columns)))
        self._has_given_columns = bool(columns)
        self.facets, self.detail = Facets(), Detail()
        self.notice, self.hints = Bar(), Hints()
        self.facets.display = self.detail.display = self.notice.display = False
        self._timeline_counts, self._readers = TimelineCounts(browser), browser.readers
        self._frames = Frames(browser, self._paint_panes)
        self.notices = Notices(
            browser, keymap, partial(self.set_timer, callback=browser.ring.updates.notify)
        )
        self._paused_for_detail: Place | None = None

    @cached_property
    def facet_counts(self) -> "FacetCounts":
        from logview.store.counts.facets import FacetCounts  # not needed for the first screen

        return FacetCounts(self.browser)

    def compose(self) -> ComposeResult:
        yield self.status
        yield self.filter_bar
        yield self.timeline
        with Horizontal(id="body"):
            yield self.facets
            with Vertical(id="logs"):
                yield self.table
                yield self.detail
        yield self.notice
        yield self.hints

    def on_mount(self) -> None:
        self.set_focus(self.table)
        self.app.theme_changed_signal.subscribe(self, lambda _: self.on_resize())
        self.run_worker(self._frames.keep_painting())
        self.run_worker(self._frames.keep_counting(self._count))

    def on_resize(self) -> None:
        self.call_after_refresh(self.browser.ring.updates.notify)

    def on_screen_resume(self) -> None:
        self.browser.ring.updates.notify()

    def on_descendant_focus(self) -> None:
        self.browser.ring.updates.notify()

    def paint(self) -> None:
        self._frames.paint()

    def _paint_panes(self) -> None:
        browser, row = self.browser, self.browser.shown.row
        self._make_room()
        self._keep_columns()
        self.table.show()
        self.status.describe(browser)
        self.filter_bar.show(*map(browser.readers.mask, (browser.text, browser.error)))
        if self._readers is not browser.readers:  # facets must not hold a secret for another frame
            self._readers = browser.readers
            self._describe_facets()
        self.timeline.mark(row.time if row else None, self.table.columns.local)
        if self.detail.display:
            self._show_detail()
        self._show_notice()
        self.hints.offer(self._hints())

    def _keep_columns(self) -> None:
        """Those of the last visit outrank the config file, but not the command line."""
        columns, usual = self.table.columns, list(self.browser.readers.config.columns)
        if columns.is_edited:
            self.browser.columns = [] if columns.kept == usual else columns.kept
        elif self.browser.columns and not self._has_given_columns:
            columns.restore(self.browser.columns)

    def _show_notice(self) -> None:
        palette = palette_of(self.app)
        line = self.notices.line(palette, self.size.width, not self.has_class("tiny"))
        if line is None and (covered := self._timeline_counts.note):
            key = self.keymap.how_to("count_all")
            line = Line().add(f" {covered}; {key} counts only what is loaded", palette.dim)
        self.notice.show(line)

    def _show_detail(self) -> None:
        browser, mask = self.browser, self.browser.readers.mask
        if row := browser.shown.row:
            label, note = mask(row.track.stream.label), mask(browser.marks.note_of(row))
            self.detail.show(browser.event, row.track.reader, label, note, self.table.sought)
        else:
            self.detail.show(None, None, "", "", ())

    def _make_room(self) -> None:
        """Rows come first. In a low pane, the other parts show only while they are in use."""
        is_low = self.has_class("low") or self.has_class("tiny")
        is_crowded = is_low or (self.detail.display and self.has_class("short"))
        is_filtering = bool(self.browser.text) or self.focused is self.filter_bar.field
        self.timeline.display = not is_crowded or self.focused is self.timeline
        self.filter_bar.display = not is_low or is_filtering
        self.table.has_header = not self.has_class("tiny")

    def _count(self) -> bool:
        """False if the counts need another round."""
        self._describe_facets()
        self.notices.look_for_offers()
        view = self.browser.shown
        histogram = self._timeline_counts.histogram(self.timeline.room)
        highlights = self.browser.highlights
        ticks = (
            Ticks(highlights.ticks(histogram), view.is_whole) if histogram and highlights else None
        )
        self.timeline.show(histogram, ticks, self._timeline_counts.is_whole)
        self._show_notice()
        self.timeline.mark(view.row.time if view.row else None, self.table.columns.local)
        return histogram is None or histogram.is_complete

    def _describe_facets(self) -> None:
        if self.facets.display:
            self.facets.describe(self.facet_counts.facets())

    def _hints(self) -> Sequence[Hint]:
        for node in self.focused.ancestors_with_self if self.focused else ():
            if own := getattr(node, "HINTS", None):
                return list(own)
        return footer.hints(self.browser, self.keymap, self.detail.display)

    def _completer(self) -> Completer:
        blocks = (b for t in self.browser.ring.tracks for b in t.blocks if b.version == t.version)
        services = {kind.service for block in blocks for kind in block.sheet.kinds[:100]}
        return Completer(
            self.browser.sample(), sorted(services), self.browser.readers.config.queries
        )

    def _recallable(self) -> list[str]:
        return list(map(self.browser.readers.mask, self.history.entries))

    def toggle_detail(self) -> None:
        """It holds the event still, and lets go again if the cursor has not been moved."""
        browser = self.browser
        self.detail.display = not self.detail.display and browser.view.row is not None
        self.detail.remove_class("zoomed")
        if self.detail.display and browser.view.is_following and (row := browser.view.row):
            self._paused_for_detail = row.place
            browser.go(row.place)
        elif not self.detail.display:
            if browser.view.cursor == self._paused_for_detail:
                browser.go(END)
            self._paused_for_detail = None
            self.set_focus(self.table)

    def zoom_detail(self) -> None:
        if not self.detail.display:
            self.toggle_detail()
        self.detail.toggle_class("zoomed")

    def toggle_facets(self) -> None:
        self.facets.display = not self.facets.display
        self.set_focus(self.facets if self.facets.display else self.table)
        self._describe_facets()
        if not self.facets.display:
            self.facet_counts.stop()

    def show_facet(self, name: str) -> None:
        self.facet_counts.add(name)
        self.facets.display = True
        self.facets.aim_at(name)
        self.set_focus(self.facets)

    def next_pane(self) -> None:
        panes: list[Widget] = [self.table]
        panes += [self.detail.fields, self.detail.raw] * self.detail.display
        panes += [self.facets] * self.facets.display
        here = panes.index(self.focused) if self.focused in panes else -1
        self.set_focus(panes[(here + 1) % len(panes)])
