"""Cutting a stream into chunks that parse the same apart as they would together."""

from itertools import accumulate

import stringzilla

from logview.event import STACK_TRACE
from logview.parse import pcre
from logview.parse.bulk.reading import Reading
from logview.parse.folding.evidence import REACH
from logview.parse.folding.trace_lines import IN_TRACE
from logview.parse.folding.traces import TRACE_REACH
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.directives import advance_over
from logview.parse.framing.lines import clean, split_lines
from logview.parse.framing.parts import part_of, read_parts, table_of
from logview.parse.framing.pieces import JOIN_REACH, Channel, find_piece
from logview.parse.framing.tables import OPENING_BYTES, TITLE_LINES, Table, opening_directives
from logview.parse.reader import Reader
from logview.parse.wrappers.registry import WHOLE

LARGEST_CHUNK = 3_000_000  # more than any one event, so a cut can always be forced
_PROBES = 2000  # lines in which a cut is looked for
# In text that has no firm records, no trace may come this near to a cut.
_CALM_ABOVE, _CALM_BELOW = 7, TRACE_REACH + 7
_SETTLING = REACH + 1  # lines after which it no longer matters where parsing began
# So many rows, or bytes of them, show that a line is no part of a quoted cell.
_SOUND_ROWS, _SOUND = 12, 8192
_ROW_REACHES = (4096, 32_768, 262_144)
_WINDOW = _SETTLING + _CALM_BELOW + 16


def count_lines(data: bytes) -> int:
    return int(stringzilla.count(data, b"\n"))


def first_cut(data: bytes, reader: Reader) -> int | None:
    """An early safe cut in data that may begin and end in the middle of a line."""
    if table := table_of(reader.context):
        return _row_cut(data, 0, table)
    starts: list[int] = []
    position, unsure = 0, 2
    while len(starts) < _PROBES and (position := data.find(b"\n", position) + 1):
        starts.append(position)
        if len(starts) == 3 and _may_be_split(data[starts[-2] : position - 1], reader):
            unsure = JOIN_REACH + 5  # a piece above the data could be waiting until then
        if len(starts) > unsure and _starts_record(data, starts[-2], position, reader, starts[0]):
            return starts[-2]
        if len(starts) % _WINDOW == 0 and (cut := _calm_cut(data, starts[-_WINDOW:], reader)):
            return cut
    return None


def last_cut(data: bytes, reader: Reader) -> int:
    """A late safe cut in data that begins at one; 0 if none is found."""
    if table := table_of(reader.context):
        cuts = (_row_cut(data, max(0, len(data) - reach), table) for reach in _ROW_REACHES)
        return next(filter(None, cuts), 0)
    starts = [data.rfind(b"\n") + 1]
    while len(starts) < _WINDOW and starts[-1]:
        starts.append(data.rfind(b"\n", 0, starts[-1] - 1) + 1)
        is_near = len(starts) < JOIN_REACH
        if starts[-1] and is_near and _starts_record(data, starts[-1], starts[-2], reader):
            return starts[-1]
    return _calm_cut(data, starts[::-1], reader)


def _row_cut(data: bytes, offset: int, table: Table) -> int | None:
    """The start of a row that has a sound one above it and several below, past `offset`."""
    start = data.find(b"\n", offset) + 1
    raws = data[start : start + _ROW_REACHES[-1]].split(b"\n", _PROBES)[:-1]
    lines = [raw.decode(errors="surrogateescape").removesuffix("\r") for raw in raws]
    starts = list(accumulate((len(raw) + 1 for raw in raws), initial=start))
    for first in range(len(lines)):
        stops = []
        for stop in table.sound_rows(lines, first):
            stops.append(stop)
            if len(stops) > _SOUND_ROWS or (stops[1:] and starts[stop] - starts[stops[0]] > _SOUND):
                if table.is_filler(lines[stops[0]]):
                    break
                return starts[stops[0]]
    return None


def _text(line: bytes) -> str:
    return clean(line.decode(errors="surrogateescape")).text


def _starts_record(data: bytes, start: int, end: int, reader: Reader, floor: int = 0) -> bool:
    """A firm line starts an event, unless what is above it is its preamble."""
    text = _text(data[start : end - 1])
    if data.startswith(b"\n}\n{\n", start - 3):
        return True
    part = part_of(text, reader.context)
    if "\r" in text or not part.firm or (part.layers and part.takes_comments):
        return False
    before = data[max(floor, start - 16_384) : start].rstrip()
    above = _text(before.rpartition(b"\n")[2]).strip()
    is_preamble = not above or above.startswith("#") or above == "["
    may_be_split = any(layer.partial is not None for layer in part.layers)
    return not is_preamble and not (may_be_split and _parts_pieces(data, end, reader, floor))


