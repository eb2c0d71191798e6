"""Notes for the user. A stderr that is closed or full never stops the work."""

import contextlib
import os
import re

from logview.output.text import visible


def write(text: str) -> None:
    with contextlib.suppress(OSError):  # there is nowhere left to say so
        os.write(2, text.encode(errors="replace"))


def note(text: str) -> None:
    without_password = re.sub(r"(?<=://)[^\s/:@]*:(?!\d+/)\S*@", "***@", text)
    write(f"logview: {visible(without_password)}\n")


def reserve() -> None:
    """If it is closed, keep its descriptor from going to a pipe that notes would then garble."""
    try:
        os.fstat(2)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)


def can_draw_on(descriptor: int) -> bool:
    return os.isatty(descriptor) and os.environ.get("TERM") not in ("dumb", "unknown")
