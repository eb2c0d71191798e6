"""What becomes of one chunk. This is the part that runs in workers."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, compress
from typing import Any

from logview.errors import Unwritable
from logview.event import Event
from logview.hints import Stray, strays_on
from logview.output.text import visible
from logview.output.writers import writer_for
from logview.parse.bulk.lists import pick
from logview.parse.bulk.page import Page
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.query.query import Query

Item = Any  # what the job's sink takes: an event's bytes or findings, or a measure of some rows


@dataclass(frozen=True, eq=False, repr=False)
class Job:
    query: Query
    output: str = "text"  # or "explain" or "lint"
    columns: Sequence[str] = ()
    measure: Callable[[Page, Sequence[int]], Item] | None = None  # takes the output's place
    context: int = 0
    tail: int | None = None
    local_time: bool = False
    may_join: bool = False  # a chunk's texts need not be told apart
    seeks_strays: bool = False


@dataclass(eq=False, repr=False)
class Batch:
    items: list[Item] = field(default_factory=list)
    keys: list[int] = field(default_factory=list)  # one an item, never falling: the merge order
    matched: bytes = b""  # one flag an item, when the neighbours of matches are there too
    last_stamp: int | None = None
    leans_on_previous: bool = False  # it begins with events that take their place from above
    strays: Sequence[Stray] = ()


def render(chunk: Chunk, reader: Reader, job: Job) -> Batch:
    page = Page.of(chunk, reader)
    sheet = page.sheet
    flags = job.query.select(page) or b""
    rows: Sequence[int] = range(len(sheet))
    if 0 in flags and not job.context:
        rows = list(compress(rows, flags))
    if job.tail is not None and not job.context:
        rows = rows[max(0, len(rows) - job.tail) :]
    if job.measure and job.tail is None and rows:
        items, rows = [job.measure(page, rows)], rows[-1:]
    elif job.measure:  # one by one, as the merge has yet to show which are the last
        items = [job.measure(page, [row]) for row in rows]
    elif job.output == "raw":
        items = [raw.encode(errors="replace") + b"\n" for raw in page.raws(rows)]
    else:
        items = _written(page.events(rows), job, page.reader)
    return Batch(
        *_in_order(items, page, rows, job),
        matched=flags if job.context else b"",
        last_stamp=sheet.last_stamp(),
        leans_on_previous=sheet.opens_unstamped,
        strays=strays_on(page, flags) if job.seeks_strays else (),
    )


def _in_order(
    items: list[Item], page: Page, rows: Sequence[int], job: Job
) -> tuple[list[Item], list[int]]:
    if job.may_join and not job.context and job.tail is None and set(map(type, items)) == {bytes}:
        items, rows = [b"".join(items)], rows[-1:]
    times = pick(page.times, rows) if len(rows) > 1 else map(page.time_of, rows)
    return items, list(accumulate(times, max))


def _written(events: Sequence[Event], job: Job, reader: Reader) -> list[Item]:
    write, items = _writer(job, reader), []
    for event in events:
        try:
            items.append(write(event))
        except Unwritable as reason:
            items.append(Unwritable(f"{_place(event)} is left out: {reason}"))
    return items


def _writer(job: Job, reader: Reader) -> Callable[[Event], Item]:
    if job.output == "explain":
        from logview.output.explanation import explanation_text

        return lambda event: explanation_text(event, reader).encode(errors="replace")
    if job.output == "loki":
        from logview.loki.records import write

        return write
    if job.output == "lint":
        return _findings
    return writer_for(job.output, job.columns, job.local_time).write


def _findings(event: Event) -> list[tuple[str, str]]:
    """For each finding, the rule with its severity, and the line to print."""
    from logview.lint.gateway import findings

    return [
        (f"{severity}: {rule}", visible(f"{_place(event)}: {severity}: {rule}: {detail}"))
        for severity, rule, detail in findings(event)
    ]


def _place(event: Event) -> str:
    name = event.source.removeprefix("file:").removeprefix(os.path.join(os.getcwd(), ""))
    return f"{name}:{event.line}"