def _may_be_split(line: bytes, reader: Reader) -> bool:
    return find_piece(reader.context.detect(_text(line).lstrip()), reader.context) is not None


def _parts_pieces(data: bytes, end: int, reader: Reader, floor: int) -> bool:
    """Whether a split line could be waiting for a piece, above the line that ends at `end`."""
    if _are_surely_whole(data, end, floor):
        return False
    context, whole = reader.context, set[Channel]()
    for distance in range(JOIN_REACH + 3):
        if end <= floor:
            return floor > 0
        start = data.rfind(b"\n", 0, end - 1) + 1
        text, end = _text(data[start : end - 1]).lstrip(), start
        if not text:
            continue
        piece = find_piece(context.detect(text), context)
        if piece is None:
            return False
        channel, layer = piece
        if layer.partial and channel not in whole:
            return True
        if distance:
            whole.add(channel)
    return False


def _are_surely_whole(data: bytes, end: int, floor: int) -> bool:
    """Of the lines in a piece's reach above `end`. It spares parsing them."""
    start = end - 1
    for _ in range(JOIN_REACH + 3):
        if (start := data.rfind(b"\n", floor, start)) < 0:
            return False
    lines = data[start : end - 1].decode("latin-1")
    return not pcre.compiled(rf"\r(?!$)|\x1b|\n(?!{WHOLE})").may_find(lines)


def _calm_cut(data: bytes, starts: list[int], reader: Reader) -> int:
    """A line start around which only indented lines fold, and no trace is; 0 if there is none."""
    if len(starts) <= _SETTLING + _CALM_BELOW or reader.settings.fold_unstamped:
        return 0
    lines = split_lines(data[starts[0] : starts[-1]]).texts
    alone = [not line.strip() for line in lines]
    for event, first, stop in reader.spans(lines, 0, len(lines), Chunk(b"")):
        head, *below = lines[first:stop]
        if not (STACK_TRACE in event.attrs or head.startswith("#") or IN_TRACE.match(head)):
            alone[first:stop] = True, *(not line[:1].strip() for line in below)
    for index in range(_SETTLING, len(lines) - _CALM_BELOW):
        around = slice(index - _CALM_ABOVE, index + _CALM_BELOW)
        is_dense = sum(bool(line.strip()) for line in lines[around]) >= TRACE_REACH
        is_calm = all(alone[around]) and is_dense and bool(lines[index][:1].strip())
        if is_calm and not _parts_pieces(data, starts[index + 1], reader, starts[0]):
            return starts[index]
    return 0


def _forced_cut(data: bytes, reader: Reader) -> int:
    """Read it all to learn where the last events begin."""
    whole = data[: data.rfind(b"\n") + 1]
    reading = Reading(Chunk(whole, directives=reader.context.directives), reader)
    lines, cuts, reach = reading.lines, [], 0
    for first, stop in zip(reading.firsts, reading.stops, strict=True):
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
        self.is_at_start = first_line <= 1  # of the stream, where a table has its header
        self._opening = b""

    def feed(self, data: bytes, least: int = 0) -> Chunk | None:
        """Take more bytes, and give a chunk if at least `least` are held and can be cut."""
        self.pending += data
        if self.is_at_start:
            self._find_header(data)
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
        if self.is_at_start and not self.directives:  # the first row may lack its line end
            self.directives = opening_directives(self._opening)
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
        context = self.reader.context
        context.directives = self.directives
        if table_of(context) and self.pending.count(b'"', 0, end) % 2:
            return False  # a quoted cell is open
        parts = read_parts(split_lines(line).texts, context)
        if not parts or line[:1].isspace() or any(layer.partial for layer in parts[-1].layers):
            return False
        return parts[-1].firm

    def _find_header(self, data: bytes) -> None:
        self._opening += data[:OPENING_BYTES]
        whole_lines = self._opening[: self._opening.rfind(b"\n") + 1]
        self.directives = opening_directives(whole_lines) or self.directives
        if len(self._opening) > OPENING_BYTES or whole_lines.count(b"\n") > 2 * TITLE_LINES:
            self.is_at_start, self._opening = False, b""

    def _take(self, size: int) -> Chunk | None:
        if not size:
            return None
        data, self.pending = self.pending[:size], self.pending[size:]
        chunk = Chunk(data, self.line, self.directives, self.reader.clock.now())
        self.line += count_lines(data)
        self.directives = advance_over(self.directives, data)
        return chunk
