"""The grok pattern that is proposed for a line."""

import random

import pytest
from support import event, reader

from logview.event import rfc3339
from logview.parse.definitions.proposal import propose

NOON = "2024-03-15T12:34:56"
STAMPS = [
    *("2024-03-15T12:34:56Z", "2024-03-15 13:34:56,789 +0100", "15.03.2024 12:34:56", "1710506096"),
    *("20240315123456", "2024_03_15 12h34m56", "15Mar2024-12.34.56", "2024/03/15@12:34:56"),
    *("03/15/2024 12:34:56 PM", "Fri Mar 15 12:34:56 2024", "15/Mär/2024:12:34:56 +0000"),
]
LAYOUTS = [
    *("{t}|{l:5}|{n}|{w}|{m}", "{t};{w};{l};{n};{m}", "{n}\t{t}\t{l}\t{m}", "{l}::{t}::{n}::{m}"),
    *("[{t}] <{l}> {{{w}}} {m}", "#{n} >> {t} >> {l} >> {m}", "{t} - {w} - {l} - {m}"),
    *("web1 {w} {t} {l:5} {m}", "at={t} lvl={l} pid={n} {m}", "({t}) [{n:>5}] {l}: {m}"),
    *("{t}~{l[0]}~{n}~{m}", "{t}\x1f{l}\x1f{m}", "{t} {l} {w}[{n}]: {m}", '"{t}","{l}","{m}"'),
]
MESSAGES = ["paper is low", "3 tries failed: gave up", "got [a|b]; then - no", "/srv is full", "up"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_proposal_reads_the_time_level_and_message_of_each_like_line(catalog_of, layout):
    chance = random.Random(layout)
    for stamp in chance.sample(STAMPS, 4):
        facts = [(chance.choice(["INFO", "WARN", "ERROR"]), message) for message in MESSAGES]
        lines = [
            layout.format(t=stamp, l=level, n=chance.randrange(999), w=chance.choice(["db", "shop.cart"]), m=message)
            for level, message in facts
        ]  # fmt: skip
        grok = propose(chance.choice(lines), ["  at a.b(C.java:7)", "a stray line", *lines])
        format = catalog_of().draft(grok)
        for line, (level, message) in zip(lines, facts, strict=True):
            found = event(line, custom=(format,))
            got = (found.format, rfc3339(found.timestamp)[:19], found.level, found.message)
            assert got == ("grok", NOON, level.lower(), message), grok


@pytest.mark.parametrize(
    ("line", "grok"),
    [
        (f"{NOON}Z|WARN|17|low paper", r"^%{TIMESTAMP_ISO8601:timestamp}\|%{LOGLEVEL:level}\|%{INT:number:int}\|%{GREEDYDATA:message}"),
        (f"{NOON}Z INFO Retry 3 failed with error", "^%{TIMESTAMP_ISO8601:timestamp} +%{LOGLEVEL:level} +%{GREEDYDATA:message}"),
        ("user=ann took=0.5 slow query", "^user=%{NOTSPACE:user} +took=%{NUMBER:took:float} +%{GREEDYDATA:message}"),
        ("just some words of prose, and nothing else", ""),
        ("", ""),
    ],
)  # fmt: skip
def test_one_line_is_enough(line, grok):
    assert propose(line) == grok


def test_whatever_is_proposed_fits_its_line(catalog_of):
    chance, catalog = random.Random(1), catalog_of()
    pieces = [
        *"|;:,-_=[](){}<>\"'\\%$^*? \t\x00é",
        "  ",
        "%{",
        "INFO",
        "7",
        "0.5",
        "ab",
        NOON,
        "NAME",
    ]
    for _ in range(300):
        line = "".join(chance.choices(pieces, k=chance.randrange(1, 12)))
        if grok := propose(line):
            assert catalog.draft(grok).parse(line, reader().context), line
