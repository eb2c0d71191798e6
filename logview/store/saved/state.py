"""The saved state, and how one viewer's changes are merged into it. Logs and lines are digests."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

T = TypeVar("T")

MOST_VISITS = 100
_NAMED_LOGS = 32  # of a visit; the lowest digests stand for them all


class SavedMark(NamedTuple):
    log: str
    digest: str  # of how the event begins
    line: int  # 0 if it is not known
    time: int | None  # its own stamp
    note: str = ""

    @property
    def event(self) -> "SavedMark":
        return self._replace(note="")


@dataclass(frozen=True)
class Visit:
    """How a set of logs was last looked at."""

    logs: tuple[str, ...] = ()
    highlights: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    filter: str = ""

    @classmethod
    def to(cls, logs: Iterable[str]) -> "Visit":
        return cls(tuple(sorted(set(logs))[:_NAMED_LOGS]))

    def likeness(self, other: "Visit") -> float:
        own, others = set(self.logs), set(other.logs)
        return len(own & others) / max(1, len(own | others))


class Work(NamedTuple):
    """One viewer's part of the state."""

    visit: Visit
    marks: frozenset[SavedMark] = frozenset()


@dataclass(frozen=True)
class State:
    """Oldest first."""

    visits: tuple[Visit, ...] = ()
    marks: tuple[SavedMark, ...] = ()

    def visit_like(self, visit: Visit) -> Visit | None:
        """A folder gains and loses files, so most of the logs in common will do."""
        best = max(reversed(self.visits), key=visit.likeness, default=None)
        return best if best and visit.likeness(best) > 0.5 else None

    def changed(self, before: Work, after: Work) -> "State":
        """With only what a viewer has changed, so that another viewer's work stays."""
        old, new = before.visit, after.visit
        saved = self.visit_like(new) or Visit()
        visit = Visit(
            new.logs,
            _merged(saved.highlights, old.highlights, new.highlights),
            saved.columns if new.columns == old.columns else new.columns,
            saved.filter if new.filter == old.filter else new.filter,
        )
        visits = [each for each in self.visits if each is not saved]
        visits += [visit] * (replace(visit, logs=()) != Visit())
        marks = {mark.event: mark for mark in _merged(self.marks, before.marks, after.marks)}
        return State(tuple(visits[-MOST_VISITS:]), tuple(marks.values()))


def _merged(saved: tuple[T, ...], before: Collection[T], after: Collection[T]) -> tuple[T, ...]:
    had = set(before)
    removed = had - set(after)
    kept = (each for each in saved if each not in removed)
    return tuple(dict.fromkeys((*kept, *(each for each in after if each not in had))))
