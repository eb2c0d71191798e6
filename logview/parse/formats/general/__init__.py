"""Layouts that nobody named."""
