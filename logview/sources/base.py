"""What every source is, and the messages it gives. Sources know bytes, and no formats."""

import select
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

READ_BYTES = 262_144


@dataclass(frozen=True)
class Options:
    follow: bool = False
    # The viewer starts at the end: big files are offered as a Backlog, remote ones are cut short.
    from_end: bool = False
    encoding_for: Callable[[str], str | None] = lambda path: None
    may_prompt: bool = True  # ssh may use the terminal while the sources are being opened
    # Says how many bytes at the start of a large plain file need not be read.
    skip: Callable[["Stream", "Archive"], int] | None = None
    # Opens an address of a kind that lives in a higher layer. Gives None for any other.
    opener: Callable[[str, "Options"], "Source | None"] = lambda spec, options: None


@dataclass(eq=False)
class Stream:
    """A run of lines with its own numbering: a file between rotations, a pipe, one output."""

    source: str  # as events name it: file:/var/log/app.log, stdin, exec:LABEL, ssh://host/path
    label: str  # short, for the table
    path: str = ""  # absolute, on `host` if there is one
    host: str = ""
    is_only_the_end: bool = False  # of a large file, whose start was left out
    first_line: int = 1  # and what whoever left it out knows of that start
    directives: tuple[str, ...] = ()
    last_write: int | None = None  # of a file when it was opened, in nanoseconds
    member: str = ""  # its name inside a zip or tar bundle


class Data(NamedTuple):
    """More of a stream, as UTF-8 with lines cut to the limit. It may stop inside a line.

    It is empty when bytes were read that give no text, such as the middle of an endless line.
    """

    stream: Stream
    data: bytes


class End(NamedTuple):
    stream: Stream


class Note(NamedTuple):
    """Something to tell the user, as a sentence that names the source."""

    text: str
    error: bool = False  # the source could not be read: printing exits with 2


class Archive(Protocol):
    """The first `size` bytes of a plain UTF-8 file, which end at a line end."""

    size: int

    def read(self, start: int, end: int) -> bytes:
        """These bytes as they are. Raises OSError once the file no longer holds them."""

    def read_lines(self, start: int, end: int) -> bytes:
        """The same between two line starts, as Data would carry them, in bounded memory."""


class Backlog(NamedTuple):
    """A stream's start, left for the receiver to read in any order. Data follows on from it."""

    stream: Stream
    archive: Archive


class Excerpt(NamedTuple):
    """All the lines from `start` up to `end`, in nanoseconds, as Data would carry them."""

    data: bytes
    start: int
    end: int


class History(Protocol):
    """Lines that a server keeps by time. Its methods block, and may raise OSError."""

    start: int
    end: int

    def read(self, start: int, end: int, forward: bool) -> Excerpt:
        """About a page from the start of this range if `forward`, or else from its end."""

    def skip(self, start: int, end: int, forward: bool, query: str) -> int | None:
        """The time of the first line from that side that may match. None if none can."""

    def volume(self, start: int, end: int, step: int, query: str) -> dict[int, int] | None:
        """The matches by time // step, if the server's count is the same as ours."""

    def counts(self, field: str, start: int, end: int, query: str) -> Counter[str] | None:
        """The matches by a field's values, on the same condition."""


class Past(NamedTuple):
    """A stream's older lines, left for the receiver to ask for. Data follows on from them."""

    stream: Stream
    history: History


class Found(NamedTuple):
    """A folder or glob has a new file."""

    source: "Source"


Message = Data | End | Note | Backlog | Past | Found


class Source(ABC):
    """Something that is polled for messages. Not polling it is the back-pressure."""

    name: str  # as the user would say it
    state: str = "opening"  # a few words for the sources screen
    last_error: str = ""
    detail: str = ""  # more for the sources screen, such as the query that was sent
    done: bool = False  # nothing more will come
    progress: tuple[int, int] | None = None  # bytes read and bytes in all, where that is known
    quiet_until: float = 0.0  # by time.monotonic(): a caller with many sources may skip it so long
    has_thread: bool = False  # from its first poll on, after which forking is not safe

    @abstractmethod
    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        """What is ready now, about `limit` bytes at most. Never blocks, never raises OSError.

        An empty list means that the source has caught up.
        """

    def descriptors(self) -> list[int]:
        """Descriptors that turn readable when there is something to poll."""
        return []

    def counts(self, field: str) -> Counter[str] | None:
        """The matches by a field's values, if a server can count them. This may block."""
        return None

    def restart(self) -> bool:
        """Start again after the end, if this kind of source can."""
        return False

    @abstractmethod
    def close(self) -> None:
        """Release descriptors and end child processes, promptly."""

    def noting_errors(self, messages: list[Message]) -> list[Message]:
        """The same messages, having kept the last error among them."""
        for message in messages:
            if isinstance(message, Note) and message.error:
                self.last_error = message.text
        return messages


def wait(sources: Iterable[Source], seconds: float, also: Iterable[int] = ()) -> None:
    """Sleep until a source may have something, or for `seconds`."""
    poller = select.poll()
    for descriptor in (*also, *(fd for source in sources for fd in source.descriptors())):
        poller.register(descriptor, select.POLLIN)
    poller.poll(seconds * 1000)
