import time

import pytest

from logview.sources.base import Backlog, Data, End, Found, Note, Options, wait
from logview.sources.files import follow
from logview.sources.opening import open_sources


class Receiver:
    """Polls sources as the product does, and holds them to their contract."""

    def __init__(self, sources):
        self.sources = sources
        self.streams = {}
        self.ended = set()
        self.archives = []
        self.notes, self.errors = [], []

    @property
    def data(self):
        return b"".join(self.streams.values())

    @property
    def lines(self):
        return [
            line
            for data in self.streams.values()
            for line in data.decode(errors="replace").splitlines()
        ]

    def poll(self, limit=262_144):
        messages = [m for source in self.sources if not source.done for m in source.poll(limit)]
        for message in messages:
            match message:
                case Data(stream, data):
                    assert stream not in self.ended
                    self.streams.setdefault(stream, bytearray()).extend(data)
                case End(stream):
                    assert stream not in self.ended
                    self.ended.add(stream)
                case Backlog(stream, archive):
                    assert stream not in self.streams
                    self.archives.append(archive)
                case Note(text, error):
                    (self.errors if error else self.notes).append(text)
                case Found(source):
                    self.sources.append(source)
        return bool(messages)

    def catch_up(self):
        while self.poll():
            pass
        return self

    def until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            assert time.monotonic() < deadline, (self.notes, self.errors, self.lines[-5:])
            if not self.poll():
                wait(self.sources, 0.01)
        return self

    def until_line(self, line):
        return self.until(lambda: line in self.lines)

    def until_note(self, words):
        return self.until(lambda: any(words in note for note in self.notes + self.errors))

    def to_end(self):
        return self.until(lambda: all(source.done for source in self.sources))


@pytest.fixture
def receive():
    receivers = []

    def start(*specs, commands=(), **options):
        options = Options(**{"may_prompt": False, **options})
        receivers.append(Receiver(open_sources(list(map(str, specs)), commands, options)))
        return receivers[-1]

    yield start
    for receiver in receivers:
        for source in receiver.sources:
            source.close()


@pytest.fixture
def log(tmp_path):
    return tmp_path / "app.log"


@pytest.fixture
def append():
    def write(path, text):
        with open(path, "a") as file:
            file.write(text)

    return write


@pytest.fixture
def no_late_writes(monkeypatch):
    monkeypatch.setattr(follow, "LATE_WRITE_SECONDS", 0)
