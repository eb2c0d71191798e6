"""The viewer notices a better way to read a log, and one key takes it."""

import os
import time

import pytest
from driver import in_loop, viewing
from logs import START


@pytest.fixture
def in_berlin(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "CET-1")
        time.tzset()
        yield
    time.tzset()


@in_loop
async def test_stamps_in_the_machines_zone_are_noticed_and_one_key_reads_them_so(log, in_berlin):
    log.write_text("2024-03-15 13:00:00 INFO started\n")
    os.utime(log, (START.timestamp(), START.timestamp()))
    async with viewing(log) as person:
        await person.sees("U  applies --tz local", "13:00:00")
        await person.press("U")
        await person.is_on("12:00:00")
        assert "--tz local" not in person.screen
        await person.press("U")
        await person.is_on("13:00:00")


BODIES = "".join(f"2024-03-15 12:00:0{n} ERROR failed\nreason number {n}\n" for n in range(5))


@in_loop
async def test_folding_is_offered_where_it_would_join_lines(log):
    log.write_text(BODIES)
    async with viewing(log) as person:
        await person.sees("J  folds lines without a stamp", "10 events")
        await person.press("J")
        await person.sees("5 events", "FOLDED", "+1 line")
        assert "folds lines" not in person.screen


@in_loop
async def test_escape_declines_an_offer(log):
    log.write_text(BODIES)
    async with viewing(log) as person:
        await person.sees("J  folds")
        await person.press("escape")
        assert "folds" not in person.screen and "10 events" in person.screen


@in_loop
async def test_a_log_that_reads_well_gets_no_offer(log, in_berlin):
    async with viewing(log) as person:
        await person.sees("▼")  # the timeline is counted in the same round
        await person.rest()
        assert not person.main.notice.display


@in_loop
async def test_the_zone_that_was_given_comes_back_after_local_time(log, in_berlin):
    log.write_text("2024-03-15 13:00:00 INFO started\n")
    async with viewing(log, "--tz", "+05:00") as person:
        await person.press("U")
        await person.is_on("12:00:00")
        await person.press("U")
        await person.is_on("08:00:00")


@in_loop
async def test_folding_says_why_not_when_lines_must_stay_apart(log):
    async with viewing(log, "--no-multiline") as person:
        await person.press("J")
        await person.sees("with --no-multiline")
