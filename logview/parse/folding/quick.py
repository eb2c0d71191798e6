"""A quick, sure test for the commonest lines below a record."""

from logview.event import MAX_LINE_BYTES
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
_DIGITS_AS_ZEROS = str.maketrans("123456789.", "000000000:")


def continues(lines: list[str]) -> bool:
    """Whether these clean lines surely all fold, with no warning, into the record above them.

    That record is firm, unwrapped, unindented and of a free-text format with no body.
    """
    text = "\n".join([*lines, ""])
    if len(lines) >= MOST_LINES or len(text) > MAX_LINE_BYTES or not _BLOCK.fullmatch(text):
        return False
    shape = text.translate(_DIGITS_AS_ZEROS)
    return not ("0:00:00" in shape or "0" * 10 in shape or '{"' in text or "|" in text)
