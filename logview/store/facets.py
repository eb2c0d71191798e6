"""Moved."""

from logview.store.counts.facets import FacetCounts

__all__ = ["FacetCounts"]
