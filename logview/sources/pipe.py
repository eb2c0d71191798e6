"""stdin, FIFOs and other things that can only be read once."""

import os
import select
import stat

from logview.sources.base import READ_BYTES, Message, Note, Options, Source, Stream
from logview.sources.decoding.decoder import Decoder


def read_ready(descriptor: int, size: int) -> bytes | None:
    """None if reading would block. The descriptor's mode is left alone: others may share it."""
    poller = select.poll()
    poller.register(descriptor, select.POLLIN)
    try:
        return os.read(descriptor, size) if poller.poll(0) else None
    except BlockingIOError:
        return None


class PipeSource(Source):
    """With a `descriptor`, a copy of it is read. A followed FIFO waits for its next writer."""

    def __init__(self, spec: str, options: Options, descriptor: int | None = None) -> None:
        self.name = "stdin" if spec == "-" else spec
        self._path = "" if spec == "-" else os.path.abspath(spec)
        self._options = options
        self._descriptor = self._open() if descriptor is None else os.dup(descriptor)
        self._reopens = options.follow and descriptor is None and _is_fifo(self._descriptor)
        self._decoder = self._new_decoder()

    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        if self.done:
            return []
        try:
            messages = self._decoder.pump(self._read, limit)
            if self._decoder.ended and self._reopens:
                self._await_next_writer()
        except OSError as error:
            messages = [Note(f"{self.name}: {error.strerror}", error=True), *self._decoder.finish()]
        self.noting_errors(messages)
        self.state = "reading" if messages else "waiting"
        if self._decoder.ended:
            self.close()
            self.state = "failed" if self.last_error else "ended"
        return messages or (self._decoder.settle() if self._options.follow else [])

    def descriptors(self) -> list[int]:
        return [] if self.done else [self._descriptor]

    def close(self) -> None:
        if not self.done:
            os.close(self._descriptor)
        self.done, self.state = True, "closed"

    def _open(self) -> int:
        return os.open(self._path, os.O_RDONLY | os.O_NONBLOCK | os.O_NOCTTY)

    def _read(self, size: int) -> bytes | None:
        return read_ready(self._descriptor, size)

    def _await_next_writer(self) -> None:
        try:
            fresh = self._open()  # first, so that a writer never finds the FIFO without a reader
        except FileNotFoundError:  # it was removed, and has ended for good
            return
        os.close(self._descriptor)
        self._descriptor, self._decoder = fresh, self._new_decoder()

    def _new_decoder(self) -> Decoder:
        path = self._path
        source = f"file:{path}" if path else "stdin"
        name = os.path.basename(path) or "stdin"
        stream = Stream(source, f"pipe {name}" if name.isdigit() else name, path)  # as from <(…)
        return Decoder(stream, self.name, self._options.encoding_for(path or "stdin"))


def _is_fifo(descriptor: int) -> bool:
    return stat.S_ISFIFO(os.fstat(descriptor).st_mode)
