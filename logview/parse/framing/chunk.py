"""A run of whole records that can be parsed without the rest of its stream."""

from typing import NamedTuple


class Chunk(NamedTuple):
    data: bytes
    first_line: int = 1
    directives: tuple[str, ...] = ()  # in force at its start
    observed: int = 0  # the clock when it was read
    previous: int | None = None  # the last stamp above it
    partial: bool = False  # its last line is still being written
    last_write: int | None = None  # of its file: where its events are placed if no stamp is near
