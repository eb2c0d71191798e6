"""What shows that a record goes on in lines that are neither indented nor a trace."""

from logview.event import Event
from logview.parse.folding.below import Below
from logview.parse.folding.trace_lines import QUALIFIED_EXCEPTION
from logview.parse.folding.traces import TRACE_REACH, body_start
from logview.parse.patterns import lazy

REACH = 100  # lines below a record that its own text can draw in, which keeps cutting cheap

_SPAN_LINES = frozenset({"klog", "erlang"})  # their programs print a message's lines as they are
_BLOCK_END = "-----END "
_BLOCK_LINE = lazy(rf"[A-Za-z\d+/]*+=*+|[A-Z][\w-]*+: \S.*|{_BLOCK_END}.*")
_NO_TEXT = lazy(r"(?:\[[^\[\]]*+\](?::\d++)? ?){2,8}|")  # or only more columns, as in [a]:80 [b]
_ELEMENT = lazy(r"<([A-Za-z][\w:]*+)[ >]")
# These mean nothing by themselves: a trace that has no frames, its heading, closing brackets.
_DEPENDENT = lazy(
    rf"{QUALIFIED_EXCEPTION}|NoneType: None$|Caused by:|(?i:stack ?trace(?:back)?:)|[\])}}]++[,;]?$"
)
_QUOTE = lazy(r'(?<!\\)"')


class Evidence:
    """What one record announces or leaves open. It is shown each line that joins it."""

    def __init__(self, event: Event, line: str, free_text: bool) -> None:
        self.format, self.free_text = event.format, free_text
        message = event.message.rstrip()
        is_empty = bool(_NO_TEXT.fullmatch(message)) and not line.rstrip().endswith("}")
        self._announces = is_empty or message.endswith(":") or event.format in _SPAN_LINES
        self._in_block = opens_block(message)
        element = _ELEMENT.match(line)
        self._closing_tag = f"</{element[1]}>" if element else None
        self._quotes = self._brackets = 0
        self._count(message)
        if message.rpartition('"')[0][-1:].isalnum():  # a stray quote, or a mark for inches
            self._quotes = 0

    def expects(self, line: str) -> bool:
        """Of a line within `REACH` that has neither a level nor a stamp."""
        text = line.rstrip()
        if self._in_block and _BLOCK_LINE.fullmatch(text):
            return True
        is_dependent = text == self._closing_tag or bool(_DEPENDENT.match(text))
        return self.free_text and (self._announces or self._is_open or is_dependent)

    def saw(self, text: str) -> None:
        self._in_block = opens_block(text) or (self._in_block and _BLOCK_END not in text)
        if self._is_open:
            self._count(text)

    @property
    def _is_open(self) -> bool:
        return bool(self._quotes % 2) or self._brackets > 0

    def _count(self, text: str) -> None:
        if '"' in text:
            self._quotes += len(_QUOTE.findall(text))
        self._brackets += sum(map(text.count, "([{")) - sum(map(text.count, ")]}"))


def opens_block(text: str) -> bool:
    """Whether a key or a certificate in PEM form starts in the text, and does not end."""
    return text.rfind("-----BEGIN ") > text.rfind(_BLOCK_END)


def trace_below(below: Below, index: int) -> int | None:
    """Where a trace starts a few lines below, if only plain text comes before it."""
    if below.parts[index].has_level_or_stamp:
        return None
    last_line = below.parts[index].first + TRACE_REACH
    for later in below.after(index):
        if below.parts[later].first > last_line:
            break
        if body_start(below, later) is not None:
            return later
        if below.parts[later].has_level_or_stamp:
            break
    return None
