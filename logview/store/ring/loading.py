"""Telling when a source has given all that it held when it was opened."""

import time

from logview.sources.base import Source

_BEHIND, _CAUGHT_UP = ("opening", "connecting", "reading"), ("following", "watching")  # states
_LULL, _TRICKLE = 0.3, 32_768  # fewer bytes in so many seconds are no backlog


class Loading:
    """A pipe cannot say when it has caught up: that is when its first lines slow to a trickle."""

    def __init__(self) -> None:
        self.is_over = False  # for now, if the source has given nothing yet
        self._has_caught_up = False
        self._since: float | None = None
        self._size = 0

    def update(self, source: Source, size: int) -> None:
        """After a poll that gave so many bytes."""
        now, is_behind = time.monotonic(), source.state in _BEHIND
        self._has_caught_up |= source.done or source.state in _CAUGHT_UP
        self._size += size
        if self._since is None:
            self._since = now if size else None
        elif now >= self._since + _LULL:
            self._has_caught_up |= self._size < _TRICKLE and not is_behind
            self._since, self._size = now, 0
        self.is_over = self._has_caught_up or (self._since is None and not is_behind)
