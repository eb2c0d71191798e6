"""Reading from the real Loki that LOKI names, beside a bare paging loop."""

import json
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.race import race
from benchmarks.report import Figure, check
from tests.loki.servers import Request, real_loki, send

_LINES, _A_PUSH, _STREAMS = 100_000, 2000, 4
_LOOP = Path(__file__).with_name("paging_loop.py")


def loki() -> Iterator[Figure]:
    if not (binary := os.environ.get("LOKI")):
        print("| Loki: LOKI names no binary | | | | | |")
        return
    with (
        tempfile.TemporaryDirectory() as folder,
        real_loki(os.path.abspath(binary), Path(folder)) as port,
    ):
        for kind in ("access", "json"):
            log, selector = inputs.log(kind, _LINES).read_bytes(), f'{{kind="{kind}"}}'
            _store(port, kind, log.decode().splitlines())
            ours, theirs, output = race(
                [f"loki://127.0.0.1:{port}/{selector}", "-o", "raw"],
                [sys.executable, _LOOP, f"http://127.0.0.1:{port}", selector],
            )
            check(output == log, "the lines from Loki")
            work = f"`-o raw`, {_LINES:,} {kind} lines from Loki"
            yield Figure(work, ours, "s", 2.0, "a paging loop", theirs)


def _store(port: int, kind: str, lines: list[str]) -> None:
    """A millisecond apart from ten minutes ago on, taking turns among a few streams."""
    start = time.time_ns() - 600 * 10**9
    values = [[str(start + number * 10**6), line] for number, line in enumerate(lines)]
    for first in range(0, len(values), _A_PUSH):
        batch = values[first : first + _A_PUSH]
        streams = [
            {"stream": {"kind": kind, "pod": str(pod)}, "values": batch[pod::_STREAMS]}
            for pod in range(_STREAMS)
        ]
        body = json.dumps({"streams": streams}).encode()
        push = Request("POST", "/loki/api/v1/push", {"Content-Type": "application/json"}, body)
        while (status := send(port, push).status) == 429:
            time.sleep(0.25)
        check(status == 204, "storing the lines in Loki")
