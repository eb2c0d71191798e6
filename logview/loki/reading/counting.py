"""Counts from Loki's metric queries. Each is None where reading the lines might give another."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from logview.event import Event
from logview.loki import logql
from logview.loki.connection import Connection, LokiError
from logview.loki.reading.folding import FOLDS, Folding
from logview.loki.reading.paging import EntryPage, Pager
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.parse.times.stamps import SECOND
from logview.query.fields import DERIVED_FIELDS, EVENT_FIELDS, SHORT_NAMES, as_text, value_of
from logview.query.needs import is_only_times, time_range
from logview.query.query import Query

_LABEL = re.compile(r"[a-zA-Z]\w*", re.ASCII)
_NOT_ONE_EVENT = rf'{FOLDS}|^\s*$|^\[\{{|^\{{"resourceLogs"'  # or blank, or a batch
_SAMPLE = 50


def _is_plain_attr(name: str) -> bool:
    """A line can give a level, a service or a status without naming it."""
    is_special = name in EVENT_FIELDS or name in SHORT_NAMES or name in DERIVED_FIELDS
    return bool(_LABEL.fullmatch(name)) and not is_special


class Counts:
    """Loki counts entries by its own stamps and labels, where we count events by what they say."""

    def __init__(self, connection: Connection, pager: Pager, selector: str, reader: Reader) -> None:
        self._connection, self._pager = connection, pager
        self._selector, self._reader = selector, reader

    def over_time(self, start: int, end: int, step: int, query: Query) -> dict[int, int] | None:
        """By bucket, which is a time divided by `step`."""
        earliest, latest = time_range(query.term)
        start, end = max(start, earliest or start), min(end, (latest or end) + 1)
        unsure = f" |~ {logql.quoted(_NOT_ONE_EVENT)}"
        if step % SECOND or not self._sample(start, end, query, unsure):
            return None
        buckets, seconds = range(start // step, (end - 1) // step + 1), step // SECOND
        series = self._metric(
            "query_range",
            query=f"sum(count_over_time({self._selector} [{seconds}s]))",
            start=(buckets.start + 1) * step,
            end=buckets.stop * step,
            step=seconds,
        )
        if series is None:
            return None
        points = (point for each in series for point in each["values"])
        counts = {round(float(at)) // seconds - 1: int(float(count)) for at, count in points}
        return {bucket: count for bucket, count in counts.items() if bucket in buckets}

    def by_label(self, name: str, start: int, end: int, query: Query) -> Counter[str] | None:
        """The ends of the range are read, since there a line's own stamp decides."""
        margin = 2 * logql.LAG if query else 0
        first, last = -(-(start + margin) // SECOND), (end - margin - 1) // SECOND
        if first >= last or not _is_plain_attr(name) or self._reader.settings.filters:
            return None
        unsure = logql.line_filter([name], _NOT_ONE_EVENT)  # a line's own field outranks a label
        sample = self._sample(start, end, query, unsure)
        if not sample or any(value_of(event, name) != own.get(name) for event, own in sample):
            return None
        if not any(name in own for _, own in sample):
            return None
        counted = f"sum by ({name}) (count_over_time({self._selector} [{last - first}s]))"
        series = self._metric("query", query=counted, time=last * SECOND)
        if series is None:
            return None
        counts = Counter({s["metric"].get(name, ""): int(float(s["value"][1])) for s in series})
        for edge in ((start, first * SECOND + 1), (last * SECOND + 1, end)):
            events = filter(query.matches, self._events(self._pager.pages(self._selector, *edge)))
            counts.update(as_text(value_of(event, name) or "") for event in events)
        return counts

    def _sample(
        self, start: int, end: int, query: Query, unsure: str
    ) -> list[tuple[Event, dict[str, str]]]:
        """Some events with their labels. None at all unless each entry is one event, in time."""
        settings = self._reader.settings
        if not is_only_times(query.term) or settings.fold_unstamped or not settings.multiline:
            return []
        if self._pager.newest(self._selector + unsure, start, end, 1):
            return []
        entries = self._pager.newest(self._selector, start, end, _SAMPLE)
        events = list(self._events(iter([EntryPage(entries, start, end)])))
        if len(events) != len(entries):
            return []
        pairs = list(zip(events, entries, strict=True))
        if any(abs(event.placed - entry.time) > logql.LAG for event, entry in pairs):
            return []
        return [(event, entry.labels) for event, entry in pairs]

    def _events(self, pages: Iterator[EntryPage]) -> Iterator[Event]:
        for data in Folding(self._reader).lines(pages):
            yield from self._reader.events(Chunk(data))

    def _metric(self, path: str, **parameters: str | int) -> list[dict[str, Any]] | None:
        try:
            data = self._connection.get(path, **parameters)
        except LokiError as error:
            if error.status in (400, 404):  # past one of its limits, such as 500 series
                return None
            raise
        series: list[dict[str, Any]] = data["result"]
        return series
