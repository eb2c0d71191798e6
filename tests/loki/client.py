"""One test's own streams in a Loki, and the command as it reads them through the front."""

import json
import subprocess
import time
import uuid
from contextlib import contextmanager

from loki.servers import Request, send
from support import LOGVIEW

from logview.event import rfc3339

SECOND = 10**9


def run(*arguments, input=b""):
    command = [*LOGVIEW, *map(str, arguments)]
    return subprocess.run(command, input=input, capture_output=True, timeout=300)


class Loki:
    def __init__(self, port, front_port):
        self.name = f"t{uuid.uuid4().hex[:12]}"
        self.address = f"loki://127.0.0.1:{front_port}"
        self.selector = f'{{test="{self.name}"}}'
        self.source = f"{self.address}/{self.selector}"
        self.start = (time.time_ns() // SECOND - 1800) * SECOND  # half an hour ago
        self._port = port

    def stamp(self, seconds=0):
        return rfc3339(self.start + int(seconds * SECOND))

    def clock(self, seconds=0):
        """As a program would write it."""
        return self.stamp(seconds)[:23] + "Z"

    def store(self, lines, at=0, every=SECOND // 1000, metadata=None, **labels):
        """Lines from `at` seconds after the start on, `every` nanoseconds apart."""
        first = self.start + int(at * SECOND)
        values = [[str(first + n * every), line, metadata or {}] for n, line in enumerate(lines)]
        step = max(1, 500_000 * len(lines) // sum((len(line) + 50 for line in lines), 1))
        for n in range(0, len(values), step):
            stream = {"stream": {"test": self.name, **labels}, "values": values[n : n + step]}
            body = json.dumps({"streams": [stream]}).encode()
            push = Request("POST", "/loki/api/v1/push", {"Content-Type": "application/json"}, body)
            while (answer := send(self._port, push)).status == 429:
                time.sleep(0.2)
            assert answer.status == 204, answer.body
        return list(lines)

    def printed(self, *arguments):
        done = run(self.source, *arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout.decode()

    def events(self, *arguments):
        return [
            json.loads(line) for line in self.printed("-o", "json", *arguments).split("\n")[:-1]
        ]

    def raws(self, *arguments):
        return [event["raw"] for event in self.events(*arguments)]

    @contextmanager
    def following(self, *arguments):
        """Gives a function that waits for so many more lines, and the process."""
        command = [*LOGVIEW, self.source, "-f", "-o", "raw", *arguments]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as process:
            try:
                yield (
                    lambda count: [process.stdout.readline().rstrip("\n") for _ in range(count)],
                    process,
                )
            finally:
                process.terminate()
