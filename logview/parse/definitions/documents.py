"""Reading definition files, whose every value remembers its file and key."""

import json
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from logview.errors import UsageError
from logview.parse.definitions.mistakes import Mistake, blaming, shortened

_LARGEST_FILE = 2_000_000
_STRING_OR_COMMENT = re.compile(r'("(?>(?:[^"\\]|\\.)*)"?)|//.*|/\*(?s:.*?)(?:\*/|\Z)')


class Entry(NamedTuple):
    file: str
    key: str
    value: Any

    def blamed(self) -> AbstractContextManager[None]:
        return blaming(self.file, self.key)

    def error(self, problem: str) -> UsageError:
        return UsageError(self.remark(problem))

    def remark(self, text: str) -> str:
        return ": ".join(filter(None, (self.file, self.key, text)))

    def members(self) -> dict[str, "Entry"]:
        """An object's entries, less its `#` comments."""
        if self.value is None:
            return {}
        if not isinstance(self.value, dict):
            raise self.error("expected an object")
        prefix = f"{self.key}." if self.key else ""
        return {
            key: Entry(self.file, prefix + shortened(key), value)
            for key, value in self.value.items()
            if not key.startswith("#")
        }

    def member(self, key: str) -> "Entry":
        return self.members().get(key) or Entry(self.file, f"{self.key}.{key}".lstrip("."), None)

    def each(self) -> Iterator["Entry"]:
        """A list's items; one value counts as a list of it."""
        values = self.value if isinstance(self.value, list) else [self.value]
        return (self._replace(value=value) for value in values if value is not None)

    def text(self, default: str = "") -> str:
        if self.value is None:
            return default
        if not isinstance(self.value, str):
            raise self.error("expected a string")
        return self.value

    def texts(self) -> tuple[str, ...]:
        return tuple(item.text() for item in self.each())


def read_text(file: str) -> str:
    with blaming(file):
        try:
            with open(file, "rb") as stream:
                data = stream.read(_LARGEST_FILE + 1)
        except OSError as error:
            raise Mistake(error.strerror or "cannot be read") from None
        if len(data) > _LARGEST_FILE:
            raise Mistake("too large for a definition")
    return data.decode("utf-8-sig", "replace")


def read_json(file: str) -> Entry:
    """A JSON object. It may have comments, as lnav's files do."""
    text = _STRING_OR_COMMENT.sub(lambda m: m[1] or "\n" * m[0].count("\n"), read_text(file))
    try:
        value = json.loads(text, strict=False)
        json.dumps(value, ensure_ascii=False).encode()  # half a surrogate pair cannot be shown
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise UsageError(f"{file}: bad JSON at {place}: {error.msg}") from None
    except (ValueError, RecursionError):
        raise UsageError(f"{file}: bad JSON: a value is too deep, too long or not text") from None
    if not isinstance(value, dict):
        raise UsageError(f"{file}: expected a JSON object")
    return Entry(file, "", value)
