"""A log's files, read once to their end."""

import contextlib
import os
from collections import deque
from collections.abc import Sequence

from logview.sources.base import READ_BYTES, Message, Note, Options, Source
from logview.sources.files.generation import Generation
from logview.sources.files.handle import Handle
from logview.sources.files.ledger import Ledger
from logview.sources.names import is_packed_name

_WORTH_WAITING = 200_000  # compressed bytes


class FileSource(Source):
    """`paths` are one history, oldest first."""

    def __init__(self, paths: Sequence[str], options: Options, ledger: Ledger) -> None:
        self.name = paths[-1]
        self._options, self._ledger = options, ledger
        self._unopened = deque(paths)
        self._needless = self._find_needless(paths)
        self._generations: list[Generation] = []
        self._messages: list[Message] = []
        self._bytes_read = 0
        self._bytes_in_all = sum(map(_size, paths))
        self._bytes_packed = sum(map(_size, filter(is_packed_name, paths)))
        self.progress = 0, self._bytes_in_all

    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        while not (self._messages or self.done):
            if self._unopened and not self._generations:
                self._open_next()
            for generation in self._generations:
                if generation.needs_copy:
                    self._messages.append(Note(f"{generation.name} was truncated while being read"))
                    generation.go_on_in_copy(())
            self._read(limit)
            self.done = not (self._unopened or self._generations)
            self.noting_errors(self._messages)
            self.state = ("failed" if self.last_error else "ended") if self.done else "reading"
        return self._hand_over()

    def close(self) -> None:
        for generation in self._generations:
            generation.handle = None
        self._generations.clear()
        self.done, self.state = True, "closed"

    def _open_next(self) -> Generation | None:
        path = self._unopened.popleft()
        try:
            return self._adopt(Handle(path), may_be_copy=False)
        except OSError as error:
            self._messages.append(Note(f"{path}: {error.strerror}", error=True))
            return None

    def _adopt(self, handle: Handle, may_be_copy: bool) -> Generation | None:
        offset = self._ledger.unread_from(handle, may_be_copy)
        if offset is None:
            return None
        generation = Generation(handle, self._options, offset)
        self._ledger.add(generation)
        if handle.path in self._needless and not may_be_copy:
            generation.pass_over()
            return None
        self._generations.append(generation)
        return generation

    def _find_needless(self, paths: Sequence[str]) -> Sequence[str]:
        """The rotations that are older than all that the receiver wants."""
        for index in range(len(paths) - 1, 0, -1) if self._options.skip else ():
            with contextlib.suppress(OSError):  # reading it will say why
                if Generation(Handle(paths[index]), self._options).has_needless_start():
                    return paths[:index]
        return ()

    def _read(self, limit: int) -> None:
        """Oldest first. But the viewer sorts by time, and must not wait behind compressed files."""
        order = list(self._generations)
        is_long = self._options.from_end and self._bytes_packed > _WORTH_WAITING
        if is_long and any(is_packed_name(generation.path) for generation in order):
            order.reverse()
        for generation in order:
            before = generation.offset
            self._messages += generation.poll(limit)
            step = max(0, generation.offset - before)
            self._bytes_read, limit = self._bytes_read + step, limit - step
            if generation.decoder.ended:
                self._generations.remove(generation)
            if limit <= 0 or not generation.decoder.is_caught_up:
                break
        self.progress = self._bytes_read, max(self._bytes_read, self._bytes_in_all)

    def _hand_over(self) -> list[Message]:
        messages, self._messages = self._messages, []
        return self.noting_errors(messages)


def _size(path: str) -> int:
    try:
        return os.stat(path).st_size
    except OSError:  # opening it will say why
        return 0
