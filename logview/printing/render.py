"""What becomes of one chunk. This is the part that runs in workers."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, compress

from logview.event import Event
from logview.output.text import visible, visible_lines
from logview.output.writers import writer_for
from logview.parse.bulk.sheet import Page
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.query.counting import count_rows
from logview.query.query import Query


@dataclass(frozen=True)
class Job:
    query: Query
    output: str = "text"  # or "explain" or "lint"
    columns: Sequence[str] = ()
    count_by: str = ""
    context: int = 0
    for_terminal: bool = False
    is_merged: bool = True  # or else a chunk's texts may be joined at once


@dataclass
class Batch:
    texts: list[bytes] = field(default_factory=list)
    keys: list[int] = field(default_factory=list)  # one a text, never falling: the merge order
    matched: bytes = b""  # one flag a text, when the neighbours of matches are there too
    counts: Counter[str] = field(default_factory=Counter)
    last_stamp: int | None = None
    leans_on_previous: bool = False  # it begins with events that take their place from above


def render(chunk: Chunk, reader: Reader, job: Job) -> Batch:
    if not (job.query or job.count_by or job.output == "raw"):
        events = reader.events(chunk)
        stamps = (event.timestamp for event in reversed(events) if event.time_source == "parsed")
        batch = Batch(last_stamp=next(stamps, None))
        batch.leans_on_previous = bool(events) and events[0].time_source != "parsed"
        batch.matched = b"\x01" * len(events) if job.context else b""
        texts = list(map(_writer(job, reader, batch), events))
        return _fill(batch, texts, [event.placed for event in events], job)
    page = Page.of(chunk, reader)
    sheet = page.sheet
    batch = Batch(last_stamp=sheet.last_stamp(), leans_on_previous=sheet.opens_unstamped)
    flags = job.query.select(page) or b""
    if job.count_by:
        batch.counts = count_rows(page, flags, job.count_by)
        return batch
    batch.matched = flags if job.context else b""
    rows = range(len(sheet)) if job.context else list(compress(range(len(sheet)), flags))
    if job.output == "raw":
        texts = [raw.encode(errors="replace") + b"\n" for raw in page.raws(rows)]
    else:
        texts = list(map(_writer(job, reader, batch), page.events(rows)))
    return _fill(batch, texts, list(map(page.times.__getitem__, rows)), job)


def _fill(batch: Batch, texts: list[bytes], times: list[int], job: Job) -> Batch:
    if job.for_terminal:
        texts = [_harmless(text, job.output) for text in texts]
    if texts and not (job.is_merged or job.context):
        texts, times = [b"".join(texts)], times[-1:]
    batch.texts, batch.keys = texts, list(accumulate(times, max))
    return batch


def _harmless(text: bytes, output: str) -> bytes:
    lines = text.decode(errors="replace")
    return visible_lines(lines.replace("\r\n", "\n") if output == "csv" else lines).encode()


def _writer(job: Job, reader: Reader, batch: Batch) -> Callable[[Event], bytes]:
    if job.output == "explain":
        from logview.output.explanation import explanation_text

        return lambda event: explanation_text(event, reader).encode(errors="replace")
    if job.output == "lint":
        return lambda event: _findings(event, batch.counts)
    return writer_for(job.output, job.columns).write


def _findings(event: Event, counts: Counter[str]) -> bytes:
    from logview.lint.gateway import findings

    name = event.source.removeprefix("file:").removeprefix(os.path.join(os.getcwd(), ""))
    lines = []
    for severity, rule, detail in findings(event):
        counts[f"{severity}: {rule}"] += 1
        lines.append(visible(f"{name}:{event.line}: {severity}: {rule}: {detail}") + "\n")
    return "".join(lines).encode(errors="replace")
