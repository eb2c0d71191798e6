"""A stream gives the same events however it is cut into chunks."""

import csv
import io
import json
import random
import re

import pytest
from misleading import WRAPPERS, mutated
from samples import METRICS, PROSE, RECORDS, TRACES
from support import NOW, events, reader

from logview.parse.folding.evidence import REACH
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import Cutter, first_cut
from logview.parse.framing.pieces import JOIN_REACH, find_piece
from logview.parse.framing.tables import opening_directives
from logview.parse.wrappers.registry import WHOLE

RECORD = "2024-02-19 15:04:05 ERROR it jams"
PLAIN = [text for text in RECORDS if not text.startswith("#")]


def announcements(rng):
    for _ in range(12):
        yield rng.choice([f"{RECORD}:", f"{RECORD} (", RECORD, "INFO:till:lanes:"])
        yield from rng.choices([*PROSE, *PROSE, *PROSE, ""], k=rng.randrange(2 * REACH))
        yield rng.choice([*TRACES.values(), '{\n  "lane": 4\n}\n{\n  "lane": 5\n}'])


def pieces(rng):
    def line(text, stream):
        return json.dumps({"log": text, "stream": stream, "time": "2024-02-19T15:04:05Z"})

    for _ in range(20):
        yield line("it ", "stdout")
        text = rng.choice([RECORD, "tick"])
        yield from [line(f"{text}\n", "stderr")] * rng.randrange(JOIN_REACH + 20)
        yield line("slips\n", "stdout")
        yield from [line(f"{text}\n", "stdout")] * rng.randrange(JOIN_REACH + 20)


def prefixed(rng):
    for text in rng.choices([*PLAIN, *TRACES.values(), *METRICS[:1] * 20], k=300):
        prefix = rng.choice(["till.1 | ", "till-1  | ", "Feb 19 15:04:05 kiosk till[7]: "])
        yield from (prefix + line for line in text.split("\n"))


def table(rng):
    rows_within = "\n".join(["2024-02-19 15:04:05,120 INFO up"] * 9)
    texts = rng.choices([*PLAIN, *[rows_within] * 20], k=400)
    written = io.StringIO()
    rows = [("time", "message"), *(("2024-02-19 15:04:05", text) for text in texts)]
    csv.writer(written, lineterminator="\n").writerows(rows)
    yield written.getvalue().rstrip("\n")


each_log = pytest.mark.parametrize("make", [announcements, pieces, prefixed, table])
each_folding = pytest.mark.parametrize("fold_unstamped", [False, True])


def log_of(make, seed=0):
    return "".join(f"{line}\n" for line in make(random.Random(seed))).encode()


def meanings(found):
    return [(e.line, e.raw, e.level, e.message, e.attrs) for e in found]


@each_log
@each_folding
def test_reading_from_the_start_in_chunks(make, fold_unstamped):
    data, parser = log_of(make), reader(fold_unstamped=fold_unstamped)
    cutter = Cutter(parser)
    chunks = [cutter.feed(data[at : at + 2500]) for at in range(0, len(data), 2500)]
    chunks = list(filter(None, [*chunks, cutter.rest()]))
    assert len(chunks) > 2
    found = [event for chunk in chunks for event in parser.events(chunk)]
    assert meanings(found) == meanings(events(data, fold_unstamped=fold_unstamped))


@each_log
@each_folding
def test_cutting_anywhere_in_the_middle(make, fold_unstamped):
    data, parser = log_of(make, 1), reader(fold_unstamped=fold_unstamped)
    directives = parser.context.directives = opening_directives(data)
    offsets = range(0, len(data), len(data) // 25)
    cuts = sorted({at + cut for at in offsets if (cut := first_cut(data[at:], parser))})
    assert len(cuts) > 2
    found = []
    for start, end in zip([0, *cuts], [*cuts, len(data)], strict=True):
        line = 1 + data.count(b"\n", 0, start)
        found += parser.events(Chunk(data[start:end], line, directives, NOW))
    assert meanings(found) == meanings(events(data, fold_unstamped=fold_unstamped))


@pytest.mark.parametrize("wrapper", ["docker", "cri"])
def test_a_line_that_is_surely_whole_is_no_unfinished_piece(wrapper):
    rng, context, wrap = random.Random(0), reader().context, WRAPPERS[wrapper]
    whole = [wrap(text) for text in ("tick", 'a\\n","log":"b', "x stdout F y")]
    unfinished = [line.replace('\\n", "s', '", "s').replace(" F ", " P ", 1) for line in whole]
    lines = [line.replace('": "', '":"').replace('", "', '","') for line in whole + unfinished]
    lines += [mutated(rng.choice(lines), rng) for _ in range(3000)]
    sure = [line for line in lines if re.match(WHOLE, line) and line.isprintable()]
    pieces = filter(None, (find_piece(context.detect(line), context) for line in sure))
    assert len(sure) > 300
    assert not any(layer.partial for _, layer in pieces)
