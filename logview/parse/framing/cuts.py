"""Cutting a stream into chunks that parse the same apart as they would together."""

from itertools import accumulate

import stringzilla

from logview.parse.format import Wrapped
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.directives import advance_over
from logview.parse.framing.lines import clean, split_lines
from logview.parse.framing.parts import JOIN_REACH, is_firm
from logview.parse.reader import Reader

LARGEST_CHUNK = 3_000_000  # more than any one event, so a cut can always be forced
_PROBES = 48
_SETTLING = 2 * JOIN_REACH  # lines after which it no longer matters where parsing began
_CALM = 7  # lines on either side of a cut in text that has no firm records


def count_lines(data: bytes) -> int:
    return int(stringzilla.count(data, b"\n"))


def first_cut(data: bytes, reader: Reader) -> int | None:
    """An early safe cut in data that may begin and end in the middle of a line."""
    starts: list[int] = []
    position = 0
    while len(starts) < 40 * _PROBES and (position := data.find(b"\n", position) + 1):
        starts.append(position)
        if len(starts) > 2 and _starts_record(data, starts[-2], position, reader, starts[0]):
            return starts[-2]
        if len(starts) % _PROBES == 0 and (cuts := _calm_cuts(data, starts[-_PROBES:], reader)):
            return cuts[0]
    return None


def last_cut(data: bytes, reader: Reader) -> int:
    """A late safe cut in data that begins at one; 0 if none is found."""
    starts = [data.rfind(b"\n") + 1]
    while len(starts) < _PROBES and starts[-1]:
        starts.append(data.rfind(b"\n", 0, starts[-1] - 1) + 1)
        if starts[-1] and _starts_record(data, starts[-1], starts[-2], reader):
            return starts[-1]
    return max(_calm_cuts(data, starts[::-1], reader), default=0)


def _starts_record(data: bytes, start: int, end: int, reader: Reader, floor: int = 0) -> bool:
    """A firm line starts an event, unless what is above it is its preamble."""
    text = clean(data[start : end - 1].decode(errors="surrogateescape")).text
    if not text or text[0].isspace() or "\r" in text:
        return False
    parsed = reader.context.detect(text)
    if isinstance(parsed, Wrapped) or not is_firm(parsed, text):
        return False
    before = data[max(floor, start - 16_384) : start].rstrip()
    above = clean(before.rpartition(b"\n")[2].decode(errors="surrogateescape")).text.strip()
    return bool(above) and not above.startswith("#") and above != "["


def _calm_cuts(data: bytes, starts: list[int], reader: Reader) -> list[int]:
    """The line starts around which each line is plainly an event by itself."""
    if len(starts) <= _SETTLING + _CALM:
        return []
    lines = split_lines(data[starts[0] : starts[-1]]).texts
    alone = [not line.strip() for line in lines]
    for _, first, stop in reader.spans(lines, 0, len(lines), Chunk(b"")):
        alone[first] = stop == first + 1 and lines[first][:1] not in " \t#"
    return [
        starts[index]
        for index in range(_SETTLING, len(lines) - _CALM)
        if all(alone[index - _CALM : index + _CALM])
        and sum(bool(line.strip()) for line in lines[index - _CALM : index + _CALM]) >= _CALM
    ]


def _forced_cut(data: bytes, reader: Reader) -> int:
    """Parse it all to learn where the last events begin."""
    whole = data[: data.rfind(b"\n") + 1]
    lines = split_lines(whole).texts
    cuts, reach = [], 0
    for _, first, stop in reader.spans(lines, 0, len(lines), Chunk(b"")):
        if first >= reach and first and not lines[first].lstrip().startswith("]"):
            cuts.append(first)
        reach = max(reach, stop)
    settled = [cut for cut in cuts if cut < len(lines) - _SETTLING] or cuts
    if not settled:
        return len(whole)
    return list(accumulate(len(line) + 1 for line in whole.split(b"\n")))[settled[-1] - 1]


class Cutter:
    """Holds a stream's newest bytes until what follows them shows where they may be cut."""

    def __init__(self, reader: Reader, first_line: int = 1) -> None:
        self.reader = reader
        self.pending = b""
        self.line = first_line
        self.directives: tuple[str, ...] = ()

    def feed(self, data: bytes, least: int = 0) -> Chunk | None:
        """Take more bytes, and give a chunk if at least `least` are held and can be cut."""
        self.pending += data
        if len(self.pending) < max(least, 1):
            return None
        self.reader.context.directives = self.directives
        cut = last_cut(self.pending, self.reader)
        if not cut and len(self.pending) > LARGEST_CHUNK:
            self.reader.context.directives = self.directives
            cut = _forced_cut(self.pending, self.reader)
        return self._take(cut)

    def whole_lines(self) -> Chunk | None:
        return self._take(self.pending.rfind(b"\n") + 1)

    def rest(self) -> Chunk | None:
        return self._take(len(self.pending))

    def peek(self) -> Chunk:
        """What is held, as it stands."""
        partial = bool(self.pending) and not self.pending.endswith(b"\n")
        now = self.reader.clock.now()
        return Chunk(self.pending, self.line, self.directives, now, None, partial)

    def ends_with_a_record(self) -> bool:
        """Whether the last whole line is an event that needs no more lines."""
        end = max(0, self.pending.rfind(b"\n"))
        line = self.pending[self.pending.rfind(b"\n", 0, end) + 1 : end]
        events = self.reader.events(Chunk(line, directives=self.directives))
        if not events or line[:1].isspace() or line.rstrip() in (b"{", b"["):
            return False
        text = clean(line.decode(errors="surrogateescape")).text
        if isinstance(envelope := self.reader.context.detect(text), Wrapped):
            inner = self.reader.context.detect_inside(envelope.text)
            return not envelope.partial and is_firm(inner, envelope.text)
        return events[-1].time_source == "parsed" or line[:1] == b"{"

    def _take(self, size: int) -> Chunk | None:
        if not size:
            return None
        data, self.pending = self.pending[:size], self.pending[size:]
        chunk = Chunk(data, self.line, self.directives, self.reader.clock.now())
        self.line += count_lines(data)
        self.directives = advance_over(self.directives, data)
        return chunk
