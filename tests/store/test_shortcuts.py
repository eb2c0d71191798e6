"""Every shortcut gives what the plain front-to-back way gives."""

import os
import random
from itertools import compress

import pytest
from logs import QUERIES, medley
from support import NOW, plain_events, reader

from logview.parse.bulk.page import Page, skim
from logview.parse.bulk.sheet import NO_STAMP
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import Cutter, first_cut
from logview.parse.origin import Origin
from logview.query.editing import term
from logview.query.fields import as_text
from logview.query.query import Query
from logview.query.syntax import in_quotes
from logview.store.ring.block import RawBlock, build, thinned
from logview.store.ring.block_reader import BlockPage

SEEDS = range(int(os.environ.get("SEEDS", 6)))  # more find rarer faults
ORIGIN = Origin("file:/srv/app.log")


def page_of(data, **settings):
    own, chunk = reader(ORIGIN, **settings), Chunk(data, observed=NOW)
    return Page(chunk, skim(chunk, own), own)


def essence(event):
    return event.line, event.raw, event.format, event.message, repr(event.attrs)


@pytest.mark.parametrize("multiline", [True, False])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_sheet_agrees_with_the_events(seed, multiline):
    data = medley(seed, 300)
    page, plain = (
        page_of(data, multiline=multiline),
        plain_events(data, ORIGIN, multiline=multiline),
    )
    assert len(page.sheet) == len(plain)
    for row, event in enumerate(plain):
        kind = page.sheet.kinds[page.sheet.codes[row]]
        assert kind[:4] == (event.level, event.service, event.format, bool(event.warnings)), (
            event.raw
        )
        assert page.sheet.stamps[row] == (
            event.timestamp if event.time_source == "parsed" else NO_STAMP
        )
        assert repr(page.event(row)) == repr(event)
    assert page.raws(range(len(plain))) == [event.raw for event in plain]


@pytest.mark.parametrize("seed", SEEDS)
def test_how_the_input_is_cut_into_reads_changes_nothing(seed):
    data, rng, own = medley(seed, 300), random.Random(seed), reader()
    cutter, chunks, position = Cutter(own), [], 0
    while position < len(data):
        size = rng.choice((1, 7, 90, 700, 4000))
        chunks.append(cutter.feed(data[position : position + size]))
        position += size
    found = [event for chunk in (*chunks, cutter.rest()) if chunk for event in own.events(chunk)]
    assert list(map(essence, found)) == list(map(essence, plain_events(data)))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cut_found_from_anywhere_is_between_events(seed):
    data = medley(seed, 300)
    first_lines = {event.line for event in plain_events(data)}
    offsets = random.Random(seed).sample(range(len(data)), 60)
    cuts = [offset + cut for offset in offsets if (cut := first_cut(data[offset:], reader()))]
    lines = {data.count(b"\n", 0, cut) + 1 for cut in cuts if data[cut:].split(b"\n")[0].strip()}
    assert lines and lines <= first_lines


def queries_from(plain, rng):
    """The fixed queries, and some made of what the events hold."""
    yield from QUERIES
    for event in rng.sample(plain, 25):
        start = rng.randrange(len(event.message) + 1)
        if (text := event.message[start : start + 9].swapcase()).strip():
            yield in_quotes(text)
        for name, value in event.attrs.items():
            if rng.random() < 0.3:
                yield term(name, [as_text(value)])


@pytest.mark.parametrize("seed", SEEDS)
def test_searching_bytes_and_columns_loses_no_match(seed):
    data = medley(seed, 150)
    page, plain = page_of(data), plain_events(data, ORIGIN)
    alone = [page_of(event.raw.encode() + b"\n") for event in plain]
    for text in queries_from(plain, random.Random(seed)):
        query = Query(text, page.reader.clock)
        assert list(query.select(page)) == list(map(query.matches, plain)), text
        for small in alone:
            flags = bytes(map(query.matches, small.events(range(len(small.sheet)))))
            assert query.select(small) == flags, (text, small.chunk.data)
            assert 1 not in flags or query.may_match(small.chunk, small.reader), (
                text,
                small.chunk.data,
            )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_thinned_block_keeps_its_events(seed):
    data, own, rng = medley(seed, 200), reader(), random.Random(seed)
    block = build(RawBlock(Chunk(data, observed=NOW), 0, 0), own, 0)
    flags = bytes(rng.random() < 0.2 for _ in range(len(block.sheet)))
    thin, thin_flags = thinned(block, flags)
    kept = BlockPage(thin, own, 1).events(list(compress(range(len(thin_flags)), thin_flags)))
    assert thin.is_thin
    assert repr(kept) == repr(list(compress(plain_events(data), flags)))
