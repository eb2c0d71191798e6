"""Any terminal, and any line: small panes, a log's own colours, matches deep in a line."""

import zipfile

import pytest
from driver import in_loop, until, viewing
from logs import orderly, record


@in_loop
async def test_rows_come_first_in_a_small_pane(log):
    async with viewing(log, size=(80, 6)) as person:
        assert sum("event #" in line for line in person.lines) == 5
        await person.filter("level:error")
        await person.sees("/ level:error", "#197.", "#167.")
        await person.press("escape", "enter")
        await person.sees("Raw  app.log:200", "Normalized")
        await person.press("escape", "f")
        await person.sees("Find", "any filter")


@in_loop
async def test_a_small_pane_shows_the_timeline_while_it_is_in_use(log):
    async with viewing(log, size=(80, 10)) as person:
        assert "2024-03-15" not in person.screen
        await person.press("T")
        await person.sees("2024-03-15", "▼")


@pytest.mark.parametrize("keys", ["", "r", "z"], ids=["normalized", "raw", "wrapped"])
@pytest.mark.parametrize("filler", ["hay ", "干草 "])
@in_loop
async def test_a_match_deep_in_a_line_is_in_sight(log, keys, filler):
    log.write_text(orderly(5) + record(5, msg=f"start {filler * 3000}needle {filler * 50}"))
    async with viewing(log, size=(80, 24)) as person:
        await person.press(*keys)
        await person.filter("needle")
        assert any("needle" in line for line in person.lines[4:])


@in_loop
async def test_a_match_in_a_trace_or_a_late_attr_is_in_sight_beside_the_message(log):
    log.write_text(record(1, noise="x" * 300, last="needle"))
    async with viewing(log, size=(80, 24)) as person:
        await person.press("f", *"needle", "enter")
        await person.is_on("needle")
        await person.is_on("event #1.")
        await person.press("right")
        assert "needle" not in person.cursor_line and "noise=xxx" in person.cursor_line


@in_loop
async def test_a_filter_on_a_field_leaves_the_message_whole(log):
    log.write_text(record(1, msg="the quick brown fox jumps over a dog", user="somebody"))
    async with viewing(log, "-q", "user:somebody", size=(80, 24)) as person:
        await person.is_on("jumps over a dog")
        assert "…" not in person.cursor_line


@in_loop
async def test_the_detail_pane_scrolls_to_the_match(log):
    log.write_text(record(1, msg=f"{'hay ' * 3000}needle {'hay ' * 3000}"))
    async with viewing(log, "-q", "needle", size=(80, 24)) as person:
        await person.press("Z")
        await person.sees("Raw  app.log:1", "hay needle")


@in_loop
async def test_raw_rows_show_a_logs_colours_and_nothing_else_of_its_escapes(log):
    log.write_text(
        "a \x1b[38;2;200;0;0mred\x1b[0m \x1b[2J\x1b]8;;http://example.com\x07link\x1b]8;;\x07 "
        "\x1b[5;8mhidden\x1b[0m \x1b[38;2;9;9;200;48;2;9;9;200msame\x1b[0m \x1bc\n"
    )
    async with viewing(log) as person:
        await person.press("r")
        await person.is_on("a red link hidden same ␛c")
        assert person.style_of("red").color.triplet == (200, 0, 0)
        assert not person.style_of("link").link
        assert not (person.style_of("hidden").conceal or person.style_of("hidden").blink)
        assert person.style_of("same").color != person.style_of("same").bgcolor


@in_loop
async def test_the_timeline_of_one_event_is_one_bar_at_its_exact_time(log):
    log.write_text(record(0, time="2024-03-15T12:00:00.250Z"))
    async with viewing(log) as person:
        await person.sees("▼")
        assert person.lines[3].split() == ["12:00:00.250", "████"]


@in_loop
async def test_a_timeline_of_milliseconds_fills_its_width_and_can_be_pointed_at(log):
    log.write_text("".join(record(n, time=f"2024-03-15T12:00:00.00{n}Z") for n in (1, 3, 6)))
    async with viewing(log) as person:
        await person.sees("▼")
        assert person.lines[3].split() == ["12:00:00.001", *["████"] * 3, "12:00:00.007"]
        assert len(person.lines[3]) > 110
        middle = person.lines[3].index("█", 20)
        await person.pilot.click(offset=(middle, 3))
        await person.is_on("#3.")


@in_loop
async def test_the_timeline_leaves_out_the_future_and_says_so(log):
    log.write_text(orderly(100) + record(100, time="2031-01-01T00:00:00Z"))
    async with viewing(log) as person:
        await person.sees("+1 future")
        assert "2031" not in person.lines[2] and "12:01:" in person.lines[3]


@in_loop
async def test_the_timeline_says_when_it_has_only_what_is_loaded(log):
    log.write_text(orderly(30_000))
    async with viewing(log, "--buffer", 500) as person:
        await person.sees("loaded part", "newest")
        await person.press("A")
        await person.sees("whole input")
        assert "loaded part" not in person.screen
        await person.press("h", "e", "enter")
        await until(lambda: person.lines[4].endswith("▀ loaded part"), lambda: person.screen)


@in_loop
async def test_the_detail_pane_explains_each_wrapper(log):
    inner = record(1).strip()
    log.write_text(f"2024-03-15T12:00:01.000000000Z stdout F {inner}\n")
    async with viewing(log) as person:
        await person.press("enter")
        await person.sees("cri holds json")


@in_loop
async def test_a_clock_without_a_date_is_shown(log):
    log.write_text("14:30:05.120 INFO started\n")
    async with viewing(log, size=(80, 24)) as person:
        await person.is_on("14:30:05.120  INFO")


@in_loop
async def test_the_members_of_a_bundle_are_told_apart_in_a_narrow_table(log):
    with zipfile.ZipFile("logs.zip", "w") as bundle:
        bundle.writestr("frontend/web1/app.log", record(1))
        bundle.writestr("frontend/web2/app.log", record(2))
    async with viewing("logs.zip", size=(80, 24)) as person:
        await person.sees("web1/app", "web2/app")


@in_loop
async def test_a_line_that_no_format_came_near_says_what_it_has_and_lacks(log):
    log.write_text("backup of 2024-03-15 went well\n")
    async with viewing(log, size=(200, 50)) as person:
        await person.press("enter")
        await person.sees("No format took this line", "it has a date")
        assert "column 1" not in person.screen


@in_loop
async def test_the_likely_encoding_is_suggested(log):
    log.write_bytes("12:00:00 ERROR Ошибка соединения с базой данных\n".encode("cp1251"))
    async with viewing(log, size=(200, 50)) as person:
        await person.press("enter")
        await person.sees("--encoding cp1251")
