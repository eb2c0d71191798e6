"""Aggregates of fields, by groups and by slices of time."""
