"""Queries that colour rows and hide none, and find, which counts its matches in the same way."""

from collections.abc import Callable, Iterator
from itertools import count

from logview.errors import UsageError
from logview.query.query import Query
from logview.query.terms import QueryError
from logview.store.view.events import Events
from logview.store.view.histogram import Histogram, Histograms
from logview.store.view.order import Row
from logview.store.view.overlay import Overlay
from logview.store.view.view import View

MOST_HIGHLIGHTS = 8  # as many as there are colours that can be told apart


class Highlight:
    def __init__(self, query: Query, colour: int, is_configured: bool) -> None:
        self.text, self.colour, self.is_configured = query.text, colour, is_configured
        self.overlay, self.histograms = Overlay(query), Histograms()

    @property
    def query(self) -> Query:
        return self.overlay.query


class Highlights:
    def __init__(
        self, view: Callable[[], View], query: Callable[[str], Query], events: Events
    ) -> None:
        self.finding = Overlay(Query())
        self._view, self._query, self._events = view, query, events
        self._highlights: list[Highlight] = []

    def __iter__(self) -> Iterator[Highlight]:
        return iter(self._highlights)

    def __len__(self) -> int:
        return len(self._highlights)

    def add(self, text: str, is_configured: bool = False) -> None:
        """Raises UsageError for text that is no query, or for one too many."""
        query = self._query(text)
        if not query or any(each.text == query.text for each in self):
            return
        if len(self) == MOST_HIGHLIGHTS:
            raise UsageError(f"there can be at most {MOST_HIGHLIGHTS} highlights")
        taken = {each.colour for each in self}
        colour = next(number for number in count() if number not in taken)
        self._highlights = [*self, Highlight(query, colour, is_configured)]
        self._view().ring.updates.notify()

    def remove(self, highlight: Highlight) -> None:
        self._highlights = [each for each in self if each is not highlight]
        self._view().ring.updates.notify()

    def find(self, query: Query) -> None:
        self.finding = Overlay(query)
        self._view().ring.updates.notify()

    def read_again(self) -> None:
        """A time in a query means another moment in another zone."""
        for each in self:
            each.overlay = Overlay(self._query(each.text))
        self.find(self._query(self.finding.query.text))

    def of(self, row: Row) -> list[Highlight]:
        return [each for each in self if self._matches(each.overlay, row)]

    def count(self, highlight: Highlight) -> int:
        """Among the table's matches."""
        return len(highlight.overlay.order(self._view()))

    def ticks(self, histogram: Histogram) -> dict[int, int]:
        """The colour for each bucket that has a highlighted event. The rarest highlight wins."""
        view, ticks = self._view(), dict[int, int]()
        for each in sorted(self, key=self.count, reverse=True):
            own = each.histograms.like(histogram, each.overlay.order(view))
            ticks |= {n: each.colour for n, counts in enumerate(own.buckets) if any(counts)}
            if not own.is_complete:
                view.ring.updates.notify()  # so that they are asked for again
        return ticks

    async def run(self) -> None:
        updates = self._view().ring.updates
        while True:
            seen = updates.count
            for overlay in (self.finding, *(each.overlay for each in self)):
                if overlay.query:
                    await self._advance(overlay)
            await updates.after(seen)

    async def _advance(self, overlay: Overlay) -> None:
        try:
            await overlay.advance(self._view())
        except QueryError as error:  # a regular expression that takes too long
            self._view().ring.note(str(error), error=True)
            self._highlights = [each for each in self if each.overlay is not overlay]
            if overlay is self.finding:
                self.find(Query())

    def _matches(self, overlay: Overlay, row: Row) -> bool:
        if (known := overlay.has(row)) is not None:
            return known
        # A regular expression may never end, and so is left to the workers.
        return not overlay.query.has_regex and overlay.query.matches(self._events.of(row))
