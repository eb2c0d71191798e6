"""What is asked of a host: to list files, and to read part of one."""

import os
import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import PurePosixPath
from shlex import quote
from typing import NamedTuple

from logview.sources.ssh.link import Link, Steps

_WILDCARD = re.compile(r"([*?]|\[!?[\w.-]+\])", re.ASCII)
_ROW_START = rb" *\d+ [-a-zA-Z?]{10}\S? "
_ROW = re.compile(  # a name may hold line ends
    rb"^ *(\d+) -\S+ +\d+ +\S+ +\S+ +(\d+) +([^/\n]+) (/.*?)\n(?=%b|\Z)" % _ROW_START, re.M | re.S
)
# The same row, with the name as the shell knows it.
_LIST_IF_ODD = (
    r"""case $f in *[!\ -\>@-~]*) r=$(ls -dniL "$f") && printf '%s%s\n' "${r%%/*}" "$f";; esac"""
)
_UNREADABLE = 3


class Entry(NamedTuple):
    path: str
    inode: int
    size: int
    modified: bytes  # to the minute, and only so that a changed file's entry compares unequal

    @property
    def identity(self) -> tuple[str, int]:
        """A glob can span file systems, which a rename cannot."""
        return os.path.dirname(self.path), self.inode


def as_glob(pattern: str) -> str:
    """A shell word in which only the wildcards mean anything."""
    parts = enumerate(_WILDCARD.split(pattern))
    return "".join(part if index % 2 else quote(part) for index, part in parts if part)


def matches(path: str, pattern: str) -> bool:
    names, patterns = path.split("/"), pattern.split("/")
    return path == pattern or (
        len(names) == len(patterns) and all(map(fnmatchcase, names, patterns))
    )


def list_files(link: Link, words: Iterable[str]) -> Steps[list[Entry]]:
    """The regular files among these shell words, which are absolute paths."""
    files = " ".join(words)
    rows = _ROW.findall((yield from link.ask(f"ls -dniL {files}")).output)
    if any(b"?" in row[-1] for row in rows):  # as BusyBox shows each byte that is not plain ASCII
        answer = yield from link.ask(f"for f in {files}; do {_LIST_IF_ODD}; done")
        rows = [row for row in rows if b"?" not in row[-1]] + _ROW.findall(answer.output)
    entries = (Entry(os.fsdecode(path), int(i), int(size), at) for i, size, at, path in rows)
    return list(dict.fromkeys(entries))


def list_beside(link: Link, path: str) -> Steps[list[Entry]]:
    return (yield from list_files(link, [quote(os.path.dirname(path).rstrip("/") + "/") + "*"]))


def is_folder(link: Link, path: str) -> Steps[bool]:
    """Raises PermissionError if it cannot be listed, or a folder above it cannot be entered."""
    is_shut = " || ".join(
        f"{{ [ -d {folder} ] && [ ! -x {folder} ]; }}"
        for folder in map(quote, (path, *map(str, PurePosixPath(path).parents)))
    )
    own = f"[ -d {quote(path)} ] && {{ [ -r {quote(path)} ] || (exit {_UNREADABLE}); }}"
    answer = yield from link.ask(f"if {is_shut}; then (exit {_UNREADABLE}); else {own}; fi")
    if answer.status == _UNREADABLE:
        raise PermissionError(0, "Permission denied")
    return not answer.status


def read(link: Link, entry: Entry, offset: int, size: int, first: int = 0) -> Steps[bytes | None]:
    """The part asked for and then, read after it, so many `first` bytes. None if it has gone.

    Without first bytes to know it by, the file has to be still the inode that was listed.
    """
    path = quote(entry.path)
    is_same = f'set -- $(ls -diL {path}) && [ "$1" = {entry.inode} ]'
    proof = f"head -c {first} <{path}" if first else is_same
    command = f"if [ -r {path} ]; then tail -c +{offset + 1} <{path} | head -c {size} && {proof}"
    answer = yield from link.ask(f"{command}; else [ -e {path} ] && (exit {_UNREADABLE}); fi")
    if answer.status == _UNREADABLE:
        raise PermissionError(0, "Permission denied")
    return None if answer.status else answer.output
