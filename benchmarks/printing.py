"""Queries, statistics and outputs, beside lnav, jq or logview's own plainer way."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks import inputs
from benchmarks.race import Result, lnav, race
from benchmarks.report import JQ, LOGVIEW, Figure, check

_METHODS_SQL = ";SELECT cs_method, count(*) FROM access_log WHERE {} GROUP BY 1"
_STATS_SQL = ";SELECT sc_status, count(*), sum(sc_bytes) FROM access_log GROUP BY 1"
_LATE = "2025-03-15T02:45:00"
_ERRORS = 'select(.level == "error" or .level == "fatal")'
_LEVELS = ["--count-by", "level"]


def _figure(work: str, result: Result, target: float | None, peer: str) -> Figure:
    return Figure(work, result.ours, "s", target, peer, result.theirs)


def printing() -> Iterator[Figure]:
    yield from _access_queries()
    yield from _beside_jq("JSON lines", inputs.log("json"), ".", 0.6)
    docker = inputs.of_program("Docker, JSON inside", inputs.MILLION)
    yield from _beside_jq("JSON lines in Docker", docker, ".log | fromjson", 0.8)
    yield from _with_options()
    yield from _at_scale()


def _access_queries() -> Iterator[Figure]:
    path = inputs.log("access")
    sizes = [int(line.split()[9]) for line in path.read_bytes().splitlines()]
    result = race([path, "-q", inputs.NEEDLE], lnav(f":filter-in {inputs.NEEDLE}", path))
    check(result.output.count(b"\n") == 10 == result.output.count(b"GET /needle"), "the needles")
    yield _figure(f"`-q {inputs.NEEDLE}`, a million access lines", result, 0.25, "lnav")

    for query, sql, count, target in (
        ("status>=500", "sc_status >= 500", inputs.LEVELS["error"], None),
        ("http.response.bytes>89000", "sc_bytes > 89000", sum(n > 89_000 for n in sizes), 1),
    ):
        ours = [path, "-q", query, "--count-by", "method"]
        result = race(ours, lnav(_METHODS_SQL.format(sql), path))
        check(result.counts == {"GET": count}, query)
        yield _figure(f"`-q '{query}' --count-by method`, the same", result, target, "lnav")

    question = "count, sum(http.response.bytes) by status"
    result = race([path, "--stats", question], lnav(_STATS_SQL, path))
    sums = [int(row.split()[2]) for row in result.output.splitlines()[1:]]
    check(sum(sums) == sum(sizes), question)
    yield _figure(f"`--stats '{question}'`, the same", result, 1, "lnav")

    result = race([path, "--since", _LATE, "-o", "raw"], lnav(f":hide-lines-before {_LATE}", path))
    check(result.output.count(b"\n") == 10_000, "the last hundred seconds")
    yield _figure("`--since`, the last 1% of those lines", result, None, "lnav")


def _beside_jq(kind: str, path: Path, unwrap: str, target: float) -> Iterator[Figure]:
    ours = [path, "-q", "level>=error", "-o", "raw"]
    result = race(ours, [JQ, "-c", f"{unwrap} | {_ERRORS}", path])
    lines = path.read_bytes().splitlines(True)
    errors = (line for line in lines if b'"level":"error"' in line.replace(b"\\", b""))
    check(result.output == b"".join(errors), "the errors")
    yield _figure(f"`-q 'level>=error' -o raw`, a million {kind}", result, 0.4, "jq")

    result = race([path, "-o", "json"], [JQ, "-c", unwrap, path])
    last = json.loads(result.output[result.output.rindex(b"\n", 0, -1) :])
    check(result.output.count(b"\n") == inputs.MILLION == last["line"], "the events")
    yield _figure("`-o json`, the same", result, target, "jq")


def _with_options() -> Iterator[Figure]:
    path = inputs.log("access")
    with tempfile.TemporaryDirectory() as folder:
        described = Path(folder, "access.log")
        described.symlink_to(path.resolve())
        Path(folder, "access.log.fmt").write_text('{"class": "nginx combined"}')
        formats = race([described, "--count-by", "format"], [None], once=True).counts
        check("access" not in formats, "the descriptor's use")
        result = race([described, *_LEVELS], [LOGVIEW, path, *_LEVELS])
    check(result.counts == inputs.levels_in(path), "the levels by a descriptor")
    yield _figure(
        "`--count-by level` of access lines through a descriptor", result, 1.5, "built in"
    )

    for job in (_LEVELS, ["-q", inputs.NEEDLE], ["-o", "json"]):
        result = race([path, *job, "--redact"], [LOGVIEW, path, *job])
        check(result.output.count(b"\n") in (3, 10, inputs.MILLION), "the redacted lines")
        yield _figure(f"`{' '.join(job)} --redact`, the same", result, 2, "without")


def _at_scale() -> Iterator[Figure]:
    many, few = inputs.small_files(5000), inputs.small_files(500)
    result = race([many, "-o", "raw"], [LOGVIEW, few, "-o", "raw"])
    check(result.output.count(b"\n") == 20_000, "the lines of many files")
    yield _figure("5,000 files of four lines", result, 15, "500 files")

    last = ["-n", "10", "-o", "raw"]
    result = race([inputs.gigabytes(1), *last], [LOGVIEW, inputs.log("access", 5000), *last])
    check(
        result.output.count(b"\n") == 10 and inputs.LAST_MARK.encode() in result.output, "the end"
    )
    yield _figure("`-n 10`, 1 GB", result, 1.2, "1 MB")
