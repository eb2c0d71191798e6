"""Moments and lengths of time, as the screen shows them."""

from datetime import UTC, datetime

from logview.parse.times.stamps import SECOND

_MILLISECOND = SECOND // 1000


def clock_text(moment: int, layout: str, local: bool) -> str:
    """The layout is strftime's, with ### for milliseconds."""
    text = datetime.fromtimestamp(moment // SECOND, None if local else UTC).strftime(layout)
    return text.replace("###", f"{moment % SECOND // _MILLISECOND:03}")


def elapsed_text(nanos: int) -> str:
    return f"{nanos / 1e6:+.1f} ms" if abs(nanos) < 10 * SECOND else f"{nanos / 1e9:+,.1f} s"


def gap_text(nanos: int) -> str:
    """At most nine characters."""
    sign = "-" if nanos < 0 else "+"
    seconds, millis = divmod(abs(nanos) // _MILLISECOND, 1000)
    minutes, hours, days = seconds // 60, seconds // 3600, seconds // 86400
    if days:
        return f"{sign}{days}d {hours % 24:02}h" if days < 1000 else f"{sign}{days}d"
    if hours:
        return f"{sign}{hours}h {minutes % 60:02}m"
    if minutes:
        return f"{sign}{minutes}m {seconds % 60:02}s"
    return f"{sign}{seconds}.{millis // 100} s" if seconds else f"{sign}{millis} ms"
