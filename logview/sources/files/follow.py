"""A log's name, followed through rotation by polling."""

import os
import time
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from logview.sources.base import READ_BYTES, Message, Note, Options
from logview.sources.files.file import FileSource
from logview.sources.files.generation import Generation
from logview.sources.files.handle import (
    Handle,
    Signature,
    identity_of,
    signature_of,
    spare_descriptors,
)
from logview.sources.files.ledger import Ledger
from logview.sources.files.rotated import Rotated

if TYPE_CHECKING:
    from logview.sources.files.inotify import Inotify

LATE_WRITE_SECONDS = 30.0  # how long a rotated file has to be quiet before it is closed
_WARY_SECONDS = 2.5  # file times are coarse, so a file that has just changed is read regardless
_HANDFUL = 20
_SECONDS_PER_FILE = 0.004  # beyond a handful, the pause between looks at a quiet file
_FEW_DESCRIPTORS = 64


@cache
def _inotify() -> "Inotify":
    from logview.sources.files.inotify import Inotify

    return Inotify()


class FollowedFile(FileSource):
    """The last path is the live one. Unless it `waits`, the source ends once that is deleted.

    A file that `is_new`, having appeared while logview ran, may turn out to be another's copy.
    """

    def __init__(
        self,
        paths: Sequence[str],
        options: Options,
        ledger: Ledger,
        waits: bool = True,
        is_new: bool = False,
    ) -> None:
        super().__init__(paths, options, ledger)
        self._unopened.pop()
        self._waits, self._is_new = waits, is_new
        self._rotated = Rotated(self.name)
        self._current: Generation | None = None
        self._watched: Generation | None = None
        self._signature: Signature | None = None
        self._modified = 0  # when the name's file was last written, as last seen
        self._trouble = ""  # why the name cannot be read
        self._has_looked = False
        self._last_news = time.monotonic()
        ledger.followed += 1

    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        now = time.monotonic()
        if now < self.quiet_until or self.done:
            return []
        self.quiet_until = now  # until inotify wakes it, which may be at any moment
        status = self._status()
        signature = status and signature_of(status)
        has_changed, self._signature = signature != self._signature, signature
        if has_changed or not self._is_at_rest(now):
            self._catch_up(status, has_changed, limit)
        if self._messages or has_changed:
            self._last_news = now
        if self._ledger.followed > _HANDFUL and self.quiet_until:
            if self._watched is not self._current:
                self._watched = self._current
                _inotify().watch(self.name, self)
            pause = (self._ledger.followed - _HANDFUL) * _SECONDS_PER_FILE
            self.quiet_until = now + min(pause, (now - self._last_news) / 2)
        return self._hand_over() if self._messages else []

    def close(self) -> None:
        self._ledger.followed -= not self.done
        super().close()

    def _is_at_rest(self, now: float) -> bool:
        if not self._has_looked or self._trouble or now - self._last_news < _WARY_SECONDS:
            return False
        return len(self._generations) == (self._current is not None)

    def _status(self) -> os.stat_result | None:
        try:
            return os.stat(self.name)
        except OSError as error:
            self._meet(error)
            return None

    def _catch_up(self, status: os.stat_result | None, has_changed: bool, limit: int) -> None:
        while self._unopened:  # all at once, before a rotation can shift their names
            if (older := self._open_next()) and older.handle:
                age = time.time() - older.handle.status().st_mtime
                older.ends_at_eof = age > LATE_WRITE_SECONDS
        try:
            self._look(status, has_changed)
            self._end_quiet_generations()
        except OSError as error:
            self._meet(error)
        self._has_looked = True
        self._read(limit)
        current = self._current
        if current and current.decoder.ended:
            self._current = None
        is_behind = any(not each.decoder.is_caught_up for each in self._generations)
        self.state = self._trouble or ("reading" if is_behind else "following")
        if not (self._waits or status or self._generations):
            self.close()
            self.state = "deleted"
        elif current and current.decoder.bundle and not self._generations:  # it does not grow
            self.close()
            self.state = "ended"

    def _look(self, status: os.stat_result | None, has_changed: bool) -> None:
        before = self._current
        was_empty = not (before and before.head)
        has_truncation = self._recover_truncated()
        if status:
            self._find_live(status, has_changed or has_truncation)
        may_have_rotated = was_empty or not status or self._current is not before
        if self._has_looked and (has_truncation or (has_changed and may_have_rotated)):
            self._adopt_missed()
        if status:
            self._modified = status.st_mtime_ns

    def _recover_truncated(self) -> bool:
        for generation in self._generations:
            generation.check()
        truncated = [generation for generation in self._generations if generation.needs_copy]
        for generation in truncated:
            copy = generation.go_on_in_copy(self._rotated.copies(self._modified))
            self._tell("was truncated" + (f"; its end is read from {copy}" if copy else ""))
            if generation is self._current:
                self._current = None
        return bool(truncated)

    def _find_live(self, status: os.stat_result, has_changed: bool) -> None:
        identity = identity_of(status)
        if self._current and self._current.identity != identity:
            if not self._trouble:
                self._tell("points to another file" if os.path.islink(self.name) else "was rotated")
            self._current.decoder.last_input = time.monotonic()
            self._current = None
        if not (has_changed or self._trouble):
            return
        returned = (g for g in self._generations if g.identity == identity and not g.ends_at_eof)
        self._current = self._current or next(returned, None)
        if self._current is None:
            self._current = self._adopt(
                Handle(self.name), may_be_copy=self._has_looked or self._is_new
            )
        elif not os.access(self.name, os.R_OK):
            raise PermissionError(0, "Permission denied")  # the open descriptor still reads
        if self._trouble:
            self._tell("has appeared" if self._trouble == "waiting" else "is readable again")
            self._trouble = self.last_error = ""

    def _adopt_missed(self) -> None:
        """Whole generations can come and go between two looks."""
        for handle in self._rotated.since(self._modified):
            if handle.head() and self._adopt(handle, may_be_copy=True):
                self._tell(f"was rotated before it was read; reading {handle.path}")
        self._generations.sort(key=lambda generation: generation is self._current)

    def _end_quiet_generations(self) -> None:
        current = self._current
        if self._generations == [current] and not self._trouble:
            return
        is_crowded = spare_descriptors() < _FEW_DESCRIPTORS
        # While the new file is empty, the writer may not have left the last one.
        in_use = self._generations[-2:] if current and not current.offset else [current]
        for generation in self._generations:
            if generation is not current and (is_crowded or generation.decoder.is_packed):
                generation.ends_at_eof = True
            elif generation.handle and generation.quiet_seconds > LATE_WRITE_SECONDS:
                is_deleted = not generation.handle.status().st_nlink
                generation.ends_at_eof |= is_deleted or generation not in in_use

    def _meet(self, error: OSError) -> None:
        is_absent = isinstance(error, FileNotFoundError)
        trouble = "waiting" if is_absent else "unreadable"
        if trouble == self._trouble:
            return
        self._trouble = trouble
        if is_absent:
            self._tell(f"is {'gone' if self._has_looked else 'not there yet'}; waiting for it")
        else:
            self.last_error = f"{self.name}: {error.strerror}"
            self._messages.append(Note(self.last_error, error=not self._has_looked))

    def _tell(self, news: str) -> None:
        self._messages.append(Note(f"{self.name} {news}"))
