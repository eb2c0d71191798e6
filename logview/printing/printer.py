"""The loop that polls the sources and hands what comes of them to a sink."""

import os
import time
from concurrent import futures
from dataclasses import replace
from itertools import count

from logview.printing.advice import Advice
from logview.printing.console import Console
from logview.printing.feed import Feed
from logview.printing.merge import Merge
from logview.printing.render import Job
from logview.printing.selection import Selection
from logview.printing.sinks.base import Sink
from logview.printing.stream_queue import Renderer, StreamQueue
from logview.readers import Readers
from logview.sources.base import Data, End, Found, Note, Source, Stream, wait

_BYTES_IN_FLIGHT = 8_000_000
_SMALLEST_CHUNK = 32_768
_NAP = 0.07  # seconds


def _is_stdout(stream: Stream) -> bool:
    """Reading it would never end."""
    is_local = stream.path and not stream.host and os.path.isfile(stream.path)
    return bool(is_local) and os.path.samestat(os.stat(stream.path), os.fstat(1))


class Printer:
    """Each round looks only at the feeds that can move, so that many sources cost no more each."""

    def __init__(
        self, readers: Readers, job: Job, console: Console, sink: Sink, follow: bool
    ) -> None:
        self._console, self._sink, self._follow = console, sink, follow
        # The linter must see the secrets that it reports.
        self._readers = replace(readers, redact=False) if job.output == "lint" else readers
        self._renderer, self._merge = Renderer(job), Merge()
        separator = [b"--\n"] if job.output in ("text", "raw") else []
        self._selection = Selection(job.context, job.tail, separator)
        self._advice = Advice(console.note, self._renderer, readers)
        self._has_failed = False
        self._numbers = count()
        self._sources: list[Source] = []
        self._feeds: dict[int, Feed] = {}
        self._hungry: dict[Feed, None] = {}  # those that may be polled, in their order
        self._awaited: dict[Feed, None] = {}  # those that hold up the merge

    def run(self, sources: list[Source]) -> int:
        """Returns the exit status."""
        bytes(_BYTES_IN_FLIGHT)  # once it has freed so much, malloc keeps each chunk's room
        for source in sources:
            self._add(source)
        if any(source.has_thread for source in sources):
            self._renderer.pool.fork()
        try:
            self._sink.start()
            while self._feeds:
                self._round()
        except SystemExit:
            if self._follow:  # a signal is how following ends, and a report is still wanted
                self._finish()
            raise
        finally:
            self._console.clear_progress()
            self._renderer.pool.close()
            for source in self._sources:
                source.close()
        status = self._finish()
        return 2 if self._has_failed else status

    def _round(self) -> None:
        now = time.monotonic()
        due = [feed for feed in self._hungry if feed.is_busy or feed.source.quiet_until <= now]
        moved = [self._poll(feed) for feed in due]
        moved += [self._advance(feed) for feed in dict.fromkeys([*due, *self._awaited])]
        while self._merge and not self._awaited:
            (number, _), items, matched = self._merge.take()
            self._sink.write(self._selection.select(items, matched))
            self._advance(self._feeds[number])
            moved.append(True)
        if self._follow and self._renderer.job.tail is not None and self._is_live():
            self._renderer.job = replace(self._renderer.job, tail=None)
            self._sink.write(self._selection.release())
        if self._feeds and not any(moved):
            self._wait(due)
        self._sink.tick()
        self._console.progress(self._sources)

    def _finish(self) -> int:
        self._sink.write(self._selection.release())
        self._console.clear_progress()
        return self._sink.finish()

    def _add(self, source: Source) -> None:
        feed = Feed(source, next(self._numbers))
        self._sources.append(source)
        self._feeds[feed.number] = feed
        self._hungry[feed] = self._awaited[feed] = None

    def _poll(self, feed: Feed) -> bool:
        share = max(_SMALLEST_CHUNK, _BYTES_IN_FLIGHT // len(self._feeds))
        size = min(share, self._renderer.chunk_bytes)
        messages = feed.source.poll(size)
        for message in messages:
            match message:
                case Data(stream) if stream not in feed.queues and _is_stdout(stream):
                    self._has_failed = True
                    self._console.note(f"{stream.path} is skipped: it is also the output")
                    feed.source.close()
                    break
                case Data(stream, data):
                    self._advice.check_encoding(stream, data)
                    self._queue(feed, stream).feed(data, size // 2)
                case End(stream) if stream in feed.queues:
                    self._queue(feed, stream).end()
                case Note(text, error):
                    self._has_failed |= error
                    self._console.note(text)
                case Found(source):
                    self._add(source)
        feed.after_poll(not messages, self._follow)
        return bool(messages)

    def _queue(self, feed: Feed, stream: Stream) -> StreamQueue:
        if stream not in feed.queues:
            queue = StreamQueue(stream, self._readers.for_stream(stream), self._renderer)
            feed.queues[stream] = (feed.number, next(self._numbers)), queue
            is_alone = len(self._sources) == len(feed.queues) == 1 and bool(stream.path)
            may_join = is_alone and self._sink.takes_joined
            self._renderer.job = replace(self._renderer.job, may_join=may_join)
            while self._readers.catalog.notes:
                self._console.note(self._readers.catalog.notes.pop(0))
        return feed.queues[stream][1]

    def _advance(self, feed: Feed) -> bool:
        """Move its finished batches into the merge, and see what it needs next."""
        before = feed.queued
        for stream, (rank, queue) in list(feed.queues.items()):
            while rank not in self._merge and (batch := queue.next_batch()):
                self._advice.check_strays(queue, batch)
                self._merge.add(rank, batch)
            if queue.passes_last_write():
                self._advice.check_zone(queue)
            if queue.ended and not queue.chunks and rank not in self._merge:
                del feed.queues[stream]
        depth = max(1, (2 * self._renderer.pool.size + 1) // len(self._feeds))
        has_room = not feed.source.done and feed.queued < depth
        _enrol(self._hungry, feed, has_room)
        _enrol(self._awaited, feed, feed.holds_up(self._merge, self._follow, has_room))
        feed.is_busy = not feed.caught_up or feed.has_work
        if feed.source.done and not feed.queues:
            del self._feeds[feed.number]
        return feed.queued < before

    def _is_live(self) -> bool:
        """Whether all that the sources held at the start has come through the merge."""
        return not (self._merge or self._awaited) and all(
            feed.is_live or feed.source.done for feed in self._feeds.values()
        )

    def _wait(self, due: list[Feed]) -> None:
        queues = (entry for feed in self._awaited for entry in feed.queues.values())
        heads = (q.chunks[0][1] for rank, q in queues if q.chunks and rank not in self._merge)
        if rendering := [future for future in heads if future]:
            futures.wait(rendering, _NAP, futures.FIRST_COMPLETED)
        else:
            wait([feed.source for feed in due if feed in self._hungry], _NAP)


def _enrol(feeds: dict[Feed, None], feed: Feed, belongs: bool) -> None:
    if belongs:
        feeds[feed] = None
    else:
        feeds.pop(feed, None)
