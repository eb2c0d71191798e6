"""Where printing writes: results on stdout, notes and progress on stderr."""

import os
import sys
import time
from collections.abc import Callable, Iterable

from logview import stderr
from logview.output.text import visible_lines
from logview.sources.base import Source

_PROGRESS_AFTER, _PROGRESS_EVERY = 1.0, 0.2  # seconds


class Console:
    def __init__(self, mask: Callable[[str], str]) -> None:
        self._mask = mask
        self.is_terminal = os.isatty(1)
        has_progress = stderr.can_draw_on(2)
        self._progress_due = time.monotonic() + _PROGRESS_AFTER if has_progress else float("inf")
        self._progress_shown = False

    def write(self, data: bytes) -> None:
        if data and self.is_terminal:
            self.clear_progress()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()

    def write_text(self, data: bytes) -> None:
        """Text that may come from a log, and so must not drive a terminal."""
        if self.is_terminal:
            data = visible_lines(data.decode(errors="replace").replace("\r\n", "\n")).encode()
        self.write(data)

    def note(self, text: str) -> None:
        self.clear_progress()
        stderr.note(self._mask(text))

    def progress(self, sources: Iterable[Source]) -> None:
        if time.monotonic() < self._progress_due:
            return
        self._progress_due = time.monotonic() + _PROGRESS_EVERY
        known = [source.progress for source in sources if source.progress]
        done, total = sum(read for read, _ in known), sum(size for _, size in known)
        if done < total:
            stderr.write(f"\rlogview: {done / total:.0%} of {total / 1e6:,.0f} MB\x1b[K")
            self._progress_shown = True
        else:
            self.clear_progress()

    def clear_progress(self) -> None:
        if self._progress_shown:
            self._progress_shown = False
            stderr.write("\r\x1b[K")
