"""Searching a plain file from its end for the place where its last matches begin."""

from collections.abc import Iterator

from logview.parse.bulk.sheet import NO_STAMP, Page
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import Cutter, count_lines, first_cut
from logview.parse.reader import Reader
from logview.printing.render import Job
from logview.readers import Readers
from logview.sources.base import READ_BYTES, Archive, Stream

_HEAD_BYTES = 16_384
_LEAST_REACH = 8_000_000  # bytes; past this and a quarter of the file, workers are quicker


def skip_to_tail(job: Job, readers: Readers, stream: Stream, archive: Archive) -> int:
    """How many of the archive's bytes need not be read. 0 wherever that is not sure."""
    reader = readers.for_stream(stream)
    cutter, head = Cutter(reader), archive.read(0, _HEAD_BYTES)
    cutter.feed(head)
    cutter.rest()
    if cutter.directives or "line" in job.query.field_names:  # lines depend on all above them
        return 0
    has_stamps = Page.of(Chunk(head), reader).sheet.first_stamp() is not None
    chunks = _chunks_backwards(archive, reader, readers.now or stream.last_write)
    start = _start_of_tail(job, reader, chunks, has_stamps)
    if _shows_lines(job):
        steps = range(0, start, READ_BYTES)
        pieces = (archive.read(step, min(start, step + READ_BYTES)) for step in steps)
        stream.first_line += sum(map(count_lines, pieces))
    return start


def _shows_lines(job: Job) -> bool:
    return bool(job.measure) or job.output not in ("text", "raw") or "line" in job.columns


def _start_of_tail(
    job: Job, reader: Reader, chunks: Iterator[tuple[int, Chunk]], has_stamps: bool
) -> int:
    lacking = job.tail or 0
    for start, chunk in chunks:
        if lacking > 0 and not job.query.may_match(chunk, reader):
            continue
        page = Page.of(chunk, reader)
        flags, stamps = job.query.select(page) or b"", page.sheet.stamps
        # Rows above the first stamp take their time from further up, and may not match after all.
        placed = next((row for row, stamp in enumerate(stamps) if stamp != NO_STAMP), None)
        if placed is None and has_stamps:
            continue
        first = max(placed or 0, job.context)
        if first <= len(flags) and flags.count(1, first) >= lacking:
            return start
        lacking -= flags.count(1, placed or 0)
    return 0


def _chunks_backwards(
    archive: Archive, reader: Reader, last_write: int | None
) -> Iterator[tuple[int, Chunk]]:
    floor = max(0, archive.size - max(_LEAST_REACH, archive.size // 4))
    end, size = archive.size, _HEAD_BYTES
    while end - size > floor:
        cut = first_cut(archive.read(end - size, end), reader)
        if cut is None:
            size *= 2
            continue
        start, now = end - size + cut, reader.clock.now()
        data = archive.read_lines(start, end)
        yield start, Chunk(data, observed=now, last_write=last_write)
        end, size = start, min(2 * size, READ_BYTES)
