"""From rows to events: a few at a time for the screen, or all of them for a file."""

from collections import OrderedDict
from collections.abc import Callable, Coroutine, Iterable, Sequence
from itertools import islice
from typing import Any

from logview.event import Event
from logview.output.writers import writer_for
from logview.parse.reader import Reader
from logview.store.ring.block import Block
from logview.store.ring.block_reader import BlockPage
from logview.store.ring.ring import Ring
from logview.store.view.order import Row

_PAGES_KEPT = 4
_TEXT_KEPT = 3_000_000  # characters, with a few for each event's own weight
_ROWS_A_JOB = 3000


class Events:
    """Remembers the recent ones. They are always parsed as their track is now read."""

    def __init__(self) -> None:
        self._pages: OrderedDict[object, BlockPage] = OrderedDict()
        self._events: OrderedDict[object, Event] = OrderedDict()
        self._size = 0
        self.on_screen = 0  # so many are kept whatever their size, or each frame would parse them

    def of(self, row: Row) -> Event:
        track, block = row.track, row.block
        reading = (track.version, track.first_line(block.raw) is None)
        # While a block grows, only its last event can change.
        is_last = row.number >= len(block.sheet) - 2
        key = (
            row.place.id,
            block.sheet.stops[row.number],
            is_last and block.size,
            row.time,
            reading,
        )
        if key not in self._events:
            if (block, reading) not in self._pages:
                self._pages[block, reading] = track.page(block)
            self._pages.move_to_end((block, reading))
            self._events[key] = self._pages[block, reading].event(row.number)
            self._size += _weight(self._events[key])
        self._events.move_to_end(key)
        while len(self._pages) > _PAGES_KEPT:
            self._pages.popitem(last=False)
        while self._size > _TEXT_KEPT and len(self._events) > self.on_screen + 4:
            self._size -= _weight(self._events.popitem(last=False)[1])
        return self._events[key]


def _weight(event: Event) -> int:
    return len(event.raw) + 2000


def _written(
    block: Block,
    reader: Reader,
    first_line: int | None,
    numbers: list[int],
    output: str,
    columns: Sequence[str],
) -> list[bytes]:
    events = BlockPage(block, reader, first_line).events(numbers)
    return list(map(writer_for(output, columns).write, events))


async def export(
    ring: Ring,
    rows: Iterable[Row],
    output: str,
    columns: Sequence[str],
    write: Callable[[bytes], object],
) -> int:
    """Write the rows in an output format, and say how many there were."""
    await ring.counted()
    write(writer_for(output, columns).header)
    remaining, count = iter(rows), 0

    async def render(batch: list[Row]) -> bytes:
        by_block: dict[Block, list[Row]] = {}
        for row in batch:
            by_block.setdefault(row.block, []).append(row)
        texts = {}
        for block, own in by_block.items():
            track, numbers = own[0].track, [row.number for row in own]
            job = (block, track.reader, track.first_line(block.raw), numbers, output, columns)
            size = 3 * block.size * len(own) // len(block.sheet)
            texts[block] = iter(await ring.work.run(_written, *job, size=size))
        return b"".join(next(texts[row.block]) for row in batch)

    def plan() -> Coroutine[Any, Any, bytes] | None:
        nonlocal count
        batch = list(islice(remaining, _ROWS_A_JOB))
        count += len(batch)
        return render(batch) if batch else None

    await ring.work.in_order(plan, write)
    return count
