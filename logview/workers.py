"""Worker processes for bulk parsing. They start when needed and end when idle."""

import contextlib
import fcntl
import gc
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any, NoReturn, TypeVar

T = TypeVar("T")
_Call = tuple[Callable[..., Any], tuple[Any, ...]]
_Outcome = tuple[bool, Any]  # a result, or else an exception

_IDLE_SECONDS = 1.5
_MOST_WORKERS = 8
_PIPE_BYTES = 1 << 20
_HEAP_KEPT = 48 << 20
_TRIES = 2


def core_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_WORKERS)


class _Worker:
    """In a process group of its own, so that it does not hear the terminal's Ctrl+C."""

    def __init__(self, niceness: int, fork: bool = False) -> None:
        (its_input, requests), (replies, its_output) = os.pipe(), os.pipe()
        self._requests, self._replies = open(requests, "wb"), open(replies, "rb")  # noqa: SIM115
        self.future: Future[Any] | None = None
        self._lock, self._has_ended = threading.Lock(), False
        try:
            start = _fork if fork else _spawn
            self.pid = start(its_input, its_output, niceness)
        finally:
            os.close(its_input)
            os.close(its_output)
        for pipe in (requests, replies) if hasattr(fcntl, "F_SETPIPE_SZ") else ():
            with contextlib.suppress(PermissionError):  # a smaller pipe is only slower
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def run(self, call: _Call) -> _Outcome:
        pickle.dump(call, self._requests, pickle.HIGHEST_PROTOCOL)
        self._requests.flush()
        outcome: _Outcome = pickle.load(self._replies)
        return outcome

    def kill(self, wait: bool = True) -> None:
        with self._lock:
            if not self._has_ended:
                os.kill(self.pid, signal.SIGKILL)
                if wait:
                    self._has_ended = True
                    os.waitpid(self.pid, 0)

    def close(self) -> None:
        self.kill()
        self._replies.close()
        with contextlib.suppress(BrokenPipeError):  # half a request was left for it
            self._requests.close()


def _spawn(requests: int, replies: int, niceness: int) -> int:
    code = f"from logview.workers import serve; serve({niceness})"
    streams = [(os.POSIX_SPAWN_DUP2, requests, 0), (os.POSIX_SPAWN_DUP2, replies, 1)]
    quiet = (os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)
    command = [sys.executable, "-P", "-c", code]
    return os.posix_spawn(
        command[0], command, os.environ, file_actions=[*streams, quiet], setpgroup=0
    )


def _fork(requests: int, replies: int, niceness: int) -> int:
    """Saves the imports, but is safe only while there is one thread."""
    if pid := os.fork():
        return pid
    try:
        os.setpgid(0, 0)
        gc.freeze()  # the parent's objects are not this process's to finalize
        os.dup2(requests, 0)
        os.dup2(replies, 1)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
        os.closerange(3, max(map(int, os.listdir("/dev/fd"))) + 1)
        serve(niceness)
    finally:
        os._exit(1)


def serve(niceness: int) -> NoReturn:
    os.nice(niceness)
    gc.set_threshold(200_000)  # events hold no cycles, and a chunk makes many
    # glibc keeps twice the largest block that was freed. Else each chunk faults its pages in anew.
    bytes(_HEAP_KEPT // 2)
    with open(0, "rb") as requests, open(1, "wb") as replies:
        while requests.peek(1):
            pickle.dump(_call(*pickle.load(requests)), replies, pickle.HIGHEST_PROTOCOL)
            replies.flush()
    os._exit(0)


def _call(function: Callable[..., Any], arguments: tuple[Any, ...]) -> _Outcome:
    try:
        return True, function(*arguments)
    except Exception as error:  # raised again where the result is awaited
        return False, error


class Pool:
    """Each worker has a thread here that feeds it. Calls and results must pickle."""

    def __init__(self, size: int | None = None, niceness: int = 0, may_fork: bool = False) -> None:
        self.size = size or core_count()
        self._niceness, self._may_fork = niceness, may_fork
        self._jobs: queue.SimpleQueue[tuple[Future[Any], _Call]] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._threads = 0
        self._closed = False
        self._workers: set[_Worker] = set()

    def submit(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        future: Future[T] = Future()
        self.fork()
        with self._lock:
            self._jobs.put((future, (function, arguments)))
            idle = sum(worker.future is None for worker in self._workers)
            is_behind = self._threads < self.size and self._jobs.qsize() > idle
            if is_behind or not self._threads:
                self._add_thread(None)
        return future

    def fork(self) -> None:
        """Start every worker the quick way, if no other thread has been started yet."""
        if not self._may_fork or threading.active_count() > 1:
            return
        with contextlib.suppress(OSError):  # out of processes: `_run` does the work without them
            for _ in range(self.size):
                self._workers.add(_Worker(self._niceness, fork=True))
        with self._lock:
            for worker in self._workers:
                self._add_thread(worker)

    def abandon(self, future: Future[Any]) -> None:
        """Stop the job even if it has begun, at the price of its worker."""
        if not (future.done() or future.cancel()):
            for worker in list(self._workers):
                if worker.future is future:
                    worker.future = None
                    worker.kill()

    def pids(self) -> list[int]:
        return [worker.pid for worker in list(self._workers)]

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for wait in (False, True):  # they take a while to end, and can do so side by side
            for worker in list(self._workers):
                worker.kill(wait)

    def _add_thread(self, worker: _Worker | None) -> None:
        self._threads += 1
        threading.Thread(target=self._feed, args=(worker,), daemon=True).start()

    def _feed(self, worker: _Worker | None) -> None:
        while job := self._next_job():
            if job[0].set_running_or_notify_cancel():
                worker = self._run(*job, worker)
        self._retire(worker)

    def _next_job(self) -> tuple[Future[Any], _Call] | None:
        while True:
            try:
                return self._jobs.get(timeout=_IDLE_SECONDS)
            except queue.Empty:
                with self._lock:
                    if self._jobs.empty():
                        self._threads -= 1
                        return None

    def _run(self, future: Future[Any], call: _Call, worker: _Worker | None) -> _Worker | None:
        for _ in range(_TRIES):
            try:
                worker = worker or self._start()
                worker.future = future
                outcome = worker.run(call)
                worker.future = None
                break
            except (OSError, EOFError, pickle.UnpicklingError):  # it died, or could not start
                is_abandoned = self._closed or (worker is not None and worker.future is None)
                self._retire(worker)
                worker = None
                if is_abandoned:
                    outcome = False, CancelledError()
                    break
            except Exception as error:  # it cannot be pickled: raised where the result is awaited
                self._retire(worker)
                worker, outcome = None, (False, error)
                break
        else:
            outcome = _call(*pickle.loads(pickle.dumps(call)))  # on copies, as a worker would
        (future.set_result if outcome[0] else future.set_exception)(outcome[1])
        return worker

    def _start(self) -> _Worker:
        with self._lock:
            if self._closed:
                raise EOFError
            worker = _Worker(self._niceness)
            self._workers.add(worker)
        return worker

    def _retire(self, worker: _Worker | None) -> None:
        if worker:
            with self._lock:
                self._workers.discard(worker)
            worker.close()
