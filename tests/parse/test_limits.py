"""Input without an end or a bottom, through the command and under a memory cap."""

import json
import resource

import pytest
from support import events, printed

from logview.event import MAX_LINE_BYTES
from logview.parse.formats.registry import FORMATS
from logview.parse.framing.part import MOST_LINES

CAP = 200 << 20
DEEP = 100_000


def capped(text):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))

    return printed(input=text.encode(), preexec_fn=cap)


@pytest.mark.parametrize(
    ("head", "line"),
    [
        ("2024-02-19 15:04:05 ERROR it jams\nshop.JamError: x\n", "\tat shop.Belt.run(B.java:7) "),
        ("", "2024-02-19T15:04:05.000000001Z stdout P "),
        ("", json.dumps({"stream": "stdout", "time": "2024-02-19T15:04:05Z", "log": "@"})),
    ],
    ids=["trace", "cri", "docker"],
)
@pytest.mark.parametrize(("width", "count"), [(1, 25_000), (2000, 3000)])
def test_an_endless_event_is_cut_into_bounded_ones(head, line, width, count):
    line = line.replace("@", "x" * width) if "@" in line else line + "x" * width
    text = head + f"{line}\n" * count
    found = capped(text)
    raws = [each["raw"] for each in found]
    assert "\n".join(raws) == text.rstrip("\n")
    assert max(map(len, raws)) < 1.1 * MAX_LINE_BYTES
    assert max(raw.count("\n") for raw in raws) < MOST_LINES
    assert found[0]["attrs"]["_parse_warn"][0].startswith("event cut")


@pytest.mark.parametrize(
    "line",
    ['{"a":' * DEEP + "1" + "}" * DEEP, '{"a":' + "[" * DEEP + "]" * DEEP + "}", "[" * DEEP],
    ids=["objects", "arrays", "bare"],
)
def test_deep_json_warns(line):
    (found,) = capped(line)
    assert found["raw"] == line
    assert found["attrs"]["_parse_warn"][0].startswith("json: nested too deep")


@pytest.mark.parametrize("format", FORMATS, ids=lambda format: format.name)
def test_a_full_line_is_read_wherever_it_leaves_a_format(format):
    """A pattern that is worse than linear would take hours over one of these."""
    example = format.example
    for quarter, filler in enumerate([" ", "1", "a.", '" '], 1):
        head = example[: len(example) * quarter // 4]
        line = (head + filler * MAX_LINE_BYTES)[: MAX_LINE_BYTES - 1] + "!"
        assert events(line)[-1].raw == line
