"""Searching a plain file from its end for the place where its last matches begin."""

from collections.abc import Iterator

from logview.parse.bulk.page import Page
from logview.parse.bulk.sheet import NO_STAMP
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import count_lines, first_cut
from logview.parse.framing.directives import advance_over
from logview.parse.framing.tables import opening_directives
from logview.parse.reader import Reader
from logview.printing.render import Job
from logview.readers import Readers
from logview.sources.base import READ_BYTES, Archive, Stream

_HEAD_BYTES, _FIRST_STEP = 65_536, 16_384
_LEAST_REACH = 8_000_000  # bytes; past this and a quarter of the file, workers are quicker


def skip_to_tail(job: Job, readers: Readers, stream: Stream, archive: Archive) -> int:
    """How many of the archive's bytes need not be read. 0 wherever that is not sure."""
    if "line" in job.query.field_names:
        return 0
    reader, head = readers.for_stream(stream), archive.read(0, _HEAD_BYTES)
    header = opening_directives(head)
    guess = advance_over(header, head)  # at the directives that are in force at the end
    opening = Page.of(Chunk(head[:_FIRST_STEP], directives=header), reader)
    like = Chunk(b"", 1, guess, reader.clock.now(), last_write=readers.now or stream.last_write)
    chunks = _chunks_backwards(archive, reader, like)
    start = _start_of_tail(job, reader, chunks, opening.sheet.first_stamp() is not None)
    lines, directives = 0, header
    if guess != header or _may_show_lines(job):
        for data in _whole_lines(archive, start):
            lines, directives = lines + count_lines(data), advance_over(directives, data)
    if not start or (job.query and directives != guess):
        return 0
    stream.is_only_the_end, stream.first_line, stream.directives = True, 1 + lines, directives
    return start


def _may_show_lines(job: Job) -> bool:
    return bool(job.measure) or job.output not in ("text", "raw") or "line" in job.columns


def _whole_lines(archive: Archive, end: int) -> Iterator[bytes]:
    start = 0
    while start < end:
        data = archive.read(start, min(end, start + READ_BYTES))
        data = data[: data.rfind(b"\n") + 1] or data
        start += len(data)
        yield data


def _start_of_tail(
    job: Job, reader: Reader, chunks: Iterator[tuple[int, Chunk]], has_stamps: bool
) -> int:
    lacking = job.tail or 0
    for start, chunk in chunks:
        if job.query and advance_over(chunk.directives, chunk.data) != chunk.directives:
            break  # the chunks below were read by the wrong ones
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


def _chunks_backwards(archive: Archive, reader: Reader, like: Chunk) -> Iterator[tuple[int, Chunk]]:
    floor = max(0, archive.size - max(_LEAST_REACH, archive.size // 4))
    end, size = archive.size, _FIRST_STEP
    while end - size > floor:
        reader.context.directives = like.directives
        cut = first_cut(archive.read(end - size, end), reader)
        if cut is None:
            size *= 2
            continue
        start = end - size + cut
        yield start, like._replace(data=archive.read_lines(start, end))
        end, size = start, min(2 * size, READ_BYTES)
