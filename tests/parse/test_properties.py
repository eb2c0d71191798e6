"""What holds for any input. The shortcuts of the store and of queries rely on these."""

import random
import re

import pytest
from samples import RECORDS
from support import NOW, events, reader

from logview.parse.bulk.page import skim
from logview.parse.bulk.sheet import NO_STAMP
from logview.parse.explain import explain
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.part import is_firm
from logview.query.haystack import Haystack, words_of

LINES = [line for record in RECORDS for line in record.split("\n")]
PIECES = [*" \t\"'\\[]{}()<>=:,.-/|#0a9Zé", "ERROR", "null", "1e999", "9" * 30, "  at "]
seeds = pytest.mark.parametrize("seed", range(8))


def mutated(line, rng):
    for _ in range(rng.randrange(3)):
        start = rng.randrange(len(line) + 1)
        end = rng.choice([start, start + 1, start + rng.randrange(12), len(line)])
        line = line[:start] + rng.choice([*PIECES, "", "", rng.choice(LINES)[:30]]) + line[end:]
    return line


def mixed_text(seed, records=250):
    rng = random.Random(seed)
    lines = [line for record in rng.choices(RECORDS, k=records) for line in record.split("\n")]
    return "\n".join(mutated(line, rng) if rng.random() < 0.6 else line for line in lines)


def non_blank(text):
    return [line for line in text.split("\n") if line.strip()]


def meaning(event):
    time = event.timestamp if event.time_source == "parsed" else None
    return repr((event.format, time, event.level, event.service, event.message, event.attrs))


@seeds
@pytest.mark.parametrize("multiline", [True, False])
def test_every_line_is_in_one_event_in_order(seed, multiline):
    text = mixed_text(seed)
    raws = [event.raw for event in events(text, multiline=multiline)]
    assert non_blank("\n".join(raws)) == non_blank(text)


@seeds
def test_any_bytes_give_events_that_can_be_explained(seed):
    rng = random.Random(seed)
    data = bytearray(mixed_text(seed, 40).encode() + rng.randbytes(2000))
    for _ in range(100):
        data[rng.randrange(len(data))] = rng.randrange(256)
    found, explainer = events(bytes(data)), reader()
    assert len(found) > 30
    for event in found:
        event.raw.encode()
        assert len(explain(event, explainer).problems) == len(event.warnings)


@seeds
def test_an_event_is_the_same_from_its_own_lines(seed):
    again = reader()
    for event in events(mixed_text(seed)):
        alone = again.events(Chunk(event.raw.encode(), directives=event.directives))
        assert list(map(meaning, alone)) == [meaning(event)]


@seeds
def test_a_firm_line_starts_an_event_whatever_is_above(seed):
    lines = [line for line in non_blank(mixed_text(seed)) if line[0] != "#" and line.strip() != "["]
    context = reader().context
    firm = {n for n, line in enumerate(lines, 1) if is_firm(context.detect(line), line)}
    assert firm <= {event.line for event in events("\n".join(lines))}


def test_a_record_is_the_same_among_any_neighbours():
    rng = random.Random(0)
    records = [text for text in RECORDS if "\n" not in text]
    alone = {text: meaning(events(text)[0]) for text in records}
    mixed = rng.sample(records, len(records))
    assert [meaning(event) for event in events("\n".join(mixed))] == [alone[text] for text in mixed]


@seeds
def test_skimming_gives_the_heads_of_the_events(seed):
    text = "\n".join(line for line in mixed_text(seed).split("\n") if not line.startswith("#"))
    sheet = skim(Chunk(text.encode(), observed=NOW), reader())
    skimmed = [
        (at, *sheet.kinds[code][:4]) for at, code in zip(sheet.stamps, sheet.codes, strict=True)
    ]
    assert skimmed == [
        (
            e.timestamp if e.time_source == "parsed" else NO_STAMP,
            e.level,
            e.service,
            e.format,
            bool(e.warnings),
        )
        for e in events(text)
    ]


@seeds
def test_the_words_of_fields_stand_in_the_lines(seed):
    parser = reader()
    for event in events(mixed_text(seed)):
        haystack = Haystack(Chunk(event.raw.encode(), directives=event.directives), parser)
        texts = [
            v for k, v in event.attrs.items() if type(v) is str and not re.match("_|metric", k)
        ]
        for text in (event.message, *texts):
            assert haystack.may_hold(words_of(text)), (text, event.raw)


@pytest.mark.parametrize("filler", [" ", "a", "1", "a.", '"', "[", "a=[", "\\"])
def test_long_lines_are_read(filler):
    """A pattern that is worse than linear would take minutes over one of these."""
    rng = random.Random(filler)
    heads = [
        line[: rng.randrange(len(line))] for line in rng.sample(non_blank("\n".join(LINES)), 12)
    ]
    for head in heads:
        line = head + filler * (100_000 // len(filler)) + "!"
        assert events(line)[-1].raw == line
