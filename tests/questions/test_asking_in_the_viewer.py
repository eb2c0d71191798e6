import json

import pytest
from driver import browsing, in_loop, shown_events, until, viewing
from incidents import incident
from logs import orderly, record

from logview.store.counts.timeline import TimelineCounts


@pytest.fixture
def log(tmp_path, monkeypatch):
    """200 events: 20 errors, 40 warnings and 140 others, in three services."""
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "app.log").write_text(orderly(200))
    return path


async def ask(person, question):
    await person.press("a")
    await person.type(question, "enter")
    await answered(person)


async def answered(person):
    await until(lambda: "Working" not in person.screen, lambda: person.screen)


def rows(person):
    return [list(row) for row in person.app.screen.answers.table.rows]


@in_loop
async def test_a_row_of_statistics_filters_to_its_events(log):
    async with viewing(log, "-q", "level>=warn") as person:
        await ask(person, "count by level every 1m")
        await person.sees("60 matching events, whole input")
        await person.press("down", "enter")
        found = shown_events(person.browser)
        assert [event.message for event in found] == [f"event #{n}." for n in range(7, 60, 10)]


@in_loop
async def test_statistics_follow_new_events_without_counting_any_twice(log):
    async with viewing(log) as person:
        await ask(person, "count, distinct(message)")
        for total in (201, 202):
            with log.open("a") as file:
                file.write(record(total))
            await person.sees(f"{total} events, whole input")
        assert rows(person) == [[202, 202]]


@in_loop
async def test_tab_completes_and_a_mistake_is_shown_in_place(log):
    async with viewing(log) as person:
        await person.press("a")
        await person.type("di", "tab")
        await person.type("serv", "tab")
        await person.type(", mode(x)", "enter")
        await person.sees("distinct(service), mode(x)", "is not an aggregate")
        assert person.where("^^^^")[0] == person.where("mode(x)")[0]


@in_loop
async def test_an_earlier_question_is_offered_again(log):
    async with viewing(log) as person:
        await ask(person, "count by service")
        await person.press("escape", "a", "enter")
        await person.sees("> count by service", "billing")


@in_loop
async def test_a_table_is_sorted_copied_and_saved(log):
    async with viewing(log) as person:
        await ask(person, "count by level")
        await person.press("left", "s", "y")
        assert person.app.clipboard == "level\tcount\nerror\t20\ninfo\t140\nwarn\t40"
        await person.press("s", "S")
        await person.type("levels.json", "enter")
        await person.sees("saved 3 rows")
    saved = log.with_name("levels.json").read_text().splitlines()
    assert [json.loads(line)["level"] for line in saved] == ["warn", "info", "error"]


@in_loop
async def test_sql_is_asked_at_the_same_prompt(log):
    async with viewing(log, "-q", "level:error") as person:
        await ask(person, "select service, count(*) from logs group by 1 order by 1")
        assert rows(person) == [["auth", 6], ["billing", 7], ["search", 7]]
        await person.press("enter")
        assert person.browser.text == "level:error service:auth"


@in_loop
async def test_a_wide_table_shows_whole_columns_and_scrolls_to_the_others(log):
    async with viewing(log, size=(60, 24)) as person:
        await ask(person, "count, " + ", ".join(f"p{n}(line)" for n in range(91, 100)))
        await person.sees("show the other columns")
        assert person.lines[person.where("p91(line) ")[1]].strip("│ ").endswith("(line)")
        await person.press(*["right"] * 9)
        await person.sees(" 198")


@pytest.mark.parametrize("key", ["escape", "ctrl+c"])
@in_loop
async def test_endless_sql_is_stopped_and_the_viewer_stays(log, key):
    async with viewing(log) as person:
        await person.press("a")
        await person.type("select sum(hash(range)) from range(1e15::bigint)", "enter", key)
        await person.sees("stopped", "> select sum")


