"""Moved."""

from logview.store.view.events import export

__all__ = ["export"]
