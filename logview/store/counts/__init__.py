"""Counts and answers over the loaded events or the whole input, kept up in the background."""
