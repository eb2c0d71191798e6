"""Highlights, find's count, marks and their report."""

import random

import pytest
from browsers import after, append, go_to, here, moment, notes, number, numbers, rows
from driver import at_rest, browsing, in_loop, shown_events, until
from logs import orderly, record
from markdown_it import MarkdownIt

from logview.errors import UsageError
from logview.store.view.histogram import Histograms


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "app.log"
    path.write_text(orderly(100))
    return path


@in_loop
async def test_highlights_colour_count_and_tick_what_their_queries_match(tmp_path):
    paths, rng = [tmp_path / "a.log", tmp_path / "b.log"], random.Random(1)
    for path in paths:
        path.write_text("".join(record(n + rng.randrange(4)) for n in range(500)))
    async with browsing(*paths, "--buffer", 2000, "-q", "-service:auth") as browser:
        for text in ("level:error", r"/#4\d\./", "source:b.log level:warn"):
            browser.highlights.add(text)
        events, histogram = shown_events(browser), Histograms().of(browser.view, 60)
        wanted = {each: list(filter(each.query.matches, events)) for each in browser.highlights}
        counts = list(map(len, wanted.values()))
        await until(lambda: list(map(browser.highlights.count, wanted)) == counts)
        assert [browser.highlights.of(row) for row in rows(browser)] == [
            [each for each in wanted if each.query.matches(event)] for event in events
        ]
        ticks = {
            histogram.bucket_of(event.timestamp): each.colour
            for each in sorted(wanted, key=lambda each: -len(wanted[each]))
            for event in wanted[each]
        }
        await until(lambda: browser.highlights.ticks(histogram) == ticks)
        assert len(set(ticks.values())) == 3


@in_loop
async def test_a_colour_is_free_again_when_its_highlight_goes(log, configure):
    configure('highlights = ["@slow"]\n[queries]\nslow = "duration>1s"\n')
    async with browsing(log) as browser:
        for word in "abcdefga":
            browser.highlights.add(word)
        with pytest.raises(UsageError, match="at most 8"):
            browser.highlights.add("h")
        slow, _, second, *_ = browser.highlights
        browser.highlights.remove(second)
        browser.highlights.add("h")
        assert (slow.text, [each.colour for each in browser.highlights][-2:]) == ("@slow", [7, 2])


@in_loop
async def test_a_highlight_that_never_ends_is_dropped_with_a_reason(log):
    append(log, "a" * 60 + "!\n")
    async with browsing(log) as browser:
        browser.highlights.add("/(a|aa)+$/")
        assert browser.highlights.of(browser.view.row) == []
        await until(lambda: not len(browser.highlights))
        assert "simplify" in notes(browser)


@in_loop
async def test_find_says_which_of_how_many(log):
    async with browsing(log) as browser:
        browser.finding = browser.query("level:error")
        await until(lambda: browser.found == "10 matches")
        await go_to(browser, 27)
        assert browser.found == "3 of 10"
        append(log, orderly(10, 100))
        await until(lambda: browser.found == "3 of 11")
        browser.set_filter("service:auth")
        await until(lambda: browser.found == "1 of 3")


@in_loop
async def test_find_does_not_claim_a_total_for_what_is_not_loaded(log):
    log.write_text(orderly(12_000))
    async with browsing(log, "--buffer", 500) as browser:
        browser.finding = browser.query('"#11999."')
        await until(lambda: browser.found == "1 of 1+")


@in_loop
async def test_marks_are_a_term_like_any_other_in_the_ring_and_outside_it(log):
    log.write_text(orderly(12_000))
    marked = sorted(random.Random(2).sample(range(12_000), 6))
    async with browsing(log, "--buffer", 2000) as browser:
        for n in marked:
            await go_to(browser, n)
            browser.toggle_mark()
        for text, wanted in (
            ("has:_mark", marked),
            ("has:_mark service:auth", [n for n in marked if n % 3 == 0]),
            ('has:_mark or "#5."', sorted([5, *marked])),
            (f'-has:_mark ("#{marked[0]}." or "#5.")', [5]),
        ):
            await after(browser, browser.set_filter, text)
            assert numbers(browser) == wanted, text
            assert not any("_mark" in event.attrs for event in shown_events(browser))


