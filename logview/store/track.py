"""Moved."""

from logview.store.ring.track import Track

__all__ = ["Track"]
