"""Laying out a JSON array's elements, and the gaps between them, as lines.

An element that spans lines, or has brackets or a wrapper beside it, becomes one marked line that
the parser takes apart again. Blank lines follow it, so that the numbering stays true.
"""

from logview.event import BREAK_MARK, ITEM_MARK

_LONGEST_GAP = 65_536
_PUNCTUATION = b"[], \t\r\n"


class ElementLines:
    """A gap is divided at its last line end, between the elements on either side."""

    def __init__(self) -> None:
        self.gap = b""
        self.is_spilling = False
        self._output: list[bytes] = []
        self._held: tuple[bytes, bytes] | None = None  # what stands before an element, and itself
        self._ahead = 0  # by so many lines the output is longer than the input
        self._is_parted = False  # the output has ended a line in which the input goes on
        self._is_in_line = False

    def take(self) -> bytes:
        output, self._output = self._output, []
        return b"".join(output)

    def start_document(self) -> None:
        self._end_held()
        blank = self.gap[: self.gap.rfind(b"\n") + 1]
        self._put(blank)
        self.gap = self.gap[len(blank) :]

    def add_gap(self, text: bytes) -> None:
        self.gap += text
        if len(self.gap) > _LONGEST_GAP:
            self.add_text(b"")

    def add_element(self, element: bytes) -> None:
        self._end_held()
        self._end_line()
        self._held, self.gap = (self.gap, element), b""

    def add_text(self, text: bytes) -> None:
        self._end_held()
        self._put(self.gap + text)
        self.gap, self._is_parted = b"", False

    def spill(self, text: bytes, is_all: bool) -> None:
        """Part of an element that is too large for one event goes out as it is written."""
        if not self.is_spilling:
            self._end_held()
            self._end_line()
            if not self.gap.strip(_PUNCTUATION):
                self.gap = b"\n" * self.gap.count(b"\n")
        self.add_text(text)
        self.is_spilling = not is_all
        if is_all:
            self._end_line()

    def flush(self, final: bool) -> None:
        self._end_held(is_last=True)
        if final and self.gap.strip(_PUNCTUATION):
            self.add_text(b"")

    def _put(self, text: bytes) -> None:
        if text:
            self._output.append(text)
            self._is_in_line = not text.endswith(b"\n")

    def _end_line(self) -> None:
        if self._is_in_line:
            self._put(b"\n")
            self._ahead, self._is_parted = self._ahead + 1, True

    def _end_held(self, is_last: bool = False) -> None:
        if self._held is None:
            self._drop_rest_of_line()
            return
        (before, element), gap = self._held, self.gap
        is_parted = b"\n" not in gap
        cut = len(gap) if is_last or is_parted else gap.rfind(b"\n") + 1
        after = gap[:cut].rstrip()
        self._ahead += 1 - before.count(b"\n") - element.count(b"\n") - gap.count(b"\n")
        shares_line = self._is_parted or (is_parted and not is_last)
        if shares_line and not (before + after).strip(_PUNCTUATION):
            before = after = b""
        if before or after not in (b"", b",") or b"\n" in element:
            line = ITEM_MARK.join((before, element, after))
            line = line.replace(b"\r", b"").replace(b"\n", BREAK_MARK)
        else:
            line = element + after
        self._put(line + b"\n" * (1 + max(0, -self._ahead)))
        self._ahead = max(0, self._ahead)
        self._held, self.gap, self._is_parted = None, gap[cut:], is_parted

    def _drop_rest_of_line(self) -> None:
        """The comma after an element that has gone out already."""
        rest, newline, below = self.gap.partition(b"\n")
        if self._is_parted and not rest.strip(_PUNCTUATION):
            self.gap, self._is_parted = below, not newline
            if self._ahead:
                self._ahead -= len(newline)
            else:
                self._put(newline)
