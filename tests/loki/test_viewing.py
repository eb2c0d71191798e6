"""A selector in the viewer."""

from collections import Counter

from driver import browsing, in_loop, shown_events, until, viewing
from loki.client import SECOND
from loki.servers import Answer

from logview.loki.address import read_address
from logview.loki.connection import Connection
from logview.loki.reading.history import LokiHistory
from logview.parse.framing.chunk import Chunk
from logview.parse.reader import Reader
from logview.query.query import Query
from logview.store.counts.facets import FacetCounts
from logview.store.counts.timeline import TimelineCounts


def numbered(count):
    return [f"line {number} of {count}" for number in range(count)]


def opened(loki):
    return loki.source, "--now", loki.stamp(1800)


def history_of(loki):
    connection = Connection(read_address(loki.address)[0])
    history = LokiHistory(connection, loki.selector, Reader(), Query, print, print)
    history.start, history.end = loki.start - 3600 * SECOND, loki.start + 1800 * SECOND
    return history


@in_loop
async def test_it_opens_on_the_newest_lines_and_follows(loki, front):
    loki.store(numbered(6000), every=SECOND // 4)
    async with viewing(*opened(loki)) as person:
        await person.is_on("line 5999 of")
        assert person.browser.ring.events < 2000
        loki.store(["fresh"], at=1799)
        await person.is_on("fresh")


@in_loop
async def test_older_lines_come_as_one_moves_up_or_goes_to_a_time(loki):
    loki.store(numbered(6000), every=SECOND // 4)
    async with viewing(*opened(loki)) as person:
        await person.is_on("line 5999 of")
        await person.press("colon")
        await person.type(loki.stamp(750), "enter")
        await person.is_on("line 3000 of")
        await person.press("up")
        await person.is_on("line 2999 of")
        await person.press("g")
        await person.is_on("line 0 of")


@in_loop
async def test_a_filter_searches_the_past_in_loki_and_the_sources_screen_shows_how(loki):
    loki.store(["the Needle"], at=-1)
    loki.store(numbered(3000), every=SECOND // 2)
    async with viewing(*opened(loki)) as person:
        await person.filter("needle")
        await person.is_on("the Needle")
        await person.press("o")
        await person.sees(f'{loki.selector} |~ "(?i:needle)')


@in_loop
async def test_a_search_finds_every_match_without_reading_what_lies_between(loki, front):
    lines = [f"line {n} {'needle' if n % 4000 == 9 else 'hay'}" for n in range(16_000)]
    loki.store(lines, every=SECOND // 10)
    async with browsing(*opened(loki), "-q", "needle") as browser:
        await until(lambda: browser.view.is_whole and len(shown_events(browser)) == 4)
        assert [event.raw for event in shown_events(browser)] == lines[9::4000]
    assert sum("needle" in query for query in front.queries) < 8
    assert front.bytes_read < 1_200_000


def test_excerpts_from_either_end_meet_exactly_and_cut_no_trace(loki):
    trace = ["x.NoSuchCard: 7", "\tat x.Pay.run(Pay.java:1)", "\tat x.Main.run(Main.java:2)"]
    records = [[f"{loki.clock()} ERROR failure {number}", *trace] for number in range(401)]
    loki.store(["one more"], at=-1)
    loki.store([line for record in records for line in record])
    for forward in (True, False):
        history, pieces = history_of(loki), []
        start, end = history.start, history.end
        while start < end:
            excerpt = history.read(start, end, forward)
            pieces.append([event.raw for event in Reader().events(Chunk(excerpt.data))])
            start, end = (excerpt.end, end) if forward else (start, excerpt.start)
        raws = [raw for piece in pieces[:: 1 if forward else -1] for raw in piece]
        assert len(pieces) > 2
        assert raws == ["one more", *map("\n".join, records)]


@in_loop
async def test_the_timeline_and_a_labels_counts_cover_what_is_not_loaded(loki):
    loki.store(numbered(3000), at=0.1, every=SECOND // 2, pod="a")
    loki.store(numbered(500), at=0.1, pod="b")
    async with browsing(*opened(loki)) as browser:
        timeline, facets = TimelineCounts(browser), FacetCounts(browser)
        facets.add("pod")

        def total():
            histogram = timeline.histogram(80)
            return histogram and sum(map(sum, histogram.buckets))

        def pods():
            return {value.text: value.events for value in facets.facets()[0].values}

        await until(lambda: total() == 3500, total)
        await until(lambda: pods() == {"a": 3000, "b": 500}, pods)
        assert len(shown_events(browser)) < 2000


def test_loki_is_not_asked_for_counts_that_would_differ_from_ours(loki):
    loki.store(numbered(10), at=0.5, every=SECOND, pod="a", level="info")
    history, minute = history_of(loki), 60 * SECOND
    span = history.start, history.end
    buckets = Counter((loki.start + n * SECOND) // minute for n in range(10))
    assert history.volume(*span, minute, "") == buckets
    assert history.volume(*span, minute, "level:error") is None
    assert history.counts("level", *span, "") is None
    loki.store(["2024-03-15T12:00:00Z INFO stamped long ago"], at=20, pod="a")
    assert history.volume(*span, minute, "") is None


@in_loop
async def test_an_outage_is_shown_and_nothing_is_lost(loki, front):
    lines = loki.store(numbered(3), at=1700)
    async with viewing(*opened(loki)) as person:
        await person.is_on("line 2 of")
        front.meddle = lambda request, pass_on: Answer(503, b"no ingesters")
        await person.sees("no ingesters; trying again")
        lines += loki.store(["meanwhile"], at=1750)
        front.fail()
        await person.is_on("meanwhile")
        assert [event.raw for event in shown_events(person.browser)] == lines


@in_loop
async def test_a_source_that_failed_can_be_restarted(loki, front):
    loki.store(["hello"])
    front.fail(Answer(401, b"token expired"))
    async with viewing(*opened(loki)) as person:
        await person.sees("token expired")
        await person.press("o", "r", "escape")
        await person.is_on("hello")


@in_loop
async def test_without_a_selector_labels_and_values_are_offered(loki):
    for pod in ("one", "two", "[b]three"):
        loki.store([f"from {pod}"], pod=pod)
    async with viewing(loki.address, "--now", loki.stamp(1800)) as person:
        await person.sees("Which label?", "service_name")
        await person.type("test", "enter")
        await person.type(loki.name)
        await person.sees("Which test?", f"  {loki.name}")
        await person.press("tab", "escape")
        await person.sees(f"open {loki.selector}", "pod")
        await person.type("pod", "enter")
        await person.sees("one", "two", "[b]three")
        await person.type("three", "enter")
        await person.is_on("from [b]three")
        assert len(shown_events(person.browser)) == 1


@in_loop
async def test_the_picker_tells_of_a_failure_and_takes_a_typed_selector(loki, front):
    loki.store(["hello"])
    front.fail(Answer(401, b"no org id"))
    async with viewing(loki.address, "--now", loki.stamp(1800)) as person:
        await person.sees("no org id")
        await person.type(loki.selector, "enter")
        await person.is_on("hello")
