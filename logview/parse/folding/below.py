"""The parts below one that could belong to the same event."""

from collections.abc import Iterator

from logview.event import MAX_LINE_BYTES
from logview.parse.framing.part import MOST_LINES, Part

MOST_BLANK_LINES = 4


class Below:
    """They follow without a gap, in the same channel, and keep the event within its bounds."""

    def __init__(self, parts: list[Part], start: int) -> None:
        self.parts, self._start = parts, start
        first = parts[start]
        self._channel = first.channel
        self._is_record = first.is_in_record
        # An unlisted prefix is seen only before a record. The lines below are known by having it.
        self._prefix = first.layers[-1].prefix if first.layers else ""
        self._allowed, self._size = start, 0
        self._refused: int | None = None

    def text(self, index: int) -> str:
        part = self.parts[index]
        return part.text[len(self._prefix) :] if self._has_prefix(part) else part.text

    def joined(self, start: int, stop: int) -> str:
        return "\n".join(map(self.text, range(start, stop)))

    def after(self, index: int) -> Iterator[int]:
        """The parts that are not blank, up to the next that starts an event whatever is above."""
        while (below := self.following(index)) is not None:
            yield (index := below)

    def following(self, index: int) -> int | None:
        below = self.next(index)
        return None if below is None or self.parts[below].firm else below

    def next(self, index: int) -> int | None:
        """The next part that is not blank, even if it starts an event."""
        parts = self.parts
        for below in range(index + 1, min(len(parts), index + MOST_BLANK_LINES + 2)):
            part = parts[below]
            if part.first != parts[below - 1].stop:
                return None
            is_blank = not (self.text(below).strip() or (part.firm and not part.blank))
            if not (self._shares_channel(part) or (is_blank and not part.layers)):
                return None
            if not is_blank:
                return below if self._allows(below) else None
        return None

    def is_cut_at(self, stop: int) -> bool:
        """Whether the part at `stop` would have continued the event but for its bounds."""
        return self._refused == stop and self.text(stop)[:1].isspace() and not self.parts[stop].firm

    def _shares_channel(self, part: Part) -> bool:
        if not part.layers and self._is_record:
            return True  # the rest of a message with line ends in it
        return part.channel == self._channel or self._has_prefix(part)

    def _has_prefix(self, part: Part) -> bool:
        if not self._prefix or part.channel != self._channel[:-1]:
            return False
        return part.text.startswith(self._prefix) or part.text == self._prefix.rstrip()

    def _allows(self, index: int) -> bool:
        while self._allowed < index and self._refused is None:
            self._size += sum(map(len, self.parts[self._allowed + 1].raws))
            if self._size > MAX_LINE_BYTES or self._allowed + 1 - self._start >= MOST_LINES:
                self._refused = self._allowed + 1
            else:
                self._allowed += 1
        return index <= self._allowed
