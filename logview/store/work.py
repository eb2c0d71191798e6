"""Sharing the event loop: light work runs here, heavy work in workers, and all hear of changes."""

import asyncio
import threading
import time
from collections import deque
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable
from concurrent.futures import Future
from typing import Any, TypeVar

from logview.workers import Pool

T = TypeVar("T")

_AT_START, _AT_ONCE = 0.25, 0.012  # seconds that the loop may spend parsing
_START = 1.5  # seconds, in which small inputs need no worker
_SHARE = 0.1  # of the loop's time, in the long run
_UNNOTICED, _SLICE = 0.002, 0.01  # seconds
_TRIFLE, _SMALL = 2048, 32_768  # bytes; more than a little goes to workers that are running
_NICENESS = 10  # keys come first, and yet a saturated server leaves the workers some time


class Work:
    def __init__(self) -> None:
        self.pool = Pool(niceness=_NICENESS)
        self.depth = self.pool.size + 2  # jobs in flight that keep every worker busy
        self._allowance, self._counted = _AT_START, time.monotonic()
        self._started = self._counted
        self._seconds_a_byte = 4e-8
        self._turn = asyncio.Lock()

    def run(
        self, function: Callable[..., T], *arguments: Any, size: int, risky: bool = False
    ) -> "asyncio.Future[T]":
        """`size` is the bytes to be parsed. Risky work, a user's pattern, may never end."""
        now = time.monotonic()
        most = _AT_START if now - self._started < _START else _AT_ONCE
        earned = self._allowance + (now - self._counted) * _SHARE
        self._allowance, self._counted = min(earned, most), now
        is_dear = size > _TRIFLE and size * self._seconds_a_byte > self._allowance
        if risky or is_dear or (size > _SMALL and self.pool.pids()):
            job = self.pool.submit(function, *arguments)
            future = asyncio.wrap_future(job)
            if risky:
                future.add_done_callback(lambda _: self.pool.abandon(job))
            return future
        future = asyncio.get_running_loop().create_future()
        future.set_result(function(*arguments))
        spent = time.monotonic() - now
        self._allowance -= spent
        if size > _SMALL:
            self._seconds_a_byte = (self._seconds_a_byte + spent / size) / 2
        return future

    async def run_here(self, function: Callable[..., T], *arguments: Any) -> T:
        """For what is cheaper to do than to send. If it was slow, keys get as long again."""
        async with self._turn:
            started = time.monotonic()
            result = function(*arguments)
            if (spent := time.monotonic() - started) > _UNNOTICED:
                await asyncio.sleep(spent)
            return result

    async def in_order(
        self,
        plan: Callable[[], Coroutine[Any, Any, T] | None],
        take: Callable[[T], object],
        more: int = 0,
    ) -> None:
        """Run what `plan` gives, several at a time, and hand each result to `take` in turn.

        With `more` at a time, thousands of trifles do not each wait for a frame to be drawn.
        """
        running: deque[asyncio.Task[T]] = deque()
        try:
            while True:
                while len(running) < self.depth + more and (job := plan()):
                    running.append(asyncio.create_task(job))
                if not running:
                    return
                result = await running[0]
                running.popleft()
                take(result)
        finally:
            for task in running:
                if not task.cancel() and not task.cancelled():
                    task.exception()  # the first failure is the one that is raised


async def in_slices(items: Iterable[T]) -> AsyncIterator[T]:
    """For a long loop of small steps: keys have their turn every few milliseconds."""
    due = time.monotonic() + _SLICE
    for item in items:
        yield item
        if time.monotonic() > due:
            await asyncio.sleep(0)
            due = time.monotonic() + _SLICE


def in_daemon_thread(function: Callable[..., T], *arguments: Any) -> "asyncio.Future[T]":
    """With `asyncio.to_thread`, quitting would wait for a server that does not answer."""
    future: Future[T] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(function(*arguments))
        except Exception as error:  # raised again where the result is awaited
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return asyncio.wrap_future(future)


class Updates:
    """Counts changes, and wakes whoever waits for the next."""

    def __init__(self) -> None:
        self.count = 0
        self._changed = asyncio.Event()

    def notify(self) -> None:
        self.count += 1
        self._changed.set()
        self._changed.clear()

    async def after(self, count: int) -> None:
        if count == self.count:
            await self._changed.wait()
