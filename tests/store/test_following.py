"""Drawing a line, hiding what came before, and saying what is still to be read or is gone."""

import asyncio
import errno
import os
import random

import pytest
from browsers import after, append, go_to, here, notes, numbers, rows, running
from driver import at_rest, browsing, in_loop, until
from logs import orderly, record

from logview.sources.base import Data, Source, Stream
from logview.store.ring import loading
from logview.store.view import order


@pytest.fixture
def logs(tmp_path):
    paths = tmp_path / "even.log", tmp_path / "odd.log"
    paths[0].write_text(orderly(12_000, 0, 2))
    paths[1].write_text(orderly(100, 23_801, 2))
    return paths


@in_loop
async def test_a_line_parts_what_was_there_from_what_came_later(logs):
    async with browsing(*logs, "--buffer", 500) as browser:
        browser.move(-5)
        browser.draw_line()
        append(logs[0], record(24_000))
        append(logs[1], record(24_001))
        await until(lambda: here(browser) == 24_001 and 24_000 in numbers(browser))
        assert [browser.line.is_above(row) for row in rows(browser)[-3:]] == [True, False, False]


@in_loop
async def test_what_is_hidden_stays_so_under_any_filter_until_it_is_shown_again(logs):
    async with browsing(*logs, "--buffer", 500) as browser:
        await after(browser, browser.hide_so_far)
        assert (numbers(browser), browser.coverage) == ([], "")
        append(logs[1], orderly(20, 30_000))
        await until(lambda: len(numbers(browser)) == 20)
        await after(browser, browser.go, order.START)
        assert here(browser) == 30_000
        browser.set_context(9)
        await after(browser, browser.set_filter, '"#30007." or "#6."')
        assert numbers(browser) == list(range(30_000, 30_017))
        await after(browser, browser.show_hidden)
        assert 6 in numbers(browser) and not browser.hidden


@pytest.mark.parametrize(("count", "text"), [(0, ""), (7, ""), (30, "level:error"), (900, "auth")])
@in_loop
async def test_the_viewer_starts_with_the_last_matches(logs, count, text):
    every = sorted([*range(0, 24_000, 2), *range(23_801, 24_001, 2)])
    logs[0].write_text(
        "".join(record(n, level="error" * (n % 50 == 0)) for n in range(0, 24_000, 2))
    )
    tests = {"": lambda n: True, "auth": lambda n: n % 3 == 0}
    wanted = list(filter(tests.get(text, lambda n: n % 50 == 0 or n % 10 == 7), every))
    async with browsing(*logs, "--buffer", 1000, "-n", count, "-q", text) as browser:
        assert numbers(browser) == wanted[len(wanted) - count :]
        append(logs[1], record(24_027))
        await until(lambda: len(numbers(browser)) == count + 1)
        assert browser.hidden


@in_loop
async def test_nothing_is_hidden_when_there_are_no_more_matches_than_were_asked_for(logs):
    async with browsing(logs[1], "-n", 100) as browser:
        assert (len(numbers(browser)), browser.hidden) == (100, "")


@in_loop
async def test_the_last_lines_of_a_command_are_counted_from_where_its_output_pauses(logs):
    async with browsing("--exec", f"sleep 0.2; cat {logs[1]}; sleep 60", "-n", 2) as browser:
        await until(lambda: browser.hidden and numbers(browser) == [23_997, 23_999])


class Slow(Source):
    name, state = "slow", "connecting"

    def __init__(self):
        self.waiting = []

    def poll(self, limit=0):
        messages, self.waiting = self.waiting, []
        return messages

    def close(self):
        self.done = True


@in_loop
async def test_it_is_loading_until_every_source_has_been_read():
    source = Slow()
    async with running(source) as browser:
        await until(lambda: browser.intake.is_caught_up)
        assert browser.is_loading
        source.state, source.waiting = "following", [Data(Stream("a", "a"), orderly(3).encode())]
        await until(lambda: not browser.is_loading)
        assert browser.ring.events == 3
        browser.intake.sources.append(Slow())
        assert browser.is_loading


@in_loop
async def test_a_pipe_is_loading_from_its_first_lines_until_they_slow_down(monkeypatch):
    monkeypatch.setattr(loading, "_LULL", 1000)
    source, stream = Slow(), Stream("a", "a")
    source.state = "waiting"
    async with running(source) as browser:
        await until(lambda: not browser.is_loading)
        source.waiting = [Data(stream, orderly(3).encode())]
        await until(lambda: browser.ring.events == 3)
        assert browser.is_loading
        monkeypatch.setattr(loading, "_LULL", 0)
        await until(lambda: not browser.is_loading)
        source.waiting = [Data(stream, orderly(900).encode())]
        await until(lambda: browser.ring.events == 903)
        assert not browser.is_loading


@in_loop
async def test_a_full_temporary_folder_is_named_as_the_cause_of_lost_lines(logs, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "pwrite", full)
    async with browsing(logs[1], "--buffer", 100) as browser:
        append(logs[1], orderly(500, 30_000))
        await until(lambda: browser.ring.arrived == 600)
        await at_rest(browser)
        assert browser.coverage == "older lines are gone: TMPDIR is full"
        assert notes(browser) == "older lines cannot be kept: TMPDIR is full"


@in_loop
async def test_hundreds_of_files_are_walked_in_one_order_from_any_row(tmp_path):
    rng, every = random.Random(4), []
    for n in range(200):
        start = rng.randrange(500)
        own = sorted(
            start + rng.randrange(rng.choice((3, 300))) for _ in range(rng.randrange(1, 6))
        )
        (tmp_path / f"{n}.log").write_text("".join(map(record, own)))
        every += own
    async with browsing(tmp_path) as browser:
        assert numbers(browser) == sorted(every)
        walked, view = rows(browser), browser.view
        for index in rng.sample(range(len(walked)), 25):
            place = walked[index].place
            assert list(view.order.walk(place)) == walked[index:]
            assert list(view.order.walk(place, forward=False)) == walked[:index][::-1]
            assert view.order.index(place) == index
        await go_to(browser, every[0])
        assert here(browser) == every[0]


@in_loop
async def test_blocks_that_are_still_being_parsed_are_called_off_on_leaving(logs):
    async with browsing(logs[1]) as browser:
        job, asked = asyncio.get_running_loop().create_future(), asyncio.Event()
        browser.ring.build = lambda *_: asked.set() or job
        append(logs[1], record(24_001))
        await asked.wait()
    await until(job.cancelled)
