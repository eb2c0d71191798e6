"""Cookie headers, which keep their names and attributes and lose their values."""

import re

from logview.redact.decoding import Edit
from logview.redact.finders.extents import quoted_end
from logview.redact.names import MASK

_DAY = r"(?:[A-Za-z]{3,9},[ +]?)?\d\d?[ +-][A-Za-z]{3}[ +-]\d{2,4}[ +][\d:]{5,8}(?:[ +]?[A-Z]{3})?"
_KEPT = (
    rf"Expires={_DAY}|Max-Age=-?\d++|SameSite=(?:Lax|Strict|None)|Priority=(?:Low|Medium|High)"
    r"""|Path=/[^\s;,"'\\\]]*+|Domain=(?:localhost|[\w-]*+\.[\w.-]++)"""
    r"|(?:Secure|HttpOnly|Partitioned)(?!=)"
)
# A request may name a cookie `domain`, so there only a value of the right shape is kept.
_ATTRIBUTE = {
    False: re.compile(rf"(?:{_KEPT})(?![\w=])", re.I),
    True: re.compile(
        rf"""(?:{_KEPT}|(?:Domain|Expires|Path|Version)=[^\s;,"\\]*+)(?![\w=])""", re.I
    ),
}
_NAME = re.compile(r"""[^\s=;,&"'\\]{1,256}+=(?!=)""")
_SEPARATOR = re.compile(r";[ +]*+|, *+(?=[^\s=;,\"]{1,256}+=)")
_NEXT_COOKIE = r",(?= *+[^\s=;,\"]{1,256}+=)"
_VALUE_IN_STRING = re.compile(rf"(?>(?:(?!{_NEXT_COOKIE})[^;])*)")
_BARE_VALUE = re.compile(
    rf"""(?>(?:[^\s;,"'\\\]}}]++|(?!{_NEXT_COOKIE}),(?=[^\s"'\\])|\\++(?!["'])|\\*+["'\]}}](?=\w)"""
    r"""| (?=[^;="\n\x0b]{1,200}+;))*)"""
)


def cookie_edits(text: str, start: int, stop: int | None, is_set: bool) -> tuple[list[Edit], int]:
    """The values to mask from `start` on, and where the cookies end: at `stop`, if it is known."""
    edits: list[Edit] = []
    position, limit = start, len(text) if stop is None else stop
    while True:
        kept = _ATTRIBUTE[is_set].match(text, position, limit) if position > start else None
        if kept and (stop is None or kept.end() == stop or text[kept.end()] in ";,"):
            end = kept.end()
        else:
            name = _NAME.match(text, position, limit)
            if not name and position > start and stop is None and text[position - 1] == " ":
                word = _value_end(text, position, stop)
                if not text.startswith(";", word):
                    return edits, position  # the header ended in a semicolon, and prose follows
            value = name.end() if name else position
            end = _value_end(text, value, stop)
            if end == value and position == start and not text.startswith(";", end):
                value = start  # no cookie, but base64 with its padding
            if end > value:
                edits.append(Edit(value, end, MASK))
        separator = _SEPARATOR.match(text, end, limit)
        if not separator:
            return edits, end
        position = separator.end()


def _value_end(text: str, start: int, stop: int | None) -> int:
    if stop is not None:
        found = _VALUE_IN_STRING.match(text, start, stop)
    elif end := quoted_end(text, start):
        return end
    else:
        found = _BARE_VALUE.match(text, start)
    return found.end() if found else start
