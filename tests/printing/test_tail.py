import gzip
import json
import subprocess

import pytest
from logs import orderly, record
from support import LOGVIEW, NOW, logview, printed

from logview.parse.definitions.catalog import Catalog
from logview.printing.render import Job
from logview.printing.tail import skip_to_tail
from logview.readers import Readers
from logview.sources.base import Stream
from logview.sources.files.backlog import archive_of
from logview.sources.files.handle import Handle

MANY = 25_000  # records that make a file large


def numbers(found):
    return [int(event["message"][7:-1]) for event in found]


@pytest.fixture
def log(tmp_path):
    (path := tmp_path / "app.log").write_text(orderly(30))
    return path


def skipped(path, query="", **job):
    readers = Readers(Catalog([], str(path.parent)), now=NOW)
    archive = archive_of(Handle(str(path)), 0, None)
    return (
        skip_to_tail(Job(readers.query(query), **job), readers, Stream("a", "a"), archive)
        / archive.size
    )


@pytest.mark.parametrize(("count", "wanted"), [(0, []), (2, [17, 27]), (9, [7, 17, 27])])
def test_only_the_last_matches_are_printed(log, count, wanted):
    assert numbers(printed(log, "-q", "level:error", "-n", count)) == wanted


def test_the_last_of_several_sources_are_taken_after_merging(tmp_path):
    (tmp_path / "a.log").write_text(orderly(MANY, 0, 2))
    (tmp_path / "b.log").write_text(orderly(5, 2 * MANY - 5, 2))
    assert numbers(printed(tmp_path, "-n", 7)) == [2 * MANY + n for n in (-5, -4, -3, -2, -1, 1, 3)]


def test_the_last_matches_keep_their_neighbours(log):
    done = logview(log, "-o", "raw", "-q", "level:error", "-n", 2, "-C", 1)
    assert done.stdout.decode() == orderly(3, 16) + "--\n" + orderly(3, 26)


def test_a_report_covers_the_last_matches(log):
    assert logview(log, "-n", 10, "--count-by", "level").stdout.endswith(b"\n1\terror\n")
    assert logview(log, "-n", 10, "--stats", "count").stdout == b"count\n10\n"


def test_lines_keep_their_numbers_and_times_past_what_is_skipped(log):
    log.write_text(
        orderly(MANY)
        + "words without a stamp\n" * 3000
        + 'Traceback (most recent call last):\n  File "a.py", line 1, in f\nKeyError: 1\n'
    )
    before, trace = printed(log, "-n", 2)
    assert (before["line"], trace["line"], trace["time_source"]) == (
        MANY + 3000,
        MANY + 3001,
        "previous",
    )


def test_a_large_file_is_read_only_near_its_end(log):
    log.write_text(orderly(MANY))
    assert skipped(log, "level:error", tail=10) > 0.95
    assert skipped(log, '"#3."', tail=1) == 0


def test_the_last_rows_of_a_table_are_read_by_its_header(log):
    log.write_text(
        "time,level,message\n" + '2024-03-15T12:00:00Z,warn,"the shelf is\nmuch too cold"\n' * MANY
    )
    assert skipped(log, "level:warn", tail=2) > 0.95
    assert [e["message"] for e in printed(log, "-n", 2)] == ["the shelf is\nmuch too cold"] * 2


@pytest.mark.parametrize("query", ["", "status:500"])
def test_the_last_lines_are_read_by_the_last_header(log, query):
    row = f"2024-03-15 12:00:00 GET {'/page' * 200} 500 200\n"
    fields = "#Fields: date time cs-method cs-uri-stem {} {}\n"
    log.write_text(
        fields.format("sc-status", "sc-bytes")
        + row * 100
        + fields.format("sc-bytes", "sc-status")
        + row * 1100
    )
    done = logview(log, "-n", 1, "-q", query, "--columns", "status")
    assert done.stdout == (b"500\n" if query else b"200\n")


def test_older_rotations_are_read_only_for_matches_that_the_newer_lack(log, tmp_path):
    log.write_text(orderly(1000, 10))
    (tmp_path / "app.log.1.gz").write_bytes(gzip.compress(orderly(10).encode())[:-4])
    assert numbers(printed(tmp_path, "-n", 1)) == [1009]
    done = logview(tmp_path, "-n", 1, "-q", '"#3."', "-o", "raw")
    assert (done.returncode, done.stdout.decode()) == (2, record(3))


def test_following_goes_on_after_the_last_matches(log, tmp_path):
    log.write_text(orderly(1000, 100) + orderly(30))
    (tmp_path / "app.log.1").write_text(orderly(5, 50))
    command = [*LOGVIEW, "-f", "-n", "2", "-o", "json", tmp_path]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:

        def next_numbers(count):
            return numbers(json.loads(process.stdout.readline()) for _ in range(count))

        try:
            assert next_numbers(2) == [28, 29]
            with log.open("a") as file:
                file.write("".join(map(record, range(30, 35))))
            assert next_numbers(5) == [30, 31, 32, 33, 34]
        finally:
            process.terminate()
