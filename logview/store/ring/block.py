"""A block: a chunk's packed bytes with its sheet. Workers make them, and they never change."""

import time
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import tzinfo
from itertools import accumulate, compress
from typing import NamedTuple

import zstandard

from logview.parse.bulk.page import Page, skim
from logview.parse.bulk.sheet import NO_STAMP, Sheet
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.parse.times.stamps import DAY

ABOVE_BYTES = 16_384
POSITION_BITS = 32  # an older block's positions start at its index, shifted by this


class Arrival(NamedTuple):
    """The clock for the lines from one on."""

    line: int
    read: int
    written: int  # at the latest: where they are placed if there is no stamp near


@dataclass(frozen=True, slots=True)
class RawBlock:
    """A block before it is parsed and packed."""

    chunk: Chunk
    index: int  # among its track's blocks
    base: int  # the position of its first line: positions grow along a track, and outlive blocks
    above: bytes = b""  # the lines before it, where the stamp that it leans on may be
    arrivals: tuple[Arrival, ...] = ()
    span: int = 1  # how many indexes it takes
    zone: tzinfo | None = None  # in which the chunk's previous stamp was read

    def arrival(self, line: int) -> Arrival:
        after = bisect_right(self.arrivals, line, key=lambda arrival: arrival.line)
        observed = self.chunk.observed
        return self.arrivals[after - 1] if after else Arrival(0, observed, observed)


@dataclass(frozen=True, eq=False, slots=True, weakref_slot=True)
class Block:
    raw: RawBlock  # without its bytes
    packed: bytes
    size: int  # unpacked
    sheet: Sheet
    times: "array[int]"  # where each row is placed
    keys: "array[int]"  # the same, but never falling: the merge order
    key_range: tuple[int, int]
    time_range: tuple[int, int]
    stamped_from: int | None  # the line from which rows have a stamp above them; None without any
    warned: int
    version: int  # of its track's reader
    is_thin: bool = False

    @property
    def weight(self) -> int:
        """Roughly its bytes in memory."""
        columns = {id(column) for column in (self.sheet.stamps, self.times, self.keys)}
        per_row = 8 * len(columns) + (1 if isinstance(self.sheet.firsts, range) else 9)
        text = len(self.packed) + len(self.raw.above)
        return 1000 + text + per_row * len(self.sheet) + 300 * len(self.sheet.kinds)

    def unpacked(self) -> RawBlock:
        data = zstandard.decompress(self.packed)
        return replace(self.raw, chunk=self.raw.chunk._replace(data=data))

    def rows_above(self, line: int, nth: int = 0) -> int:
        """How many rows come before the event that holds this line of the block."""
        sheet = self.sheet
        last = bisect_right(sheet.firsts, line) - 1
        if last < 0 or sheet.stops[last] <= line:
            return last + 1
        return min(last, bisect_left(sheet.firsts, sheet.firsts[last]) + nth)

    def row_of(self, line: int, nth: int = 0) -> int | None:
        row = self.rows_above(line, nth)
        return row if row < len(self.sheet) and self.sheet.firsts[row] <= line else None


def build(raw: RawBlock, reader: Reader, version: int) -> Block:
    chunk = raw.chunk
    if raw.zone not in (None, reader.settings.zone):
        chunk = chunk._replace(previous=None)
    sheet = skim(chunk, reader)
    above = b""
    if raw.above and sheet.opens_unstamped:
        previous = skim(Chunk(raw.above, directives=chunk.directives), reader).last_stamp()
        if previous is not None:  # the lines are kept, as another zone changes what they say
            chunk, above = chunk._replace(previous=previous), raw.above
    stamped = (first for first, t in zip(sheet.firsts, sheet.stamps, strict=True) if t != NO_STAMP)
    stamped_from = 0 if chunk.previous is not None else next(stamped, None)
    placed: Sequence[int] = Page(chunk, sheet, reader).times
    if stamped_from is None:
        placed = [raw.arrival(line).written for line in sheet.firsts]
    times = sheet.stamps if placed is sheet.stamps else array("q", placed)
    time_range = (min(times), max(times)) if times else (0, 0)
    keys = _keys(times, time_range, max(time.time_ns(), chunk.observed) + DAY)
    return Block(
        replace(raw, chunk=chunk._replace(data=b""), above=above, zone=reader.settings.zone),
        _pack(chunk.data),
        len(chunk.data),
        sheet,
        times,
        keys,
        (keys[0], keys[-1]) if keys else (0, 0),
        time_range,
        stamped_from,
        count_warned(sheet, sheet.codes),
        version,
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


def thinned(block: Block, flags: bytes) -> tuple[Block, bytes]:
    """The block with the lines of unflagged rows left blank, which packs to almost nothing."""
    sheet = block.sheet
    if block.is_thin or 2 * flags.count(0) < len(flags):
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


def first_stamp(raw: RawBlock, reader: Reader) -> int | None:
    """A cheap idea of when the raw begins."""
    data = raw.chunk.data
    for size in (1024, ABOVE_BYTES):
        head = raw.chunk._replace(data=data[: data.rfind(b"\n", 0, size) + 1])
        if stamp := skim(head, reader).first_stamp():
            return stamp
    return None
