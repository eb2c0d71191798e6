"""Any terminal, and any line: small panes, a log's own colours, matches deep in a line."""

import pytest
from driver import in_loop, viewing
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
