"""Notes that name an option which would read the logs better. Each is given once at most."""

from collections.abc import Callable
from dataclasses import replace
from datetime import UTC

from logview.hints import local_offset, other_encoding, stamps_look_local, would_fold
from logview.printing.render import Batch
from logview.printing.stream_queue import Renderer, StreamQueue
from logview.readers import Readers
from logview.sources.base import Stream

_TELLING_STRAYS = 3
_MOST_TRIED = 300
_ENCODING_LOOKS = 20


class Advice:
    def __init__(self, note: Callable[[str], None], renderer: Renderer, readers: Readers) -> None:
        self._note, self._renderer = note, renderer
        self._is_zone_settled = bool(readers.zone or readers.config.zone)
        self._encoding_looks = 0 if readers.encoding else _ENCODING_LOOKS
        self._strays = self._tried = 0

    def check_strays(self, queue: StreamQueue, batch: Batch) -> None:
        for stray in batch.strays:
            if not self._renderer.job.seeks_strays:
                return
            self._tried += 1
            if would_fold(stray, queue.reader):
                self._strays += _TELLING_STRAYS if stray.is_missed else 1
            if self._strays >= _TELLING_STRAYS:
                self._note(
                    f"{queue.stream.label}:{stray.line}: lines without a stamp are events of their"
                    " own; --fold-unstamped joins them to the record above"
                )
            if self._strays >= _TELLING_STRAYS or self._tried >= _MOST_TRIED:
                self._renderer.job = replace(self._renderer.job, seeks_strays=False)

    def check_encoding(self, stream: Stream, data: bytes) -> None:
        if self._encoding_looks > 0 and not data.isascii():
            self._encoding_looks -= 1
            if name := other_encoding(data):
                self._encoding_looks = 0
                self._note(f"{stream.label}: it is not UTF-8; try --encoding {name}")

    def check_zone(self, queue: StreamQueue) -> None:
        """For a stream that has been read as far as its last write."""
        last_write = queue.stream.last_write
        if self._is_zone_settled or queue.reader.settings.zone is not UTC:
            return
        last_stamp = last_write and local_offset(last_write) and queue.last_stamp()
        if last_write and last_stamp and stamps_look_local(last_stamp, last_write):
            self._is_zone_settled = True
            self._note(
                f"{queue.stream.label}: its stamps are read as UTC, but its last write shows"
                " that they are in this machine's zone; use --tz local"
            )
