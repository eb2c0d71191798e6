"""How much of the input a count covers."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from logview.store.browser import Browser
from logview.store.ring.track import Track


class Coverage(NamedTuple):
    progress: float = 0  # 1 once it has caught up
    share: float = 1  # of the bytes that are known to be there
    is_whole: bool = False
    can_extend: bool = False  # counting the whole input would add to it

    @property
    def text(self) -> str:
        if self.progress < 1:
            return f"counting {self.progress:.0%}"
        if self.is_whole:
            return "whole input"
        if self.share == 1:
            return "only what was read"
        return f"{min(99, int(100 * self.share)) or '<1'}% of the input"


def first_countable(track: Track) -> int:
    """A server's older lines are left to the server."""
    return max(track.first_shown, track.first_live * track.older.is_on_demand)


def coverage_of(
    browser: Browser, counted: Iterable[tuple[Track, int]], searched: Mapping[Track, range]
) -> Coverage:
    """From the blocks that were counted, and those whose every match is among them."""
    tracks, lacks_some = browser.ring.tracks, browser.is_loading
    outside = {t: range(min(first_countable(t), t.first_held), t.first_held) for t in tracks}
    total = missed = 0
    for track, indexes in outside.items():
        lacks_some |= first_countable(track) > track.first_shown or track.stream.is_only_the_end
        known = searched.get(track, range(0))
        known = range(max(known.start, indexes.start), min(known.stop, indexes.stop))
        total += _size(track, range(indexes.start, track.length))
        missed += _size(track, indexes) - _size(track, known)
    for track, index in counted:
        if index in outside.get(track, ()) and index not in searched.get(track, ()):
            missed -= _size(track, range(index, index + 1))
    can_extend = missed > 0 and not browser.counts_everything
    return Coverage(1, 1 - missed / (total or 1), not (lacks_some or missed), can_extend)


def _size(track: Track, indexes: range) -> int:
    return track.bytes_above(indexes.stop) - track.bytes_above(indexes.start) if indexes else 0
