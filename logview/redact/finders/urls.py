"""The user and password that an address may carry before its host."""

import re
from collections.abc import Iterator

from logview.redact.decoding import Edit
from logview.redact.names import MASK

_USERINFO = re.compile(
    r"""://(?:(?P<plain>[^\s/?#"\\<>]*@)"""
    # Passwords are often written with the characters that should have been escaped.
    r"""|(?P<loose>[^\s/?#:@"'\\\[]*+:(?!\d*+[/?#,;]|port\b|[${%<])[^\s"\\@]{1,256}+@)"""
    r"""|[^\s/?#:@"'\\\[]*+:(?P<cut>(?!\d++\Z)[^\s"\\@/]++)\Z)"""
)
_WITHOUT_SCHEME = re.compile(
    r"""(?<![^\s"'=(])(?!sips?:|mailto:)[\w.-]++:(?!//)[^\s"]{1,256}?@"""
    r"(?=(?:tcp[46]?|unix)?\([\w/.\[-]++[:)]|(?:tcp|unix)\(|(?!sha\d)[\w.-]{1,256}+:\d{2,5}/)"
)
_UPSTREAM = re.compile(r"""upstream\\*+["']?\s*+[:=]\s*+\\*+["']?""", re.I)
_UPSTREAM_URL = re.compile(
    r"""(?P<before>(?:[A-Za-z][\w+.-]{0,32}+://(?:[^\s/"\\]*@|[^\s/:"\\]*+:(?!\d*+/)[^\s"\\@]{1,256}+@)"""
    r"""|[^\s/"\\]{1,512}@))[\w.:\[\]-]*+(?P<after>[/?#][^\s"'\\,;]*+)?"""
)


def userinfo_edits(text: str) -> Iterator[Edit]:
    if "@" in text:
        for key in _UPSTREAM.finditer(text):
            yield from upstream_edits(text, key.end())
        yield from (Edit(*found.span(), "") for found in _WITHOUT_SCHEME.finditer(text))
    for found in _USERINFO.finditer(text):
        if not found["cut"]:
            yield Edit(found.start() + len("://"), found.end(), "")
        elif text.count('"') % 2:  # the line was cut within a string, before the @ came
            yield Edit(*found.span("cut"), MASK)


def upstream_edits(text: str, start: int) -> Iterator[Edit]:
    """An upstream with userinfo keeps only its host and port."""
    if found := _UPSTREAM_URL.match(text, start):
        yield Edit(*found.span("before"), "")
        if found["after"]:
            yield Edit(*found.span("after"), "")