@in_loop
async def test_what_is_different_narrows_to_a_finding(tmp_path):
    records, query, (_, tenant) = incident(0, "tenant")
    (path := tmp_path / "app.log").write_text("".join(f"{json.dumps(r)}\n" for r in records))
    async with viewing(path, "-q", query) as person:
        await person.press("d")
        await person.sees(f"{tenant}: ", "% of these", "% of the rest")
        await person.press("enter")
        assert person.browser.text == f"{query} tenant:{tenant}"


@in_loop
async def test_on_the_demo_one_key_leads_to_the_cause():
    async with viewing("--demo") as person:
        await person.press("d")
        await person.sees("The worst burst", "charge failed", "4 s before")
        await person.press("down", "down", "enter")
        await person.is_on("cut max_connections 200 -> 5")


@pytest.mark.parametrize(
    ("text", "said"),
    [(orderly(200), "Errors come in no burst"), (orderly(5), "There are no errors")],
)
@in_loop
async def test_without_a_burst_it_says_so(log, text, said):
    log.write_text(text)
    async with viewing(log) as person:
        await person.press("d")
        await person.sees(said)


@in_loop
async def test_counts_say_what_they_cover_and_one_key_extends_them(log):
    log.write_text(orderly(1000))
    async with viewing(log, "--buffer", 200) as person:
        await person.press("s")
        await person.sees("% of the input", "A counts all of it")
        await person.press("tab", "p")
        await person.sees("% of the input", "A whole input")
        await person.press("A")
        await person.sees("1 pattern in 1,000 events, whole input")
        await person.press("escape")
        await person.sees("timeline and counts: whole input", "11:59:", " 700")
        with log.open("a") as file:
            file.write(orderly(500, start=1000))
        await ask(person, "count by level")
        await person.sees("1,500 events, whole input")
        assert rows(person) == [["info", 1050], ["warn", 300], ["error", 150]]
        await person.press("A")
        await person.sees("% of the input")


@in_loop
async def test_a_filter_that_has_searched_everything_is_counted_whole(log):
    log.write_text(orderly(1000))
    async with viewing(log, "--buffer", 200, "-q", "level:error") as person:
        await ask(person, "count")
        await person.sees("100 matching events, whole input")


@in_loop
async def test_a_facet_of_too_many_values_says_that_its_counts_are_low(log):
    log.write_text("".join(record(n, job=f"j{n}") for n in range(600)))
    async with viewing(log) as person:
        person.main.show_facet("job")
        await person.sees("JOB at least")


@in_loop
async def test_a_stray_stamp_does_not_squeeze_the_whole_timeline(log):
    log.write_text(orderly(300) + record(0, time="1971-01-01T00:00:00Z") + orderly(300, start=300))
    async with browsing(log, "--buffer", 100) as browser:
        browser.counts_everything, counts = True, TimelineCounts(browser)
        await until(lambda: counts.histogram(60) and counts.note.endswith("whole input"))
        totals = list(map(sum, counts.histogram(60).buckets))
        assert (sum(totals), max(totals) < 15) == (601, True)


@pytest.mark.parametrize("question", ["count by password", "select password from logs limit 1"])
@in_loop
async def test_with_redaction_a_question_sees_only_masked_values(log, question):
    log.write_text("".join(record(n, password="hun" + f"ter{n % 2}") for n in range(400)))
    async with viewing(log, "--buffer", 100) as person:
        await person.press("R", "A")
        await ask(person, question)
        (row,) = rows(person)
        assert "hunter" not in row[0] + person.screen


@in_loop
async def test_a_numeric_facet_shows_ranges_that_filter(log):
    log.write_text("".join(record(n, duration_ms=n) for n in range(200)))
    async with viewing(log) as person:
        person.main.show_facet("duration")
        await person.sees("50–100", "p95  189")
        await person.click("50–100")
        assert person.browser.text == "duration>=50 duration<100"
        await person.sees("✓ 50–100", "150–200", "50 of 200 events")
        await person.press("enter")
        assert person.browser.text == ""


@in_loop
async def test_a_paste_too_long_for_a_filter_says_why(log):
    async with viewing(log) as person:
        await person.filter("x" * 6000)
        await person.sees("at most 5,000 characters")
