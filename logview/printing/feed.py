"""One source, with a queue for each of its streams that has not all been printed."""

import time
from dataclasses import dataclass, field

from logview.printing.merge import Merge, Rank
from logview.printing.stream_queue import StreamQueue
from logview.sources.base import Source, Stream

_FIRST_BURST = 1.0  # seconds that a pipe or a command gets to bring what it has already


@dataclass(eq=False, repr=False)
class Feed:
    source: Source
    number: int
    queues: dict[Stream, tuple[Rank, StreamQueue]] = field(default_factory=dict)
    caught_up: bool = False
    is_busy: bool = True  # or else it needs no look until its source wakes
    is_live: bool = False  # what its source held at the start has all been taken
    first_rest: float = 0.0

    @property
    def queued(self) -> int:
        return sum(len(queue.chunks) for _, queue in self.queues.values())

    @property
    def has_work(self) -> bool:
        return any(queue.is_busy for _, queue in self.queues.values())

    def holds_up(self, merge: Merge, follow: bool, has_room: bool) -> bool:
        """Whether it may still bring something earlier than what the merge holds."""
        empty = [queue for rank, queue in self.queues.values() if rank not in merge]
        if any(queue.chunks for queue in empty):
            return True
        if not has_room or (self.queues and not empty):
            return False
        if follow and self.caught_up:
            is_fetching = self.source.state in ("opening", "reading") and not self.is_live
            return is_fetching or any(queue.is_starting for queue in empty)
        return not self.caught_up or len(empty) == len(self.queues)

    def after_poll(self, caught_up: bool, follow: bool) -> None:
        self.caught_up, state = caught_up, self.source.state
        for _, queue in self.queues.values():
            if self.source.done:
                queue.end()
            elif caught_up:
                queue.rest(follow)
        if caught_up and state not in ("opening", "connecting", "reading"):
            self.first_rest = self.first_rest or time.monotonic()
            is_at_end = state in ("following", "watching") and not self.has_work
            self.is_live |= is_at_end or time.monotonic() - self.first_rest > _FIRST_BURST
