"""A quick, sure test for the commonest lines below a record."""

import re

from logview.event import MAX_LINE_BYTES
from logview.parse.format import Parsed, Wrapped
from logview.parse.framing.part import MOST_LINES
from logview.parse.patterns import lazy

_INDENTED = r"(?>[ \t]++[^\s{\[].*+\n)"
_EXCEPTION = r"(?>(?:[a-z]\w*+\.)*)[A-Z][\w$]*(?:Exception|Error)(?:: .*+)?\n"
_FRAME = r"[ \t]++at \S.*+\n"
_BLOCK = lazy(
    rf"(?>{_INDENTED}*)"
    rf"|{_EXCEPTION}{_FRAME}(?>(?:{_INDENTED}|Caused by: .*+\n)*)"
    rf"|Traceback \(most recent call last\):\n(?>{_INDENTED}+){_EXCEPTION}"
)
# An envelope's text is always parsed, so a shorter stamp counts too. It may also hold line ends.
_MAY_BE_MORE = lazy(r"(?![ \t]++at ).*?(?:\d[:-]\d\d|\d{6})|[^\n\r\x1b]{0,4000}+.", re.DOTALL)
_DIGITS_AS_ZEROS = bytes.maketrans(b"123456789.", b"000000000:")


def continues(lines: list[str]) -> bool:
    """Whether these clean lines surely all fold, with no warning, into the record above them.

    That record is firm, unwrapped, unindented and of a free-text format with no body.
    """
    text = "\n".join([*lines, ""])
    if len(lines) >= MOST_LINES or len(text) > MAX_LINE_BYTES or not _BLOCK.fullmatch(text):
        return False
    shape = text.encode(errors="replace").translate(_DIGITS_AS_ZEROS)
    return not (b"0:00:00" in shape or b"0" * 10 in shape or '{"' in text or "|" in text)


def continues_inside(head: Wrapped, below: list[Parsed]) -> bool:
    """The same for a record in one envelope, given the outer layer of each line."""
    texts = [
        layer.text
        for layer in below
        if isinstance(layer, Wrapped)
        and (layer.outer.format, layer.channel) == (head.outer.format, head.channel)
        and not (layer.partial or layer.outer.warnings or _MAY_BE_MORE.match(layer.text))
    ]
    return len(texts) == len(below) < MOST_LINES // 100 and continues(texts)
