"""Noticing that a source would be read better in another way."""

from datetime import UTC
from itertools import islice

from logview import hints
from logview.parse.bulk.sheet import NO_STAMP
from logview.readers import Readers
from logview.store.ring.block import Block
from logview.store.ring.ring import Ring
from logview.store.ring.track import Track

_MOST_TRACKS = 30
_BLOCKS = 3  # the newest of each track
_TELLING_STRAYS = 3


class Suggestions:
    """Each is the label of a source that shows the need, or empty."""

    def __init__(self) -> None:
        self.local_stamps = self.folding = ""
        self._seen: dict[int, int] = {}  # by track: how many of its newest rows were looked at

    def look(self, ring: Ring, readers: Readers) -> None:
        """At each track once, and again whenever there is much more of it to go by."""
        for track in ring.tracks[-_MOST_TRACKS:]:
            blocks = list(islice(reversed(track.blocks), _BLOCKS))
            rows = sum(len(block.sheet) for block in blocks)
            if rows > 2 * self._seen.get(track.number, 0):
                self._seen[track.number] = rows
                if not self.local_stamps and _has_local_stamps(track, blocks):
                    self.local_stamps = track.stream.label
                if not self.folding and _has_strays(track, blocks):
                    self.folding = track.stream.label
        if readers.zone or readers.config.zone:  # it has been chosen
            self.local_stamps = ""
        if readers.fold_unstamped:
            self.folding = ""


def _has_local_stamps(track: Track, newest_first: list[Block]) -> bool:
    last_write = track.stream.last_write
    if last_write is None or track.reader.settings.zone is not UTC:
        return False
    stamp = next(filter(None, (block.sheet.last_stamp() for block in newest_first)), None)
    return stamp is not None and hints.stamps_look_local(stamp, last_write)


def _has_strays(track: Track, blocks: list[Block]) -> bool:
    strays = (
        stray
        for block in blocks
        if NO_STAMP in block.sheet.stamps
        for stray in hints.strays_on(track.page(block), b"\x01" * len(block.sheet))
    )
    return sum(hints.would_fold(stray, track.reader) for stray in strays) >= _TELLING_STRAYS
