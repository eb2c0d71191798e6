"""The rules that hold for every key and value of a gateway record, at any depth."""

import re
from collections.abc import Iterator
from typing import Any

from logview.lint.finding import Finding, error, shown, warning
from logview.parse.formats.json.dialect import Record
from logview.redact.decoding import apply
from logview.redact.finders.urls import upstream_edits
from logview.redact.finders.values import string_edits
from logview.redact.in_text import Masker
from logview.redact.names import MASK, Key, keys_with

_LINE_BREAK = re.compile(r"[\n\r\x85\u2028\u2029]")
_BINARY = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


def of_contents(record: Record) -> Iterator[Finding]:
    return _of_members(record, "", Masker(keys_with(())))


def _of_members(members: Record, parent: str, masker: Masker) -> Iterator[Finding]:
    for name, value in members.items():
        path = parent + shown(name)
        if not name:
            yield error("empty", f"{path} is not allowed")
        elif shown(name) != name:  # a plain name breaks no rule
            yield from _of_text(name, f"the key of {path}", masker)
        key = masker.keys.of_member(name, members)
        if key and value not in (None, "") and not _is_masked(value, key):
            yield _unmasked(path)  # and no more, for the keys within a secret are part of it
        else:
            yield from _of_value(value, path, masker)


def _of_value(value: Any, path: str, masker: Masker) -> Iterator[Finding]:
    if value is None:
        yield error("null", f"{path} is null; leave it out")
    elif value == "":
        yield error("empty", f"{path} is an empty string; leave it out")
    elif type(value) is str:
        yield from _of_text(value, path, masker)
    elif type(value) is dict:
        yield from _of_members(value, f"{path}.", masker)
    elif type(value) is list:
        for index, member in enumerate(value):
            yield from _of_value(member, f"{path}[{index}]", masker)


def _of_text(text: str, path: str, masker: Masker) -> Iterator[Finding]:
    if masker.text(text) != text or (path == "upstream" and any(upstream_edits(text, 0))):
        yield _unmasked(path)
    if text != text.strip(" \xa0\u3000"):
        yield error("whitespace", f"{path} starts or ends with a space")
    if text.isprintable():
        return
    if _LINE_BREAK.search(text):
        yield error("line-break", f"{path} holds a line break")
    if "\t" in text and path == "query":
        yield warning("tab", "query holds a tab, which normalizes to %09")
    elif "\t" in text:
        yield error("tab", f"{path} holds a tab")
    if _BINARY.search(text):
        yield error("binary", f"{path} holds control characters")


def _is_masked(value: Any, key: Key) -> bool:
    if type(value) is str:
        return apply(value, string_edits(value, 0, len(value), key)) == value
    if key.is_cookie and type(value) is list:
        return all(_is_masked(header, key) for header in value)
    return key.is_cookie and type(value) is dict and all(each == MASK for each in value.values())


def _unmasked(path: str) -> Finding:
    return error("unmasked", f"{path} holds a secret that is not masked")
