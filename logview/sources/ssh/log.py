"""A remote log, read and followed through rotation."""

import time

from logview.sources.base import READ_BYTES, Note
from logview.sources.files import follow
from logview.sources.names import is_kin, is_packed_name
from logview.sources.ssh.commands import list_beside
from logview.sources.ssh.file import RemoteFile, read_start
from logview.sources.ssh.link import Steps
from logview.sources.ssh.rotated import Rotated
from logview.sources.ssh.site import Site
from logview.sources.ssh.worker import SiteSource

_CHECK_SECONDS = 1.5  # for each listed file: a listing does not show a rewrite of the same size


class RemoteLog(SiteSource):
    """`path` is the log's live name, and `files` are its first generations, oldest first."""

    def __init__(self, site: Site, path: str, files: list[RemoteFile]) -> None:
        super().__init__(site, site.address.url(path))
        self._path, self._files = path, files
        self._rotated = Rotated(site, path)
        self._may_have_missed = False
        self._hole = 0
        self._is_unreadable = False
        self._next_check = 0.0

    def close(self) -> None:
        self._files.clear()
        for file in [file for file in self._site.files if file.log == self._path]:
            self._site.forget(file)
        super().close()

    def _give_up(self) -> None:
        for file in self._files:
            self._messages += file.decoder.finish()

    def _work(self) -> Steps[None]:
        site, listings = self._site, 0
        if site.options.follow:
            yield from self._rotated.mark_start()
        yield from self._choose_start()
        while self._files or site.options.follow:
            while site.options.follow and site.listings == listings:
                for file in self._files:
                    self._messages += file.decoder.settle() + file.decoder.tell_if_cut()
                yield
            listings = site.listings
            try:
                yield from self._catch_up()
            except PermissionError as error:
                if not self._is_unreadable:
                    is_first = listings == 1 or not site.options.follow
                    self._messages.append(Note(f"{self.name}: {error.strerror}", error=is_first))
                self._is_unreadable, self._activity = True, "unreadable"
                if not site.options.follow:
                    return self._give_up()
            else:
                if self._is_unreadable:
                    self._tell("is readable again")
                self._is_unreadable = False
                self._activity = "following" if self._path in site.entries else "waiting"
        return None

    def _choose_start(self) -> Steps[None]:
        if not (self._site.options.from_end and self._files):
            return
        live = self._files[-1]
        try:
            if not (yield from live.skip_to_near_end()):
                return
        except PermissionError:  # the first read will tell
            return
        older = ", as are its rotated files" if len(self._files) > 1 else ""
        self._tell(
            f"is shown from near its end: the first {live.offset / 1e6:,.0f} MB are left out{older}"
        )
        while len(self._files) > 1:
            self._site.forget(self._files.pop(0))

    def _catch_up(self) -> Steps[None]:
        site = self._site
        is_check_due = time.monotonic() >= self._next_check
        if is_check_due:
            self._next_check = time.monotonic() + _CHECK_SECONDS * len(site.entries)
        for file in list(self._files):
            try:
                yield from self._advance(file, is_check_due)
            except PermissionError as error:
                if file.entry.path == self._path:
                    raise
                # Waiting for a rotation to turn readable would hold up the live file.
                url = site.address.url(file.entry.path)
                self._messages.append(Note(f"{url}: {error.strerror}", error=True))
                self._end(file)
        if site.options.follow:
            for file in (yield from self._new_generations()):
                yield from self._advance(file, is_check_due=True)

    def _new_generations(self) -> Steps[list[RemoteFile]]:
        site, count = self._site, len(self._files)
        if (entry := site.entries.get(self._path)) and not site.is_open(entry):
            start = yield from read_start(site.link, entry)
            if start is not None and not site.is_open(entry):
                live = RemoteFile(site.link, entry, self._path, start, site.options)
                if start and not live.head and self._hole <= entry.size:
                    live.offset = self._hole
                self._hole = 0
                self._files.append(live)
                site.files.append(live)
        if self._may_have_missed or len(self._files) > count:
            self._may_have_missed = False
            self._files[count:count] = yield from self._rotated.unread()
        return self._files[count:]

    def _advance(self, file: RemoteFile, is_check_due: bool) -> Steps[None]:
        entry = self._site.entries.get(file.entry.path)
        is_there = entry is not None and entry.inode == file.entry.inode
        is_due = is_check_due or file.ends_at_eof or entry != file.entry
        is_due = is_due or file.offset < file.entry.size
        if entry and is_there:
            file.entry = entry
        while is_due and not file.decoder.ended:
            size, was_untouched = max(READ_BYTES, self._limit), file.is_untouched
            count = (yield from file.fetch(size)) if is_there else None
            if count is None:
                is_due = is_there = yield from self._find(file, has_failed=is_there)
                file.ends_at_eof |= not is_there
                continue
            self._may_have_missed |= was_untouched and count > 0
            self._activity = "reading" if count == size else self._activity
            self.progress = file.offset, max(file.offset, file.entry.size)
            while count and (messages := file.decoder.pump(file.take, self._limit)):
                self._messages += messages
                if file.decoder.is_caught_up or file.decoder.ended:
                    break
                yield
            is_due = count == size
        if file.decoder.bundle and not file.decoder.ended:  # it does not grow
            self._messages += file.decoder.finish()
        if file.decoder.ended and file.entry.path == self._path and not file.ends_at_eof:
            return  # damaged or a bundle: it stays on the books, or it would be read again
        if file.decoder.ended or file.ends_at_eof or self._is_superseded(file):
            self._end(file)

    def _end(self, file: RemoteFile) -> None:
        self._messages += [] if file.decoder.ended else file.decoder.finish()
        self._files.remove(file)
        self._site.forget(file)

    def _is_superseded(self, file: RemoteFile) -> bool:
        path = file.entry.path
        if path == self._path or (self._site.wants(path) and not is_kin(path, self._path)):
            return False
        has_successor = any(later.offset for later in self._files[self._files.index(file) + 1 :])
        is_quiet = time.monotonic() - file.decoder.last_input > follow.LATE_WRITE_SECONDS
        return file.is_packed or (has_successor and is_quiet)

    def _find(self, file: RemoteFile, has_failed: bool) -> Steps[bool]:
        """Find the file under its new name, or else a copy of it."""
        old = file.entry
        was_live = old.path == self._path
        beside = yield from list_beside(self._site.link, old.path)
        same = [
            e
            for e in beside
            if e.inode == old.inode and is_packed_name(e.path) == is_packed_name(old.path)
        ]
        has_stayed = any(entry.path == old.path for entry in same)
        if has_stayed and not has_failed:  # the listing was asked for before it was found here
            return True
        if same and not has_stayed:
            file.entry, file.decoder.last_input = same[0], time.monotonic()
            is_found, news = True, "was rotated"
        else:
            self._hole = file.hole if same and was_live else self._hole
            is_found = yield from self._rotated.move_to_copy(file, beside)
            news = "was truncated" if same else "is gone"
            if is_found:
                news += f"; its end is read from {file.entry.path}"
            else:
                news += "; lines written since it was last read are a gap"
        if was_live or (file.offset < old.size and not is_found):
            self._tell(news)
        self._may_have_missed |= was_live
        return is_found

    def _tell(self, news: str) -> None:
        self._messages.append(Note(f"{self.name} {news}"))
