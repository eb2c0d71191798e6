"""The parser's patterns, compiled by PCRE2 to run down many lines in one call.

Its machine code is several times quicker than `re`, and its substitution is a loop in C.
No atom of a translated pattern takes a line end, so each line is matched as if it stood alone.
"""

import re
from contextlib import suppress
from functools import lru_cache
from typing import Any

import pcre2

Program = Any  # a compiled pattern

_OPTIONS = "(*LF)(*LIMIT_MATCH=100000)(?Jmr)"  # names may repeat, ^ and $ are a line's, ASCII case
_SET = r"\[\^?+\]?+(?>(?:[^\]\\]|\\.)*)\]"
_ATOM = re.compile(rf"{_SET}|\\(?:x..|u....|.)|\.", re.DOTALL)
_GROUP_NAME = re.compile(rf"{_SET}|\\.|\(\?P<(\w+)>", re.DOTALL)
_MEMBER = re.compile(r"\\.|^[\]-]|\[", re.DOTALL)
_MAY_TAKE_A_LINE_END = re.compile(r"\\(?:[DWn]|x0[\daA]|u000|[abt]-)|[\x00-\x09]-")
_WITHIN_A_LINE = {".": r"\N", r"\s": r"[^\S\n]", r"\A": "^", r"\Z": "$"}
# What the two read differently: some escapes, counts and flags, a group by its number, and a
# bracket in a comment, which would pass for the start of a set.
_UNSURE = re.compile(
    r"(?<!\\)(?>(?:\\\\)*)"
    r"(?:\\[\dBNUv]|\{(?:,|[\d,]*+\s[\d,\s]*+)\}|\(\?(?![ix]:|-i:)[-a-z]|\(\?\(\d)"
)
_BRACKET_IN_A_COMMENT = re.compile(r"(?<!\\)#.*[\[\\]")


@lru_cache(maxsize=1024)
def translated(source: str, flags: int, has_groups: bool = False) -> str | None:
    """None where it might mean something else. Without `re.ASCII` it holds only for plain ASCII."""
    is_verbose = flags & re.VERBOSE or "(?x:" in source
    if (
        _UNSURE.search(source)
        or (_BRACKET_IN_A_COMMENT.search(source) if is_verbose else "\n" in source)
        or (not (flags & re.ASCII or source.isascii()) and (flags & re.I or "(?i" in source))
    ):
        return None
    source = source if has_groups else _without_groups(source)
    options = "i" * bool(flags & re.IGNORECASE) + "x" * bool(flags & re.VERBOSE)
    return f"(?{options}:{_ATOM.sub(lambda token: _atom(token[0]), source)})"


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


@lru_cache(maxsize=1024)
def compiled(source: str) -> Program | None:
    """None if PCRE2 refuses it, as it does one that is very large."""
    try:
        program = pcre2.compile(_OPTIONS + source, pcre2.ASCII, jit=False)
    except (pcre2.PatternError, UnicodeEncodeError):
        return None
    with suppress(pcre2.LibraryError, MemoryError):  # where no code may be made, it is only slower
        program.jit_compile()
    return program


def substituted(program: Program | None, template: str, text: str) -> str | None:
    """None if some line takes too many steps or too much stack, or the text is not Unicode."""
    try:
        return None if program is None else str(program.sub(template, text))
    except (pcre2.LibraryError, UnicodeEncodeError):
        return None


def may_find(program: Program | None, text: str) -> bool:
    """True also where it gives up."""
    try:
        return program is None or program.search(text) is not None
    except pcre2.LibraryError:
        return True
