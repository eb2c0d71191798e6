import gzip
import os
import pty
import select
import shutil
import socket
import subprocess
import tempfile
import zipfile
from pathlib import Path

import pytest
import sshd
from support import LOGVIEW

from logview.errors import UsageError
from logview.sources.ssh import connection
from logview.sources.ssh.address import addresses

AWKWARD = [
    "two words.log",
    'it\'s "quoted".log',
    "$(touch owned)`touch owned`.log",
    "-n.log",
    "a;b|c&\\.log",
    "new\nline.log",
    "журнал [1].log",
]


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    if sshd.MISSING:
        pytest.skip(sshd.MISSING)
    with sshd.Sshd(tmp_path_factory.mktemp("sshd")) as server:
        yield server


@pytest.fixture
def server(running, monkeypatch):
    monkeypatch.setenv("LOGVIEW_SSH", running.environment["LOGVIEW_SSH"])
    return running


@pytest.fixture
def following(receive, server, log):
    log.write_text("old\n")
    return receive(server.url(log), follow=True).until_line("old")


def test_host_lists_expand_and_the_path_stays_whole():
    found = addresses("ssh://me@{web{1,2},[::1]}:2222/logs/{a,b} c")
    assert [(a.user, a.host, a.port, a.path) for a in found] == [
        ("me", host, "2222", "/logs/{a,b} c") for host in ("web1", "::1", "web2")
    ]


@pytest.mark.parametrize(
    "url",
    [
        "ssh://-oProxyCommand=x/a",
        "ssh://-l@web/a",
        "ssh://$(id)/a",
        "ssh://a b/a",
        "ssh://web:0/a",
        "ssh://web",
        "ssh:///a",
    ],
)
def test_a_host_that_could_be_code_is_refused(url):
    with pytest.raises(UsageError):
        addresses(url)


def test_a_history_is_read_from_each_host(receive, server, log):
    many = [f"line {n}" for n in range(60_000)]
    log.write_text("\n".join(many))
    log.with_name("app.log.1.gz").write_bytes(gzip.compress(b"older\n"))
    log.with_name("app.log.fmt").write_text("{}")
    got = receive(server.url(f"{log}*", "{web1,web2}")).to_end()
    for host in ("web1", "web2"):
        streams = {
            s.source: data.decode().splitlines()
            for s, data in got.streams.items()
            if s.host == host
        }
        assert list(streams.items()) == [
            (f"ssh://{host}{log}.1.gz", ["older"]),
            (f"ssh://{host}{log}", many),
        ]
    assert len(got.notes) == 2 and not got.errors


def test_awkward_names_stay_data(receive, server, tmp_path):
    folder = tmp_path / "a $(touch owned) 'folder'"
    folder.mkdir()
    for number, name in enumerate(AWKWARD):
        (folder / name).write_text(f"file {number}\n")
    got = receive(
        server.url(folder / "*.log"), *(server.url(folder / name) for name in AWKWARD)
    ).to_end()
    assert sorted(got.lines) == sorted([f"file {number}" for number in range(len(AWKWARD))] * 2)
    assert not got.errors and not os.path.exists(os.path.expanduser("~/owned"))


def test_a_missing_file_is_an_error_and_the_home_folder_has_a_name(receive, server):
    (server.folder / "home.log").write_text("at home\n")
    got = receive(server.url("/~/home.log"), server.url("/~/absent.log")).to_end()
    assert (got.lines, got.errors) == (["at home"], ["ssh://web1/~/absent.log is not there"])


@pytest.fixture
def guest_folder(monkeypatch):
    """A local shell stands in for the host. It is not root's, to whom nothing is denied."""
    guest = "setpriv --reuid 65534 --regid 65534 --clear-groups" if os.geteuid() == 0 else ""
    if guest and not shutil.which("setpriv"):
        pytest.skip("setpriv is not installed")
    monkeypatch.setenv("LOGVIEW_SSH", f"{guest} sh -c 'exec sh'")
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        yield Path(folder)


