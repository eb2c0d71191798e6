"""The installed command on a real terminal."""

import signal
import subprocess
import sys
from pathlib import Path

import pytest
from logs import orderly
from terminals import Terminal, is_running

LOGVIEW = Path(sys.executable).with_name("logview")


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "app.log"
    path.write_text(orderly(200))
    return path


def test_keys_typed_in_one_burst_all_count(log):
    with Terminal([LOGVIEW, log]) as terminal:
        terminal.sees("#199.")
        terminal.type("/level:errx\x7for\rkk\r")
        terminal.sees("Raw  app.log:178")
        terminal.type("q")
        assert terminal.ends() == 0
        assert terminal.is_restored
    assert list(log.parent.iterdir()) == [log]


@pytest.mark.parametrize("end", ["\x07", "\x1b\\"], ids=["bell", "terminator"])
def test_a_terminal_that_answers_late_that_it_is_light_gets_the_light_theme(log, end):
    with Terminal([LOGVIEW, log]) as terminal:
        terminal.sees("#199.")
        assert b"\x1b]11;?" in terminal.output and not terminal.is_light
        terminal.type(f"\x1b]11;rgb:ffff/fdfd/f0f0{end}")
        terminal.until(lambda: terminal.is_light)
        assert "following" in terminal.screen and "TIME UTC" in terminal.screen


def test_keys_that_look_like_the_start_of_the_terminals_answer_still_count(log):
    with Terminal([LOGVIEW, log]) as terminal:
        terminal.sees("#199.")
        terminal.type("]")
        terminal.sees("no parse warning below")
        terminal.type("/x^]11")
        terminal.sees("/ x^]11")


def test_the_keyboard_works_while_a_pipe_is_read():
    with Terminal([LOGVIEW], stdin=subprocess.PIPE) as terminal, terminal.process.stdin as pipe:
        pipe.write(orderly(20).encode())
        pipe.flush()
        terminal.sees("#19.")
        terminal.type("lll")
        terminal.sees("2 of 20 events")


@pytest.mark.parametrize("way", ["q", "\x03", signal.SIGTERM, signal.SIGHUP, "hang up"], ids=repr)
def test_every_way_of_leaving_restores_the_terminal_and_ends_children(way, tmp_path):
    pid_file = tmp_path / "pid"
    with Terminal(
        [LOGVIEW, "--exec", f"sh -c 'echo $$ >{pid_file}; echo star\"\"ted; exec sleep 600'"]
    ) as terminal:
        terminal.sees("started")
        if way == "hang up":
            terminal.hang_up()
        elif isinstance(way, str):
            terminal.type(way)
        else:
            terminal.process.send_signal(way)
        assert terminal.ends() in (0, 129, 143)
        assert way == "hang up" or terminal.is_restored
        terminal.until(lambda: not is_running(int(pid_file.read_text())))


def test_ctrl_z_suspends_and_fg_resumes(log):
    with Terminal(["bash", "--norc", "-i"]) as terminal:
        terminal.type(f"{LOGVIEW} {log}\n")
        terminal.sees("#199.")
        terminal.type("\x1a")
        terminal.until(lambda: b"Stopped" in terminal.output)
        terminal.type("clear; fg\n")
        terminal.until(lambda: terminal.output.count(b"\x1b[?1049h") == 2)
        terminal.sees("#199.")
        terminal.type("g")
        terminal.sees("#0.")
        terminal.type("q")


def test_a_crash_report_holds_no_log_contents(log):
    code = (
        "import sys, logview.cli, logview.widgets.explained as explained\n"
        "def fail(event, reader): raise KeyError(event.raw)\n"
        "explained.explain = fail\n"
        "sys.exit(logview.cli.main())"
    )
    with Terminal([sys.executable, "-c", code, log]) as terminal:
        terminal.sees("#199.")
        terminal.type("\r")
        assert terminal.ends() == 70
        report = terminal.output.rpartition(b"\x1b[?1049l")[2]
        assert terminal.is_restored
        assert b"KeyError" in report and b"explained.py" in report and b"#199" not in report


def test_what_is_printed_on_a_terminal_cannot_drive_it(log):
    log.write_text("a\x1b]0;title\x07b\n")
    with Terminal([LOGVIEW, log, "-o", "raw"]) as terminal:
        assert terminal.ends() == 0
        assert terminal.output.decode() == "a␛]0;title␇b\r\n"
