"""Counting levels beside lnav, which reads every line of every kind of log."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.programs import PROGRAMS
from benchmarks.race import Result, lnav, race
from benchmarks.report import Figure, check

_LINES = 300_000
_SQL = ";SELECT log_level, count(*) FROM all_logs GROUP BY 1"


def _count(path: Path, once: bool = False) -> Result:
    return race([path, "--count-by", "level"], lnav(_SQL, path), once)


def _checked(work: str, path: Path, target: float | None = None) -> Figure:
    result = _count(path)
    check(result.counts == inputs.levels_in(path), f"the levels of {path.name}")
    return Figure(work, result.ours, "s", target, "lnav", result.theirs)


def _summary(figures: list[Figure]) -> Iterator[Figure]:
    ranked = sorted(figures, key=lambda figure: figure.ours / (figure.theirs or 1))
    for rank, figure, target in (
        ("median", ranked[len(ranked) // 2], 1.5),
        ("worst", ranked[-1], 4),
    ):
        yield figure._replace(work=f"**{rank} of {len(ranked)}** ({figure.work})", target=target)


def programs() -> Iterator[Figure]:
    figures = []
    for name in PROGRAMS:
        figures.append(_checked(name, inputs.of_program(name, _LINES)))
        yield figures[-1]
    yield from _summary(figures)


def counting() -> Iterator[Figure]:
    for kind in ("access", "syslog"):
        yield _checked(f"`--count-by level`, a million {kind} lines", inputs.log(kind), 1)
    for first, target in (("access", 1), ("syslog", 1.5), ("json", 1.5)):
        work = f"the same, mixed lines of which the first is {first}"
        yield _checked(work, inputs.log("mixed", first=first), target)


def own_logs(folder: Path) -> Iterator[Figure]:
    """Any folder's logs, each repeated to one size. Their answers are not known."""
    figures = []
    with tempfile.TemporaryDirectory() as scratch:
        for sample in sorted(folder.glob("*.log")):
            data, path = sample.read_bytes().rstrip(b"\n") + b"\n", Path(scratch, "repeated.log")
            path.write_bytes(data * max(1, _LINES // data.count(b"\n")))
            ours, theirs, _ = _count(path, once=True)
            figures.append(Figure(sample.stem, ours, "s", None, "lnav", theirs))
            yield figures[-1]
    yield from _summary(figures)
