"""A block: a chunk's packed bytes with its sheet. Workers make them, and they never change."""

import time
from array import array
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, compress

import zstandard

from logview.event import Event
from logview.parse.bulk.sheet import NO_STAMP, Page, Sheet, skim
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.parse.times.stamps import DAY
from logview.query.query import Query

ABOVE_BYTES = 16_384


@dataclass(frozen=True, slots=True)
class Piece:
    """What a block is made from."""

    chunk: Chunk
    slot: int  # its place among its track's pieces
    base: int  # the position of its first line: positions grow along a track, and outlive blocks
    above: bytes = b""  # the lines before it, where the stamp that it leans on may be
    arrivals: tuple[tuple[int, int], ...] = ()  # from which line on the clock read what


@dataclass(frozen=True, eq=False, slots=True)
class Block:
    piece: Piece  # without its bytes
    packed: bytes
    size: int  # unpacked
    sheet: Sheet
    times: "array[int]"  # where each row is placed
    keys: "array[int]"  # the same, but never falling: the merge order
    key_range: tuple[int, int]
    time_range: tuple[int, int]
    stamped_from: int | None  # the line from which rows have a stamp above them; None without any
    warned: int
    edition: int  # of its track's reader
    is_thin: bool = False

    @property
    def weight(self) -> int:
        """Roughly its bytes in memory."""
        columns = {id(column) for column in (self.sheet.stamps, self.times, self.keys)}
        per_row = 8 * len(columns) + (1 if isinstance(self.sheet.firsts, range) else 9)
        return 1000 + len(self.packed) + per_row * len(self.sheet) + 300 * len(self.sheet.kinds)

    def unpacked(self) -> Piece:
        data = zstandard.decompress(self.packed)
        return replace(self.piece, chunk=self.piece.chunk._replace(data=data))


def build(piece: Piece, reader: Reader, edition: int) -> Block:
    chunk = piece.chunk
    sheet = skim(chunk, reader)
    if piece.above and sheet.opens_unstamped:
        previous = skim(Chunk(piece.above, directives=chunk.directives), reader).last_stamp()
        chunk = chunk if previous is None else chunk._replace(previous=previous)
    stamped = (first for first, t in zip(sheet.firsts, sheet.stamps, strict=True) if t != NO_STAMP)
    stamped_from = 0 if chunk.previous is not None else next(stamped, None)
    placed: Sequence[int] = Page(chunk, sheet, reader).times
    if stamped_from is None:
        placed = [_observed(piece, line) for line in sheet.firsts]
    times = sheet.stamps if placed is sheet.stamps else array("q", placed)
    time_range = (min(times), max(times)) if times else (0, 0)
    keys = _keys(times, time_range, max(time.time_ns(), chunk.observed) + DAY)
    return Block(
        replace(piece, chunk=chunk._replace(data=b""), above=b""),
        _pack(chunk.data),
        len(chunk.data),
        sheet,
        times,
        keys,
        (keys[0], keys[-1]) if keys else (0, 0),
        time_range,
        stamped_from,
        count_warned(sheet, sheet.codes),
        edition,
    )


def count_warned(sheet: Sheet, codes: Sequence[int]) -> int:
    warned = [kind.warned for kind in sheet.kinds]
    return sum(map(warned.__getitem__, codes)) if any(warned) else 0


def _pack(data: bytes) -> bytes:
    # The result keeps the room that it was given, which is all of `data`: a copy does not.
    return bytes(memoryview(zstandard.compress(data, 1)))


def _keys(times: "array[int]", time_range: tuple[int, int], latest: int) -> "array[int]":
    """A stray stamp from the future must not drag the rest of its file along with it."""
    earliest = time_range[0]
    usable: Sequence[int] = times
    if earliest <= latest < time_range[1]:
        usable = [stamp if stamp <= latest else earliest for stamp in times]
    listed = list(usable)
    if usable is times and listed == sorted(listed):
        return times
    return array("q", accumulate(listed, max))


