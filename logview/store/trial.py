"""Trying a format that is being written on a source's lines."""

import time
from dataclasses import replace
from typing import NamedTuple

from logview.event import Event
from logview.parse.explain import Explanation, explain
from logview.parse.format import Format, Miss
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.lines import clean, split_lines
from logview.parse.reader import Reader
from logview.store.view.order import Row

_SAMPLE = 1000  # lines
_PATIENCE = 1.0  # seconds of CPU time


class Trial(NamedTuple):
    matched: int
    tried: int
    event: Event | None  # of the chosen line, if it matches
    explanation: Explanation | None
    miss: Miss


def recent_lines(row: Row) -> list[str]:
    """The first lines of events, taken evenly from the row's block and the newest ones."""
    lines: list[str] = []
    for block in dict.fromkeys((row.block, *list(row.track.blocks)[-3:])):
        texts = split_lines(block.unpacked().chunk.data).texts
        lines += (texts[first] for first in block.sheet.firsts)
    return lines[:: 1 + len(lines) // _SAMPLE]


def try_format(draft: Format, usual: Reader, line: str, sample: list[str]) -> Trial:
    reader = Reader(replace(usual.settings, custom=(draft,), forced=""), usual.origin)
    deadline, text = time.thread_time() + _PATIENCE, clean(line).text

    def takes(line: str) -> bool:
        parsed = draft.parse(clean(line).text, reader.context)
        return parsed is not None and getattr(parsed, "format", "") != "text"

    verdicts = [takes(each) for each in sample if time.thread_time() < deadline]
    if not takes(line):
        return Trial(sum(verdicts), len(verdicts), None, None, draft.miss(text, reader.context))
    event = reader.events(Chunk(line.encode(), observed=reader.clock.now()))[0]
    return Trial(sum(verdicts), len(verdicts), event, explain(event, reader), Miss(0, ""))
