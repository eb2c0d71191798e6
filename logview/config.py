"""The optional config file."""

import codecs
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Any

from logview.errors import UsageError

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_SCHEMA: dict[str, Any] = {
    "theme": str,
    "zone": str,
    "columns": [str],
    "highlights": [str],
    "redact_keys": [str],
    "keys": dict,
    "queries": dict,
    "source": [dict],
}
_SOURCE_SCHEMA: dict[str, type] = {
    **dict.fromkeys(("glob", "zone", "date_order", "encoding", "format", "service"), str),
    "fold_unstamped": bool,
}
_TYPE_NAMES = {str: "a string", dict: "a table", bool: "true or false"}
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class SourceSettings:
    glob: str = ""
    zone: tzinfo | None = None
    encoding: str = ""
    format: str = ""
    service: str = ""
    date_order: str = ""
    fold_unstamped: bool = False


@dataclass(frozen=True)
class Config:
    path: str = ""
    text: str = ""
    theme: str = ""
    zone: tzinfo | None = None
    columns: tuple[str, ...] = ()
    redact_keys: tuple[str, ...] = ()
    keys: Mapping[str, str] = field(default_factory=dict)
    queries: Mapping[str, str] = field(default_factory=dict)
    sources: tuple[SourceSettings, ...] = ()
    highlights: tuple[str, ...] = ()

    def for_paths(self, *paths: str) -> SourceSettings:
        """The settings of the first glob that fits one of the paths, or its file's name."""
        from fnmatch import fnmatchcase

        names = (*paths, *map(os.path.basename, paths))
        fitting = (s for s in self.sources if any(fnmatchcase(name, s.glob) for name in names))
        return next(fitting, SourceSettings())

    def mistake(self, key: str, problem: str, value: Any = "") -> UsageError:
        """An error that names the line on which `key` is given `value`."""
        name = re.escape(key.rpartition(".")[2])
        lines = list(enumerate(self.text.split("\n"), 1))
        giving = [
            (n, line)
            for n, line in lines
            if re.search(rf"(?:^|[\s.\[{{\"']){name}[\"']?\s*[=\]]", line)
        ]
        number = next(
            (n for n, line in giving if str(value) in line), giving[0][0] if giving else 1
        )
        return UsageError(f"{self.path}:{number}: {key}: {problem}")


def _home(variable: str, default: str) -> str:
    return os.path.join(os.environ.get(variable) or os.path.expanduser(default), "logview")


def config_folder() -> str:
    return _home("XDG_CONFIG_HOME", "~/.config")


def state_folder() -> str:
    return _home("XDG_STATE_HOME", "~/.local/state")


def read_zone(name: str) -> tzinfo:
    if name.upper() in ("UTC", "Z"):
        return UTC
    if offset := re.fullmatch(r"([+-])([01]?\d|2[0-3])(?::?([0-5]\d))?", name):
        delta = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-delta if offset[1] == "-" else delta)
    if name.lower() == "local":
        from dateutil.tz import tzlocal

        return tzlocal()
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise UsageError(f"unknown zone '{name}': try Europe/Berlin, +02:00 or local") from None


def check_encoding(name: str) -> str:
    try:
        b"\n\0\0\0".decode(name, "replace")
        codecs.getincrementaldecoder(name)("backslashreplace").decode(b"\n\0\0\0")
    except (LookupError, ValueError):
        raise UsageError(f"unknown encoding '{name}': try latin-1, cp1251 or utf-16") from None
    return name


def _check_date_order(name: str) -> str:
    if name not in DATE_ORDERS:
        raise UsageError(f"must be one of {', '.join(DATE_ORDERS)}")
    return name


def load_config() -> Config:
    path = os.path.join(config_folder(), "config.toml")
    if not os.path.exists(path):
        return Config()
    import tomllib

    try:
        with open(path, "rb") as file:
            text = _decoded(file.read())
        table = tomllib.loads(text)
    except (OSError, ValueError) as error:
        raise UsageError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
    place = Config(path, text)
    _check_types(table, place)
    return Config(
        path,
        text,
        table.get("theme", ""),
        _converted(table, "zone", read_zone, place),
        tuple(table.get("columns", ())),
        tuple(table.get("redact_keys", ())),
        table.get("keys", {}),
        table.get("queries", {}),
        tuple(_source(entry, place) for entry in table.get("source", ())),
        tuple(table.get("highlights", ())),
    )


def _decoded(data: bytes) -> str:
    """TOML is UTF-8, but Notepad and PowerShell also save UTF-16."""
    marked = (name for mark, name in _MARKED_ENCODINGS.items() if data.startswith(mark))
    unmarked = {0: "utf-16-be", 1: "utf-16-le"}.get(data.find(b"\0"), "utf-8-sig")
    try:
        return data.decode(next(marked, unmarked)).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(f"line {line} is not in UTF-8: save the file as UTF-8") from None


def _check_types(table: dict[str, Any], place: Config) -> None:
    for key, value in table.items():
        wanted = _SCHEMA.get(key)
        if wanted is None:
            raise place.mistake(key, f"no such setting; there are {', '.join(_SCHEMA)}")
        if isinstance(wanted, list):
            if not isinstance(value, list) or not all(isinstance(v, wanted[0]) for v in value):
                shape = "a list of strings" if wanted[0] is str else "written as [[source]]"
                raise place.mistake(key, f"must be {shape}")
        elif not isinstance(value, wanted):
            raise place.mistake(key, f"must be {_TYPE_NAMES[wanted]}")
        for name, member in value.items() if wanted is dict else ():
            if not isinstance(member, str):
                raise place.mistake(f"{key}.{name}", "must be a string", member)


def _converted(table: dict[str, Any], key: str, convert: Any, place: Config) -> Any:
    try:
        return convert(table[key]) if key in table else None
    except UsageError as error:
        raise place.mistake(key, str(error), table[key]) from None


def _source(entry: dict[str, Any], place: Config) -> SourceSettings:
    for key, value in entry.items():
        if key not in _SOURCE_SCHEMA:
            known = ", ".join(_SOURCE_SCHEMA)
            raise place.mistake(f"source.{key}", f"no such setting; there are {known}")
        if not isinstance(value, wanted := _SOURCE_SCHEMA[key]):
            raise place.mistake(f"source.{key}", f"must be {_TYPE_NAMES[wanted]}", value)
    if "glob" not in entry:
        raise place.mistake("source", "needs a glob")
    return SourceSettings(
        os.path.expanduser(entry["glob"]),
        _converted(entry, "zone", read_zone, place),
        _converted(entry, "encoding", check_encoding, place) or "",
        entry.get("format", ""),
        entry.get("service", ""),
        _converted(entry, "date_order", _check_date_order, place) or "",
        entry.get("fold_unstamped", False),
    )
