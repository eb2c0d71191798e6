"""The ring and its views, without a screen."""

import gc
import gzip
import os
import random
import signal
import weakref

import pytest
from browsers import append, here, numbers
from driver import at_rest, browsing, in_loop, shown_events, until
from logs import QUERIES, START, medley, orderly, record
from support import NOW, plain_events, printed

from logview.parse.framing.chunk import Chunk
from logview.parse.origin import Origin
from logview.parse.reader import Reader
from logview.query.query import Query
from logview.store.counts.facets import FacetCounts
from logview.store.ring.block import RawBlock, build
from logview.store.ring.spool import Spool
from logview.store.view import order
from logview.store.view.histogram import Histograms
from logview.store.view.seek import row_of_line
from logview.store.view.view import View

BIG = 30_000  # events; such a file is read from its end


@pytest.fixture
def big(tmp_path):
    path = tmp_path / "big.log"
    path.write_text(orderly(BIG))
    return path


def essence(event):
    return event.line, event.raw, event.format, event.level, event.timestamp, repr(event.attrs)


@pytest.mark.parametrize("seed", range(2))
@in_loop
async def test_reading_backwards_gives_the_events_of_reading_forwards(tmp_path, seed):
    path, data = tmp_path / "app.log", orderly(1).encode() + medley(seed, 14_000)
    path.write_bytes(data)
    plain = plain_events(data, Origin(f"file:{path}"))
    async with browsing(path, "--buffer", 20_000) as browser:
        assert browser.ring.tracks[0].older.count > 12
        assert list(map(essence, shown_events(browser))) == list(map(essence, plain))


@in_loop
async def test_a_query_finds_in_the_whole_file_what_the_plain_way_finds(tmp_path):
    path = tmp_path / "app.log"
    data = b"".join(medley(seed, 25) + orderly(900, seed * 900).encode() for seed in range(14))
    path.write_bytes(data)
    plain = plain_events(data, Origin(f"file:{path}"))
    async with browsing(path, "--buffer", 3000) as browser:
        for text in QUERIES[::3]:
            wanted = list(filter(Query(text, browser.readers.clock).matches, plain))
            browser.set_filter(text)
            await at_rest(browser)
            found = [event.line for event in shown_events(browser)]
            assert found == [event.line for event in wanted[len(wanted) - len(found) :]], text
            assert len(found) == len(wanted) or len(found) > 2500, text


