"""Seeded logs: an event every 10 ms, of which one in 50 is an error and one in 20 a warning."""

import json
import random
import re
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from benchmarks.programs import AGENT, PROGRAMS, SERVICES, STATUSES, Record, compact

DATA = Path(__file__).parent / "data"
MILLION = 1_000_000
NEEDLE, LAST_MARK = "needle-7f3a", "LAST-MARK"
LEVELS = {"error": 20_000, "warn": 50_000, "info": 930_000}  # of a million

_VERBS = ("loaded", "saved", "queued", "served", "refreshed", "checked")
_NOUNS = ("cart", "invoice", "profile", "report", "image", "order")
_START = datetime(2025, 3, 15, tzinfo=UTC)

Writer = Callable[[random.Random, datetime, str, str, str], str]


def _words(rng: random.Random, word: str) -> str:
    return f"{word} {rng.choice(_VERBS)} {rng.choice(_NOUNS)}"


def _access(rng: random.Random, at: datetime, level: str, service: str, word: str) -> str:
    return (
        f"203.0.113.{rng.randrange(255)} - - [{at:%d/%b/%Y:%H:%M:%S} +0000] "
        f'"GET /{word}/{service}?page={rng.randrange(50)} HTTP/1.1" '
        f'{STATUSES[level]} {rng.randrange(90000)} "-" "{AGENT}"'
    )


def _json(rng: random.Random, at: datetime, level: str, service: str, word: str) -> str:
    record = {
        "time": at.isoformat(timespec="milliseconds").replace("+00:00", "Z"),
        "level": level,
        "service": service,
        "msg": _words(rng, word),
        "trace_id": f"{rng.getrandbits(128):032x}",
        "duration_ms": rng.randrange(900),
        "http": {"method": "GET", "status": 200},
    }
    return compact(record)


def _syslog(rng: random.Random, at: datetime, level: str, service: str, word: str) -> str:
    return (
        f"{at:%b %d %H:%M:%S} web{rng.randrange(4)} {service}[{rng.randrange(30000)}]: "
        f"{_words(rng, word)} from 198.51.100.{rng.randrange(255)}"
    )


def _python(rng: random.Random, at: datetime, level: str, service: str, word: str) -> str:
    name = {"warn": "WARNING"}.get(level, level.upper())
    return (
        f"{at:%Y-%m-%d %H:%M:%S},{at.microsecond // 1000:03} - {service} - {name} - "
        f"{_words(rng, word)} in {rng.randrange(900)} ms"
    )


_WRITERS: dict[str, list[Writer]] = {
    "access": [_access],
    "json": [_json],
    "syslog": [_syslog],
    "mixed": [_access, _json, _syslog, _python],
}


def _schedule(count: int) -> Iterator[tuple[datetime, str]]:
    for n in range(count):
        level = "error" if n % 50 == 7 else "warn" if n % 20 == 3 else "info"
        yield _START + timedelta(milliseconds=10 * n), level


def _lines(kind: str, count: int, first: Writer | None) -> Iterator[tuple[str, str]]:
    rng = random.Random(1)
    for n, (at, level) in enumerate(_schedule(count)):
        word = NEEDLE if n % 100_000 == 500 else f"u{rng.randrange(MILLION)}"
        writer = rng.choice(_WRITERS[kind])
        writer = first if first and n == 0 else writer
        line = writer(rng, at, level, rng.choice(SERVICES), LAST_MARK if n == count - 1 else word)
        yield line, "" if writer is _syslog else level


def _records(name: str, count: int) -> Iterator[tuple[str, str]]:
    rng, lines = random.Random(1), 0
    write, header = PROGRAMS[name]
    for at, level in _schedule(count):
        text = write(Record(at, level, rng.choice(SERVICES), rng))
        yield (text if lines else header + text), level
        if (lines := lines + 1 + text.count("\n")) >= count:
            return


def _written(name: str, records: Iterator[tuple[str, str]]) -> Path:
    """A file of these records, beside the count of the levels that they must be found to have."""
    path = DATA / (re.sub(r"\W+", "-", name.lower()) + ".log")
    if not path.with_suffix(".levels").exists():
        DATA.mkdir(exist_ok=True)
        levels: Counter[str] = Counter()
        with path.open("w") as file:
            for text, level in records:
                print(text, file=file)
                levels[level] += 1
        path.with_suffix(".levels").write_text(json.dumps(levels))
    return path


def log(kind: str, count: int = MILLION, first: str = "") -> Path:
    """`first` is the kind of the first line, by which lnav chooses one format for a file."""
    lines = _lines(kind, count, _WRITERS[first][0] if first else None)
    return _written(f"{kind} {first} {count}", lines)


def of_program(name: str, count: int) -> Path:
    return _written(f"{name} {count}", _records(name, count))


def small_files(count: int) -> Path:
    """A folder of logs of four lines each."""
    folder = DATA / f"{count}-files"
    if not folder.exists():
        lines = log("json", 4 * count).read_text().splitlines(True)
        folder.mkdir()
        for number in range(count):
            (folder / f"app{number}.log").write_text("".join(lines[number::count]))
    return folder


def levels_in(path: Path) -> dict[str, int]:
    return dict(json.loads(path.with_suffix(".levels").read_text()))


def gigabytes(count: int) -> Path:
    """The access log again and again, a day later each time."""
    path, size = DATA / f"access-{count}gb.log", count * 10**9
    if not path.exists() or path.stat().st_size < size - 1000:
        day = log("access").read_bytes()
        last_line = day[day.rindex(b"\n", 0, -1) + 1 :]
        day, at = day.removesuffix(last_line), _START
        with path.open("wb") as file:
            while (room := size - file.tell()) > 1000:
                at += timedelta(days=1)
                part = day[: day.rindex(b"\n", 0, room) + 1] + last_line * (room < len(day))
                file.write(part.replace(b"15/Mar/2025", f"{at:%d/%b/%Y}".encode()))
    return path
