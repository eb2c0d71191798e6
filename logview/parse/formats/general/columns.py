"""Splits a header's text into columns, and says how much of it reads as prose."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from logview.parse.formats.general import words
from logview.parse.patterns import lazy
from logview.parse.times.months import MONTH

Span = tuple[int, int]

TAKEN = "\0"  # stands in for the stamp and the level, once they are found
SENTENCE = 99  # more loose words than any rule allows

_GAP = lazy(r"(?>(?:[\s\0|\]:,;]|-{1,3}(?=[\s\0]|$)|[-=]>(?= ))*)")
_BOX = (
    r"\[(?>(?:[^\[\]\0]|\[[^\[\]\0]*+\])*)\]|\((?>(?:[^()\0]|\([^()\0]*+\))*)\)|<[^<>\0]*+>"
    r"""|\{\{[^{}\0]*+\}\}|\{[^{}"'\0]*+\}|"[\w.-]++"(?= )|"[^"\0]*+"(?=[,;|](?:["\0]|$))"""
)
_BARE = (
    rf"pid \d++|\"(?=[,;])|{MONTH} [ \d]?\d [\d:]{{8}}"
    r"|(?>(?:\( *+\w*+\)|\.\[[^\s\]\0]*+\]|[^\s|\[\]\0:]|:++(?=[^\s|\[\0:]))+)"
)
_MARK = r" *+:++(?=[\s\0\[]|$)| ++(?:-{1,3}|>)(?= |$)| *+\|| *+\t(?!\{)|\]| {2,}+(?![\s\[(<])"
_COLUMN = lazy(
    rf"(?:(?P<box>{_BOX})|\[?+(?P<bare>{_BARE})(?:\[(?P<pid>\d++(?::[\da-f]++)?)\])?|\[)"
    rf"(?P<mark>{_MARK})?"
)


class Column(NamedTuple):
    text: str  # without brackets and padding
    start: int  # of that text
    end: int  # of the whole column, with its mark
    box: str  # the bracket around it, if any
    mark: str  # what sets it apart from the next: `:`, `-`, `|`, a tab, `]`, `[` or padding
    pid: Span | None  # as in sshd[812]
    is_attached: bool  # no space before it

    @property
    def span(self) -> Span:
        return self.start, self.start + len(self.text)

    @property
    def is_loose(self) -> bool:
        """Nothing but a space parts it from its neighbours, as in a sentence."""
        return not (self.box or self.mark or self.pid)

    @property
    def is_loose_word(self) -> bool:
        return self.is_loose and words.is_plain_word(self.text)


def after_gap(text: str, position: int) -> int:
    gap = _GAP.match(text, position)
    return gap.end() if gap else position


def columns(text: str, start: int = 0, stop: int | None = None) -> Iterator[Column]:
    stop = len(text) if stop is None else stop
    while match := _COLUMN.match(text, begin := after_gap(text, start), stop):
        start = match.end()
        if box := match["box"]:
            depth = 2 if box.startswith("{{") else 1
            inside = box[depth:-depth].strip()
        else:
            inside = (match["bare"] or "").rstrip(",;")
            if not inside.strip("()<>{}\"'*#=!/.@"):
                continue  # what is left of the brackets around a stamp or a level
        mark = match["mark"] or ("[" if text.startswith("[", start) else "")
        yield Column(
            inside,
            text.find(inside, begin),
            start,
            box[0] if box else "",
            mark.strip(" ")[:1].replace(">", "-") or mark[:1],
            match.span("pid") if match["pid"] else None,
            begin > 0 and not text[begin - 1].isspace(),
        )


def loose_words(found: Iterable[Column]) -> int:
    """How many plain words stand among these columns with nothing to set them apart."""
    count = 0
    for column in found:
        if column.box or column.pid:
            continue
        if words.is_sentence_word(column.text) or column.text[0] in "\"'{":
            return SENTENCE
        count += column.is_loose_word
    return count


def without(text: str, span: Span | None) -> str:
    return text[: span[0]] + TAKEN * (span[1] - span[0]) + text[span[1] :] if span else text
