"""Counts that a server makes of lines that are not loaded: over time, and by a field's values."""

import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from logview.parse.times.stamps import SECOND
from logview.query.needs import time_range
from logview.sources.base import History
from logview.store.jobs import Jobs
from logview.store.view.histogram import Histogram, Histograms, step_for
from logview.store.view.order import START, Order
from logview.store.view.view import View
from logview.store.work import in_daemon_thread

_HOUR = 3600 * SECOND
_FRESH = 30.0  # seconds
_ANSWERS_KEPT = 64

_Question = tuple[object, ...]


class ServerCounts:
    """It answers at once with what it knows, and asks in the background for what it does not."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self._answers: dict[_Question, tuple[Any, float]] = {}  # each with when it goes stale
        self._is_asking = False
        self._opened = 0
        self.fills_timeline = False  # the last one that it gave

    def timeline(self, histograms: Histograms, view: View, width: int) -> Histogram | None:
        """What is not loaded has no level. Where no server can count, it is the usual one."""
        servers = {t: t.older.history for t in view.ring.tracks if t.older.history}
        span = self._span(view, list(servers.values())) if servers and width >= 4 else None
        self.fills_timeline = False
        if span is None:
            return histograms.of(view, width)
        start, end = span
        step = -(-step_for(end - start, width - 2) // SECOND) * SECOND
        first, text = start // step, view.query.text
        volumes = {
            track: self._answer(
                view, (track, start, step, text), own.volume, start, end, step, text
            )
            for track, own in servers.items()
        }
        if None in volumes.values():
            return histograms.of(view, width)
        grid = Histogram(first * step, step, [[]] * ((end - 1) // step - first + 1), True, end)
        whole, self.fills_timeline = histograms.like(grid, view.order), True
        for track, volume in volumes.items():
            own = Order([each for each in view.order.tracks if each.track is track])
            loaded = list(map(sum, histograms.like(grid, own).buckets))
            held = [bucket for bucket, count in enumerate(loaded) if count] or [0]
            for bucket, count in enumerate(loaded):
                if not held[0] < bucket < held[-1]:  # there every line is loaded
                    whole.buckets[bucket][0] += max(0, volume.get(first + bucket, 0) - count)
        return whole

    def values(self, view: View, field: str, query: str) -> Counter[str] | None:
        """Over the timeline's span. None unless every source is a server that can count them."""
        tracks = view.ring.tracks
        servers = [track.older.history for track in tracks if track.older.history]
        span = self._span(view, servers) if servers and len(servers) == len(tracks) else None
        if span is None:
            return None
        counts = [
            self._answer(view, (own, field, span[0], query), own.counts, field, *span, query)
            for own in servers
        ]
        return None if None in counts else sum(counts, Counter())

    def _answer(self, view: View, key: _Question, ask: Callable[..., Any], *details: Any) -> Any:
        answer, stale_at = self._answers.get(key, (None, 0.0))

        async def renew() -> None:
            began, fresh = time.monotonic(), None
            with suppress(OSError):  # the source tells of an outage, and loaded counts stand in
                fresh = await in_daemon_thread(ask, *details)
            if len(self._answers) >= _ANSWERS_KEPT:
                self._answers.clear()
            now = time.monotonic()
            self._answers[key] = fresh, now + max(_FRESH, 20 * (now - began))
            self._is_asking = False
            view.ring.updates.notify()

        if time.monotonic() >= stale_at and not self._is_asking:
            self._is_asking = True
            self._jobs.spawn(renew())
        return answer

    def _span(self, view: View, servers: list[History]) -> tuple[int, int] | None:
        """The filter's range, or else an hour, doubled until it holds all that is loaded."""
        earliest, latest = time_range(view.query.term)
        now = view.ring.tracks[0].reader.clock.now()
        self._opened = self._opened or now  # a start that moved would need a new answer each time
        end = now + 1 if latest is None else min(now, latest) + 1
        if earliest is None:
            anchor = min(end, self._opened)
            oldest, reach = view.order.nearest(START), _HOUR
            while oldest and oldest.time < anchor - reach:
                reach *= 2
            earliest = anchor - reach
        is_held = all(server.start <= earliest for server in servers)
        return (earliest, end) if is_held and earliest < end else None
