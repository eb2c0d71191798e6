"""Syslog lines with more or less of a header than their RFC asks for."""

import re
from dataclasses import replace

from logview.event import Event
from logview.parse.fields.setters import note, set_time, warn_of_break
from logview.parse.format import Context
from logview.parse.formats.layout import DIGITS, Layout
from logview.parse.patterns import lazy
from logview.parse.wrappers import syslog
from logview.parse.wrappers.syslog import RFC3164, RFC5424

_CUT_HEADER = lazy(r"1 (\d{4}-\S++)")

_WITHOUT_PRIORITY = replace(
    RFC5424,
    steps=[
        (rf"(?:1 )?(?P<time>{syslog.ISO_TIME}\S++) ", "a time"),
        (
            rf'{syslog.NOT_A_HOST}(?=\S++ \S++ (?:\d++|-) \S++ (?:- |\[\S++ [^\s=]++="))',
            "a host, a program, a process id, a message id and structured data",
        ),
        *RFC5424.steps[3:],
    ],
    example="2024-03-15T12:34:56.003Z db2 pool 88 - - nearly full",
    starts=DIGITS,
)


def _read_headless(event: Event, match: re.Match[str], context: Context) -> None:
    syslog.read_message(event, match, context)
    if header := _CUT_HEADER.match(match.string, match.start("message")):
        event.format = RFC5424.name
        note(context, "timestamp", "", header.span(1))
        set_time(event, header[1], context)
        warn_of_break(event, context, "cut short", match.end(), "the rest of the header")


# RFC 3164 lets a sender leave out the whole header, as programs that log to systemd do.
_HEADLESS = replace(
    RFC3164,
    steps=[(syslog.PRIORITY, "a priority such as <34>"), syslog.CARRYING_MESSAGE],
    example="<4>disk is nearly full",
    starts="<",
    finish=_read_headless,
)


def _counted(layout: Layout) -> Layout:
    """Over TCP a message may come after its length."""
    steps = [(r"[1-9]\d{0,5} (?=<)", "a length and a priority"), *layout.steps]
    example = f"{len(layout.example)} {layout.example}"
    return replace(layout, steps=steps, example=example, starts=DIGITS)


def _with_bad_priority(layout: Layout) -> Layout:
    def finish(event: Event, match: re.Match[str], context: Context) -> None:
        if layout.finish:
            layout.finish(event, match, context)
        warn_of_break(event, context, "bad priority", 1, "a number from 0 to 191")

    steps = [(r"<\d++>", "a priority"), *layout.steps[1:]]
    example = "<0" + layout.example[1:]
    return replace(layout, steps=steps, example=example, starts="<", finish=finish)


VARIANTS = (
    _WITHOUT_PRIORITY,
    _counted(RFC5424),
    _counted(RFC3164),
    _with_bad_priority(RFC5424),
    _with_bad_priority(RFC3164),
    _HEADLESS,
)
