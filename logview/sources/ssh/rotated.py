"""Looking beside a remote log for what rotation has made of it."""

import os
from contextlib import suppress
from shlex import quote

from logview.sources.decoding.sniff import head_of
from logview.sources.names import age_order, is_kin, live_name
from logview.sources.ssh.commands import Entry, list_beside, list_files
from logview.sources.ssh.file import RemoteFile, read_start
from logview.sources.ssh.link import Steps
from logview.sources.ssh.site import Site

_MOST_COPIES = 32


class Rotated:
    def __init__(self, site: Site, path: str) -> None:
        self._site, self._path = site, path
        self._floor = b""  # the head of the newest rotation from before the start

    def mark_start(self) -> Steps[None]:
        for entry in (yield from self._newest_first()):
            if not self._floor:
                with suppress(PermissionError):
                    self._floor = head_of([(yield from read_start(self._site.link, entry)) or b""])

    def unread(self) -> Steps[list[RemoteFile]]:
        """Whole generations that came and went between two looks, oldest first."""
        site, found = self._site, list[RemoteFile]()
        for entry in (yield from self._newest_first())[:_MOST_COPIES]:
            try:
                start = yield from read_start(site.link, entry)
            except PermissionError:
                continue
            if start is None:  # the names are shifting
                return (yield from self.unread()) + found[::-1]
            file = RemoteFile(site.link, entry, self._path, start, site.options)
            if self._floor and file.head.startswith(self._floor):
                break
            if file.head and not (site.is_open(entry) or site.is_copy(entry.path, file.head)):
                site.files.append(file)
                found.append(file)
        return found[::-1]

    def move_to_copy(self, file: RemoteFile, beside: list[Entry]) -> Steps[bool]:
        """The search is repeated for as long as names change under it."""
        if file.is_untouched:
            file.head = b""  # so that `unread` takes any copy of it whole
            return False
        kin, tried = self._kin(beside), None
        while not file.is_packed and {e[:2] for e in kin} != tried:
            for copy in kin[:_MOST_COPIES]:
                with suppress(PermissionError):
                    if (yield from file.go_on_in(copy)):
                        return True
            tried = {entry[:2] for entry in kin}
            kin = self._kin((yield from list_beside(self._site.link, file.entry.path)))
        return False

    def _newest_first(self) -> Steps[list[Entry]]:
        stem = os.path.splitext(self._path)[0]
        entries = yield from list_files(self._site.link, [quote(stem) + "?*"])
        return [e for e in self._kin(entries) if e.size and live_name(e.path) == self._path]

    def _kin(self, entries: list[Entry]) -> list[Entry]:
        kin = [entry for entry in entries if is_kin(entry.path, self._path)]
        return sorted(kin, key=lambda entry: age_order(entry.path), reverse=True)
