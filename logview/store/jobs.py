"""Work in the background. The user is told of a job that has a name, and may stop it."""

import asyncio
from collections.abc import Coroutine
from typing import Any, NoReturn

from logview.query.terms import QueryError
from logview.store.ring.ring import Ring

Job = Coroutine[Any, Any, None]


class Jobs:
    def __init__(self, ring: Ring) -> None:
        self._ring = ring
        self._tasks: set[asyncio.Task[None]] = set()
        self._named: dict[asyncio.Task[None], str] = {}
        self._jump: asyncio.Task[None] | None = None
        self._failures: asyncio.Queue[BaseException] = asyncio.Queue()

    @property
    def latest(self) -> str:
        """The newest named job. Empty if there is none."""
        return next(reversed(self._named.values()), "")

    @property
    def is_jumping(self) -> bool:
        return self._jump in self._named

    async def supervise(self) -> NoReturn:
        """Raise the first failure. Then, or on being cancelled, stop every job."""
        try:
            raise await self._failures.get()
        finally:
            for task in list(self._tasks):
                task.cancel()

    def spawn(self, job: Job) -> "asyncio.Task[None]":
        task = asyncio.create_task(job)
        self._tasks.add(task)
        task.add_done_callback(self._finished)
        return task

    def start(self, name: str, job: Job) -> "asyncio.Task[None]":
        task = self.spawn(job)
        self._named[task] = name
        task.add_done_callback(self._end)
        self._ring.updates.notify()
        return task

    def start_jump(self, name: str, job: Job) -> None:
        """One that will move the cursor, and so replaces any other of its kind."""
        self.stop_jump()
        self._jump = self.start(name, job)

    def stop_jump(self) -> None:
        if self._jump and self.is_jumping:
            self._end(self._jump)

    def stop_latest(self) -> None:
        self._end(next(reversed(self._named)))

    def _end(self, task: "asyncio.Task[None]") -> None:
        task.cancel()
        self._named.pop(task, None)
        self._ring.updates.notify()

    def _finished(self, task: "asyncio.Task[None]") -> None:
        self._tasks.discard(task)
        error = None if task.cancelled() else task.exception()
        if isinstance(error, QueryError):
            self._ring.note(str(error), error=True)
        elif error:
            self._failures.put_nowait(error)
