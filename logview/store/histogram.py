"""Moved."""

from logview.store.view.histogram import Histogram, Histograms

__all__ = ["Histogram", "Histograms"]
