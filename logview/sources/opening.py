"""From what the user named to sources."""

import os
import re
import stat
from collections.abc import Sequence

from logview.errors import UsageError
from logview.sources.base import READ_BYTES, Message, Note, Options, Source
from logview.sources.files.file import FileSource
from logview.sources.files.folder import Watcher, skipping_note
from logview.sources.files.follow import FollowedFile
from logview.sources.files.ledger import Ledger
from logview.sources.names import has_wildcards, histories
from logview.sources.pipe import PipeSource

_OWN_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/(\d{1,9})")
_URL = re.compile(r"([a-z][a-z0-9+]*)://")


class _Unread(Source):
    """Says why something that was named is not read."""

    def __init__(self, name: str, note: Note) -> None:
        self.name, self._note = name, note

    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        if self.done:
            return []
        self.done, self.state = True, "failed" if self._note.error else "skipped"
        return self.noting_errors([self._note])

    def close(self) -> None:
        self.done = True


def open_sources(specs: Sequence[str], commands: Sequence[str], options: Options) -> list[Source]:
    """Sources in the order given. Only ssh can make this wait, and only if it `may_prompt`."""
    specs = list(dict.fromkeys(specs))
    ledger = Ledger()
    opened = {spec: _open_unless_file(spec, options, ledger) for spec in specs}
    files = [spec for spec in specs if opened[spec] is None]
    if len(files) > 1:  # the shell has probably expanded a glob
        for path in files:
            if note := skipping_note(path, options, is_named=True):
                opened[path] = [_Unread(path, note)]
    kind = FollowedFile if options.follow else FileSource
    for history in histories((path for path in files if not opened[path]), options.follow):
        opened[history[-1]] = [kind(history, options, ledger)]
    sources = [source for spec in specs for source in opened[spec] or ()]
    if commands:
        from logview.sources.command import CommandSource

        sources += [CommandSource(command, options) for command in commands]
    if options.may_prompt and any(spec.startswith("ssh://") for spec in specs):
        from logview.sources.ssh.login import log_in

        log_in(sources)
    return sources


def _open_unless_file(spec: str, options: Options, ledger: Ledger) -> list[Source] | None:
    """None for a regular file, and for a name that may become one."""
    if not spec or "\0" in spec:
        raise UsageError(f"{spec!r} is not the name of a source")
    if spec.startswith("ssh://"):
        from logview.sources.ssh.address import addresses
        from logview.sources.ssh.source import SshSource

        return [SshSource(address, options) for address in addresses(spec)]
    if source := options.opener(spec, options):
        return [source]
    if url := _URL.match(spec):
        raise UsageError(f"{url[0]} cannot be read: use ssh://, loki://, or --exec with a command")
    try:
        if spec in ("-", "/dev/stdin"):
            return [PipeSource("-", options, 0)]
        if own := _OWN_DESCRIPTOR.fullmatch(spec):
            return [PipeSource(spec, options, int(own[1]))]
        mode = os.stat(spec).st_mode if os.path.exists(spec) else None
        if has_wildcards(spec) if mode is None else stat.S_ISDIR(mode):
            watcher = Watcher(spec, options, ledger)
            return [*watcher.first_sources(), watcher]
        return None if mode is None or stat.S_ISREG(mode) else [PipeSource(spec, options)]
    except OSError as error:
        name = "stdin" if spec == "-" else spec
        return [_Unread(name, Note(f"{name}: {error.strerror}", error=True))]
