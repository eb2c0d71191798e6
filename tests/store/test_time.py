"""Gaps, going to a time, the timeline's extent, and reading again in another way."""

import os
import random
from datetime import timedelta, timezone

import pytest
from browsers import SECOND, after, append, go_to, here, moment, rows
from driver import browsing, in_loop, shown_events, until
from logs import orderly, record
from support import NOW

from logview.store.view.gaps import Gap, gaps
from logview.store.view.histogram import Histograms

TO_NOW = (NOW - moment(0)) // SECOND


@pytest.fixture
def log(tmp_path):
    return tmp_path / "app.log"


def timeline(browser, width=50):
    histograms = Histograms()
    while not (histogram := histograms.of(browser.view, width)).is_complete:
        pass
    return histogram


@in_loop
async def test_a_gap_is_since_the_stamped_row_above_and_a_silence_stands_out(log):
    log.write_text(orderly(4) + "no stamp\n" + record(4) + record(64) + record(63))
    async with browsing(log) as browser:
        usual = Gap(SECOND, False)
        assert gaps(rows(browser)) == [
            *(None, usual, usual, usual, None, usual, Gap(60 * SECOND, True), Gap(-SECOND, False))
        ]


@pytest.mark.parametrize("seed", range(2))
@in_loop
async def test_going_to_a_time_reaches_the_first_event_from_then_in_any_order(tmp_path, seed):
    rng, paths = random.Random(seed), [tmp_path / "a.log", tmp_path / "b.log"]
    every = list(range(0, 1800, 3))
    for _ in range(40):
        every.insert(rng.randrange(600), every.pop(rng.randrange(600)))
    for n, path in enumerate(paths):
        path.write_text("".join(map(record, every[n::2])))
    async with browsing(*paths, "--buffer", 1000, "-q", "-level:error") as browser:
        for n in rng.sample(range(-5, 1790), 150):
            browser.go_to_time(moment(n))
            assert here(browser) == min(each for each in every if each >= n and each % 10 != 7)


@in_loop
async def test_a_late_arrival_is_reached_though_its_time_is_outside_the_ring(log):
    log.write_text(orderly(12_000, 0, 2) + record(501) + record(24_000))
    async with browsing(log, "--buffer", 500) as browser:
        for n, found in ((501, 501), (9001, 9002), (23_001, 23_002)):
            await go_to(browser, n)
            assert here(browser) == found


@in_loop
async def test_each_bar_of_the_timeline_leads_to_one_of_its_events(log):
    log.write_text(orderly(50, 3000) + record(0) + record(-(10**9)) + orderly(50, 3050))
    async with browsing(log) as browser:
        histogram = timeline(browser)
        assert histogram.start <= moment(0) < histogram.time_of(1)
        for bucket in (n for n, counts in enumerate(histogram.buckets) if any(counts)):
            browser.go_to_time(histogram.first_moment(bucket))
            assert histogram.bucket_of(browser.event.timestamp) == bucket
        assert sum(map(sum, histogram.buckets)) == 102


@in_loop
async def test_the_first_bar_of_a_part_of_a_file_leads_to_that_part(log):
    log.write_text(orderly(12_000))
    async with browsing(log, "--buffer", 500) as browser:
        await after(browser, browser.go_to_time, timeline(browser).first_moment(0))
        assert 11_400 < here(browser) < 11_600


@pytest.mark.parametrize("ahead", [3600, 10**8])
@in_loop
async def test_the_timeline_stops_at_the_present(log, ahead):
    log.write_text(orderly(700, TO_NOW - 700) + record(TO_NOW + ahead))
    async with browsing(log) as browser:
        histogram = timeline(browser)
        assert NOW - histogram.step <= histogram.end <= NOW
        assert (sum(map(sum, histogram.buckets)), histogram.later) == (700, 1)


