"""Timing logview and a peer on one job, with input from the page cache and output to a file."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.report import LNAV, LOGVIEW, RUNS

Command = Sequence[object]
_LEAST_SECONDS = 10  # a short job's time wanders most, so it is run more often


class Result(NamedTuple):
    ours: float  # median seconds
    theirs: float  # 0 if the peer is not installed
    output: bytes

    @property
    def counts(self) -> dict[str, int]:
        """What `--count-by` printed."""
        pairs = (line.split("\t") for line in self.output.decode().splitlines())
        return {value: int(count) for count, value in pairs}


def medians(
    job: Callable[[], Sequence[float]], runs: int = RUNS, seconds: float = 0
) -> list[float]:
    """Of each time that a job gives. What it times takes turns, so a busy host slows all alike."""
    rounds: list[Sequence[float]] = []
    while len(rounds) < runs or sum(map(sum, rounds)) < seconds:
        rounds.append(job())
    return list(map(statistics.median, zip(*rounds, strict=True)))


def race(ours: Command, theirs: Command, once: bool = False) -> Result:
    with tempfile.TemporaryDirectory() as home:
        their_time, our_time = medians(
            lambda: (_timed(theirs, home) if theirs[0] else 0, _timed((LOGVIEW, *ours), home)),
            *((1, 0) if once else (RUNS, _LEAST_SECONDS)),
        )
        return Result(our_time, their_time, Path(home, "out").read_bytes())


def lnav(command: str, path: Path) -> Command:
    return [LNAV, "-n", "-c", command, path]


def _timed(command: Command, home: str) -> float:
    env = {**os.environ, "HOME": home, "XDG_CONFIG_HOME": home}
    path = Path(home, "out")
    path.unlink(missing_ok=True)  # a file that is written over goes to disk during the next run
    with path.open("wb") as out:
        start = time.perf_counter()
        subprocess.run(
            [*map(str, command)], stdin=subprocess.DEVNULL, stdout=out, env=env, check=True
        )
        return time.perf_counter() - start
