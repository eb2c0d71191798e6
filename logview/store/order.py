"""Moved."""

from logview.store.view.order import END, START, Place, Row

__all__ = ["END", "START", "Place", "Row"]