def _observed(piece: Piece, line: int) -> int:
    index = bisect_right(piece.arrivals, (line + 1,))
    return piece.arrivals[index - 1][1] if index else piece.chunk.observed


class BlockPage(Page):
    """`first_line` is None while the lines above are still being counted."""

    def __init__(self, block: Block, reader: Reader, first_line: int | None) -> None:
        super().__init__(
            block.piece.chunk._replace(first_line=first_line or 0), block.sheet, reader
        )
        self._block, self._is_numbered = block, first_line is not None

    @cached_property
    def chunk(self) -> Chunk:
        return self._chunk._replace(data=zstandard.decompress(self._block.packed))

    @cached_property
    def times(self) -> Sequence[int]:
        return self._block.times

    def placed_between(self, earliest: int, latest: int) -> bytes:
        first, last = self._block.time_range
        if last < earliest or first > latest or (earliest <= first and last <= latest):
            return bytes([earliest <= first <= latest]) * len(self.sheet)
        return super().placed_between(earliest, latest)

    def observed(self, row: int) -> int:
        return _observed(self._block.piece, self.sheet.firsts[row])

    def follows_a_stamp(self, row: int) -> bool:
        start = self._block.stamped_from
        return start is not None and start <= self.sheet.firsts[row]

    def events(self, rows: Sequence[int]) -> list[Event]:
        return [self.event(row) for row in rows] if self._block.is_thin else super().events(rows)

    def _placed(self, event: Event, row: int) -> Event:
        if not self._is_numbered:
            event.line = 0
        return super()._placed(event, row)


def select(block: Block, reader: Reader, first_line: int | None, query: Query) -> bytes:
    return query.select(BlockPage(block, reader, first_line)) or b""


def thinned(block: Block, flags: bytes) -> tuple[Block, bytes]:
    """The block with the lines of unflagged rows left blank, which packs to almost nothing."""
    sheet = block.sheet
    if block.is_thin or 2 * flags.count(1) > len(flags):
        return block, flags
    firsts = set(compress(sheet.firsts, flags))
    rows = [row for row, first in enumerate(sheet.firsts) if first in firsts]  # batches stay whole
    lines = block.unpacked().chunk.data.split(b"\n")
    kept = [line if line.startswith(b"#") else b"" for line in lines]
    for row in rows:
        kept[sheet.firsts[row] : sheet.stops[row]] = lines[sheet.firsts[row] : sheet.stops[row]]

    def column(code: str, values: Sequence[int]) -> "array[int]":
        return array(code, map(values.__getitem__, rows))

    numbers = {code: n for n, code in enumerate(dict.fromkeys(column("I", sheet.codes)))}
    codes = array("I", (numbers[sheet.codes[row]] for row in rows))
    kinds = [sheet.kinds[code] for code in numbers]
    thin = Sheet(
        column("I", sheet.firsts), column("I", sheet.stops), column("q", sheet.stamps), codes, kinds
    )
    data = b"\n".join(kept)
    times, keys = column("q", block.times), column("q", block.keys)
    block = replace(block, packed=_pack(data), sheet=thin, times=times, keys=keys, is_thin=True)
    return block, bytes(map(flags.__getitem__, rows))


def build_and_select(
    piece: Piece, reader: Reader, edition: int, first_line: int | None, query: Query, thin: bool
) -> tuple[Block, bytes]:
    block = build(piece, reader, edition)
    flags = select(block, reader, first_line, query)
    return thinned(block, flags) if thin else (block, flags)


def first_stamp(piece: Piece, reader: Reader) -> int | None:
    """A cheap idea of when the piece begins."""
    data = piece.chunk.data
    for size in (1024, ABOVE_BYTES):
        head = piece.chunk._replace(data=data[: data.rfind(b"\n", 0, size) + 1])
        if stamp := skim(head, reader).first_stamp():
            return stamp
    return None
