"""Masking secrets in text and in named values, remembering what was taken out."""

import json
import re
from collections.abc import Iterator
from typing import Any

from logview.redact.decoding import (
    Edit,
    View,
    apply,
    has_doubled_quotes,
    percent_decoded,
    undoubled,
    unescaped,
    unwrapped,
)
from logview.redact.fields import changed
from logview.redact.finders.pairs import secret_edits
from logview.redact.finders.urls import upstream_edits
from logview.redact.finders.values import string_edits
from logview.redact.names import MASK, Key, Keys
from logview.redact.suspects import suspects

WORD = re.compile(r"[^\W_]+")

_LONGEST_SEARCHED = 16_384
_LONGEST_NAME = 40


class Masker:
    def __init__(self, keys: Keys) -> None:
        self.keys = keys
        self.taken: set[str] = set()
        self._pairs: set[tuple[str, str]] = set()  # those, each with the word before it

    def text(self, text: str, is_raw: bool = False) -> str:
        if not (is_raw or suspects([text], self.keys)):
            return text

        def views() -> Iterator[View]:
            return map(unescaped, unwrapped(text) if is_raw else [text])

        if has_doubled_quotes(text):
            text = self._masked(text, map(undoubled, views()), is_raw, adds_quotes=False)
        text = self._masked(text, views(), is_raw, adds_quotes=True)
        if "%" in text:  # only now: decoded at once, a %26 within a secret would seem to end it
            text = self._masked(text, map(percent_decoded, views()), False, adds_quotes=False)
        return text

    def _masked(self, text: str, views: Iterator[View], has_lines: bool, adds_quotes: bool) -> str:
        return apply(text, [e for view in views for e in self._edits(view, has_lines, adds_quotes)])

    def _edits(self, view: View, has_lines: bool, adds_quotes: bool) -> Iterator[Edit]:
        text = view.text
        for edit in secret_edits(text, self.keys, has_lines=has_lines, adds_quotes=adds_quotes):
            secret = text[edit.start : edit.end]
            if secret.strip("\\\"'") != MASK:
                self.taken.add(secret)
                before = _last_word(text[max(0, edit.start - _LONGEST_NAME) : edit.start])
                self._pairs.add((before, secret.strip("\\\"'")))
                yield from view.written(edit)

    def members(self, members: dict[str, Any], raw: str) -> dict[str, Any]:
        """With the values of secret names masked. Other text in them is left for `text`."""
        masked: dict[str, Any] = {}
        for name, value in members.items():
            key = self.keys.of_member(name, members)
            # A name that was flattened from a secret object is a part of the secret.
            outer = self.keys.enclosing(name)
            if outer and name[outer.start :] not in raw[:_LONGEST_SEARCHED]:
                key = outer._replace(name="")
                name = name if outer.is_cookie else name[: outer.end]
            masked[name] = self._secret(value, key) if key else self._plain(name, value, raw)
        return masked

    def _plain(self, name: str, value: Any, raw: str) -> Any:
        if type(value) is dict:
            return self.members(value, raw)
        if type(value) is list:
            keys = (self.keys.ending(each) if type(each) is str else None for each in value)
            return [
                self._secret(member, key) if key and key.is_header else self._plain("", member, raw)
                for key, member in zip((None, *keys), value, strict=False)
            ]
        if type(value) is str and "@" in value and name.lower().endswith("upstream"):
            return apply(value, upstream_edits(value, 0))
        if self._pairs:  # a cookie, say, may have been read as a field of its own
            spelling = value if isinstance(value, str) else json.dumps(value)
            if (_last_word(name[-_LONGEST_NAME:]), spelling) in self._pairs:
                return MASK
        return value

    def _secret(self, value: Any, key: Key) -> Any:
        if value == "":
            return value
        if key.is_cookie and isinstance(value, str):
            edits = string_edits(value, 0, len(value), key)
            self.taken.update(value[edit.start : edit.end] for edit in edits)
            return apply(value, edits)
        if key.is_cookie and type(value) is list:
            return [self._secret(member, key) for member in value]
        if key.is_cookie and type(value) is dict:
            return {name: self._secret(v, key._replace(name="")) for name, v in value.items()}
        if value is not None and type(value) is not bool:
            changed(value if type(value) in (list, dict) else str(value), self._take)
        return MASK

    def _take(self, secret: str) -> str:
        self.taken.add(secret)
        return secret


def _last_word(text: str) -> str:
    return "".join(WORD.findall(text)[-1:])
