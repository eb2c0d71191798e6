"""A user's regular expression, which can take only so much time."""

import re
from collections.abc import Callable
from functools import cached_property
from time import perf_counter
from typing import Any, TypeVar

import regex

from logview.parse.definitions.mistakes import Mistake
from logview.parse.patterns import unrolled_size

Match = regex.Match[str]
T = TypeVar("T")

_LARGEST = 50_000
_GROUP_NUMBER = re.compile(r"\$(\d)|\\(\d)")

# A limit for each line would still let a million bad lines take hours. So an expression has an
# account, in seconds: each line pays into it, matching draws on it, and a timeout is fined.
# With nothing left it gets a short limit, within which lines that fit are still read.
_FULL = 3.0
_PER_LINE, _PER_CHARACTER = 5e-4, 5e-7
_PATIENT, _HASTY = 0.1, 1.5e-4
_FINE = 1.0


class Expression:
    """Its methods raise TimeoutError."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._account = _FULL

    def __reduce__(self) -> tuple[Any, ...]:
        return Expression, (self.source,)

    @classmethod
    def checked(cls, source: str) -> "Expression":
        expression = cls(source)
        _ = expression.compiled
        return expression

    @cached_property
    def compiled(self) -> regex.Pattern[str]:
        if unrolled_size(self.source) > _LARGEST:
            raise Mistake("the regex is too large")
        try:
            return regex.compile(self.source, regex.DOTALL)
        except regex.error as error:
            # Its position would be in the translated regex, which the user never sees.
            raise Mistake(f"bad regex: {str(error).partition(' at position')[0]}") from None
        except RecursionError:
            raise Mistake("the regex is nested too deeply") from None
        except (ValueError, OverflowError, KeyError) as error:  # flags or counts that it refuses
            raise Mistake(f"bad regex: {error}") from None

    def match(self, text: str, start: int = 0) -> Match | None:
        return self._timed(self.compiled.match, text, start)

    def search(self, text: str) -> Match | None:
        return self._timed(self.compiled.search, text, 0)

    def find_all(self, text: str) -> list[Match]:
        finditer = self.compiled.finditer
        return self._timed(lambda *given, **limits: list(finditer(*given, **limits)), text, 0)

    def replace(self, template: str, text: str) -> str:
        pieces, end = [], 0
        for match in self.find_all(text):
            pieces += [text[end : match.start()], filled(template, match)]
            end = match.end()
        return "".join(pieces) + text[end:]

    def _timed(self, run: Callable[..., T], text: str, start: int) -> T:
        for_length = len(text) * _PER_CHARACTER
        self._account = account = min(_FULL, self._account + _PER_LINE + for_length)
        limit = for_length + (_PATIENT if account > 0 else _HASTY)
        began = perf_counter()
        try:
            # The limit is on the process's time, so other threads must not run meanwhile.
            found = run(text, start, concurrent=False, timeout=limit)
        except (TimeoutError, MemoryError):
            self._account -= limit + _FINE * (account > 0)
            raise TimeoutError from None
        self._account -= min(limit, perf_counter() - began)
        return found


def filled(template: str, match: Match) -> str:
    """The template with the match's groups for $1, $2 and so on."""

    def group(reference: re.Match[str]) -> str:
        number = int(reference[1] or reference[2])
        return (match[number] or "") if number <= len(match.groups()) else ""

    return _GROUP_NUMBER.sub(group, template)
