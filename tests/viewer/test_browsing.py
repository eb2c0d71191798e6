import pytest
from driver import in_loop, viewing
from logs import orderly, record
from rich.cells import cell_len


def append(path, text):
    with path.open("a") as file:
        file.write(text)


@in_loop
async def test_moving_up_pauses_and_counts_new_events_and_G_resumes(log):
    async with viewing(log) as person:
        await person.is_on("#199.")
        await person.press("k", "up")
        append(log, orderly(3, 200))
        await person.sees("paused, 3 new", "203 events")
        await person.is_on("#197.")
        await person.press("g", "j", "pagedown")
        await person.is_on(f"#{1 + person.main.table.page}.")
        await person.press("G")
        append(log, record(203))
        await person.is_on("#203.")
        await person.sees("following")


@in_loop
async def test_a_bad_query_is_explained_and_the_last_result_stays(log):
    async with viewing(log) as person:
        await person.press("slash", *"level:error")
        await person.sees("20 of 200 events")
        await person.press("space", "(")
        await person.sees("20 of 200 events", "'(' at column 13 needs a term")
        await person.press("escape")
        assert "200 events" in person.lines[0] and " of " not in person.lines[0]


@in_loop
async def test_l_cycles_the_level_and_w_shows_only_warnings(log):
    append(log, '{"msg":"cut\n')
    warnings = sum('"warn"' in line for line in log.read_text().splitlines())
    async with viewing(log) as person:
        for shown in ("200 of", f"{warnings + 20} of", "20 of", "201 events  ⚠ 1"):
            await person.press("l")
            await person.sees(shown)
        await person.press("w")
        await person.sees("1 of 201 events", "/ has:_parse_warn")
        await person.is_on("⚠")


@in_loop
async def test_completion_and_history(log):
    async with viewing(log) as person:
        await person.press("slash", "s", "e", "tab")
        await person.sees("/ service:", "auth  billing  search")
        await person.press("tab", "tab", "enter")
        await person.sees("/ service:billing", "67 of 200")
    async with viewing(log) as person:
        await person.press("slash", "up")
        await person.sees("/ service:billing", "67 of 200")


@in_loop
async def test_log_text_is_only_text(log):
    append(log, "[bold]a[/x] \x1b]0;title\x07\x1b[2J\x08\x9b\n" + "y" * 2_000_000 + "\n")
    async with viewing(log) as person:
        await person.sees("[bold]a[/x]", "yyyy")
        await person.press("enter")
        await person.sees("line truncated")
        await person.press("k", "p")
        assert all(line.isprintable() for line in person.lines)
        await person.press("escape")
        await person.sees("␛]0;title")


@in_loop
async def test_wide_characters_align_and_long_rows_scroll_or_wrap(log):
    append(
        log, record(200, service="支付服务") + record(201, msg="start " + "word " * 30 + "finish")
    )
    async with viewing(log, size=(80, 24)) as person:
        starts = {
            cell_len(line[: line.index("event #")]) for line in person.lines if "event #" in line
        }
        assert len(starts) == 1 and "支付服务" in person.screen and "finish" not in person.screen
        await person.press(*["right"] * 6)
        await person.is_on("finish")
        await person.press("z")
        await person.sees("start", "finish")


@in_loop
async def test_a_metric_shows_its_name_tags_and_value(log):
    append(log, 'jobs_total{queue="mail"} 12\n')
    async with viewing(log) as person:
        await person.is_on('jobs_total{queue="mail"} 12')
        assert "2024-06-01" not in person.cursor_line  # the line has no time of its own


@in_loop
async def test_the_mouse_points_opens_and_scrolls(log):
    async with viewing(log) as person:
        await person.click("#190.")
        await person.is_on("#190.")
        await person.click("#191.", times=2)
        await person.sees("Raw  app.log:192")
        await person.click("esc close")
        await person.pilot.click(offset=(119, person.where("TIME")[1] + 1))
        await person.is_on("#0.")
        await person.click("? help")
        await person.sees("Filter as you type")


@in_loop
async def test_resizing_keeps_the_cursor_in_sight(log):
    async with viewing(log, size=(200, 50)) as person:
        await person.press("k", "enter")
        for size in ((80, 24), (20, 5), (200, 50)):
            await person.pilot.resize_terminal(*size)
            await person.rest()
        await person.is_on("#198.")


@pytest.mark.parametrize(
    ("words", "texts"),
    [
        (["empty.log"], ["No lines yet"]),
        (["later.log"], ["later.log", "wait"]),
        (["app.log", "-q", "absent"], ["No matches", "Esc to clear"]),
    ],
)
@in_loop
async def test_an_empty_table_says_why(log, words, texts):
    (log.parent / "empty.log").touch()
    async with viewing(*words) as person:
        await person.sees(*texts)
        await person.press(
            *"jkgGextmvyn", "escape", "S", "F", "colon", "enter", "T", "left", "enter"
        )
        assert person.app.screen is person.main


@in_loop
async def test_the_status_says_what_was_searched(log):
    log.write_text(orderly(30_000))
    async with viewing(log, "--buffer", 1000) as person:
        await person.sees("newest 3% of")
        await person.filter('"#12."')
        await person.sees("1 match", "searched all")
        await person.press("x")
        await person.sees("#11.", "#13.", "part: ")


@in_loop
async def test_without_colour_the_cursor_and_warnings_still_show(log, monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    append(log, '{"msg":"cut\n')
    async with viewing(log) as person:
        await person.is_on("⚠")
        style = person.app.screen.get_style_at(*person.where("cut"))
        assert style.reverse and (style.color is None or style.color.is_default)


@in_loop
async def test_the_palette_runs_any_command(log):
    async with viewing(log) as person:
        await person.press("ctrl+p", *"lowest level")
        await person.sees("Raise the lowest level")
        await person.press("enter")
        await person.sees("/ level>=info")


@in_loop
async def test_a_filter_pasted_on_several_lines_is_taken_whole(log):
    async with viewing(log) as person:
        await person.filter("level>=warn\nlevel<error\n")
        await person.sees("/ level>=warn level<error", "40 of 200")


@in_loop
async def test_a_time_without_a_date_is_not_on_the_day_of_a_stamp_in_the_future(log):
    stamps = ("2024-03-15 12:00", "2024-03-15 09:00", "2024-03-15 12:10", "2099-01-01 00:00")
    log.write_text("".join(f"{stamp}:00 INFO at {stamp}\n" for stamp in stamps))
    async with viewing(log) as person:
        await person.press("colon")
        await person.type("09:00", "enter")
        await person.is_on("at 2024-03-15 09:00")


@in_loop
async def test_a_time_without_a_date_is_found_across_midnight(log):
    stamps = ("15 23:50", "15 23:55", "15 23:59", "16 00:30", "16 01:00", "16 02:37")
    log.write_text("".join(f"2024-03-{stamp}:00 INFO at {stamp}\n" for stamp in stamps))
    async with viewing(log) as person:
        for typed, found in (("23:55", "at 15 23:55"), ("01:00", "at 16 01:00")):
            await person.press("colon")
            await person.type(typed, "enter")
            await person.is_on(found)
