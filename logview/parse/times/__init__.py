"""Stamps in any spelling, zones, and the clock."""
