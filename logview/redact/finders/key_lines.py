"""The lines of a PEM key, where a log has put something of its own before each."""

import re
from collections.abc import Set

from logview.redact.decoding import Edit, apply, unescaped, unwrapped
from logview.redact.names import MASK

_PEM_WIDTHS = (64, 70, 76)
_BASE64_LINE = re.compile(
    r"(?:^[ \t]*+(?=[A-Za-z\d+/]{16}|(?:[A-Za-z\d+/=]{4})+(?<==)$)|(?<= )(?=[A-Za-z\d+/]{64}$))"
    r"([A-Za-z\d+/]{2,76}+={0,2})\r?$",
    re.MULTILINE | re.ASCII,
)
_BASE64 = re.compile(r"[A-Za-z\d+/]++=*+", re.ASCII)
_BLOCK = re.compile(
    r"BEGIN [A-Z ]{0,30}PRIVATE KEY-----((?>(?:\s++[A-Za-z\d+/=]++$)+))", re.MULTILINE | re.ASCII
)


def key_lines(message: str) -> set[str]:
    """Those below a header, and those that look the part, as each may be an event of its own."""
    below = {line for block in _BLOCK.findall(message) for line in block.split()}
    return below | set(filter(_is_scrambled, _BASE64_LINE.findall(message)))


def without_lines(raw: str, lines: Set[str]) -> str:
    views = map(unescaped, unwrapped(raw)) if lines else ()
    found = ((view, word) for view in views for word in _BASE64.finditer(view.text))
    edits = (view.written(Edit(*word.span(), MASK)) for view, word in found if word[0] in lines)
    return apply(raw, [edit for written in edits for edit in written])


def _is_scrambled(word: str) -> bool:
    """Unlike a path, a hash or a name in camel case."""
    capitals, small = sum(map(str.isupper, word)), sum(map(str.islower, word))
    if word.endswith("=") or len(word) in _PEM_WIDTHS:
        return small > 0 and capitals > len(word) // 16
    return small > 1 and 3 * capitals > small