@in_loop
async def test_files_merge_as_they_are_printed(tmp_path):
    rng, paths = random.Random(1), [tmp_path / f"{name}.log" for name in "abc"]
    for path in paths:
        path.write_text("".join(record(n // 2 + rng.randrange(3)) for n in range(800)))
    async with browsing(*paths, "--buffer", 3000) as browser:
        assert [(e.source, e.line) for e in shown_events(browser)] == [
            (e["source"], e["line"]) for e in printed(*paths)
        ]
        rows = list(browser.view.order.walk(order.START))
        assert rows[::-1] == list(browser.view.order.walk(order.END, forward=False))
        for index in range(0, len(rows), 97):
            assert browser.view.order.index(rows[index].place) == index
            assert browser.view.order.at(index) == rows[index]


@in_loop
async def test_the_ring_is_bounded_by_events_and_says_so(big):
    async with browsing(big, "--buffer", 1000) as browser:
        assert 900 < browser.ring.events <= 1000
        assert numbers(browser) == list(range(BIG - browser.ring.events, BIG))
        assert browser.coverage.startswith("newest 3% of")
        assert browser.event.line == BIG


@in_loop
async def test_the_ring_is_bounded_by_bytes(tmp_path):
    path, rng = tmp_path / "app.log", random.Random(1)
    path.write_text("")
    async with browsing(path) as browser:
        browser.ring.most_bytes = 1_000_000
        append(path, "".join(record(n, noise=rng.randbytes(50_000).hex()) for n in range(100)))
        await until(lambda: browser.event and here(browser) == 99)
        assert browser.ring.weight <= 1_000_000
        assert browser.ring.events < 30


@in_loop
async def test_moving_past_the_top_and_back_passes_every_event(tmp_path):
    paths = tmp_path / "even.log", tmp_path / "odd.log"
    paths[0].write_text(orderly(15_000, 0, 2))
    paths[1].write_text(orderly(15_000, 1, 2))
    async with browsing(*paths, "--buffer", 400) as browser:
        for step in (-250, 250):
            for _ in range(14):
                before = here(browser)
                browser.move(step)
                await at_rest(browser)
                assert here(browser) == before + step
                assert len(browser.view.order) < 2500


@in_loop
async def test_going_to_the_start_a_line_or_a_time_loads_that_part(big):
    async with browsing(big, "--buffer", 500) as browser:
        at_noon = int(START.timestamp()) * 10**9
        line = (await row_of_line(browser.ring, browser.ring.tracks[0], 12_345)).place
        for place, number in (
            (order.START, 0),
            (line, 12_344),
            (order.Place(at_noon + 777 * 10**9), 777),
            (order.END, BIG - 1),
        ):
            browser.go(place)
            await at_rest(browser)
            assert (here(browser), browser.event.line) == (number, number + 1)


@in_loop
async def test_the_cursor_stays_on_its_event_through_arrivals_filters_and_eviction(tmp_path):
    path = tmp_path / "app.log"
    path.write_text(orderly(100))
    async with browsing(path, "--buffer", 200) as browser:
        browser.move(-42)
        append(path, orderly(5000, 100))
        await until(lambda: browser.ring.arrived == 5100)
        await at_rest(browser)
        assert (here(browser), browser.unseen) == (57, 5000)
        for text, number in (("level:error", 57), ("level:info", 58), ("", 57)):
            browser.set_filter(text)
            await at_rest(browser)
            assert here(browser) == number


@in_loop
async def test_lines_of_a_pipe_are_found_after_they_have_left_the_ring(big):
    async with browsing("--exec", f"cat {big}", "--buffer", 2000) as browser:
        await until(lambda: browser.ring.arrived == BIG)
        browser.set_filter('"#123."')
        await at_rest(browser)
        assert [(event.line, event.message) for event in shown_events(browser)] == [
            (124, "event #123.")
        ]
        assert browser.coverage.startswith("searched all")


def test_the_spool_drops_its_oldest_blocks_and_says_so():
    spool = Spool(capacity=5000)
    chunks = [Chunk(orderly(20, n * 20).encode(), observed=NOW) for n in range(30)]
    kept = [spool.put(build(RawBlock(chunk, 0, 0), Reader(), 0)) for chunk in chunks]
    assert [spool.get(*place).chunk for place in kept[-3:]] == chunks[-3:]
    with pytest.raises(OSError, match="dropped"):
        spool.get(*kept[0])


@in_loop
async def test_what_is_shown_outlives_truncation(big):
    async with browsing(big, "--buffer", 1000) as browser:
        before = numbers(browser)
        big.write_text(record(BIG))
        await until(lambda: here(browser) == BIG)
        assert numbers(browser)[-500:] == [*before, BIG][-500:]
        browser.set_filter('"#5."')
        await at_rest(browser)
        assert browser.coverage == "older lines are gone"


@in_loop
async def test_after_copytruncate_older_lines_are_read_from_the_copy(big):
    async with browsing(big, "--buffer", 1000) as browser:
        big.with_name(f"{big.name}.1").write_bytes(big.read_bytes())
        big.write_text(record(BIG))
        await until(lambda: here(browser) == BIG)
        browser.set_filter('"#5."')
        await at_rest(browser)
        assert (numbers(browser), shown_events(browser)[0].line) == ([5], 6)


@pytest.mark.parametrize("lacking", [0, 8])
@in_loop
async def test_the_last_line_of_an_old_archive_is_not_still_being_written(tmp_path, lacking):
    path, packed = tmp_path / "app.log.gz", gzip.compress((record(0) + record(1)[:60]).encode())
    path.write_bytes(packed[: len(packed) - lacking])
    os.utime(path, (0, 0))
    async with browsing(path) as browser:
        await until(lambda: browser.event and browser.event.warnings)
        assert (browser.ring.events, browser.event.raw) == (2, record(1)[:60])
        assert "_partial" not in browser.event.attrs


@in_loop
async def test_a_half_line_and_a_growing_trace_are_completed_in_place(tmp_path):
    path = tmp_path / "app.log"
    path.write_text(record(0) + record(1)[:30])
    async with browsing(path) as browser:
        assert browser.event.attrs.get("_partial") and not browser.event.warnings
        browser.move(0)
        append(
            path,
            record(1)[30:]
            + "2024-03-15 12:00:02,000 - db - ERROR - failed\nTraceback (most recent call last):\n",
        )
        await until(lambda: browser.ring.events == 3)
        await at_rest(browser)
        assert (browser.event.message, browser.event.attrs) == ("event #1.", {})
        append(path, '  File "a.py", line 1, in f\nKeyError: 1\n')
        await until(lambda: shown_events(browser)[-1].raw.endswith("KeyError: 1"))
        assert browser.ring.events == 3


@in_loop
async def test_a_header_far_above_still_names_the_columns(tmp_path):
    path = tmp_path / "u_ex.log"
    path.write_text(
        "#Fields: date time sc-status cs-uri-stem\n" + "2024-03-15 12:00:00 200 /first/part/of/the/file\n" * 15_000
        + "#Fields: date time cs-uri-stem sc-status\n" + "2024-03-15 12:00:01 /second/part/of/the/file 500\n" * 15_000
    )  # fmt: skip
    async with browsing(path, "-q", "level:error") as browser:
        assert len(browser.view.order) == 15_000
        assert browser.event.attrs["url.path"] == "/second/part/of/the/file"


@in_loop
async def test_seeking_reaches_outside_the_ring(big):
    async with browsing(big, "--buffer", 500) as browser:
        for text, forward, number in (
            ('"#99."', False, 99),
            ("level:error", True, 107),
            ('"#20000."', True, 20_000),
        ):
            browser.seek(text, forward, "match")
            await at_rest(browser)
            assert here(browser) == number
        browser.seek("absent", True, "match")
        await at_rest(browser)
        assert (here(browser), browser.ring.notes[-1].text) == (20_000, "no match below this event")


@in_loop
async def test_a_pathological_expression_is_given_up_and_the_last_result_stays(tmp_path):
    path = tmp_path / "app.log"
    path.write_text(orderly(10) + "a" * 60 + "!\n")
    async with browsing(path, "-q", "level:error") as browser:
        browser.set_filter("/(a|aa)+$/")
        await until(lambda: browser.error)
        await at_rest(browser)
        assert "simplify" in browser.error
        assert numbers(browser) == [7]


@in_loop
async def test_a_worker_that_dies_costs_no_events(big):
    async with browsing(big) as browser:
        browser.set_filter("/#\\d*7\\./")
        for _ in range(3):
            await until(lambda: browser.ring.work.pool.pids() or browser.view.is_settled)
            for pid in browser.ring.work.pool.pids():
                os.kill(pid, signal.SIGKILL)
        await at_rest(browser)
        assert numbers(browser) == list(range(7, BIG, 10))


@in_loop
async def test_only_what_came_after_the_pause_counts_as_new(tmp_path):
    path, late = tmp_path / "app.log", tmp_path / "late.log"
    trace = 'Traceback (most recent call last):\n  File "a.py", line 1, in f\nKeyError: 1\n'
    path.write_text(orderly(100) + "2024-03-15 12:02:00,000 - db - INFO - failed\n" + trace)
    late.write_text(record(0))
    async with browsing(path, late, "-q", "level:error") as browser:
        browser.move(-1)
        browser.set_filter("")
        await at_rest(browser)
        assert browser.unseen == 0
        append(late, record(1))  # it is placed above the cursor
        await until(lambda: browser.ring.events == 103)
        await at_rest(browser)
        assert browser.unseen == 1


@in_loop
async def test_a_view_that_is_still_in_the_ring_does_not_claim_the_whole_file(big):
    async with browsing(big, "--buffer", 5000) as browser:
        view = View(browser.ring, browser.query("absent"))
        await view.search.adopt(order.END)
        assert view.is_searching and not view.is_whole


@in_loop
async def test_huge_lines_do_not_pile_up_in_one_block(tmp_path):
    path = tmp_path / "app.log"
    path.write_text("".join(record(n, noise="x" * 500_000) for n in range(30)))
    async with browsing(path) as browser:
        assert [(e.line, e.format) for e in shown_events(browser)] == [
            (line, "json") for line in range(1, 31)
        ]
        assert max(block.size for block in browser.ring.tracks[0].blocks) < 2_000_000


@in_loop
async def test_facets_stay_exact_beside_countless_services(tmp_path):
    path = tmp_path / "app.log"
    path.write_text("".join(record(n, service=f"s{n}") for n in range(12_000)))
    async with browsing(path) as browser:
        counts = FacetCounts(browser)
        for text, errors, events in (("", 1200, 12_000), ("service:s5*7", 111, 111)):
            browser.set_filter(text)
            await until(lambda: all(facet.progress == 1 for facet in counts.facets()))
            level, service, source, _ = counts.facets()
            assert (level.values[0][:2], source.values[0].events) == (("error", errors), events)
            assert service.has_more


@in_loop
async def test_too_long_a_range_is_not_marked(big):
    async with browsing(big) as browser:
        browser.selection.start = browser.view.order.nearest(order.START).place
        browser.toggle_mark()
        assert not browser.marks and "at most 10,000" in browser.ring.notes[-1].text


@in_loop
async def test_the_timeline_spans_the_matches_of_a_file_that_is_out_of_order(tmp_path):
    path = tmp_path / "app.log"
    path.write_text(orderly(100, 5000) + orderly(100, 1000, 1) + orderly(100))
    async with browsing(path, "-q", "time<2024-03-15T13:00") as browser:
        histogram = Histograms().of(browser.view, 50)
        first, last = (histogram.time_of(n) / 1e9 - START.timestamp() for n in (0, 50))
        assert -60 < first < 60 and 1000 < last < 1400


@in_loop
async def test_a_replaced_view_is_let_go(big):
    async with browsing(big, "--buffer", 500) as browser:
        replaced = weakref.ref(browser.view)
        browser.set_filter("level:error")
        await until(lambda: gc.collect() is not None and replaced() is None)
