"""What is wrong with a definition, and where it stands."""

from collections.abc import Iterator
from contextlib import contextmanager

from logview.errors import UsageError


class Mistake(UsageError):
    """A fault whose file and key only a caller knows."""


@contextmanager
def blaming(*place: str) -> Iterator[None]:
    """Put a file and a key before any fault that has none yet."""
    try:
        yield
    except Mistake as mistake:
        raise UsageError(": ".join(filter(None, (*place, str(mistake))))) from None
    except TimeoutError:
        raise UsageError(": ".join(filter(None, (*place, "the regex timed out")))) from None


def shortened(text: str, length: int = 60) -> str:
    text = text.replace("\n", "\\n").replace("\t", "\\t")
    return text if len(text) <= length else f"{text[:length]}…"
