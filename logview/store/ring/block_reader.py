"""From a block back to its events, here or in a worker."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import zstandard

from logview.event import Event
from logview.parse.bulk.page import Page
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.query.query import Query
from logview.store.ring.block import Block, RawBlock, build


class BlockPage(Page):
    """`first_line` is None while the lines above are still being counted."""

    def __init__(
        self, block: Block, reader: Reader, first_line: int | None, marked: Collection[int] = ()
    ) -> None:
        super().__init__(block.raw.chunk._replace(first_line=first_line or 0), block.sheet, reader)
        self._block, self._is_numbered = block, first_line is not None
        self.marked = marked

    @cached_property
    def chunk(self) -> Chunk:
        return self._chunk._replace(data=zstandard.decompress(self._block.packed))

    @cached_property
    def times(self) -> Sequence[int]:
        return self._block.times

    def _time_range(self) -> tuple[int, int]:
        return self._block.time_range

    def observed(self, row: int) -> int:
        return self._block.raw.arrival(self.sheet.firsts[row]).read

    def follows_a_stamp(self, row: int) -> bool:
        start = self._block.stamped_from
        return start is not None and start <= self.sheet.firsts[row]

    def events(self, rows: Sequence[int]) -> list[Event]:
        return [self.event(row) for row in rows] if self._block.is_thin else super().events(rows)

    def _placed(self, event: Event, row: int) -> Event:
        if not self._is_numbered:
            event.line = 0
        return super()._placed(event, row)


@dataclass(frozen=True)
class BlockReader:
    """All that a worker needs to know of a block's track. Equal ones select the same rows."""

    version: int
    marked: tuple[tuple[int, int], ...]  # a line of the block, and which event of it
    hidden_lines: int  # at its start
    reader: Reader = field(compare=False)
    first_line: int | None = field(compare=False)

    def parsed(self, block: Block | RawBlock) -> Block:
        """As the track is now read."""
        if isinstance(block, RawBlock):
            return build(block, self.reader, self.version)
        is_current = block.version == self.version or block.is_thin
        return block if is_current else self.parsed(block.unpacked())

    def page(self, block: Block) -> BlockPage:
        """For queries, which can ask it for marks."""
        rows = (block.row_of(line, nth) for line, nth in self.marked)
        marked = {row for row in rows if row is not None}
        return BlockPage(block, self.reader, self.first_line, marked)

    def hidden_rows(self, block: Block) -> int:
        return bisect_left(block.sheet.firsts, self.hidden_lines)

    def select(self, page: Page, query: Query, most_parsed: int | None = None) -> bytes | None:
        """As `Query.select`, without the hidden rows."""
        hidden = bisect_left(page.sheet.firsts, self.hidden_lines)
        if hidden == len(page.sheet):
            return bytes(hidden)
        flags = query.select(page, most_parsed)
        return flags and bytes(hidden) + flags[hidden:]
