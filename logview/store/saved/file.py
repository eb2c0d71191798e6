"""The state file, which several viewers share."""

import fcntl
import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import orjson

from logview.config import state_folder
from logview.store.saved.state import SavedMark, State, Visit, Work

T = TypeVar("T")

VERSION = 1
LARGEST = 2 * 2**20  # bytes
_LOCK_TRIES, _LOCK_PAUSE = 100, 0.01  # the viewer that has the lock may be suspended


class StateFile:
    """Its methods raise OSError. `tell` hears of what is set aside or dropped."""

    def __init__(self, tell: Callable[[str], object]) -> None:
        self.path, self._tell = os.path.join(state_folder(), "viewer.state"), tell

    def read(self) -> State:
        try:
            return self._load()
        except ValueError:
            with self._locked():
                return self._load_or_set_aside()

    def write(self, before: Work, after: Work) -> None:
        with self._locked():
            state = self._load_or_set_aside().changed(before, after)
            if len(data := _encoded(state)) > LARGEST:
                self._tell(f"{self.path} is full: the oldest marks in it are dropped")
            while len(data) > LARGEST:
                state = _without_oldest(state)
                data = _encoded(state)
            with open(f"{self.path}.new", "wb", opener=_private) as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(file.name, self.path)

    def _load(self) -> State:
        """Raises ValueError if it is damaged."""
        if not os.path.exists(self.path):
            return State()
        if not os.path.isfile(self.path) or os.path.getsize(self.path) > LARGEST:
            raise ValueError("not a small file")
        with open(self.path, "rb") as file:
            return _decoded(file.read())

    def _load_or_set_aside(self) -> State:
        try:
            return self._load()
        except ValueError:
            os.replace(self.path, f"{self.path}.damaged")
            self._tell(f"the saved state was damaged, and is set aside as {self.path}.damaged")
            return State()

    @contextmanager
    def _locked(self) -> Iterator[None]:
        os.makedirs(os.path.dirname(self.path), mode=0o700, exist_ok=True)
        with open(f"{self.path}.lock", "wb", opener=_private) as lock:
            for _ in range(_LOCK_TRIES):
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                except BlockingIOError:
                    time.sleep(_LOCK_PAUSE)
            else:
                raise OSError("another viewer has locked it")
            yield


def _private(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NOFOLLOW, 0o600)


def _without_oldest(state: State) -> State:
    """A tenth of whichever takes more room."""
    visits, marks = state.visits, state.marks
    if 2 * len(_encoded(State(visits))) > LARGEST:
        return State(visits[1 + len(visits) // 10 :], marks)
    return State(visits, marks[1 + len(marks) // 10 :])


def _encoded(state: State) -> bytes:
    marks = [mark._asdict() for mark in state.marks]
    return orjson.dumps({"version": VERSION, "visits": state.visits, "marks": marks})


def _decoded(data: bytes) -> State:
    table = orjson.loads(data)
    version = _field(table, "version", int)
    if version > VERSION:
        raise OSError("a later logview wrote it")
    visits, marks = _field(table, "visits", list), _field(table, "marks", list)
    return State(tuple(map(_visit, visits)), tuple(map(_mark, marks)))


def _visit(table: Any) -> Visit:
    logs, highlights, columns = (_texts(table, name) for name in ("logs", "highlights", "columns"))
    return Visit(logs, highlights, columns, _field(table, "filter", str))


def _mark(table: Any) -> SavedMark:
    log, digest, note = (_field(table, name, str) for name in ("log", "digest", "note"))
    stamp = None if table.get("time") is None else _field(table, "time", int)
    return SavedMark(log, digest, _field(table, "line", int), stamp, note)


def _texts(table: Any, name: str) -> tuple[str, ...]:
    texts = _field(table, name, list)
    if not all(type(text) is str for text in texts):
        raise ValueError(name)
    return tuple(texts)


def _field(table: Any, name: str, kind: type[T]) -> T:
    if not (isinstance(table, dict) and isinstance(value := table.get(name), kind)):
        raise ValueError(name)
    return value
