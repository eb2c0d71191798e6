"""The rows of one block that a query selects."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress

from logview.event import MARK
from logview.query.query import Query
from logview.store.ring.block import Block, RawBlock, count_warned, thinned
from logview.store.ring.block_reader import BlockReader
from logview.store.ring.ring import Ring
from logview.store.ring.track import Track
from logview.store.view.context import MATCH

_PARSED_HERE = 60  # rows of one block; more is a worker's job
_SHOWN = bytes(role != 0 for role in range(256))
_MATCHED = bytes(role & MATCH for role in range(256))


class Matches:
    """A block with a role for each row. Without context, that is 1 for a match and else 0."""

    def __init__(self, block: Block, roles: bytes) -> None:
        self.block, self.roles = block, roles
        self.shown, self.hits = roles.translate(_SHOWN), roles.translate(_MATCHED)
        self.count, self.hit_count = self.shown.count(1), self.hits.count(1)

    @property
    def times(self) -> Sequence[int]:
        """Of the hits."""
        times = self.block.times
        return times if self.hit_count == len(times) else list(compress(times, self.hits))

    @cached_property
    def warned(self) -> int:
        sheet = self.block.sheet
        if not self.block.warned or (self.hit_count == len(sheet) and not self.block.is_thin):
            return self.block.warned
        return count_warned(sheet, list(compress(sheet.codes, self.hits)))


def basis_of(track: Track, query: Query) -> object:
    """Equal for as long as the query selects the same rows of the track's blocks."""
    return track.version, track.shown_from, MARK in query.field_names and track.marked


async def select(ring: Ring, track: Track, block: Block, query: Query) -> bytes:
    """A 1 for each row of the block that matches."""
    reader = track.block_reader(block.raw)
    if not query.has_regex:
        hits = reader.select(reader.page(block), query, _PARSED_HERE)
        if hits is not None:
            return hits
    job = (block, reader, query)
    return await ring.work.run(_select, *job, size=block.size, risky=query.has_regex)


async def parse_and_select(
    ring: Ring, track: Track, raw: RawBlock, query: Query, thin: bool
) -> tuple[Block, bytes]:
    job = (raw, track.block_reader(raw), query, thin)
    size = len(raw.chunk.data)
    return await ring.work.run(_parse_and_select, *job, size=size, risky=query.has_regex)


def _select(block: Block, reader: BlockReader, query: Query) -> bytes:
    return reader.select(reader.page(block), query) or b""


def _parse_and_select(
    raw: RawBlock, reader: BlockReader, query: Query, thin: bool
) -> tuple[Block, bytes]:
    block = reader.parsed(raw)
    hits = _select(block, reader, query)
    return thinned(block, hits) if thin else (block, hits)
