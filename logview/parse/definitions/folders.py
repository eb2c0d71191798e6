"""Finding definition files, and the names by which they know a log."""

import os
import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from typing import NamedTuple

from logview.errors import UsageError

BUILT_IN = os.path.join(os.path.dirname(__file__), "builtin")
SYSTEM = "/usr/share/logfmt"
UNNAMED = "-"  # what globs know stdin and commands as

_EXTENSIONS = (".fmt", ".grok", ".json", ".pattern", ".patterns", "")
_PACKED = r"\.(?:gz|bz2|xz|lzma|zst|zstd|lz4|zip|Z)$"
_DATE = r"\d{4}-?\d\d-?\d\d(?:[-_T.]?\d[\d:._-]*?)?"
_ROTATED = rf"(?:(?<!\d)\.\d+|[._-]{_DATE}|\.old|\.bak){{1,2}}(?=(?:\.[a-z]+)?$)"


class File(NamedTuple):
    path: str
    named: bool  # by the user, who is then stopped by a mistake in it

    @property
    def stem(self) -> str:
        return os.path.splitext(os.path.basename(self.path))[0]

    @property
    def extension(self) -> str:
        return os.path.splitext(self.path)[1]


def named_files(folder: str) -> list[File]:
    folder = os.path.expanduser(folder)
    if os.path.isfile(folder):
        return [File(folder, True)]
    try:
        return [File(path, True) for path in definition_paths(folder)]
    except OSError as error:
        raise UsageError(f"--formats {folder}: {error.strerror}") from None


def definition_paths(folder: str, deep: bool = True) -> list[str]:
    """A folder's own files, then those of its folders, as lnav and Logstash arrange them."""
    with os.scandir(folder) as scan:
        entries = sorted((e for e in scan if not e.name.startswith(".")), key=lambda e: e.name)
    paths = [e.path for e in entries if os.path.splitext(e.name)[1] in _EXTENSIONS and e.is_file()]
    for entry in entries:
        if deep and entry.is_dir() and os.access(entry.path, os.R_OK | os.X_OK):
            paths += definition_paths(entry.path, deep=False)
    return paths


def log_names(path: str) -> list[str]:
    """The path, then what it was before compression and before rotation.

    This is looser than the sources' rule for one history: a wrong guess only offers a format.
    """
    folder, name = os.path.split(path)
    unpacked = re.sub(_PACKED, "", name)
    names = (name, unpacked, re.sub(r"\.\d+$", "", unpacked), re.sub(_ROTATED, "", unpacked))
    return [os.path.join(folder, name) for name in dict.fromkeys(names) if name]


def fits(globs: Iterable[str], path: str) -> bool:
    """A glob that is not absolute may begin at any folder of the path."""
    if not path:
        return UNNAMED in globs or "*" in globs
    names = log_names(os.path.abspath(path))
    patterns = (os.path.join("*", os.path.expanduser(glob)) for glob in globs)
    return any(fnmatchcase(name, pattern) for pattern in patterns for name in names)
