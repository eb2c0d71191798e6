"""Finding one event, wherever in the sources it is."""

from bisect import bisect_left
from itertools import compress, islice

from logview.query.query import Query
from logview.store.ring.block import Block
from logview.store.ring.ring import Ring
from logview.store.ring.track import Track
from logview.store.view.matches import Matches, select
from logview.store.view.order import END, Order, Place, Row, row_at
from logview.store.view.search import Search


async def find(ring: Ring, query: Query, start: Place, forward: bool) -> Row | None:
    """The first match beyond `start`."""
    return await _nth_match(Search(ring, query), start, forward, 1)


async def start_of_last(ring: Ring, query: Query, count: int, context: int) -> dict[Track, int]:
    """Where on each track the last so many matches begin. Empty if there are no more than that."""
    search, starts = Search(ring, query), {track: track.end for track in ring.tracks}
    if not (before := await _nth_match(search, END, False, count + 1)):
        return {}
    firsts: dict[Track, int] = {}
    for row in search.order.after(before.place):
        firsts.setdefault(row.track, row.place.position)
    for track, first in firsts.items():
        starts[track] = await _start_of_context(ring, query, track, first, context)
    return starts


async def _start_of_context(ring: Ring, query: Query, track: Track, start: int, rows: int) -> int:
    """The position so many rows above `start`, or below the match that comes before then."""
    index = track.index_of_position(start)
    while rows and index >= 0 and (block := await block_at(ring, track, index)):
        hits, base, firsts = (
            await select(ring, track, block, query),
            block.raw.base,
            block.sheet.firsts,
        )
        for number in reversed(range(bisect_left(firsts, start - base))):
            if hits[number] or not rows:
                return start
            start, rows = base + firsts[number], rows - 1
        index = block.raw.index - 1
    return start


async def _nth_match(search: Search, start: Place, forward: bool, nth: int) -> Row | None:
    await search.adopt(start)

    def found() -> Row | None:
        if search.count < nth:
            return None
        rows = search.order.after(start) if forward else search.order.walk(start, False)
        row, edge = next(islice(rows, nth - 1, None), None), search.edge(forward)
        if row and edge and len(search.tracks) > 1:
            return row if (row.place <= edge if forward else row.place >= edge) else None
        return row

    while await search.extend(lambda _, way, __: way == forward and not found()):
        if found():
            break
    return found()


async def block_at(ring: Ring, track: Track, index: int) -> Block | None:
    """As the track is now read. None if it is gone."""
    held = track.block(index)
    if held and held.version == track.version:
        return held
    raw = await track.load(index)
    return await ring.build(track, raw) if raw else None


async def row_of_line(ring: Ring, track: Track, line: int) -> Row | None:
    """The event that holds this line, or the nearest one. None if that part is gone."""
    await ring.counted()
    if not track.older.lines_above:
        return None
    index = min(track.index_of_line(line), track.length - 1)
    for earlier in (index, max(0, index - 1)):  # the last block may be empty
        block = await block_at(ring, track, earlier)
        if block and block.sheet and (first_line := track.first_line(block.raw)):
            number = block.rows_above(line - first_line)
            return row_at(track, block, min(number, len(block.sheet) - 1))
    return None


async def row_of_place(ring: Ring, track: Track, place: Place) -> Row | None:
    """The same event as its track is now read, which may give it another time."""
    block = await block_at(ring, track, track.index_of_position(place.position))
    number = block and block.row_of(place.position - block.raw.base, place.nth)
    return row_at(track, block, number) if block and isinstance(number, int) else None


def first_at(order: Order, moment: int) -> Row | None:
    """The earliest match that is not before this moment, however far out of order it is."""
    candidates = [
        (max(moment, matches.block.time_range[0]), each.track.number, at, each)
        for each in order.tracks
        for at, matches in enumerate(each.found)
        if matches.block.time_range[1] >= moment
    ]
    best: Row | None = None
    for earliest, _, at, each in sorted(candidates):
        if best and best.time <= earliest:
            break
        if (number := _first_in(each.found[at], moment)) >= 0:
            row = each.row(at, number)
            best = row if best is None or row.time < best.time else best
    return best


def _first_in(matches: Matches, moment: int) -> int:
    times = matches.block.times
    if matches.block.keys is times:
        return matches.hits.find(1, bisect_left(times, moment))
    later = [
        number for number in compress(range(len(times)), matches.hits) if times[number] >= moment
    ]
    return min(later, key=times.__getitem__, default=-1)
