"""Text as it reads once its escapes and wrappings are off, and the way back to how it was written.

Patterns run on a view, and their edits are made in the text below it. So whatever they do not
touch keeps its spelling.
"""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

# An escaped line end: it ends a word, but not a string.
SOFT_BREAK = "\x0b"

_CODE = r"(?:\[[0-?]{0,64}[ -/]?[@-~]|\(B)"  # of a terminal, after its ESC
_ESCAPE = re.compile(
    rf"\\(?<!\\\\)(?P<more>\\*+)(?:(?:u001[bB]|x1[bB]|033|e){_CODE}"
    r"|u(?P<u>[0-9a-fA-F]{4})|x(?P<x>[0-9a-fA-F]{2})|(?P<short>[nrt/]))"
    rf"|\x1b{_CODE}|#033{_CODE}"
    r"|&(?P<entity>quot|#34|#x22|lt|gt);"
    r"|%(?P<percent>2[dDeE]|3[0-9]|[46][1-9a-fA-F]|[57][0-9aA]|5[bBdDfF])"  # as in a key
)
_PERCENT = re.compile(r"%(?>(?:25)*)([2-7][0-9a-fA-F])")
_DOUBLED_QUOTE = re.compile(r'(?<!\\)(\\*+)""')
_OPENS_DOUBLED = re.compile(r'[\s=:,(\[{]\\*+""[\w-]|=\\*+""[^\s",}]')
_DOCKER_TEXT = re.compile(
    r'[^{]{0,300}+\{(?:"\w++":"[^"\\]*+", ?)*?"log": ?"(?P<text>(?>(?:[^"\\]|\\.)*))"'
)
_CRI_TEXT = re.compile(r"(?:\S++ ++){1,6}?std(?:out|err) (?P<tag>[PF])\S*+ (?P<text>.*)")


class Edit(NamedTuple):
    start: int
    end: int
    text: str


class View:
    def __init__(self, below: "View | str", changes: Iterable[Edit] = ()) -> None:
        """What is below, with these changes, which are in order and apart."""
        self._below = below if isinstance(below, View) else None
        source = below if isinstance(below, str) else below.text
        self._starts: list[int] = []
        self._origins: list[tuple[int, int, bool]] = []  # and whether the piece is verbatim
        pieces, done, size = [], 0, 0
        for start, end, text in (*changes, Edit(len(source), len(source), "")):
            for piece, origin in (
                (source[done:start], (done, start, True)),
                (text, (start, end, False)),
            ):
                if piece:
                    pieces.append(piece)
                    self._starts.append(size)
                    self._origins.append(origin)
                    size += len(piece)
            done = end
        self.text: str = "".join(pieces)

    def written(self, edit: Edit) -> Iterator[Edit]:
        """The same edit in the text at the bottom. What the view leaves out stays there."""
        for number, (start, end) in enumerate(self._stretches(edit.start, edit.end)):
            lower = Edit(start, end, "" if number else edit.text)
            yield from self._below.written(lower) if self._below else (lower,)

    def _stretches(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        index = bisect_right(self._starts, start) - 1
        while index < len(self._starts) and (at := self._starts[index]) < end:
            first, last, verbatim = self._origins[index]
            if verbatim:
                first, last = first + max(0, start - at), min(last, first + end - at)
            yield first, last
            index += 1


def apply(text: str, edits: Iterable[Edit]) -> str:
    """Edits that overlap become one, with the text of the first."""
    pieces: list[str] = []
    done = 0
    for start, end, replacement in sorted(edits, key=lambda edit: (edit.start, -edit.end)):
        if start >= done:
            pieces += (text[done:start], replacement)
        done = max(done, end)
    return "".join((*pieces, text[done:]))


def _changed(
    below: View | str, pattern: re.Pattern[str], read: Callable[[re.Match[str]], str]
) -> View:
    text = below if isinstance(below, str) else below.text
    return View(below, (Edit(*found.span(), read(found)) for found in pattern.finditer(text)))


def unescaped(below: View | str) -> View:
    """Without colour codes or escapes, at any depth, except those that tell how deep a quote is."""
    text = below if isinstance(below, str) else below.text
    return _changed(below, _ESCAPE, _unescape) if has_escapes(text) else View(below)


# Cues of the escapes that can hide a word. An escaped quote or line end hides none.
HIDING_ESCAPES = ("%", "\\u", "\\x", "\\/", "\\e", "\\033", "\x1b", "#033", "&quot;", "&lt;", "&#")


def has_escapes(text: str) -> bool:
    return "\\" in text or "%" in text or "\x1b" in text or "#" in text or "t;" in text


def decoded(text: str) -> str:
    """What the views would show, where no way back is needed."""
    return _PERCENT.sub(_percent, _ESCAPE.sub(_unescape, text))


def _unescape(escape: re.Match[str]) -> str:
    if entity := escape["entity"]:
        return {"lt": "<", "gt": ">"}.get(entity, '"')
    if digits := escape["percent"]:
        return chr(int(digits, 16))
    if digits := escape["u"] or escape["x"]:
        char = chr(int(digits, 16))
        if char == '"':
            return "\\" * (2 * len(escape["more"]) + 1) + char
        return "\\\\" if char == "\\" else SOFT_BREAK if char in "\n\r" else char
    return {None: "", "/": "/", "t": "\t"}.get(escape["short"], SOFT_BREAK)


def has_doubled_quotes(text: str) -> bool:
    return '""' in text and bool(_OPENS_DOUBLED.search(text))


def undoubled(below: View) -> View:
    """With the quotes within a CSV cell escaped as they are within a JSON string."""
    return _changed(below, _DOUBLED_QUOTE, lambda quote: quote[1] * 2 + '\\"')


def percent_decoded(below: View) -> View:
    """For an address or a form that is itself the value of a parameter."""
    return _changed(below, _PERCENT, _percent)


def _percent(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16))


def unwrapped(raw: str) -> list[View | str]:
    """The text that each stream's Docker or CRI lines carry, joined, and apart from it the rest."""
    if '"log"' not in raw and " std" not in raw:
        return [raw]
    streams: dict[bool, list[tuple[int, int]]] = {}
    offset = 0
    for line in raw.split("\n"):
        if found := _DOCKER_TEXT.match(line) or _CRI_TEXT.match(line):
            is_whole = found.re is _CRI_TEXT and found["tag"] == "F"
            line_end = is_whole and offset + len(line) < len(raw)
            is_stderr = "stderr" in line[: found.start("text")] + line[found.end("text") :]
            span = (offset + found.start("text"), offset + found.end("text") + line_end)
            streams.setdefault(is_stderr, []).append(span)
        offset += len(line) + 1
    if not streams:
        return [raw]
    carried = sorted(span for spans in streams.values() for span in spans)
    left_out = (*(_between(spans, len(raw)) for spans in streams.values()), carried)
    return [View(raw, (Edit(*span, "") for span in spans)) for spans in left_out]


def _between(spans: list[tuple[int, int]], length: int) -> list[tuple[int, int]]:
    edges = [0, *(edge for span in spans for edge in span), length]
    return list(zip(edges[::2], edges[1::2], strict=True))
