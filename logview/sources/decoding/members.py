"""Each log in a bundle as a source of its own."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from shlex import quote
from typing import IO, Protocol

from logview.sources.base import READ_BYTES, Found, Message, Note, Source, Stream
from logview.sources.decoding.bundles import DAMAGE, Member, ReadAt, members_of
from logview.sources.decoding.sniff import HEAD_BYTES, head_of, reason_to_skip, why_unreadable
from logview.sources.names import histories

_STEP = 65_536  # bytes; damage in a zip costs the read that meets it
_HEAD_PIECES = 256  # of a compressed member, whose first block may be large


class _Decoder(Protocol):
    ended: bool

    def pump(self, read: Callable[[int], bytes], limit: int) -> list[Message]: ...


@dataclass(frozen=True)
class Bundle:
    name: str
    stream: Stream
    encoding: str | None
    new_decoder: Callable[[Stream, str], _Decoder]

    def open(self, kind: str, read: ReadAt, size: int) -> list[Message]:
        """A source for each log, which reads its rotations too."""
        members: dict[str, list[Member]] = {}  # a name can come twice
        messages: list[Message] = []
        try:
            for member in members_of(kind, read, size):
                members.setdefault(member.name, []).append(member)
        except (OSError, *DAMAGE) as error:
            cause = "it has no index; zip -FF may mend it" if kind == "zip" else error
            messages.append(Note(f"{self.name}: the {kind} is cut or damaged ({cause})", True))
        if not (members or messages):
            messages.append(Note(f"{self.name} holds no log", error=True))
        folder = os.path.commonpath([os.path.dirname(name) for name in members] or [""])
        shared = len(folder) + bool(folder)
        return messages + [
            Found(_MemberSource(self, [each for name in names for each in members[name]], shared))
            for names in histories(sorted(members), following=False)
        ]


class _MemberSource(Source):
    """`members` are one history, oldest first. Labels leave out the folders that all share."""

    def __init__(self, bundle: Bundle, members: Sequence[Member], shared: int) -> None:
        self.name = f"{bundle.name}/{members[-1].name}"
        self.progress: tuple[int, int] = 0, sum(member.size for member in members)
        self._bundle, self._shared = bundle, shared
        self._members = deque(members)
        self._open: tuple[IO[bytes], _Decoder] | None = None
        self._unread = 0
        self._damage: Exception | None = None

    def poll(self, limit: int = READ_BYTES) -> list[Message]:
        messages: list[Message] = []
        while self._members and not messages:
            name = f"{self._bundle.name}/{self._members[0].name}"
            try:
                messages = self._pump(name, limit)
            except (OSError, *DAMAGE) as error:
                self._damage = error
            if damage := self._damage:
                cause = getattr(damage, "strerror", "") or f"it is cut or damaged ({damage})"
                messages.append(Note(f"{name}: {cause}", error=True))
                self._damage = None
            if not self._open or self._open[1].ended:
                self._members.popleft()
                self._open = None
        self.noting_errors(messages)
        self.done = not self._members
        self.state = ("failed" if self.last_error else "ended") if self.done else "reading"
        return messages

    def close(self) -> None:
        self._members.clear()
        self._open, self.done, self.state = None, True, "closed"

    def _pump(self, name: str, limit: int) -> list[Message]:
        member, bundle = self._members[0], self._bundle
        if member.refusal:
            advice = f"unpack it with 7z x {quote(bundle.name)}"
            return [Note(f"{name} is not read: {member.refusal}; {advice}", error=True)]
        if not self._open:
            with member.open() as file:
                head = head_of(file.read(2 * HEAD_BYTES) for _ in range(_HEAD_PIECES))
            if reason := reason_to_skip(member.name, head, bundle.encoding):
                first = ", once the bundle is unpacked" if why_unreadable(name, head) else ""
                return [Note(f"{name} is skipped: {reason}{first}")]
            self._open = member.open(), bundle.new_decoder(self._stream(member), name)
            self._unread = member.size
        return self._open[1].pump(self._read, limit)

    def _read(self, size: int) -> bytes:
        """Damage ends the member, so that what came before it is still given."""
        assert self._open
        try:
            data = self._open[0].read(min(size, _STEP))
        except (OSError, *DAMAGE) as error:
            data, self._damage = b"", error
        if self._unread > 0 and not (data or self._damage):
            self._damage = EOFError(f"{self._unread:,} bytes are missing")
        self._unread -= len(data)
        self.progress = self.progress[0] + len(data), self.progress[1]
        return data

    def _stream(self, member: Member) -> Stream:
        outer = self._bundle.stream
        return Stream(
            f"{outer.source}/{member.name}",
            member.name[self._shared :],
            outer.path and f"{outer.path}/{member.name}",
            outer.host,
            last_write=member.last_write,
            member=member.name,
        )
