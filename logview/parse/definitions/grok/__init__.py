"""Grok patterns and their files."""
