"""Looking beside a log for what rotation has made of it."""

import contextlib
import os
import sys
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import lru_cache

from logview.sources.files.handle import Handle, Signature, signature_of
from logview.sources.names import DESCRIPTORS, age_order, is_kin, is_packed_name, live_name

_SLACK = 60 * 10**9  # a copy can be older than the last write that came before the truncation


def _sorted_listing(folder: str) -> list[str]:
    return sorted(os.listdir(folder))


class Rotated:
    """The search is a best effort: a file that cannot be listed or opened is not found."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._newest_at_start = max((time for time, _ in self._kin(_recent_listing)), default=0)

    def copies(self, last_seen: int) -> Iterator[Handle]:
        """Files that may hold what the log held at that time, the likeliest first."""
        recent = [(time, path) for time, path in self._kin() if time >= last_seen - _SLACK]
        recent.sort(key=lambda entry: (is_packed_name(entry[1]), -entry[0]))
        return _opened([path for _, path in recent])

    def since(self, last_seen: int) -> Iterator[Handle]:
        """Rotations of the log that were written since about that time, oldest first."""
        least = max(self._newest_at_start + 1, last_seen - _SLACK)
        lives = (self._path, os.path.realpath(self._path))
        paths = [path for time, path in self._kin() if time >= least and live_name(path) in lives]
        return _opened(sorted(paths, key=lambda path: (age_order(path), is_packed_name(path))))

    def _kin(
        self, listing: Callable[[str], list[str]] = _sorted_listing
    ) -> Iterator[tuple[int, str]]:
        link = os.path.islink(self._path)
        for live in (self._path, os.path.realpath(self._path)) if link else (self._path,):
            folder, name = os.path.split(live)
            stem, names = os.path.splitext(name)[0], []
            with contextlib.suppress(OSError):
                every = listing(folder or ".")
                names = every[
                    bisect_left(every, stem) : bisect_left(every, stem + chr(sys.maxunicode))
                ]
            for other in names:
                if is_kin(other, name) and not other.endswith(DESCRIPTORS):
                    path = os.path.join(folder, other)
                    with contextlib.suppress(OSError):
                        yield os.stat(path).st_mtime_ns, path


def _recent_listing(folder: str) -> list[str]:
    """Hundreds of logs in one folder are opened together, and can share a listing."""
    return _listing(folder, signature_of(os.stat(folder)))


@lru_cache(maxsize=1)
def _listing(folder: str, _: Signature) -> list[str]:
    return _sorted_listing(folder)


def _opened(paths: list[str]) -> Iterator[Handle]:
    for path in paths:
        with contextlib.suppress(OSError):
            yield Handle(path)
