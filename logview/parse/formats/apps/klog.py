"""The layout of glog and of Kubernetes' klog, with klog's structured messages."""

import re

from logview.event import Event
from logview.levels import ERROR, FATAL, INFO, WARN
from logview.parse.fields.pairs import QUOTED, lift_pairs, unquote
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.formats.layout import MESSAGE, Layout, lift_embedded_json
from logview.parse.patterns import lazy

_STRUCTURED = lazy(rf'"({QUOTED})"(?= [\w./-]++=|$)')


def _read_structured(event: Event, match: re.Match[str], context: Context) -> None:
    line = match.string
    if text := _STRUCTURED.match(line, match.start("message")):
        event.message = unquote(text[1])
        note(context, "message", "", text.span(1))
        lift_pairs(event, context, line[text.end() :], text.end())
    else:
        lift_embedded_json(event, context)


KLOG = Layout(
    "klog",
    [
        (r"(?P<level>[IWEF])(?=\d)", "a severity letter"),
        (
            r"(?P<time>(?:\d\d){2,4} \d\d:\d\d:\d\d(?:\.\d++)?) ++",
            "a time such as 0315 12:34:56.789012",
        ),
        (r"(?P<tid>\d++) ", "a thread id"),
        (r"(?P<file>[^\s:]++):(?P<lineno>\d++)(?:\] ?| )", "a file and line, and ]"),
        MESSAGE,
    ],
    'W0315 12:34:56.789012    4242 sync.go:88] "Pod is slow" pod="shop/web-0"',
    starts="IWEF",
    levels={"I": INFO, "W": WARN, "E": ERROR, "F": FATAL},
    finish=_read_structured,
)
