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
