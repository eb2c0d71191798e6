"""Syslog lines with more or less of a header than their RFC asks for."""

from dataclasses import replace

from logview.event import WARNINGS, Event
from logview.parse.fields.lifts import ALWAYS, Lift
from logview.parse.fields.setters import warn_of_break
from logview.parse.format import Context
from logview.parse.formats.layout import DIGITS, Layout
from logview.parse.wrappers import syslog

_RFC3164, _RFC5424 = syslog.RFC3164.header, syslog.RFC5424.header

_WITHOUT_PRIORITY = replace(
    _RFC5424,
    steps=[
        (rf"(?:1 )?(?P<time>{syslog.ISO_TIME}\S++) ", "a time"),
        (
            rf'{syslog.NOT_A_HOST}(?=\S++ \S++ (?:\d++|-) \S++ (?:- |\[\S++ [^\s=]++="))',
            "a host, a program, a process id, a message id and structured data",
        ),
        *_RFC5424.steps[3:],
    ],
    example="2024-03-15T12:34:56.003Z db2 pool 88 - - nearly full",
    starts=DIGITS,
)


def _warn_of_cut(event: Event, text: str, start: int, context: Context) -> None:
    warn_of_break(event, context, "cut short", start + len(text), "the rest of the header")


_CUT_SHORT = replace(
    _RFC5424,
    steps=[_RFC5424.steps[0], (r"(?=(?P<rest>.*\S))1 (?P<time>\d{4}-\S++) ?", "a time")],
    example="<4>1 2024-03-15T12:34:56.003Z db2",
    lifts=[("rest", Lift(_warn_of_cut, {WARNINGS: ALWAYS}))],
)

# Meraki's devices start as RFC 5424 does, but their header ends at the host.
_EPOCH_AND_HOST = replace(
    _RFC5424,
    steps=[
        *_RFC5424.steps[:2],
        (r"(?P<time>\d{10}\.\d{9}) (?P<host>\S++) ", "an epoch time and a host name"),
    ],
    example="<134>1 1710506096.789012345 gate1 flows src=192.0.2.4",
)

# RFC 3164 lets a sender leave out the whole header, as programs that log to systemd do.
_HEADLESS = replace(
    _RFC3164,
    steps=[(syslog.PRIORITY, "a priority such as <34>")],
    example="<4>disk is nearly full",
    starts="<",
)


def _counted(header: Layout) -> Layout:
    """Over TCP a message may come after its length."""
    steps = [(r"[1-9]\d{0,5} (?=<)", "a length and a priority"), *header.steps]
    example = f"{len(header.example)} {header.example}"
    return replace(header, steps=steps, example=example, starts=DIGITS)


def _warn_of_priority(event: Event, text: str, start: int, context: Context) -> None:
    warn_of_break(event, context, "bad priority", start, "a number from 0 to 191")


def _with_bad_priority(header: Layout) -> Layout:
    return replace(
        header,
        steps=[(r"<(?P<priority>\d++)>", "a priority"), *header.steps[1:]],
        example="<0" + header.example[1:],
        starts="<",
        lifts=[*(header.lifts or ()), ("priority", Lift(_warn_of_priority, {WARNINGS: ALWAYS}))],
    )


_HEADERS = (
    _WITHOUT_PRIORITY,
    _counted(_RFC5424),
    _counted(_RFC3164),
    _with_bad_priority(_RFC5424),
    _with_bad_priority(_RFC3164),
    _EPOCH_AND_HOST,
    _CUT_SHORT,
    _HEADLESS,
)
VARIANTS = tuple(map(syslog.wrapper_of, _HEADERS))
