"""Lines fold by their classes as the parser folds them. SEEDS=100 looks for rarer faults."""

import random

import pytest
from misleading import SEEDS, STAMP, WRAPPERS, assert_bulk_agrees, encoded
from support import NOW, events, reader

from logview.parse.bulk.page import Page
from logview.parse.framing.chunk import Chunk

RECORD = "2024-03-15 12:34:56,789 ERROR [main] com.shop.Cart - "
LINES = {
    "R": [
        *(RECORD + text for text in ("lost", "lost:", "", 'ran "a', "ran (a [b", "lost {}")),
        '{"level":"info","msg":"ran:"}',
        '{ "t":{"$date":"2024-03-15T12:34:56Z"},"s":"W","c":"NET","msg":"ran:"}',
        'ts=2024-03-15T12:34:56Z level=info msg="ran:" took=long',
        "I0315 12:34:56.789012       1 main.go:7] ran",
        "Mar 15 12:34:56 h app[7]: ran:",
        " WARN 2024-03-15 12:34:56 ran:",
        "panic: 2024-03-15 12:34:56 ERROR ran",
        'web.1 | {"level":"info","msg":"ran"}',
        "<a> 2024-03-15 12:34:56 INFO ran",
    ],
    "L": ["INFO: ready", "WARNING: see:", "level=info msg=ready", "web.1 |   ERROR late"],
    "U": ["[    1.000120] eth0: up", "[    1.000120] eth0:", "a=1 b=2"],
    "p": [
        "plain words",
        'closed" here',
        "done)]",
        "opened (",
        "</a>",
        "Zoë left",
        "thread 'a' said:",
        "web.1 |  x",
    ],
    "e": ["java.io.IOException: gone", "ValueError: no", "StopIteration", "main.run(0x1)"],
    "E": ["Error: no", "TypeError: GET /a 404"],
    "k": ["Caused by: a.Error", "Nested exception:", "exit status 2", "Stack trace:", "[SQL: x]"],
    "c": ["During handling of the above exception, another exception occurred:"],
    "t": ["Traceback (most recent call last):"],
    "f": ["\tat a.B.c(B.java:1)", '  File "a.py", line 1', "at a.B.c(B.java:1)"],
    "g": ["\t/a/b.go:7"],
    "i": ["  more", "\t) end", '  "x', "  INFO: x", "  due 12:00:00", "\xa0more", "  a=1 b=2"],
    "x": ["  ValueError: no", "  Error: no"],
    "b": ["", "", " ", "\x1b[0m"],
    "?": [
        *("# note", "]", "  ]", "[", "{", "}", "  {", "> quoted", "a\rb", "cpu_total 3"),
        *("goroutine 1 [running]:", "thread 'a' panicked at a.rs:1:", "-----BEGIN KEY-----"),
        *('a=1 msg="open', "  2024-03-15 12:34 ERROR short", "  <12>app: up", "Traceback (most"),
        *("Mar 15, 2024 12:34:56 PM com.shop.Cart run", "  + Exception Group Traceback"),
    ],
}
USUAL = [
    "Refffkff",
    "Rpbeff",
    "Rtfifie",
    "RtfiebcbtfiE",
    "Rpgpgpg",
    "Riibi",
    "Rpp",
    "pibbip",
    "LtfieL",
    "LLp",
    "UUU",
]


MIXTURES = ["two streams", "unlisted prefixes", "mostly syslog", "now and then"]


def soup(rng, count):
    """The usual sequences, with a line or a run of lines changed here and there."""
    letters = []
    while len(letters) < count:
        own = list(rng.choice(USUAL))
        for _ in range(rng.choice((0, 1, 1, 2))):
            at = rng.randrange(len(own) + 1)
            own[at : at + rng.randrange(2)] = rng.choice([*LINES]) * rng.choice((1, 1, 1, 2, 4, 5))
        if rng.random() < 0.1:
            at = rng.randrange(len(own) + 1)
            own[at:at] = rng.choice("pppiLU") * rng.choice((9, 10, 11, 12, 99, 101, 113, 160))
        letters += own
    texts = [rng.choice(LINES[letter]) for letter in letters]
    return [
        texts[n - 1] if n and letters[n - 1] == letters[n] and rng.random() < 0.8 else texts[n]
        for n in range(len(texts))
    ]


