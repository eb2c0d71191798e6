"""The neighbours of matches in their own track, which may lie in the next block."""

from typing import NamedTuple

MATCH, CONTEXT, FIRST_OF_GROUP = 1, 2, 4  # a row's role; 0 is a row that is not shown


class Overhang(NamedTuple):
    """How many rows of context cross a block's two ends."""

    down: int = -1  # from a match above. 0: the row before the crossing is the last one shown
    up: int = 0


def with_context(
    hits: bytes, rows: int, incoming: Overhang, hidden: int = 0
) -> tuple[bytes, Overhang]:
    """The role of each row of a block, and the context that goes on past its ends."""
    size, first, last = len(hits), hits.find(1), hits.rfind(1)
    outgoing = Overhang(
        max(-1, incoming.down - size, rows - (size - 1 - last) if last >= 0 else -1),
        max(0, incoming.up - size, rows - first if first >= 0 else 0),
    )
    matched = shown = _as_set(hits)
    reach = 0
    while reach < min(rows, size):
        step = min(reach + 1, rows - reach)
        shown |= shown << 8 * step | shown >> 8 * step
        reach += step
    shown |= _between(0, min(size, incoming.down)) | _between(max(0, size - incoming.up), size)
    shown &= _between(hidden, size)
    follows_shown = shown << 8 | (incoming.down >= 0 or outgoing.up > 0)
    roles = (
        MATCH * matched + CONTEXT * (shown ^ matched) + FIRST_OF_GROUP * (shown & ~follows_shown)
    )
    return roles.to_bytes(size, "little"), outgoing


def _as_set(flags: bytes) -> int:
    return int.from_bytes(flags, "little")


def _between(start: int, stop: int) -> int:
    return _as_set(bytes(start) + b"\x01" * (stop - start))
