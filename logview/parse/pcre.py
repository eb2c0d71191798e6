"""The parser's patterns, compiled by PCRE2 to run down many lines in one call.

Its machine code is several times quicker than `re`, and its substitution is a loop in C.
No atom of a translated pattern takes a line end, so each line is matched as if it stood alone.
"""

import re
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any

import pcre2

from logview.parse.patterns import SPACE

Subject = str | bytes  # bytes only if it is ASCII

INVALID = "("  # a source for where there is no translation: its program gives up on any text
_ASCII = int(re.ASCII)  # an enum is slow to test
_OPTIONS = "(*LF)(*LIMIT_MATCH=100000)(?Jmr)"  # names may repeat, ^ and $ are a line's, ASCII case
_SET = r"\[\^?+\]?+(?>(?:[^\]\\]|\\.)*)\]"
_ATOM = re.compile(rf"{_SET}|\\(?:x..|u....|.)|\.", re.DOTALL)
_GROUP_NAME = re.compile(rf"{_SET}|\\.|\(\?P<(\w+)>", re.DOTALL)
_ESCAPE = re.compile(r"\\(?:(u(?!00)....)|\\)")  # of a character beyond one byte, or a backslash
_MEMBER = re.compile(r"\\.|^[\]-]|\[", re.DOTALL)
_MAY_TAKE_A_LINE_END = re.compile(r"\\(?:[DWn]|x0[\daA]|u000|[abt]-)|[\x00-\x09]-|\n")
_WITHIN_A_LINE = {".": r"\N", r"\s": r"[^\S\n]", r"\A": "^", r"\Z": "$"}
# What the two read differently: some escapes, counts and flags, a group by its number, and a
# bracket in a comment, which would pass for the start of a set.
_UNSURE = re.compile(
    r"(?<!\\)(?>(?:\\\\)*)"
    r"(?:\\[\dBNUv]|\{(?:,|[\d,]*+\s[\d,\s]*+)\}|\(\?(?![ix]:|-i:)[-a-z]|\(\?\(\d)"
)
_BEYOND_ASCII = re.compile(r"[^\0-\x7f]|\\u|\\x[^0-7]")  # where they pair other capitals
_BRACKET_IN_A_COMMENT = re.compile(r"(?<!\\)#.*[\[\\]")


@lru_cache(maxsize=1024)
def translated(source: str, flags: int, has_groups: bool = False) -> str | None:
    """None where it might mean something else. Without `re.ASCII` it holds only for plain ASCII."""
    if (
        _UNSURE.search(source)
        or (_BRACKET_IN_A_COMMENT.search(source) if flags & re.VERBOSE else "\n" in source)
        or ((flags & re.I or "(?i" in source) and _BEYOND_ASCII.search(source.replace(SPACE, "")))
    ):
        return None
    source = source if has_groups else _without_groups(source)
    options = "i" * bool(flags & re.IGNORECASE) + "x" * bool(flags & re.VERBOSE)
    return f"(?{options}:{_ATOM.sub(lambda token: _atom(token[0]), source)})"


def of_cue(cue: re.Pattern[str] | None) -> str | None:
    """Its translation, if that holds for any line."""
    return translated(cue.pattern, cue.flags) if cue and cue.flags & _ASCII else None


def may_find(pattern: re.Pattern[str], text: Subject) -> bool:
    """False only if no line of an ASCII text holds it."""
    return compiled(translated(pattern.pattern, pattern.flags) or INVALID).may_find(text)


@lru_cache(maxsize=1024)
def _atom(token: str) -> str:
    if token.startswith("[^"):
        return rf"[^\n{_MEMBER.sub(_member, token[2:])}"
    if token.startswith("["):
        token = "[" + _MEMBER.sub(_member, token[1:])
    if _MAY_TAKE_A_LINE_END.search(token):
        return rf"(?:(?!\n){token})"
    return _WITHIN_A_LINE.get(token, token)


def _member(member: re.Match[str]) -> str:
    return r"\x0b\ \t\r\f" if member[0] == r"\s" else "\\" + member[0][-1]


def _without_groups(source: str) -> str:
    """Less the named groups that nothing refers to, each of which slows every match."""

    def plain(token: re.Match[str]) -> str:
        is_needed = not token[1] or f"({token[1]})" in source or f"={token[1]})" in source
        return token[0] if is_needed else "(?:"

    return _GROUP_NAME.sub(plain, source) if "(?P<" in source else source


def subject(text: str) -> Subject:
    """For a text that many patterns are run on."""
    return text.encode() if text.isascii() else text


def is_unicode(text: str) -> bool:
    """Whether it has no lone surrogate. Unlike `encode`, this leaves its UTF-8 for later calls."""
    try:
        return text.isascii() or compiled("").may_find(text)
    except UnicodeEncodeError:
        return False


class Program:
    """A pattern in PCRE2's own syntax. On ASCII text it runs as bytes, which is quicker."""

    def __init__(self, source: str) -> None:
        self.source = source

    @property
    def is_valid(self) -> bool:
        """PCRE2 refuses a pattern that is very large."""
        return (self._for_ascii or self._for_any) is not None

    @cached_property
    def group_numbers(self) -> dict[str, int]:
        """By name. That of the last group is under the empty name."""
        code = self._for_ascii or self._for_any
        return {**code.groupindex, "": code.groups} if code else {}

    def substituted(self, template: str, text: Subject) -> str | None:
        """None if some line takes too many steps or too much stack, or the text is not Unicode."""
        code, text = self._fitted(text)
        try:
            if isinstance(text, bytes):
                return str(code.sub(template.encode(), text), "utf-8")
            return str(code.sub(template, text)) if code else None
        except (pcre2.LibraryError, UnicodeEncodeError):
            return None

    def may_find(self, text: Subject) -> bool:
        """True also where it gives up."""
        code, text = self._fitted(text)
        try:
            return code is None or code.search(text) is not None
        except pcre2.LibraryError:
            return True

    def _fitted(self, text: Subject) -> tuple[Any, Subject]:
        text = subject(text) if isinstance(text, str) else text
        if isinstance(text, str):
            return self._for_any, text
        return (self._for_ascii, text) if self._for_ascii else (self._for_any, text.decode())

    @cached_property
    def _for_ascii(self) -> Any:
        source = _ESCAPE.sub(lambda escape: r"\xff" if escape[1] else escape[0], self.source)
        return _code((_OPTIONS + source).encode()) if source.isascii() else None

    @cached_property
    def _for_any(self) -> Any:
        return _code(_OPTIONS + self.source)


compiled = lru_cache(maxsize=512)(Program)


def _code(source: str | bytes) -> Any:
    try:
        code = pcre2.compile(source, pcre2.ASCII, jit=False)
    except (pcre2.PatternError, UnicodeEncodeError):
        return None
    with suppress(pcre2.LibraryError, MemoryError):  # where no code may be made, it is only slower
        code.jit_compile()
    return code
