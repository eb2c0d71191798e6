"""The layout of glog and of Kubernetes' klog, with klog's structured messages."""

from logview.event import Event
from logview.levels import ERROR, FATAL, INFO, WARN
from logview.parse.fields.exchange import EXCHANGE_ATTRS
from logview.parse.fields.lifts import EMBEDDED_JSON, Lift, place
from logview.parse.fields.pairs import PAIRS, QUOTED, unquote
from logview.parse.format import Context
from logview.parse.formats.layout import MESSAGE, Layout
from logview.parse.patterns import lazy

_STRUCTURED = lazy(rf'"({QUOTED})"(?= [\w./-]++=|$)')


def _read_structured(event: Event, text: str, start: int, context: Context) -> None:
    if quoted := _STRUCTURED.match(text):
        event.message = unquote(quoted[1])
        place(context, "message", quoted[1], start + 1)
        PAIRS.apply(event, text[quoted.end() :], start + quoted.end(), context)
    else:
        EMBEDDED_JSON.apply(event, text, start, context)


KLOG = Layout(
    "klog",
    [
        (r"(?P<level>[IWEF])(?=\d)", "a severity letter"),
        (
            r"(?P<time>(?:\d\d){2,4} \d\d:\d\d:\d\d(?:\.\d++)?) ++",
            "a time such as 0315 12:34:56.789012",
        ),
        (r"(?:(?P<tid>\d++) |(?P<thread>0x[\da-f]++) )?", "a thread id"),
        (r"(?P<file>[^\s:]++):(?P<lineno>\d++)(?:\] ?| )", "a file and line, and ]"),
        MESSAGE,
    ],
    'W0315 12:34:56.789012    4242 sync.go:88] "Pod is slow" pod="shop/web-0"',
    starts="IWEF",
    levels={"I": INFO, "W": WARN, "E": ERROR, "F": FATAL},
    lifts=[
        ("message", EXCHANGE_ATTRS),
        ("message", Lift(_read_structured, dict.fromkeys(EMBEDDED_JSON.sets, '"'))),
    ],
)