@pytest.mark.parametrize("follow", [False, True])
def test_an_unreadable_rotation_is_named_and_the_rest_is_read(receive, guest_folder, follow):
    for name, mode in (("app.log.2", 0o644), ("app.log.1", 0), ("app.log", 0o644)):
        (guest_folder / name).write_text(f"{name}\n")
        (guest_folder / name).chmod(mode)
    got = receive(f"ssh://web1{guest_folder}", follow=follow).until_line("app.log")
    assert got.lines == ["app.log.2", "app.log"]
    assert got.errors == [f"ssh://web1{guest_folder}/app.log.1: Permission denied"]


@pytest.mark.parametrize(
    ("path", "mode", "cause"),
    [
        ("", 0o755, " holds no log"),
        ("/*.log", 0o755, " matches no log"),
        ("/app.log", 0o111, " is not there"),
        ("", 0o111, ": Permission denied"),
        *((path, 0, ": Permission denied") for path in ("", "/*.log", "/deep/app.log")),
    ],
)
def test_an_address_that_gives_nothing_says_why(receive, guest_folder, path, mode, cause):
    folder = guest_folder / "it's $(false)"
    folder.mkdir()
    folder.chmod(mode)
    url = f"ssh://web1{folder}{path}"
    assert receive(url).to_end().errors == [url + cause]


def test_rotation_is_followed(following, log, append):
    log.rename(f"{log}.1")
    log.write_text("new\n")
    following.until_line("new")
    append(f"{log}.1", "late\n")
    following.until_line("late")
    append(log, "unseen\n")
    shutil.copy(log, f"{log}-20240601")
    log.write_text("after the truncation\n")
    following.until_line("after the truncation")
    log.write_text("AFTER THE TRUNCATION\n")
    following.until_line("AFTER THE TRUNCATION")
    assert following.lines == [
        "old",
        "late",
        "new",
        "unseen",
        "after the truncation",
        "AFTER THE TRUNCATION",
    ]


def test_a_rewrite_that_ends_as_before_is_seen(receive, server, log):
    trace = "  at the same frame\n" * 100
    log.write_text(f"crash 1\n{trace}")
    got = receive(server.url(log), follow=True).until_line("crash 1")
    log.write_text(f"crash 2\n{trace}more\n")
    assert got.until_line("more").data.decode() == f"crash 1\n{trace}crash 2\n{trace}more\n"


def test_a_killed_connection_resumes_at_the_same_byte(following, server, log, append):
    for turn in range(3):
        append(log, "".join(f"{turn} {n}\n" for n in range(50_000)) + "half")
        following.until(following.poll)
        server.drop_connections()
        append(log, f" line {turn}\n")
        following.until(lambda turn=turn: following.data.endswith(b"half line %d\n" % turn))
    assert following.data == log.read_bytes() and len(following.streams) == 1
    assert any("connected again" in note for note in following.notes) and not following.errors


def test_rotations_during_an_outage_are_caught_up_with(receive, server, log):
    log.with_name("app.log.1").write_text("history\n")
    log.write_text("old\n")
    following = receive(server.url(log), follow=True).until_line("old")
    server.stop()
    following.until(lambda: following.sources[0].state == "reconnecting")
    log.with_name("app.log.3.gz").write_bytes(gzip.compress(b"history\n"))
    log.with_name("app.log.2.gz").write_bytes(gzip.compress(b"old\nunseen\n"))
    log.with_name("app.log.1").write_text("between\n")
    log.unlink()
    log.write_text("new\n")
    server.start()
    assert following.until_line("new").lines == ["old", "unseen", "between", "new"]


def test_a_file_that_is_gone_leaves_a_marked_gap(following, server, log):
    server.drop_connections()
    log.unlink()
    following.until_note("a gap")
    log.write_text("new\n")
    assert following.until_line("new").lines == ["old", "new"]


