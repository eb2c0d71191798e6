"""A program in a real pseudo-terminal, seen through a terminal emulator."""

import fcntl
import os
import select
import struct
import subprocess
import termios
import time
from pathlib import Path

import pyte

PATIENCE = 60  # seconds; only a hang takes this long


class Terminal:
    def __init__(self, command, stdin=None, **options):
        self.master, self.slave = os.openpty()
        fcntl.ioctl(self.slave, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 100, 0, 0))
        self.modes_at_start = termios.tcgetattr(self.slave)
        self.output, self._screen = b"", pyte.Screen(100, 24)
        self._stream = pyte.ByteStream(self._screen)
        self.process = subprocess.Popen(
            list(map(str, command)),
            stdin=stdin or self.slave,
            stdout=self.slave,
            stderr=self.slave,
            env={**os.environ, "TERM": "xterm-256color"},
            start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(1, termios.TIOCSCTTY, 0),
            **options,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        for descriptor in filter(None, (self.master, self.slave)):
            os.close(descriptor)

    @property
    def screen(self):
        return "\n".join(self._screen.display)

    @property
    def is_light(self):
        return self._screen.buffer[10][0].bg == "ffffff"

    @property
    def is_restored(self):
        left_the_screen = self.output.rfind(b"\x1b[?1049l") > self.output.rfind(b"\x1b[?1049h")
        return left_the_screen and termios.tcgetattr(self.slave) == self.modes_at_start

    def type(self, text):
        os.write(self.master, text.encode())

    def hang_up(self):
        os.close(self.master)
        self.master = None

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while True:
            while select.select(list(filter(None, [self.master])), [], [], 0.03)[0]:
                data = os.read(self.master, 65536)
                self.output += data
                self._stream.feed(data)
            if condition():
                return
            assert time.monotonic() < deadline, self.screen

    def sees(self, text):
        self.until(lambda: text in self.screen)

    def ends(self):
        self.until(lambda: self.process.poll() is not None)
        self.until(lambda: True)
        return self.process.returncode


def is_running(pid):
    stat = Path(f"/proc/{pid}/stat")
    return stat.exists() and stat.read_text().rpartition(")")[2].split()[0] != "Z"
