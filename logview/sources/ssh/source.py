"""An ssh:// address: one remote log, or all that a folder or glob holds."""

from logview.sources.base import Found, Note, Options
from logview.sources.names import has_wildcards, histories, live_name
from logview.sources.ssh.address import Address
from logview.sources.ssh.commands import Entry, is_folder
from logview.sources.ssh.file import RemoteFile, read_start
from logview.sources.ssh.link import Link, Steps
from logview.sources.ssh.log import RemoteLog
from logview.sources.ssh.site import Site
from logview.sources.ssh.worker import SiteSource


class SshSource(SiteSource):
    """It stands in for a single file's source, and gives each of many as Found."""

    def __init__(self, address: Address, options: Options) -> None:
        address.command(may_prompt=False)  # a bad LOGVIEW_SSH is wrong usage
        self._begin(Site(address, options))

    @property
    def link(self) -> Link:
        return self._site.link

    def restart(self) -> bool:
        if not (self.done and self.link.has_given_up and not self.link.home):
            return super().restart()
        self._begin(Site(self._site.address, self._site.options))
        return True

    def close(self) -> None:
        for log in filter(None, (self._only, *self._found)):
            log.close()
        super().close()

    def _begin(self, site: Site) -> None:
        super().__init__(site, site.address.url(site.address.path))
        self.done, self.last_error = False, ""
        self._only: RemoteLog | None = None
        self._found: list[RemoteLog] = []  # and not yet handed over
        self._logs: set[str] = set()
        self._passed: dict[str, Entry] = {}  # not to be read, as they were then
        self._skipped: set[str] = set()

    def _work(self) -> Steps[None]:
        site, listings = self._site, 0
        while not self._only and (site.options.follow or not listings):
            while site.listings == listings:
                yield
            is_first, listings = not listings, site.listings
            if site.pattern in site.entries:
                self._only = yield from self._open([site.entries[site.pattern]], strict=False)
                continue
            yield from self._find_logs(is_first)
            self._activity = "watching" if self._logs else "waiting"
            if is_first and not self._logs:
                note = yield from self._why_nothing()
                self._messages.append(note)
        while only := self._only:
            self._messages += only.poll(self._limit)
            self._activity, self.progress = only.state, only.progress
            if only.done:
                return
            yield

    def _why_nothing(self) -> Steps[Note]:
        site = self._site
        try:
            if (yield from is_folder(site.link, site.pattern)):
                cause = "holds no log"
            else:
                cause = "matches no log" if has_wildcards(site.pattern) else "is not there"
        except PermissionError as error:
            return Note(f"{self.name}: {error.strerror}", error=True)
        waiting = " yet; waiting for it" if site.options.follow else ""
        return Note(f"{self.name} {cause}{waiting}", error=not waiting)

    def _find_logs(self, is_first: bool) -> Steps[None]:
        site = self._site
        new = {
            path: entry
            for path, entry in site.entries.items()
            if not (path in self._logs or path in self._skipped or self._passed.get(path) == entry)
            and live_name(path) not in self._logs  # a log looks after its own rotations
            and site.wants(path)
            and not site.is_open(entry)
        }
        for paths in histories(sorted(new), site.options.follow):
            if log := (yield from self._open([new[path] for path in paths], True, not is_first)):
                self._logs.add(paths[-1])
                self._found.append(log)
        # All at once, so that none is printed before the others can be merged with it.
        self._messages += [Found(log) for log in self._found]
        self._found = []

    def _open(
        self, entries: list[Entry], strict: bool, may_be_copy: bool = False
    ) -> Steps[RemoteLog | None]:
        """With `strict`, what is no log is skipped."""
        site, live, files = self._site, entries[-1].path, []
        for entry in entries:
            url = site.address.url(entry.path)
            try:
                start = yield from read_start(site.link, entry)
            except PermissionError:  # its source will tell, and try again
                start = b""
            file = RemoteFile(site.link, entry, live, start or b"", site.options)
            if strict and file.reason_to_skip:
                self._messages.append(Note(f"{url} is skipped: {file.reason_to_skip}"))
                self._skipped.add(entry.path)
            elif site.is_open(entry) or (may_be_copy and site.is_copy(entry.path, file.head)):
                self._passed[entry.path] = entry
            else:
                files.append(file)
                site.files.append(file)
        return RemoteLog(site, live, files) if files else None
