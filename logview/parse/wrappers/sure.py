"""What is surely a record, where only that shows that something wraps it."""

from logview.event import Event
from logview.parse.format import Context, Parsed, Wrapped
from logview.parse.wrappers.layers import inside, peel

# How most records with a stamp or with fields start. This spares other text a second detection.
RECORD_START = (
    r"(?!-|[A-Za-z][a-z0-9]*+ [a-z])(?:"
    r'\{ ?"|CEF:|[IWEF]\d{4,8} \d|[DIWEFA], \[|\[(?:GIN\]|pid: )|@?[A-Za-z_][\w.]{0,40}+='
    r"|<\d{1,3}>(?:\S| \d{4}-| [A-Z][a-z]{2} [ \d])"  # before other text, <12> is a thread
    r"|\[?(?:\d{1,4}[-/. ]\w{1,3}[-/. ]\d{1,4}[T ,:_]|(?:[A-Z][a-z]{2},? ){1,2} ?\d|\d{6,8}[ T-]\d)"
    r"|\d++:[A-Z] \d|1\d{9}\.\d|\d{1,3}(?:\.\d{1,3}){3}[ :]|[\da-f:]{3,39}+ - "
    r"|(?:DEBUG|INFO|WARNING|ERROR|CRITICAL):[\w.]++:"
    r'|\[pod/|"\d{4}-\d\d-|\w++:[^\t]{1,80}+\t\w++:|[a-z][\w.-]*+:\d++ \d++\.)'
)


def signs_of_a_record(event: Event, text: str) -> int:
    """How many it has of a stamp, a level, and fields that are told from its message."""
    is_stamped = event.time_source == "parsed" and not event.weak_time
    is_structured = event.format != "general" and event.message not in ("", text.strip())
    return is_stamped + bool(event.level) + is_structured


def core_of(layer: Wrapped, context: Context) -> tuple[Parsed, str]:
    """What a layer holds, past any prefixes that tell nothing of a record."""
    for each in peel(layer, context):
        says = each.outer.level or each.outer.time_source == "parsed" or each.partial is not None
        if says and each is not layer:
            return each, each.text
    return inside(each, context), each.text


def is_sure(parsed: Parsed, text: str) -> bool:
    """Of a layer's core."""
    if isinstance(parsed, Event):
        return signs_of_a_record(parsed, text) >= 2
    return isinstance(parsed, Wrapped)