def test_a_glob_finds_new_files_and_reads_no_rotation_again(receive, server, log):
    got = receive(server.url(log.parent / "*"), follow=True).until_note("waiting")
    log.write_text("old\n")
    got.until_line("old")
    log.rename(f"{log}.1")
    log.write_text("new\n")
    got.until_line("new")
    subprocess.run(["gzip", f"{log}.1"], check=True)
    for name in ("b.log", "c.log"):
        log.with_name(name).write_text(f"{name}\n")
        got.until_line(name)
    assert got.lines == ["old", "new", "b.log", "c.log"]


def test_the_viewer_starts_near_the_end_and_says_so(receive, server, log):
    content = b"".join(b"line %d\n" % n for n in range(400_000))
    log.write_bytes(content)
    got = receive(server.url(log), follow=True, from_end=True)
    got.until(lambda: got.data.endswith(b"line 399999\n"))
    assert content.endswith(b"\n" + got.data) and len(got.data) < len(content) / 3
    assert "near its end" in got.notes[0]


def test_a_silent_host_holds_up_no_other(receive, server, log, monkeypatch):
    log.write_text("alive\n")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        got = receive(
            server.url(log, f"dead:{silent.getsockname()[1]}"), server.url(log)
        ).until_line("alive")
        assert got.sources[0].state == "connecting"
        monkeypatch.setattr(connection, "SILENT_SECONDS", 0)
        got.until_note("no answer")
    assert got.sources[0].state == "failed"


@pytest.fixture
def stranger(server, tmp_path, monkeypatch):
    """The server's key is not known, so ssh has a question."""
    monkeypatch.setenv(
        "LOGVIEW_SSH", f"{os.environ['LOGVIEW_SSH']} -o UserKnownHostsFile={tmp_path}/known"
    )
    return server


def test_a_refusal_is_final_where_nothing_may_prompt(receive, stranger, log):
    got = receive(stranger.url(log), follow=True).to_end()
    assert got.errors == [f"ssh://web1{log}: Host key verification failed."]
    assert got.sources[0].restart() and len(got.to_end().errors) == 2


def test_ssh_may_ask_on_the_terminal_at_the_start(stranger, log):
    log.write_text("behind the question\n")
    terminal, side = pty.openpty()
    command = ["setsid", "--ctty", "--wait", *LOGVIEW, "-o", "raw", stranger.url(log)]
    with subprocess.Popen(command, stdin=side, stdout=subprocess.PIPE) as process:
        shown = b""
        while b"(yes/no" not in shown and select.select([terminal], [], [], 30)[0]:
            shown += os.read(terminal, 4096)
        os.write(terminal, b"yes\n")
        assert process.communicate(timeout=30)[0] == b"behind the question\n"
    os.close(terminal)
    os.close(side)


@pytest.mark.skipif(not shutil.which("busybox"), reason="BusyBox is not installed")
def test_a_glob_finds_names_that_busybox_cannot_show(receive, tmp_path, monkeypatch):
    (tools := tmp_path / "bin").mkdir()
    for name in ("sh", "ls", "head", "tail", "printf"):
        (tools / name).symlink_to(shutil.which("busybox"))
    (tools / "ssh").write_text(
        f'#!/bin/sh\nfor last; do :; done\nPATH={tools} exec sh -c "$last"\n'
    )
    (tools / "ssh").chmod(0o755)
    monkeypatch.setenv("LOGVIEW_SSH", str(tools / "ssh"))
    names = [*AWKWARD, "why?.log", "plain.log"]
    for number, name in enumerate(names):
        (tmp_path / name).write_text(f"{number}\n")
    got = receive(f"ssh://box{tmp_path}/*.log").to_end()
    assert (sorted(got.lines), got.errors) == ([str(n) for n in range(len(names))], [])


@pytest.mark.parametrize("follow", [False, True])
def test_a_remote_bundle_gives_its_members(receive, server, log, follow):
    with zipfile.ZipFile(log, "w") as bundle:
        bundle.writestr("a.log", "inside\n")
    assert receive(server.url(log), follow=follow).until_line("inside").catch_up().lines == [
        "inside"
    ]
