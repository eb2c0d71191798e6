"""Masking the value of a secret key: a string, an object, cookies, credentials or a bare word."""

import re

from logview.redact.decoding import Edit
from logview.redact.finders.cookies import cookie_edits
from logview.redact.finders.extents import (
    AFTER_A_STRING,
    QUOTE,
    bare_end,
    container_end,
    pem_end,
    quoted_end,
    string_end,
)
from logview.redact.names import MASK, Key

_STRING_START = re.compile(rf"(?:[bruh]|\d++\()?({QUOTE.pattern})")
_CONTAINER_START = re.compile(r"(?:[A-Za-z_][\w.]*+(?=[({])|map)?[\[{(]")
_ANY_QUOTE = re.compile(rf"(?<!\\){QUOTE.pattern}")
_MEMBER = re.compile(rf"(?P<quote>{QUOTE.pattern})|(?<=:)\s*+(?P<number>-?\d[\d.]*+)|\\++")
_SCHEME = re.compile(
    r"(?i:Basic|Bearer|Digest|Negotiate|NTLM|OAuth|Token|ApiKey|Splunk|Signature|Hawk|DPoP"
    r"|AWS|AWS4-HMAC-SHA256|SharedKey)[ +]++(?=[^\s,;])"
)
_OTHER_SCHEME = re.compile(r"[A-Za-z][A-Za-z-]{0,30}+ (?![\w.-]++(?:=[^\s=]|:\s))(?=\w)")
_PARAMETER = re.compile(r"[\w-]++=(?![=\s]|$)")
_NEXT_PARAMETER = re.compile(r"[,;] *+(?=[\w-]++=)|;(?=[\w-]++[;,])")
_MORE_WORDS = re.compile(r"""(?>(?: [^\s=:,;"'\\]++(?![=:]))+)""")


def string_edits(text: str, start: int, end: int, key: Key) -> list[Edit]:
    """For a value whose extent is known."""
    if key.is_cookie:
        return cookie_edits(text, start, end, key.name == "setcookie")[0]
    return [Edit(start, end, MASK)] if end > start else []


class Values:
    """Each method masks one value, and gives the position after it.

    With `adds_quotes`, a value that was no string becomes one, so that JSON stays JSON.
    """

    def __init__(self, text: str, adds_quotes: bool) -> None:
        self._text, self._adds_quotes = text, adds_quotes
        self.edits: list[Edit] = []

    def any(
        self,
        key: Key,
        start: int,
        *,
        key_quote: str = "",
        in_query: bool = False,
        takes_line: bool = False,
    ) -> int:
        text = self._text
        if end := pem_end(text, start):
            return self._mask(start, end)
        if opening := _STRING_START.match(text, start):
            ends_request = in_query and text.startswith(" ", opening.end())
            is_alike = key_quote == opening[1]
            if not is_alike and (ends_request or AFTER_A_STRING.match(text, opening.end())):
                return self._mask(start, opening.start(1))  # the quote closes an outer string
            return self._quoted(key, opening)
        if opening := _CONTAINER_START.match(text, start):
            return self._container(key, opening, key_quote)
        if key_quote:
            return self._mask(start, bare_end(text, start), key_quote)
        if key.is_cookie:
            edits, end = cookie_edits(
                text,
                start,
                bare_end(text, start, True) if in_query else None,
                key.name == "setcookie",
            )
            self.edits += edits
            return end
        end = self._credentials_end(key, start, in_query)
        words = _MORE_WORDS.match(text, end) if takes_line else None
        return self._mask(start, words.end() if words else end)

    def string(self, key: Key, start: int, end: int) -> int:
        self.edits += string_edits(self._text, start, end, key)
        return end

    def _mask(self, start: int, end: int, quote: str = "") -> int:
        if end > start:
            self.edits.append(Edit(start, end, quote + MASK + quote if self._adds_quotes else MASK))
        return end

    def _quoted(self, key: Key, opening: re.Match[str]) -> int:
        end, after = string_end(self._text, opening.end(), opening[1])
        if opening[0] == "h'":  # bytes, in CBOR's notation
            return self._mask(opening.start(), after, '"')
        self.string(key, opening.end(), end)
        return after

    def _container(self, key: Key, opening: re.Match[str], key_quote: str) -> int:
        bracket = opening.end() - 1
        end = container_end(self._text, bracket, key_quote)
        if key.is_cookie:
            return self._cookie_members(key, bracket, end)
        return self._mask(
            opening.start(), end if key_quote else bare_end(self._text, end), key_quote
        )

    def _cookie_members(self, key: Key, start: int, end: int) -> int:
        """A list holds headers, and an object holds values by name."""
        text, position = self._text, start + 1
        if not (first_quote := _ANY_QUOTE.search(text, start, end)):
            return self.string(key, position, end - (text[end - 1] in "]})"))
        member_key = key._replace(name="") if text[start] == "{" else key
        while found := _MEMBER.search(text, position, end):
            position = found.end()
            if found["number"]:
                self._mask(*found.span("number"), first_quote[0])
            elif found["quote"]:
                content, after = string_end(text, position, found["quote"])
                if not text[after : after + 8].lstrip().startswith((":", "=>")):
                    self.string(member_key, position, content)
                position = after
        return end

    def _credentials_end(self, key: Key, start: int, in_query: bool) -> int:
        """A scheme such as Bearer is masked together with what follows it."""
        text = self._text
        scheme = _SCHEME.match(text, start)
        if not scheme and key.is_credentials and not in_query:
            scheme = _OTHER_SCHEME.match(text, start)
        if not scheme:
            end = bare_end(text, start, in_query)
            return end + (text.startswith("<", start) and text.startswith(">", end))
        position = scheme.end()
        while parameter := _PARAMETER.match(text, position):
            end = quoted_end(text, parameter.end()) or bare_end(text, parameter.end())
            if not (following := _NEXT_PARAMETER.match(text, end)):
                return end
            position = following.end()
        return quoted_end(text, position) or bare_end(text, position, in_query)
