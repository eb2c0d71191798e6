"""The logs in a folder or behind a glob, now and as they appear."""

import os
import time
from collections.abc import Callable, Iterator

from logview.sources.base import READ_BYTES, Found, Message, Note, Options, Source
from logview.sources.decoding.sniff import reason_to_skip, why_unreadable
from logview.sources.files.file import FileSource
from logview.sources.files.follow import FollowedFile
from logview.sources.files.handle import Handle, Signature, signature_of
from logview.sources.files.ledger import Ledger
from logview.sources.names import histories

_SHORTEST_PAUSE = 0.1  # seconds
_PAUSE_PER_WORK = 500  # keeps scanning to a fifth of a percent of a core


def files_under(folder: str, on_error: Callable[[OSError], object]) -> Iterator[str]:
    """Regular files at any depth. Hidden names and links to folders are left alone."""
    folders = [folder]
    for current in folders:
        try:
            with os.scandir(current) as listing:
                for entry in listing:
                    if entry.name.startswith("."):
                        continue
                    if entry.is_dir(follow_symlinks=False):
                        folders.append(entry.path)
                    elif os.path.isfile(entry.path) if entry.is_symlink() else entry.is_file():
                        yield entry.path
        except OSError as error:
            on_error(error)


def skipping_note(path: str, options: Options, is_named: bool = False) -> Note | None:
    """For a file that is not read. If it `is_named`, and may well be a log, that is an error."""
    try:
        head = Handle(path).head()
    except OSError:  # its source will say why
        head = b""
    reason = reason_to_skip(path, head, options.encoding_for(os.path.abspath(path)))
    is_error = is_named and bool(why_unreadable(path, head))
    return Note(f"{path} is skipped: {reason}", is_error) if reason else None


class Watcher(Source):
    def __init__(self, spec: str, options: Options, ledger: Ledger) -> None:
        self.name = spec
        self._options, self._ledger = options, ledger
        self._is_folder = os.path.isdir(spec)
        self._sources: dict[str, Source] = {}
        self._skipped: set[str] = set()
        self._passed: dict[str, Signature] = {}  # read under another name, when they were so
        self._unlistable: set[str] = set()
        self._messages: list[Message] = []
        self._is_watching = False  # and past the first listing

    def first_sources(self) -> list[Source]:
        follow = self._options.follow
        paths = [path for path in sorted(self._paths()) if self._is_log(path)]
        if not paths:
            cause = "holds no log" if self._is_folder else "matches no log"
            waiting = " yet; waiting for one" if follow else ""
            self._messages.append(Note(f"{self.name} {cause}{waiting}", error=not follow))
        return [self._source(history) for history in histories(paths, follow)]

    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        if self.done or time.monotonic() < self.quiet_until:
            return []
        if not self._options.follow:
            self.done, self.state = True, "ended"
        elif self._is_watching:
            self._scan()
        else:  # the first sources have yet to open their files
            self.quiet_until = time.monotonic() + _SHORTEST_PAUSE
            self._is_watching, self.state = True, "watching"
        messages, self._messages = self._messages, []
        return self.noting_errors(messages)

    def close(self) -> None:
        self.done, self.state = True, "closed"

    def _scan(self) -> None:
        started = time.thread_time()
        paths = set(self._paths())
        self._skipped &= paths
        self._sources = {p: s for p, s in self._sources.items() if s.state != "deleted"}
        self._passed = {path: seen for path, seen in self._passed.items() if path in paths}
        others = paths - self._sources.keys() - self._skipped
        changed = sorted(path for path in others if self._has_changed(path))
        pause = _PAUSE_PER_WORK * (time.thread_time() - started)
        self.quiet_until = time.monotonic() + max(_SHORTEST_PAUSE, pause)
        new = [path for path in changed if self._is_unread(path) and self._is_log(path)]
        for history in histories(new, following=True):
            self._messages.append(Note(f"{history[-1]} has appeared"))
            self._messages.append(Found(self._source(history)))

    def _paths(self) -> Iterator[str]:
        if self._is_folder:
            yield from files_under(self.name, self._cannot_list)
            return
        import glob

        for path in glob.iglob(self.name, recursive=True):
            if path in self._sources or os.path.isfile(path):
                yield path
            elif os.path.isdir(path) and "**" not in self.name:
                yield from files_under(path, self._cannot_list)

    def _cannot_list(self, error: OSError) -> None:
        text = f"{error.filename}: {error.strerror}"
        if text not in self._unlistable:
            self._unlistable.add(text)
            self._messages.append(Note(text, error=not self._is_watching))

    def _has_changed(self, path: str) -> bool:
        try:
            signature = signature_of(os.stat(path))
        except OSError:  # it has moved on since the listing
            return False
        before, self._passed[path] = self._passed.get(path), signature
        return signature != before

    def _is_unread(self, path: str) -> bool:
        try:
            return self._ledger.unread_from(Handle(path)) is not None
        except OSError as error:
            return not isinstance(error, FileNotFoundError)  # its source will say why

    def _is_log(self, path: str) -> bool:
        if note := skipping_note(path, self._options):
            self._skipped.add(path)
            self._messages.append(note)
        return not note

    def _source(self, history: list[str]) -> Source:
        if not self._options.follow:
            return FileSource(history, self._options, self._ledger)
        is_new = self._is_watching
        source = FollowedFile(history, self._options, self._ledger, waits=False, is_new=is_new)
        self._sources[history[-1]] = source
        return source
