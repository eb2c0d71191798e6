"""The viewer: opening, memory, filters on a full ring, and keys under a flood."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from itertools import starmap
from pathlib import Path
from typing import TextIO

from benchmarks import inputs
from benchmarks.race import medians
from benchmarks.report import LNAV, LOGVIEW, RUNS, TOOLONG, Figure
from benchmarks.terminal import Terminal

_SETTLE = 4.0  # seconds, in which idle workers end
_FULL = r"events\s+newest"
_FLOOD = """
import sys, time
lines = open(sys.argv[1], "rb").readlines()
with open(sys.argv[2], "ab", buffering=0) as file:
    start = time.monotonic()
    for n in range(0, len(lines), 1000):
        time.sleep(max(0, start + n / 100_000 - time.monotonic()))
        file.write(b"".join(lines[n : n + 1000]))
"""


def _first_screen(program: object, path: Path) -> float:
    if program is None:
        return 0
    with Terminal(program, path) as terminal:
        return terminal.seconds_until(inputs.LAST_MARK)


def _full_ring(path: Path) -> tuple[float, float, float]:
    """Seconds until it is full, megabytes, and CPU once idle."""
    with Terminal(LOGVIEW, path) as terminal:
        seconds = terminal.seconds_until(_FULL)
        terminal.idle(_SETTLE)
        while terminal.cpu_percent(2) > 20:  # lines are still being counted
            continue
        return seconds, terminal.megabytes(), terminal.cpu_percent()


def opening() -> Iterator[Figure]:
    tiny, large = inputs.log("access", 200), inputs.gigabytes(1)
    turns = (LOGVIEW, tiny), (LOGVIEW, large), (TOOLONG, tiny)
    on_tiny, on_large, toolong = medians(lambda: [*starmap(_first_screen, turns)], 2 * RUNS)
    yield Figure("first screen, tiny file", on_tiny, "s", 1.0, "toolong", toolong)
    lnav_seconds = lnav_megabytes = None
    if LNAV:
        with Terminal(LNAV, large) as terminal:
            lnav_seconds = terminal.seconds_until(inputs.LAST_MARK)
            terminal.idle(_SETTLE)
            lnav_megabytes = terminal.megabytes()
    yield Figure("newest line on screen, 1 GB", on_large, "s", 0.12, "lnav", lnav_seconds)
    yield Figure("the same, against a tiny file", on_large, "s", 1.2, "logview", on_tiny)
    seconds, megabytes, cpu = _full_ring(large)
    yield Figure("ring full, 1 GB", seconds)
    yield Figure("memory, 1 GB open, ring full", megabytes, "MB", 0.45, "lnav", lnav_megabytes)
    yield Figure("idle CPU, the same", cpu, "%", 2)
    with Terminal(LOGVIEW, large) as terminal:
        terminal.seconds_until(_FULL)
        terminal.type("/").idle(1)
        yield Figure(
            "search of all 1 GB", terminal.paste(inputs.NEEDLE).seconds_until("searched all")
        )


def _load_once(path: Path, events: int) -> float:
    with Terminal(LOGVIEW, path) as terminal:
        return terminal.seconds_until(rf"\s{events:,} events")


def _loaded(*logs: tuple[Path, int]) -> list[float]:
    return medians(lambda: [*starmap(_load_once, logs)])


def loading() -> Iterator[Figure]:
    docker = inputs.of_program("Docker, JSON inside", inputs.MILLION)
    ours, theirs = _loaded((docker, inputs.MILLION), (inputs.log("access"), inputs.MILLION))
    yield Figure("the ring full of Docker lines", ours, "s", 2, "access lines", theirs)
    ours, theirs = _loaded(*((inputs.small_files(count), 4 * count) for count in (5000, 500)))
    yield Figure("5,000 files of four lines, all shown", ours, "s", 15, "500 files", theirs)


def huge() -> Iterator[Figure]:
    large, largest = _full_ring(inputs.gigabytes(1))[1], _full_ring(inputs.gigabytes(10))[1]
    yield Figure("memory, 10 GB open, against 1 GB", largest, "MB", 1.0, "logview", large)


def _filter_once(terminal: Terminal, query: str, count: str) -> tuple[float, float]:
    """Milliseconds until the table holds the newest matches, and until all are counted."""
    terminal.type("/").idle(_SETTLE / 2)
    painted = terminal.paste(query).seconds_until(r"[1-9][\d,]* of 1,000,000")
    counted = terminal.seconds_until(rf"\s{count} of")
    terminal.type("\x1b").seconds_until(r"\s\s1,000,000 events")
    return 1000 * painted, 1000 * counted


def filtering() -> Iterator[Figure]:
    with Terminal(LOGVIEW, inputs.log("json")) as terminal:
        terminal.seconds_until("1,000,000 events")
        for query, count, target in (
            ("level>=warn", "70,000", 100),
            ("service:auth", r"12[4-5],\d\d\d", 100),
            (inputs.NEEDLE, "10", 300),
            ("invoice", r"16[6-7],\d\d\d", 300),
            ("duration>890", r"(9,[89]|10,[01])\d\d", 300),
        ):
            painted, counted = medians(partial(_filter_once, terminal, query, count))
            yield Figure(f"`{query}` on a full ring: painted", painted, "ms", target)
            yield Figure("the same: every match counted", counted, "ms")


def flood() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "flood.log")
        path.touch()
        with Terminal(LOGVIEW, path) as terminal:
            terminal.seconds_until("No lines yet")
            with path.open("a", buffering=1) as file:
                delays = [delay_of_a_line(terminal, file, n) for n in range(20)]
            yield Figure("a new line on screen, worst of 20", 1000 * max(delays), "ms", 200)
        path.write_bytes(b"")
        with Terminal(LOGVIEW, path) as terminal:
            terminal.seconds_until("No lines yet")
            times: list[float] = []
            with subprocess.Popen(
                [sys.executable, "-c", _FLOOD, inputs.log("mixed"), path]
            ) as writer:
                terminal.seconds_until("TIME UTC")
                while writer.poll() is None:
                    times.append(
                        terminal.type("u").seconds_until(("TIME local", "TIME UTC")[len(times) % 2])
                    )
                    terminal.idle(0.03)
                behind = terminal.type("D").seconds_until("1,000,000 events")  # D redraws all
        worst = 1000 * sorted(times)[len(times) * 99 // 100]
        yield Figure("keys at 100,000 lines a second, 99th percentile", worst, "ms", 100)
        yield Figure("all million of those lines counted, after the last", behind)


def delay_of_a_line(terminal: Terminal, file: TextIO, number: int) -> float:
    terminal.idle(0.13)
    terminal.type("")
    print(f"{time.strftime('%FT%TZ', time.gmtime())} INFO fresh-{number}-line", file=file)
    return terminal.seconds_until(f"fresh-{number}-line")
