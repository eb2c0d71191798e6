"""When the screen is painted, and when its counts are made again."""

import asyncio
import time
from collections.abc import Callable
from typing import NamedTuple

from logview.store.browser import Browser

_STEP, _FRAME, _SLOW_FRAME = 0.008, 0.064, 0.4  # seconds
_REST = 4  # times as long as a frame or a count took, which leaves time for loading
_MANY = 20_000  # events


class _Frame(NamedTuple):
    updates: int = -1
    stage: object = None
    next_due: float = 0


class Frames:
    def __init__(self, browser: Browser, paint: Callable[[], None]) -> None:
        self._browser, self._paint = browser, paint
        self._last = _Frame()

    def paint(self) -> None:
        """A key paints at once, and so puts off the next frame."""
        started, updates, stage = time.monotonic(), self._browser.ring.updates.count, self._stage()
        self._paint()
        ended = time.monotonic()
        pause = max(_FRAME * (2 if ended - started > _STEP else 1), _REST * (ended - started))
        self._last = _Frame(updates, stage, ended + pause)

    async def keep_painting(self) -> None:
        """Frames are far apart, unless a view comes to have its first rows or its last."""
        while True:
            self.paint()
            while True:
                await self._browser.ring.updates.after(self._last.updates)
                await asyncio.sleep(_STEP)
                if time.monotonic() > self._last.next_due or self._last.stage != self._stage():
                    break

    async def keep_counting(self, count: Callable[[], bool]) -> None:
        """Counts wait for a new view's rows, unless those take long.

        `count` works for a moment, and says whether it has finished.
        """
        browser = self._browser
        while True:
            for _ in range(int(_SLOW_FRAME / _STEP)):
                if not browser.view.is_settled:
                    await asyncio.sleep(_STEP)
            seen = browser.ring.updates.count
            is_complete = False
            while not is_complete:
                started = time.monotonic()
                is_complete, took = count(), time.monotonic() - started
                pause = _SLOW_FRAME if is_complete and browser.ring.events > _MANY else _STEP
                await asyncio.sleep(max(pause, _REST * took))
            await browser.ring.updates.after(seen)
            await asyncio.sleep(3 * _STEP)

    def _stage(self) -> object:
        view = self._browser.view
        return view, view.is_settled, bool(view.search.count)
