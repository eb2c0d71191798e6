import json
import re
import time
from collections import Counter

from driver import in_loop, until, viewing
from logs import START, orderly, record


def records(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def counts(person):
    return {
        name: int(count) for name, count in re.findall(r"^ . (\S+) +(\d+)\b", person.screen, re.M)
    }


@in_loop
async def test_facets_count_include_and_exclude(log):
    errors = [r for r in records(log) if r["level"] == "error"]
    levels, services = (
        Counter(r["level"] for r in records(log)),
        Counter(r["service"] for r in errors),
    )
    async with viewing(log) as person:
        await person.press("s", "enter")
        await person.sees("/ level:error", "✓ error", "20 of 200")
        assert counts(person).items() >= {**levels, **services, "app.log": 20, "json": 20}.items()
        await person.click("  warn ")
        await person.sees("/ level:error,warn", f"{levels['error'] + levels['warn']} of 200")
        await person.press("down", "down", "minus")
        await person.sees("-service:", "✗")
        append(log, record(207))
        await until(lambda: counts(person)["error"] == 20 - services["billing"] + 1)


@in_loop
async def test_a_facet_of_any_attr(log):
    log.write_text("".join(record(n, zone=f"z{n % 3}") for n in range(100)))
    async with viewing(log) as person:
        await person.press("s", "a", *"zon", "enter")
        await person.sees("ZONE", "z2")
        assert counts(person).items() >= {"z0": 34, "z1": 33, "z2": 33}.items()
        await person.press("enter")
        await person.sees("/ zone:z0", "34 of 100")


@in_loop
async def test_the_timeline_goes_to_a_time_and_narrows_the_range(log):
    async with viewing(log) as person:
        timeline = person.main.timeline
        histogram = timeline._histogram
        assert sum(map(sum, histogram.buckets)) == 200
        assert sum(bucket[5] for bucket in histogram.buckets) == 20
        noon = int(START.timestamp())
        await person.pilot.click(timeline, offset=(14 + 40, 1))
        await person.is_on(f"#{-(-histogram.time_of(40) // 10**9) - noon}.")
        await person.press("T", "left", "escape")
        await person.is_on(f"#{-(-histogram.time_of(39) // 10**9) - noon}.")
        await person.pilot.click(timeline, offset=(14, 1))
        await person.is_on("#0.")
        await person.press("T", "space", "right", "right", "enter")
        wanted = -(-histogram.time_of(3) // 10**9) - noon
        await person.sees("time>=2024-03-15T1", "time<2024-03-15T12:00:", f"{wanted} of 200")
        await person.press("T", "minus")
        await person.pilot.mouse_down(timeline, offset=(20, 1))
        await person.pilot.mouse_up(timeline, offset=(40, 1))
        await person.sees("time>=2024-03-15T12:00:", " of 200")


@in_loop
async def test_going_to_a_time_a_line_an_error_and_a_warning(log):
    log.write_text(orderly(50) + '{"msg":"cut\n' + orderly(150, 50))
    async with viewing(log) as person:
        for keys, text in (
            ([*":12:02:00", "enter"], "#120."),
            ("e", "#127."),
            ("EE", "#107."),
            ("[", "cut"),
            ([*":11", "enter"], "#10."),
            ("]", "cut"),
        ):
            await person.press(*keys)
            await person.is_on(text)
        await person.press("<")
        await person.sees("/ time>=2024-03-15T12:00:49Z", "152 of 201")
        await person.press(*":soon", "enter")
        await person.sees("'soon' is not a date")


@in_loop
async def test_columns_are_added_hidden_moved_resized_and_filtered(log):
    log.write_text("".join(record(n, zone=f"z{n % 2}") for n in range(10)))
    async with viewing(log, "--columns", "level,service,message") as person:
        await person.press("c", "J", "up", "plus", "plus", "a", *"zone", "enter", "escape")
        await person.sees("SERVICE      LEVEL  ZONE  MESSAGE")
        await person.press("c", "space", "escape")
        await person.sees("   LEVEL  ZONE  MESSAGE")
        await person.click("ZONE")
        await until(lambda: counts(person).get("z1") == 5)
        await person.press("enter")
        await person.sees("/ zone:z0", "5 of 10")


@in_loop
async def test_rows_switch_to_raw_and_times_to_local(log, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "XYZ-9")
        time.tzset()
        async with viewing(log) as person:
            await person.is_on("12:03:19")
            await person.press("u")
            await person.is_on("21:03:19")
            await person.press("r")
            await person.is_on(record(199).strip())
    time.tzset()


@in_loop
async def test_the_detail_pane_explains_and_acts_on_a_field(log):
    append(log, '{"lvl":"ERR","app":"auth","process.pid":"n/a"}\n')
    async with viewing(log, size=(160, 40)) as person:
        await person.press("enter")
        await person.sees("Raw  app.log:201", "^^^^^", "int coercion failed", 'alias "lvl"')
        raw, field = person.where('"auth"'), person.where("auth  ←")
        assert (
            person.app.screen.get_style_at(*raw).color
            == person.app.screen.get_style_at(*field).color
        )
        await person.press("tab", "down", "down", "y")
        assert person.app.clipboard == "auth"
        await person.press("enter")
        await person.sees("/ service:auth", "68 of 201")
        await person.press("down", "c")
        await person.sees("PROCESS.PID")
        await person.press("minus")
        await person.sees("-process.pid:n/a", "67 of 201")


@in_loop
async def test_context_shows_the_neighbours_and_comes_back(log):
    async with viewing(log, "-q", "level:error") as person:
        await person.press("k", "k")
        before = person.lines[4:-1]
        await person.press("x")
        await person.sees("CONTEXT", "#176.", "#178.")
        await person.press("j", "escape")
        assert person.lines[4:-1] == before


@in_loop
async def test_the_tour_solves_the_demo():
    async with viewing("--demo", size=(160, 40)) as person:
        await person.press("E", "t")
        await person.sees(
            "TRACE", "4 of", "order placed", "all 5 slots are in use", "charge failed", "+20.0 ms"
        )
        await person.press("escape", "p", "r")
        await person.sees("max_connections")
        await person.press("down", "enter")
        await person.is_on("cut max_connections 200 -> 5")


@in_loop
async def test_patterns_count_show_and_hide(log):
    append(log, record(200, msg="disk nearly full"))
    async with viewing(log) as person:
        await person.press("p")
        await person.sees("2 patterns in 201 events", "200  INFO")
        await person.press("minus", "escape")
        await person.sees("1 of 201", "disk nearly full")
        await person.press("p", "enter")
        await person.sees('/ _pattern:"event <*>"', "200 of 201")


@in_loop
async def test_the_summary_of_warnings_leads_to_their_lines(log):
    append(log, '{"msg":"cut\n{"a":1,"msg":"cut\n{"process.pid":"x"}\n')
    async with viewing(log) as person:
        await person.press("W")
        await person.sees("2  json: cut short", "1  int coercion failed: process.pid")
        await person.press("enter")
        await person.sees("2 of 203")


@in_loop
async def test_find_highlights_and_hides_nothing(log):
    async with viewing(log) as person:
        await person.press("f", *"#18", "enter")
        await person.is_on("#189.")
        await person.press("N", "N", "n")
        await person.is_on("#188.")
        x, y = person.where("#185.")
        style_at = person.app.screen.get_style_at
        assert style_at(x, y).bgcolor != style_at(x + 3, y).bgcolor
        assert "200 events" in person.lines[0]


@in_loop
async def test_marks_and_ranges_are_copied(log):
    async with viewing(log) as person:
        await person.press("k", "v", "k", "k", "y")
        assert person.app.clipboard == orderly(3, 196).rstrip()
        await person.sees("sent 3 events", "does not confirm")
        await person.press("m", "g", "m", "Y")
        assert [json.loads(line)["line"] for line in person.app.clipboard.splitlines()] == [1, 197]
        await person.press("'")
        await person.sees("2 marked")
        assert "#196." in person.browser.event.message


@in_loop
async def test_saving_asks_before_overwriting_and_never_writes_to_a_source(log):
    saved = log.parent / "out.json"
    (log.parent / "link").symlink_to(log)
    async with viewing(log, "-q", "level:error") as person:
        await person.press("S", *"out.json", "enter")
        await person.sees("saved 20 events")
        assert [r["line"] for r in records(saved)] == list(range(8, 201, 10))
        await person.press("m", "S", *"out.json", "enter")
        await person.sees("It exists")
        assert len(records(saved)) == 20
        await person.press("enter")
        assert len(records(saved)) == 1
        await person.press("S", *"link", "enter", "enter")
        await person.sees("open source")
        assert log.read_text() == orderly(200)
