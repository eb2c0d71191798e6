"""Work that comes back when the same logs are opened again."""

import gzip
import random
import shutil
from pathlib import Path

import pytest
from browsers import after, append, go_to, notes, number, numbers
from driver import browsing, in_loop, until
from logs import orderly, record

from logview.config import state_folder
from logview.store.saved import file as state_file
from logview.store.saved.file import StateFile
from logview.store.saved.state import MOST_VISITS, SavedMark, Visit, Work

NOTHING = Work(Visit())


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "app.log"
    path.write_text(orderly(100))
    return path


@pytest.fixture
def state():
    path = Path(state_folder(), "viewer.state")
    path.parent.mkdir(parents=True)
    return path


def marked(browser):
    return {number(browser.events.of(mark.row)): mark.note for mark in browser.marks}


def highlighted(browser):
    return [each.text for each in browser.highlights]


async def mark(browser, n, note=""):
    await go_to(browser, n)
    browser.marks.annotate(browser.shown.row, note)


@in_loop
async def test_marks_highlights_and_columns_come_back_and_the_filter_is_offered(log, tmp_path):
    async with browsing(log) as browser:
        await mark(browser, 7, "here")
        browser.highlights.add("billing")
        browser.columns = ["time", "message"]
        await after(browser, browser.set_filter, "level:error")
        await after(browser, browser.show_context)
    async with browsing(log) as browser:
        await until(lambda: marked(browser) == {7: "here"})
        assert (highlighted(browser), browser.columns) == (["billing"], ["time", "message"])
        assert (browser.offered_filter, len(numbers(browser))) == ("level:error", 100)
        browser.set_filter("auth")
        assert browser.offered_filter == ""
    async with browsing(shutil.copy(log, tmp_path / "other.log")) as browser:
        assert not (highlighted(browser) or browser.columns or browser.offered_filter)


@pytest.mark.parametrize("rotated", ["app.log.1", "app.log.2.gz", "app-2024-03-15.log"])
@in_loop
async def test_marks_follow_their_lines_through_a_rotation(log, rotated):
    async with browsing(log.parent) as browser:
        await mark(browser, 42, "found")
        browser.highlights.add("billing")
    data = log.read_bytes()
    log.with_name(rotated).write_bytes(gzip.compress(data) if rotated.endswith("gz") else data)
    log.write_text(orderly(100, 100))
    async with browsing(log) as browser:
        await until(lambda: "1 saved mark is in lines that are not open" in notes(browser))
        assert not browser.marks
    async with browsing(log.parent) as browser:
        await until(lambda: marked(browser) == {42: "found"})
        assert highlighted(browser) == ["billing"]


@in_loop
async def test_marks_come_back_outside_the_ring_and_on_the_right_one_of_equal_lines(log):
    log.write_text(orderly(12_000) + record(12_000) * 3)
    wanted = sorted(random.Random(1).sample(range(12_000), 4))
    async with browsing(log, "--buffer", 500) as browser:
        await after(browser, browser.move, -1)
        browser.toggle_mark()
        for n in wanted:
            await mark(browser, n)
    append(log, orderly(700, 12_001))
    async with browsing(log, "--buffer", 300, "--tz", "+02:00") as browser:
        await until(lambda: len(browser.marks) == 5)
        lines = [browser.events.of(each.row).line for each in browser.marks]
        assert lines == [n + 1 for n in (*wanted, 12_001)]


@in_loop
async def test_a_mark_in_the_output_of_a_command_is_found_by_its_time(log):
    async with browsing("--exec", f"cat {log}") as browser:
        await until(lambda: browser.ring.events == 100)
        await mark(browser, 70)
    log.write_text(orderly(100, 50))
    async with browsing("--exec", f"cat {log}") as browser:
        await until(lambda: marked(browser) == {70: ""})


@in_loop
async def test_what_is_removed_stays_away(log, state):
    async with browsing(log) as browser:
        await mark(browser, 7)
        browser.highlights.add("billing")
    async with browsing(log) as browser:
        await until(lambda: browser.marks)
        browser.marks.clear()
        browser.highlights.remove(*browser.highlights)
    assert state.read_text() == '{"version":1,"visits":[],"marks":[]}'


@in_loop
async def test_two_viewers_keep_each_others_work(log):
    async with browsing(log) as first, browsing(log) as second:
        for browser, n, word in ((first, 1, "auth"), (second, 2, "billing")):
            await mark(browser, n)
            browser.highlights.add(word)
        second.columns = ["message"]
    async with browsing(log) as browser:
        await until(lambda: marked(browser) == {1: "", 2: ""})
        assert (sorted(highlighted(browser)), browser.columns) == (["auth", "billing"], ["message"])


@in_loop
async def test_the_file_is_private_holds_no_log_text_and_is_written_before_the_end(log, state):
    async with browsing(log) as browser:
        await mark(browser, 7)
        browser.set_filter('level:error message:"event #7."')
        await until(lambda: state.exists() and "level:error" in state.read_text())
    assert state.stat().st_mode & 0o777 == 0o600
    assert not any(text in state.read_text() for text in ("event", "billing", "app.log"))


@in_loop
async def test_just_looking_writes_nothing(log, state, configure):
    configure('highlights = ["auth"]')
    async with browsing(log) as browser:
        await go_to(browser, 7)
    assert not list(state.parent.iterdir())


@pytest.mark.parametrize(
    "damage", [b"", b"\xff{", b"[]", b'{"version":1,"visits":[{"logs":[1]}],"marks":[]}']
)
@in_loop
async def test_a_damaged_file_is_reported_and_set_aside(log, state, damage):
    state.write_bytes(damage)
    async with browsing(log) as browser:
        assert f"set aside as {state}.damaged" in notes(browser)
        browser.highlights.add("auth")
    assert Path(f"{state}.damaged").read_bytes() == damage
    assert "auth" in state.read_text()


@in_loop
async def test_the_file_of_a_later_version_is_left_as_it_is(log, state):
    state.write_text('{"version":2}')
    async with browsing(log) as browser:
        browser.highlights.add("auth")
        assert "a later logview wrote it" in notes(browser)
    assert state.read_text() == '{"version":2}'


@in_loop
async def test_a_failure_to_save_is_told_even_at_the_very_end(log, state):
    Path(f"{state}.lock").mkdir()
    async with browsing(log) as browser:
        browser.highlights.add("auth")
    assert "cannot be kept" in notes(browser) + "".join(browser.last_words)


def test_the_file_is_bounded_and_drops_the_oldest(state, monkeypatch):
    monkeypatch.setattr(state_file, "LARGEST", 12_000)
    told = []
    saved = StateFile(told.append)
    for n in range(MOST_VISITS + 10):
        marks = frozenset([SavedMark("log", "digest", n, None, "note" * 20)])
        saved.write(NOTHING, Work(Visit((str(n),), ("a",)), marks))
    kept = saved.read()
    assert state.stat().st_size <= 12_000 and "oldest marks" in told[0]
    assert len(kept.visits) <= MOST_VISITS
    assert (kept.visits[-1].logs, kept.marks[-1].line) == ((str(n),), n)


@in_loop
async def test_a_file_of_version_1_opens_whole(state, log, monkeypatch):
    shutil.copy(Path(__file__).with_name("version-1.state"), state)
    monkeypatch.chdir(log.parent)
    async with browsing("--exec", "cat app.log") as browser:
        await until(lambda: marked(browser) == {7: "it begins", 17: ""})
        assert (highlighted(browser), browser.columns) == (["billing"], ["time", "message"])
        assert browser.offered_filter == "level:error"