@in_loop
async def test_a_log_that_is_all_in_the_future_still_has_a_timeline(log):
    log.write_text(orderly(100, TO_NOW + 7200))
    async with browsing(log) as browser:
        assert sum(map(sum, timeline(browser).buckets)) == 100


@pytest.mark.parametrize("millis", [[7], [7, 7], [1, 2, 5]])
@in_loop
async def test_the_timeline_of_a_moment_has_a_bar_for_each_millisecond(log, millis):
    log.write_text("".join(record(0, time=f"2024-03-15T12:00:00.{n:03}Z") for n in millis))
    async with browsing(log) as browser:
        histogram, span = timeline(browser), range(millis[0], millis[-1] + 1)
        assert list(map(sum, histogram.buckets)) == list(map(millis.count, span))
        assert (histogram.start, histogram.end) == tuple(
            moment(0) + n * 10**6 for n in (span.start, span.stop)
        )


@pytest.mark.parametrize("lines", [2, 12_000])
@in_loop
async def test_a_file_without_stamps_is_placed_at_its_last_write(tmp_path, log, lines):
    plain = tmp_path / "boot.log"
    plain.write_text(f"{'no stamp ' * 11}\n" * lines)
    os.utime(plain, ns=(0, moment(5) + 1))
    log.write_text(orderly(10))
    async with browsing(plain, log) as browser:
        names = [row.track.stream.label for row in rows(browser)]
        assert names == ["app.log"] * 6 + ["boot.log"] * lines + ["app.log"] * 4
        assert browser.events.of(rows(browser)[6]).timestamp == NOW
        append(plain, "just now\n")
        await until(lambda: browser.event.message == "just now")
        assert rows(browser)[-2].track.stream.label == "app.log"


@in_loop
async def test_another_zone_moves_the_events_and_keeps_the_cursor_and_marks(tmp_path, log):
    local = tmp_path / "local.log"
    lines = (f"2024-03-15 14:{n // 60:02}:{n % 60:02},500 INFO event #{n}.\n" for n in range(600))
    local.write_text("".join(f"{line}stray words\n" for line in lines))
    log.write_text(orderly(600))
    async with browsing(local, log, "--buffer", 2000) as browser:
        await go_to(browser, 7200 + 300)
        browser.toggle_mark()
        await after(browser, browser.reread, zone=timezone(timedelta(hours=2)))
        times = [row.time for row in rows(browser)]
        assert times == sorted(times) and times[-1] < moment(601)
        assert (here(browser), browser.event.timestamp) == (300, moment(300) + SECOND // 2)
        assert [mark.row.time for mark in browser.marks] == [browser.event.timestamp]


@in_loop
async def test_another_zone_also_moves_lines_that_are_far_below_their_stamp(log):
    log.write_text("2024-03-15 14:00:00,000 INFO first\n")
    async with browsing(log, "--buffer", 2000) as browser:
        for count in range(1, 8):
            append(log, f"{'stray words ' * 8}\n" * 100)
            await until(lambda count=count: browser.ring.events == 1 + 100 * count)
        append(log, "2024-03-15 14:00:01,000 INFO last\n")
        await until(lambda: browser.ring.events == 702)
        await after(browser, browser.reread, zone=timezone(timedelta(hours=2)))
        assert {row.place.key for row in rows(browser)} == {moment(0), moment(1)}


@in_loop
async def test_folding_unstamped_lines_keeps_the_cursor_on_its_line(log):
    log.write_text("".join(f"2024-03-15 12:00:0{n},000 INFO event #{n}.\nmore\n" for n in range(5)))
    async with browsing(log) as browser:
        await after(browser, browser.move, -4)
        browser.marks.annotate(browser.shown.row, "this")
        await after(browser, browser.reread, fold_unstamped=True)
        assert [event.line for event in shown_events(browser)] == [1, 3, 5, 7, 9]
        assert (browser.event.line, browser.marks.note_of(browser.view.row)) == (5, "this")
