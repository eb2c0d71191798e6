"""The follower against a model, where time can pass quickly."""

import random
from types import SimpleNamespace

import pytest
from loki.client import SECOND

from logview.loki.reading import following
from logview.loki.reading.paging import Entry, EntryPage, between


@pytest.mark.parametrize("seed", range(5))
def test_late_entries_come_once_while_little_is_remembered(seed, monkeypatch):
    monkeypatch.setattr(following, "_REMEMBERED", 200)
    rng, stored, given, starts = random.Random(seed), [], [], []

    def read(start, end):
        starts.append(start)
        middle = rng.randrange(start, end)
        entries = sorted(stored, key=lambda entry: entry.time)
        return [
            EntryPage(between(entries, *span), *span) for span in ((start, middle), (middle, end))
        ]

    follower = following.Follower(read, 0)
    monkeypatch.setattr(following, "time", SimpleNamespace(monotonic=lambda: now / SECOND))
    for now in range(20 * SECOND, 400 * SECOND, SECOND):
        for _ in range(rng.randrange(10) if now < 300 * SECOND else 0):
            late = rng.choice((0, 0, 1, 10)) * SECOND
            stored.append(Entry(now - late, f"line {len(stored)}", {}, {}))
        given += [entry.line for page in follower.poll(now, now + 1) for entry in page.entries]
    assert sorted(given) == sorted(entry.line for entry in stored)
    assert len(between(sorted(stored, key=lambda entry: entry.time), min(starts[-5:]), now)) < 450


@pytest.mark.parametrize("outage", [40, 1800], ids=["short", "longer than is swept"])
def test_lines_that_a_shipper_delivers_after_an_outage_come_soon(outage, monkeypatch):
    clock, stored, given = SimpleNamespace(now=1000), [], []
    monkeypatch.setattr(following, "time", SimpleNamespace(monotonic=lambda: clock.now))

    def read(start, end):
        if clock.now == 1010:  # in a sweep, which then seems to have been costly
            clock.now += outage
        return [EntryPage(between(stored, start, end), start, end)]

    follower = following.Follower(read, 0)
    while clock.now < 1010 + outage + 70:
        if clock.now == 1010 + outage + 35:
            stored.append(Entry(1015 * SECOND, "held back", {}, {}))
        pages = follower.poll(clock.now * SECOND, clock.now * SECOND + 1)
        given += [entry.line for page in pages for entry in page.entries]
        clock.now += 1
    assert given == ["held back"]
