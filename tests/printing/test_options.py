"""Each option works or says why not, and logview names the ones that would help."""

import os
import pty
import resource
import subprocess
from datetime import UTC, datetime

import pytest
from logs import orderly
from support import LOGVIEW, logview, printed

BODIES = "2024-03-15 12:00:00,000 ERROR report follows\nshelf one is cold\n2024-03-15 12:00:01,000 INFO done\n"


@pytest.fixture
def log(tmp_path):
    (path := tmp_path / "app.log").write_text(orderly(30))
    return path


def written(path, text, hour, minute=0):
    path.write_text(text)
    os.utime(path, (0, datetime(2024, 3, 15, hour, minute, 5, tzinfo=UTC).timestamp()))
    return path


@pytest.mark.parametrize("words", [["level,format"], ["level", "--count-by", "format"]])
def test_counting_by_several_fields(words):
    done = logview("--count-by", *words, input=b'{"level":"warn"}\n' * 2 + b"hello\n")
    assert done.stdout == b"2\twarn\tjson\n1\t\ttext\n"


def test_each_grok_pattern_is_tried():
    found = printed(
        "--grok", "^a %{WORD:first}", "--grok", "^b %{WORD:second}", input=b"a x\nb y\n"
    )
    assert [event["attrs"] for event in found] == [{"first": "x"}, {"second": "y"}]


@pytest.mark.parametrize(
    ("words", "note"),
    [
        (["--buffer", "5"], "--buffer has no effect with -o text"),
        (["-o", "json", "--columns", "level"], "--columns has no effect with -o json"),
        (["-o", "raw", "--local-time"], "--local-time has no effect with -o raw"),
        (["--count-by", "level", "-C", "1"], "--context has no effect with --count-by"),
        (["--list-formats"], "SOURCE has no effect with --list-formats"),
        (["--grok", "a", "--format", "json"], "--grok has no effect with --format json"),
        (["--since", "1h", "--since", "2h"], "--since is given more than once"),
        (["--tz", ""], "--tz is empty"),
    ],
)
def test_an_option_that_has_no_effect_says_so(log, words, note):
    done = logview(log, *words)
    assert done.returncode == 0 and note in done.stderr.decode()


@pytest.mark.parametrize(
    "words",
    [
        ["--stats", "count", "--stats", "max(line)"],
        ["--stats", "count", "--count-by", "level"],
        ["--stats", "count", "-o", "otel"],
        ["--fold-unstamped", "--no-multiline"],
    ],
)
def test_options_that_contradict_each_other_are_refused(log, words):
    done = logview(log, *words)
    assert (done.returncode, done.stdout) == (2, b"") and words[0] in done.stderr.decode()


def test_a_password_in_an_address_is_not_echoed():
    assert b"LEAK" not in logview("--psuh=loki://ann:LEAK@logs:3100").stderr


def test_a_dumb_terminal_is_printed_to(log):
    ours, its = pty.openpty()
    done = subprocess.run(
        [*LOGVIEW, log], stdout=its, env=os.environ | {"TERM": "dumb"}, timeout=60
    )
    assert done.returncode == 0 and b"event #0." in os.read(ours, 4096)
    os.close(ours)
    os.close(its)


@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_stderr_that_cannot_be_written_does_not_stop_printing(log, redirection):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", *LOGVIEW, "-o", "raw", "absent.log", log]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    assert (done.returncode, done.stdout) == (2, orderly(30))


@pytest.mark.parametrize("words", [["--completion", "bash"], ["--list-formats"]])
def test_a_full_disk_is_reported_whatever_is_printed(words, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with open("/dev/full", "wb") as full:
        done = subprocess.run([*LOGVIEW, *words], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and "No space left" in done.stderr


def test_more_files_than_descriptors_are_all_merged(tmp_path):
    for n in range(40):
        (tmp_path / f"{n}.log").write_text(orderly(700, n, 40))
    done = logview(
        tmp_path,
        "-o",
        "raw",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (32, 32)),
    )
    assert (done.stderr, done.stdout.decode()) == (b"", orderly(28_000))


@pytest.mark.parametrize(
    ("zone", "hour", "words", "is_told"),
    [
        ("CET-1", 11, [], True),
        ("CET-1", 11, ["-q", "nothing"], True),
        ("EST5", 17, [], True),
        ("CET-1", 12, [], False),
        ("CET-1", 20, [], False),
        ("UTC0", 12, [], False),
        ("CET-1", 11, ["--tz", "UTC"], False),
    ],
)
def test_stamps_in_the_machines_zone_are_noticed(log, zone, hour, words, is_told):
    done = logview(written(log, orderly(3), hour), *words, env=os.environ | {"TZ": zone})
    assert done.stderr.count(b"--tz local") == is_told


def test_text_can_show_local_time(log):
    done = logview(log, "--local-time", env=os.environ | {"TZ": "CET-1"})
    assert done.stdout.startswith(b"2024-03-15T13:00:00.000+01:00 ")


def test_a_file_without_stamps_is_placed_at_its_last_write(log, tmp_path):
    notes = written(tmp_path / "notes.log", "no stamp here\n", 12)
    for words in ([], ["--until", "2024-03-16"]):
        done = subprocess.run(
            [*LOGVIEW, "-o", "raw", log, notes, *words], capture_output=True, text=True
        )
        assert done.stdout == orderly(6) + "no stamp here\n" + orderly(24, 6)


@pytest.mark.parametrize(
    ("text", "words", "is_told"),
    [
        (BODIES, ["-q", "level:error"], True),
        (BODIES * 3, [], True),
        (BODIES, [], False),
        (BODIES * 3, ["--fold-unstamped"], False),
        (BODIES * 3, ["--no-multiline"], False),
    ],
)
def test_folding_is_suggested_where_it_would_help(text, words, is_told):
    assert logview(*words, input=text.encode()).stderr.count(b"--fold-unstamped") == is_told


def test_one_source_can_fold_its_unstamped_lines(tmp_path, configure):
    configure('[[source]]\nglob = "a.log"\nfold_unstamped = true\n')
    for name in ("a.log", "b.log"):
        (tmp_path / name).write_text(BODIES)
    assert [len(printed(tmp_path / name)) for name in ("a.log", "b.log")] == [2, 3]


@pytest.mark.parametrize(("encoding", "is_told"), [("cp1251", True), ("utf-8", False)])
def test_a_search_in_a_code_page_names_the_likely_encoding(encoding, is_told):
    done = logview("-q", "сбой", input="INFO сбой диска на сервере\n".encode(encoding))
    assert done.stderr.count(b"--encoding cp1251") == is_told


@pytest.mark.parametrize("offset", range(3))
def test_utf8_is_not_doubted_where_a_read_ends_inside_a_character(tmp_path, offset):
    log = tmp_path / "app.log"
    log.write_text("a" * offset + f"{'Ünïcödé ' * 30}\n" * 9000, encoding="utf-8")
    assert logview(log, "--count-by", "level").stderr == b""
