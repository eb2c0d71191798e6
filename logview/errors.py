"""The errors that are meant for the user's eyes."""


class UsageError(ValueError):
    """Something the user gave cannot be used. The message names the cause, on one line."""


class Unwritable(ValueError):
    """An event cannot be put in the output format without inventing something. It says why."""
