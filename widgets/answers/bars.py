"""Numbers as bars."""

import math
from typing import Any

_EIGHTHS = " ▏▎▍▌▋▊▉"


def bar(share: float, width: int) -> str:
    """Exactly `width` cells. Anything above nothing can be seen."""
    whole, part = divmod(math.ceil(max(0, min(1, share)) * width * 8), 8)
    return ("█" * whole + _EIGHTHS[part]).ljust(width)[:width]


def amount(value: Any) -> float:
    """What a bar or a chart shows of a number."""
    return value if value is not None and 0 < value < math.inf else 0