@in_loop
async def test_a_marked_range_can_be_narrowed_by_any_field(log):
    log.write_text("".join(record(n, size=n) for n in range(200)))
    async with browsing(log) as browser:
        browser.selection.start = rows(browser)[100].place
        browser.toggle_mark()
        await after(browser, browser.set_filter, "size<150 has:_mark")
        assert numbers(browser) == list(range(100, 150))


@in_loop
async def test_an_event_leaves_the_marked_ones_when_its_mark_goes(log):
    async with browsing(log) as browser:
        for n in (5, 9):
            await go_to(browser, n)
            browser.marks.annotate(browser.shown.row, f"note\n{n}")
        await after(browser, browser.set_filter, "has:_mark")
        assert [mark.note for mark in browser.marks] == ["note 5", "note 9"]
        await after(browser, browser.toggle_mark)
        assert (numbers(browser), here(browser)) == ([5], 5)
        with pytest.raises(UsageError, match="500 characters"):
            browser.marks.annotate(browser.shown.row, "x" * 501)


@in_loop
async def test_one_event_of_a_line_that_holds_several_can_be_marked(log):
    records = ",".join(f'{{"body":{{"stringValue":"event #{n}."}}}}' for n in range(3))
    log.write_text(f'{{"resourceLogs":[{{"scopeLogs":[{{"logRecords":[{records}]}}]}}]}}\n')
    async with browsing(log) as browser:
        await after(browser, browser.move, -1)
        browser.toggle_mark()
        await after(browser, browser.set_filter, "has:_mark")
        assert numbers(browser) == [1]
        assert [number(browser.events.of(mark.row)) for mark in browser.marks] == [1]


@in_loop
async def test_the_report_has_each_mark_with_its_time_note_and_place(log):
    async with browsing(log) as browser:
        for n, note in ((77, ""), (7, "it begins")):
            await after(browser, browser.go_to_time, moment(n))
            browser.marks.annotate(browser.shown.row, note)
        assert await browser.timeline_report() == (
            "# Timeline\n\n## 2024-03-15 12:00:07.000 UTC\n\nit begins\n\n"
            f"`app.log:8` `error` `billing`\n\n```text\n{record(7)}```\n\n"
            "## 2024-03-15 12:01:17.000 UTC (+1 min 10 s)\n\n"
            f"`app.log:78` `error` `search`\n\n```text\n{record(77)}```\n"
        )


@pytest.mark.parametrize("seed", range(3))
@in_loop
async def test_nothing_from_a_log_or_a_note_is_markup_in_the_report(tmp_path, seed):
    rng, path = random.Random(seed), tmp_path / "*a*`<b>.log"
    bits = ["`", "```", "~~~", "# ", "<img src=x>", "[a](b)", "*", "12. ", "- ", "> ", "&lt;", "\\"]

    def noise():
        return "".join(rng.choices([*bits, "\x1b[2J", "x"], k=rng.randrange(1, 6)))

    lines = (record(n, service=noise()) + f"{noise()}\n  {noise()}\n" for n in range(20))
    path.write_text("".join(lines))
    async with browsing(path) as browser:
        for row in rows(browser):
            browser.marks.annotate(row, noise().replace("\x1b", ""))
        await at_rest(browser)
        report = await browser.timeline_report()
        tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(report)
        inline = [child for token in tokens for child in token.children or ()]
        assert {token.type.partition("_")[0] for token in tokens + inline} == {
            *("heading", "paragraph", "inline", "text", "code", "fence")
        }
        assert sum(token.type == "fence" for token in tokens) == len(browser.marks)
        assert {mark.note for mark in browser.marks} <= {child.content for child in inline}
        assert "\x1b" not in report


@in_loop
async def test_the_report_is_redacted_with_the_rest(log):
    log.write_text(record(0, password="hunter" + "2"))
    async with browsing(log) as browser:
        browser.marks.annotate(browser.shown.row, "password=hunter" + "2 leaked")
        await after(browser, browser.reread, redact=True)
        report = await browser.timeline_report()
        assert "leaked" in report and "hunter" not in report
