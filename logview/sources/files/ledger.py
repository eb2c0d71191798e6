"""What has been read, so that no file is read again under a new name."""

import os

from logview.sources.decoding.sniff import bundle_kind
from logview.sources.decoding.unpack import MAGIC_BYTES, is_packed
from logview.sources.files.generation import Generation
from logview.sources.files.handle import Handle, Identity
from logview.sources.names import live_name, stems_copied_to, stems_of


class Ledger:
    """Shared by the file sources that were opened together."""

    def __init__(self) -> None:
        self.followed = 0  # how many names are being watched
        self._by_identity: dict[Identity, Generation] = {}
        self._by_stem: dict[str, list[Generation]] = {}

    def add(self, generation: Generation) -> None:
        self._by_identity[generation.identity] = generation
        for stem in stems_of(live_name(generation.path)):
            self._by_stem.setdefault(stem, []).append(generation)

    def unread_from(self, handle: Handle, may_be_copy: bool = True) -> int | None:
        """The offset where this file's unread bytes start. None if it is taken care of."""
        head = handle.head()
        if known := self._by_identity.get(handle.identity):
            known.check()
            if known.handle and not known.is_truncated:
                return None
            # The number of a closed file may have gone to another one.
            if known.head and head.startswith(known.head) and not known.is_truncated:
                size = handle.status().st_size
                if size > known.offset and not is_packed(handle.read(0, MAGIC_BYTES)):
                    return known.offset
                if size >= known.offset:
                    return None
        return None if may_be_copy and self._is_copy(os.path.abspath(handle.path), head) else 0

    def _is_copy(self, path: str, head: bytes) -> bool:
        """An empty file with a copy's name counts as one until it has content."""
        kin = (each for stem in stems_copied_to(path) for each in self._by_stem.get(stem, ()))
        return any(
            live_name(each.path) != path and (bundle_kind(head) or _shares_head(each, head))
            for each in kin
        )


def _shares_head(generation: Generation, head: bytes) -> bool:
    generation.check()
    if generation.head.startswith(head):
        return True
    has_lost_sight = generation.needs_copy or (not generation.handle and b"\n" in generation.head)
    return has_lost_sight and bool(generation.head) and head.startswith(generation.head)
