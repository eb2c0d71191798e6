"""Styled text on its way to the screen. It is never markup, and its controls become pictures."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any

from rich.cells import cell_len, get_character_cell_size, set_cell_size
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from logview.output.text import visible
from logview.parse.patterns import lazy

_MEASURED = 20_000  # characters; in longer text, a row with any wide one counts as all wide
_MAYBE_WIDE = lazy(r"[^\0-\u10ff]")


@dataclass
class Line:
    text: str = ""
    spans: list[tuple[int, int, Style]] = field(default_factory=list)
    value: Any = None  # what choosing it means; None if it cannot be chosen
    hang: int = 0  # the indent of its later rows, when it wraps
    carets: list[tuple[int, int, Style]] = field(default_factory=list)

    def add(self, text: str, style: Style | None = None) -> "Line":
        if style and text:
            self.spans.append((len(self.text), len(self.text) + len(text), style))
        self.text += text
        return self

    def extend(self, other: "Line") -> "Line":
        shift = len(self.text)
        self.spans += [(start + shift, end + shift, style) for start, end, style in other.spans]
        self.text += other.text
        return self

    def paint(self, extents: Iterable[tuple[int, int]], style: Style) -> "Line":
        self.spans += [(start, end, style) for start, end in extents]
        return self

    @property
    def width(self) -> int:
        return cell_len(visible(self.text))

    def head(self, cells: int) -> "Line":
        """A copy of as much as fits."""
        text = self.text[:cells]
        if not text.isascii():
            sizes = accumulate(map(get_character_cell_size, visible(text)))
            text = text[: sum(size <= cells for size in sizes)]
        spans = [(a, min(b, len(text)), style) for a, b, style in self.spans if a < len(text)]
        return Line(text, spans, self.value, self.hang)

    def segments(self, start: int = 0, end: int | None = None, indent: int = 0) -> list[Segment]:
        end = len(self.text) if end is None else end
        spans = [span for span in self.spans if span[0] < end and span[1] > start]
        edges = sorted({start, end, *(n for span in spans for n in span[:2] if start < n < end)})
        segments = [Segment(" " * indent)] if indent else []
        for low, high in pairwise(edges):
            styles = [style for first, last, style in spans if first <= low < last]
            style = Style.combine(styles) if styles else None
            segments.append(Segment(visible(self.text[low:high]), style))
        return segments

    def window(self, left: int, width: int) -> list[Segment]:
        """The cells from `left` on."""
        if self.text.isascii():
            return self.segments(min(left, len(self.text)), min(left + width, len(self.text)))
        return list(Strip(self.segments()).crop(left, left + width))

    def rows(self, width: int, at_words: bool = True) -> list[tuple[int, int]]:
        """Where each row starts and ends when it is wrapped."""
        text, rows, start = self.text, list[tuple[int, int]](), 0
        is_ascii = text.isascii()
        while True:
            room = max(4, width - (self.hang if rows else 0))
            if is_ascii or not _MAYBE_WIDE.search(text, start, start + room):
                end = start + room
            elif len(text) > _MEASURED:
                end = start + room // 2
            else:
                sizes = accumulate(
                    map(get_character_cell_size, visible(text[start : start + room]))
                )
                end = start + sum(size <= room for size in sizes)
            if end >= len(text):
                return [*rows, (start, len(text))]
            if at_words:
                end = text.rfind(" ", start + room // 2, end) + 1 or end
            rows.append((start, end))
            start = end


def fit(text: str, width: int) -> str:
    """Exactly `width` cells: padded, or cut with an ellipsis."""
    text = visible(text[: 2 * width + 2])
    if cell_len(text) <= width:
        return set_cell_size(text, width)
    return set_cell_size(text, width - 1) + "…" if width > 0 else ""


def fit_end(text: str, width: int) -> str:
    """As `fit`, but cut at the start, since a path's end tells most."""
    return fit(text if len(text) <= width else "…" + text[1 - width :], width)


def abridged(text: str, most: int = 300) -> str:
    """Cut in the middle, as a message that quotes a long input ends with the cause."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 2) + 1 :]}"


def filled(segments: Iterable[Segment], width: int, base: Style) -> list[Segment]:
    """Exactly `width` cells, on the base style."""
    styled = [Segment(text, base + style) for text, style, _ in segments]
    return Segment.adjust_line_length(styled, width, base)


def finish(segments: Iterable[Segment], width: int, base: Style) -> Strip:
    """The last step, since a strip is dear to make."""
    return Strip(filled(segments, width, base), width)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('ch') else 's'}"
