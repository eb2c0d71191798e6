"""One stream on its way out: cut into chunks, rendered in parallel, handed on in order."""

import time
from collections import deque
from concurrent.futures import Future

from logview.parse.bulk.page import skim
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import Cutter
from logview.parse.reader import Reader
from logview.printing.render import Batch, Job, render
from logview.sources.base import Stream
from logview.workers import Pool, core_count

_USUAL_CHUNK, _LARGEST_CHUNK = 1 << 19, 1 << 21
_WORTH_WORKERS = 700_000  # bytes parsed without a break
_SKIPPED_KEPT = 16
_TRACE_MAY_FOLLOW = 0.1  # seconds
_LONGEST_HOLD = 0.7


class Renderer:
    """Renders here while the work is light, and in workers once it is not."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.pool = Pool(may_fork=True)
        self.started = time.time_ns()
        self._streak = 0

    @property
    def chunk_bytes(self) -> int:
        """Large chunks cost less a line. Small ones show sooner, and more can be skipped."""
        return min(_LARGEST_CHUNK, max(_USUAL_CHUNK, self._streak // 4))

    def start(self, chunk: Chunk, reader: Reader) -> Future[Batch] | None:
        """None if the chunk's bytes show that nothing in it can match."""
        if not (self.job.context or self.job.query.may_match(chunk, reader)):
            self._streak = 0
            return None
        self._streak = self._streak + len(chunk.data) if len(chunk.data) > 16_384 else 0
        if self._streak > _WORTH_WORKERS and core_count() > 1:
            return self.pool.submit(render, chunk, reader, self.job)
        future: Future[Batch] = Future()
        future.set_result(render(chunk, reader, self.job))
        return future


class StreamQueue:
    def __init__(self, stream: Stream, reader: Reader, renderer: Renderer) -> None:
        self.ended = False
        self.chunks: deque[tuple[Chunk, Future[Batch] | None]] = deque()
        self.stream, self.reader, self._renderer = stream, reader, renderer
        self._cutter = Cutter(reader, stream.first_line)
        self._cutter.directives = stream.directives
        self._cutter.is_at_start = not stream.is_only_the_end
        self._previous: int | None = None
        self._skipped: deque[Chunk] = deque(maxlen=_SKIPPED_KEPT)
        self._opened = self._held_since = self._last_fed = time.monotonic()
        self._is_cut = True  # nothing has come since the last look for a cut
        self._half_shown = b""
        # Until all that the file held has been read. A clock that is set stands in for it.
        self._last_write = stream.last_write and (reader.settings.now or stream.last_write)
        self._has_rested = False

    @property
    def is_starting(self) -> bool:
        """It still holds the end of what the stream had at first, which belongs in the merge."""
        return bool(self._cutter.pending) and time.monotonic() - self._opened < _LONGEST_HOLD + 0.1

    @property
    def is_busy(self) -> bool:
        return bool(self.chunks) or self._cutter.pending not in (b"", self._half_shown)

    def feed(self, data: bytes, least: int) -> None:
        self._last_fed, self._is_cut = time.monotonic(), False
        if self._cutter.pending in (b"", self._half_shown):
            self._held_since = self._last_fed
        self._start(self._cutter.feed(data, least))

    def end(self) -> None:
        self.ended = True
        self._start(self._cutter.rest())

    def rest(self, following: bool) -> None:
        """The stream has nothing more for now: let go of what need not wait."""
        cutter, self._has_rested = self._cutter, True
        if not self._is_cut:
            self._is_cut = True
            self._start(cutter.feed(b""))
        if not following or cutter.pending in (b"", self._half_shown):
            return
        now = time.monotonic()
        if now - self._held_since >= _LONGEST_HOLD:
            self._start(cutter.whole_lines())
            if cutter.pending.strip() and now - self._last_fed >= _LONGEST_HOLD:
                self._start(cutter.peek())
                self._half_shown = cutter.pending
            self._held_since = self._last_fed
        elif now - self._last_fed >= _TRACE_MAY_FOLLOW and cutter.ends_with_a_record():
            self._start(cutter.whole_lines())

    def next_batch(self) -> Batch | None:
        """The next batch, if it is ready."""
        while self.chunks and self.chunks[0][1] is None:
            self._skipped.append(self.chunks.popleft()[0])
        if not self.chunks:
            return None
        chunk, future = self.chunks[0]
        if not (future and future.done()):
            return None
        self.chunks.popleft()
        batch = future.result()
        if batch.leans_on_previous and (previous := self.last_stamp()) != chunk.previous:
            batch = render(chunk._replace(previous=previous), self.reader, self._renderer.job)
        self._skipped.clear()
        if batch.last_stamp is not None:
            self._previous = batch.last_stamp
        elif self._previous is None:  # or streams without stamps would take turns, chunk by chunk
            batch.keys = [chunk.last_write or self._renderer.started] * len(batch.keys)
        return batch

    def passes_last_write(self) -> bool:
        """True once, when all that its file held at the start has been rendered."""
        if self._last_write is None or self.is_busy or not (self.ended or self._has_rested):
            return False
        self._last_write = None
        return True

    def last_stamp(self) -> int | None:
        stamps = (skim(chunk, self.reader).last_stamp() for chunk in reversed(self._skipped))
        self._previous = next((stamp for stamp in stamps if stamp is not None), self._previous)
        return self._previous

    def _start(self, chunk: Chunk | None) -> None:
        if chunk is None:
            return
        if self._half_shown and not chunk.partial:
            line, _, below = chunk.data.partition(b"\n")
            if line.rstrip(b"\r") == self._half_shown.rstrip(b"\r"):  # it lacked only its end
                chunk = chunk._replace(data=below, first_line=chunk.first_line + 1)
            self._half_shown = b""
        self._held_since = self._last_fed
        chunk = chunk._replace(previous=self._previous)  # a guess, checked in `next_batch`
        chunk = chunk._replace(last_write=self._last_write)
        self.chunks.append((chunk, self._renderer.start(chunk, self.reader)))
