"""What is surely a record, where only that shows that something wraps it."""

from logview.event import Event
from logview.parse.format import Parsed, Wrapped

# How most records with a stamp or with fields start. This spares other text a second detection.
RECORD_START = (
    r'\{ ?"|<\d{1,3}>|CEF:|[IWEF]\d{4,8} \d|[DIWEFA], \[|\[(?:GIN\]|pid: )|@?[A-Za-z_][\w.]{0,40}+='
    r"|\[?(?:\d{1,4}[-/. ]\w{1,3}[-/. ]\d{1,4}[T ,:_]|(?:[A-Z][a-z]{2},? ){1,2} ?\d|\d{6,8}[ T-]\d)"
    r"|\d++:[A-Z] \d|1\d{9}\.\d|\d{1,3}(?:\.\d{1,3}){3}[ :]|[\da-f:]{3,39}+ - "
    r"|(?:DEBUG|INFO|WARNING|ERROR|CRITICAL):[\w.]++:"
)


def signs_of_a_record(event: Event, text: str) -> int:
    """How many it has of a stamp, a level, and fields that are told from its message."""
    is_stamped = event.time_source == "parsed" and not event.weak_time
    is_structured = event.format != "general" and event.message not in ("", text.strip())
    return is_stamped + bool(event.level) + is_structured


def is_sure(parsed: Parsed, text: str) -> bool:
    if isinstance(parsed, Wrapped):
        return parsed.is_opened or parsed.outer.time_source == "parsed"
    return isinstance(parsed, Event) and signs_of_a_record(parsed, text) >= 2
