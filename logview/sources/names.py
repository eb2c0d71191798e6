"""What file names say about rotation."""

import os
import re
from collections.abc import Iterable

DESCRIPTORS = (".fmt", ".grok")
_PACKED = re.compile(r"\.(?:gz|bz2|xz|zst|zstd)\Z")
_BUNDLE = re.compile(r"\.(?:zip|tar(?:\.\w+)?|t[gx]z|tbz2?|tzst)\Z", re.I)
# What rotation adds, at the end of a name or before its extension.
_ROTATED = re.compile(
    r"(?:[._-](?P<date>(?:19|20)\d\d[-_.]?\d\d[-_.]?\d\d(?:[-_.T:\d]*\d)?|\d{10})"
    r"|\.(?P<number>\d{1,4})|\.old)(?=(?:\.[A-Za-z]\w*)?\Z)"
)
_NUMBERED = re.compile(r"[._/-]v?\d+\Z|\A\d+\Z")
_COPY_SUFFIX = re.compile(r"[._-](?:\d|old|bak)")


def has_wildcards(spec: str) -> bool:
    return any(char in spec for char in "*?[")


def is_packed_name(path: str) -> bool:
    return bool(_PACKED.search(path))


def is_bundle_name(path: str) -> bool:
    return bool(_BUNDLE.search(path))


def live_name(path: str) -> str:
    """app.log for app.log.2.gz, app.1.log or app-2024-06-01.log, and for app.log itself."""
    live = _PACKED.sub("", path)
    if suffix := _rotation_in(live):
        live = live[: suffix.start()] + live[suffix.end() :]
    return live if os.path.basename(live) else path


def _rotation_in(path: str) -> re.Match[str] | None:
    """10.0.0.5.log and app-1.2.log are no rotations."""
    suffix = _ROTATED.search(path, path.rfind("/") + 2)
    is_inner_number = suffix and suffix["number"] and suffix.end() < len(path)
    return (
        None if suffix and is_inner_number and _NUMBERED.search(path, 0, suffix.start()) else suffix
    )


def is_kin(path: str, live: str) -> bool:
    """Whether a rotation of `live` could be called so: app.log.1, or app-2024-06-01.log.gz."""
    return path != live and not stems_of(live).isdisjoint(stems_copied_to(path))


def stems_of(live: str) -> set[str]:
    return {live, os.path.splitext(live)[0]}


def stems_copied_to(path: str) -> set[str]:
    """Each start of the name that a rotation could have added the rest to."""
    starts = {path[: suffix.start()] for suffix in _COPY_SUFFIX.finditer(path)}
    return starts | {_PACKED.sub("", path)} if is_packed_name(path) else starts


def age_order(path: str) -> tuple[int, list[int]]:
    """Sorts the names of one log oldest first: dates rise, numbers fall, the live file is last."""
    suffix = _rotation_in(_PACKED.sub("", path))
    if not suffix:
        return (2 if is_packed_name(path) else 3), []
    if suffix["date"]:
        return 0, [int(part) for part in re.findall(r"\d+", suffix["date"])]
    return 1, [-int(suffix["number"] or 0)]


def histories(paths: Iterable[str], following: bool) -> list[list[str]]:
    """The paths, grouped by log and oldest first.

    Without their live file, worker.1 and worker.2 may be two logs, and both still growing.
    """
    given = dict.fromkeys(paths)
    groups: dict[str, list[str]] = {}
    for path in given:
        live = live_name(path)
        is_suffixed = path.startswith(live) and live.endswith("log")
        is_one_log = live in given or (is_suffixed and not following)
        groups.setdefault(live if is_one_log else path, []).append(path)
    return [sorted(group, key=age_order) for group in groups.values()]
