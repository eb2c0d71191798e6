"""How much of the input a count covers."""

from collections.abc import Set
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


def coverage_of(browser: Browser, counted: Set[tuple[Track, int]]) -> Coverage:
    """From the blocks that were counted, each a track and an index."""
    done = total = 0
    lacks_some, can_extend = browser.is_loading, False
    for track in browser.ring.tracks:
        first = max(track.first_shown, track.first_live * track.older.is_on_demand)
        lacks_some |= first > track.first_shown or track.stream.is_only_the_end
        for index in range(first, track.length):
            size = track.bytes_above(index + 1) - track.bytes_above(index)
            is_missed = index < track.first_held and (track, index) not in counted
            done, total = done + size * (not is_missed), total + size
            can_extend |= is_missed
    share = done / total if total else 1
    return Coverage(
        1, share, not (lacks_some or can_extend), can_extend and not browser.counts_everything
    )