def wrapping(name, rng):
    if name == "two streams":
        return lambda line: f"{STAMP} {rng.choice(['stdout'] * 9 + ['stderr'])} F {line}"
    if name == "unlisted prefixes":
        outer = WRAPPERS[rng.choice(["bare", "bare", "docker", "compose"])]
        prefixes = [rng.choice(["[api] ", "12:34:56 web.1 | "])] * 20 + ["[0] ", ""]
        return lambda line: outer(rng.choice(prefixes) + line)
    if name == "mostly syslog":
        others = ["bare", "docker", "shipper", "journald", "syslog in docker", "docker in syslog"]
        return lambda line: WRAPPERS[rng.choice(["syslog"] * 30 + others)](line)
    if name == "now and then":
        others = ["timestamps", "timestamps", "docker", "syslog", "foreman", "loki"]
        return lambda line: WRAPPERS[rng.choice(["bare"] * 20 + others)](line)
    return WRAPPERS[name]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("settings", [{}, {"multiline": False}, {"fold_unstamped": True}], ids=str)
@pytest.mark.parametrize("wrapper", ["bare", "docker", "compose", "fluent", *MIXTURES])
def test_any_sequence_of_lines(wrapper, settings, seed):
    rng, own = random.Random(f"{wrapper}{seed}"), reader(**settings)
    for _ in range(3 if settings else 15):
        lines = map(wrapping(wrapper, rng), soup(rng, 400))
        assert_bulk_agrees(encoded(lines), own, rng, 2)


@pytest.mark.parametrize("wrapper", ["bare", "docker"])
@pytest.mark.parametrize("letters", USUAL)
def test_the_usual_sequences_need_no_parser(letters, wrapper):
    lines = [WRAPPERS[wrapper](LINES[letter][0]) for letter in letters * 20]
    assert assert_bulk_agrees(encoded(lines), reader()) == 1


@pytest.mark.parametrize("wrapper", ["syslog", "journald"])
def test_messages_that_only_look_like_a_traces_need_no_parser(wrapper):
    lines = map(WRAPPERS[wrapper], ["link is up", "AirPort: up", "Error: no", "exit status 2"] * 20)
    assert assert_bulk_agrees(encoded(lines), reader()) == 1


def test_another_kind_of_traceback_does_not_end_pythons():
    lines = [RECORD + "lost", *LINES["t"], "  more", "Traceback (most recent call first):"]
    assert_bulk_agrees(encoded(lines), reader())


@pytest.mark.parametrize("frames", [1, 300])
def test_a_trace_under_an_unlisted_prefix_folds(frames):
    lines = [RECORD + "lost", "Error: no", *["    at open (/srv/till.js:4:8)"] * frames] * 3
    data = encoded(f"[api] {line}" for line in lines)
    assert len(Page.of(Chunk(data, observed=NOW), reader())) == 3


@pytest.mark.parametrize("below", [[], ["plain words"], [RECORD + "up"]])
def test_a_stamped_panic_with_no_trace_is_a_record_whatever_follows(below):
    data = encoded(["panic: 2024-03-15 12:34:56 ERROR ran", *below])
    assert events(data)[0].format == "general"


@pytest.mark.parametrize(
    "message, below, count",
    [("lost", "a b", 3), ("lost:", "a b", 1), ("ran (a", "b) c", 2), ("lost", "Caused by: a", 1)],
)
def test_text_joins_a_record_by_column_only_on_evidence(message, below, count):
    page = Page.of(Chunk(encoded([RECORD + message, below, below]), observed=NOW), reader())
    assert (len(page), page.sheet.parsed) == (count, [])


@pytest.mark.parametrize("line, count", [("  more", 10_050), ("  " + "x" * 9000, 130)])
def test_an_event_that_is_too_long_is_cut_alike(line, count):
    assert_bulk_agrees(encoded([RECORD + "lost", *[line] * count, "plain words"]), reader())


def test_an_odd_line_sends_only_its_neighbours_to_the_parser():
    lines = ["plain words", "  more"] * 1000
    lines[1000] = "# note"
    assert assert_bulk_agrees(encoded(lines), reader()) > 0.9
