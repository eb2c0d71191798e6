"""Known formats, as their programs also write them."""

import pytest

from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader

ACCESS = (
    '203.0.113.9 - {user} [15/Mar/2024:12:34:56 +0000] "GET /pay HTTP/1.1" 502 612 "-" "{agent}"'
)


def read(line):
    (event,) = Reader().events(Chunk(line.encode()))
    return event


@pytest.mark.parametrize(
    ("line", "format", "attrs"),
    [
        (
            "[pid: 811|app: 0|req: 3/3] 10.0.0.5 () {34 vars in 617 bytes} [Fri Mar 15 12:34:56 2024] POST /a => generated 215 bytes in 68 micros (HTTP/1.1 502) 9 headers",
            "uwsgi",
            {"duration_ms": 0.068},
        ),
        (
            "1710506096      0 10.0.0.5 TCP_DENIED/502 3920 CONNECT shop.example:443 - HIER_NONE/- text/html",
            "squid",
            {"duration_ms": 0},
        ),
        (
            'unix:1 [15/Mar/2024:12:34:56.789] www app/web1 0/0/1/9/10 502 612 - - ---- 3/3/0/1/0 0/0 "GET / HTTP/1.1"',
            "haproxy",
            {"duration_ms": 10},
        ),
        (ACCESS.format(user="ann lee", agent="curl"), "access", {"user.name": "ann lee"}),
        (ACCESS.format(user="-", agent=r"\x22x\x22"), "access", {"user_agent.original": '"x"'}),
        (ACCESS.format(user="-", agent=r"\"\xC3\xA9"), "access", {"user_agent.original": '"é'}),
        (
            ACCESS.format(user="-", agent=r"\x16\xFF"),
            "access",
            {"user_agent.original": r"\x16\xFF"},
        ),
    ],
)
def test_a_request_keeps_its_fields(line, format, attrs):
    event = read(line)
    assert (event.format, event.level, event.warnings) == (format, "error", [])
    assert attrs.items() <= event.attrs.items()


@pytest.mark.parametrize("place", ["[views.py:42 - handle()]", "views.py:42:handle"])
def test_pythons_place_may_name_a_function(place):
    event = read(f"2024-03-15 12:34:56,789 - shop - ERROR - {place} - basket lost")
    assert (event.message, event.attrs["code.function"]) == ("basket lost", "handle")


@pytest.mark.parametrize(
    ("stamp", "millis"),
    [("123", 123), ("-3982045", -3982045), ("1710506096789", 1710506096789), ("1710506096.5", 1710506096500)],
)  # fmt: skip
def test_a_samples_stamp_is_in_milliseconds_unless_it_is_openmetrics_seconds(stamp, millis):
    event = read(f'queue_depth{{q="a"}} +Infinity {stamp}')
    assert (event.timestamp, event.warnings) == (millis * 10**6, [])
