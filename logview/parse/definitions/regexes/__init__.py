"""Regexes as people write them, made safe to run on any line."""
