"""Random writing and rotation, with looks at random moments: each line is found exactly once."""

import gzip
import os
import random
import shutil

import pytest

from logview.sources.files import folder


class Writer:
    def __init__(self, path, chance, catch_up):
        self.path, self.chance, self.catch_up = path, chance, catch_up
        self.written = []
        self.appends = chance.random() < 0.7
        self.rest = b""
        self.file = self.open()

    def open(self):
        return open(self.path, "ab" if self.appends else "wb", buffering=0)

    def line(self):
        self.written.append(f"line {len(self.written)} {'é' * self.chance.choice([0, 5, 900])}")
        return f"{self.written[-1]}\n".encode()

    def write(self):
        self.file.write(self.rest + b"".join(self.line() for _ in range(self.chance.randint(1, 5))))
        self.rest = b""

    def write_half(self):
        data = self.rest + self.line()
        cut = self.chance.randrange(len(data))
        self.file.write(data[:cut])
        self.rest = data[cut:]

    def shift(self):
        for number in range(len(os.listdir(self.path.parent)), 0, -1):
            for suffix in ("", ".gz"):
                if os.path.exists(name := f"{self.path}.{number}{suffix}"):
                    os.rename(name, f"{self.path}.{number + 1}{suffix}")

    def reopen(self):
        self.write()  # late, to the file under its old name
        self.file.close()
        self.file = self.open()

    def rename(self):
        self.shift()
        self.path.rename(f"{self.path}.1")
        self.path.touch()
        if self.chance.random() < 0.5:
            self.catch_up()
        self.reopen()

    def compress(self):
        if (rotated := self.path.with_name("app.log.1")).exists():
            rotated.with_name("app.log.1.gz").write_bytes(gzip.compress(rotated.read_bytes(), 1))
            rotated.unlink()

    def copy_and_truncate(self):
        self.write()
        self.shift()
        shutil.copy(self.path, f"{self.path}.1")
        if self.chance.random() < 0.3:
            self.catch_up()
        os.truncate(self.path, 0)

    def truncate(self):
        self.write()
        self.catch_up()  # what is destroyed unseen is the one loss
        os.truncate(self.path, 0)

    def delete(self):
        self.catch_up()
        self.path.unlink()
        self.reopen()


@pytest.mark.parametrize("watched", ["file", "folder"])
@pytest.mark.parametrize("seed", range(int(os.environ.get("LOGVIEW_SEEDS", 25))))
def test_each_line_is_found_exactly_once(receive, log, monkeypatch, seed, watched):
    monkeypatch.setattr(folder, "_SHORTEST_PAUSE", 0)
    monkeypatch.setattr(folder, "_PAUSE_PER_WORK", 0)
    chance = random.Random(seed)
    writer = Writer(log, chance, lambda: got.catch_up())
    got = receive(log if watched == "file" else log.parent, follow=True).catch_up()
    weights = {
        writer.write: 6, writer.write_half: 4, lambda: got.poll(chance.choice([7, 500, 65_536])): 6,
        writer.rename: 1, writer.compress: 1, writer.copy_and_truncate: 1, writer.truncate: 1, writer.delete: 1,
    }  # fmt: skip
    for action in chance.choices(list(weights), list(weights.values()), k=120):
        action()
    writer.write()
    writer.file.close()
    got.until(lambda: not got.poll() and len(got.lines) >= len(writer.written))
    assert sorted(got.lines) == sorted(writer.written) and not got.errors
