"""Seeing more without hiding: highlights, context around matches, and find's count."""

from driver import in_loop, until, viewing
from logs import orderly, record


async def highlight(person, text):
    await person.press("h")
    await person.type(text, "enter")


def row_of(person, text):
    return next(line for line in person.lines if text in line)


@in_loop
async def test_each_highlight_has_its_own_colour_and_hides_nothing(log):
    async with viewing(log) as person:
        await highlight(person, '"#195."')
        await highlight(person, '"#196."')
        await highlight(person, "level:error")
        await person.sees("200 events", "#198.")
        grounds = {person.style_of(text).bgcolor for text in ("#195.", "#196.", "#198.")}
        assert len(grounds) == 3
        lanes = [row_of(person, f"#{n}.").find("┃") for n in (195, 196, 197, 198)]
        assert lanes == [3, 4, 5, -1]


@in_loop
async def test_a_highlight_ticks_the_timeline_where_its_events_are(log):
    async with viewing(log) as person:
        await highlight(person, '"#0." or "#199."')
        await until(lambda: person.lines[4].count("▀") == 2, lambda: person.screen)
        assert person.lines[4].index("▀") == 14
        assert person.lines[4].rindex("▀") == person.lines[2].index("▼")


@in_loop
async def test_highlights_are_listed_found_and_removed(log):
    async with viewing(log) as person:
        await highlight(person, "level:error")
        await highlight(person, '"#42."')
        await person.press("h")
        await person.sees("20 events  level:error", '1 event  "#42."')
        await person.press("delete")
        assert "level:error" not in person.screen
        await person.press("enter")
        await person.is_on("#42.")


@in_loop
async def test_a_highlight_that_is_no_query_is_explained_and_can_be_corrected(log):
    async with viewing(log) as person:
        await highlight(person, "level:error")
        await highlight(person, "(auth")
        assert person.app.screen is not person.main and len(person.browser.highlights) == 1
        await person.press("home", "delete", "enter")
        assert [each.text for each in person.browser.highlights] == ["level:error", "auth"]


@in_loop
async def test_the_config_names_highlights(log, configure):
    configure('highlights = ["@bad"]\n[queries]\nbad = "level:error"\n')
    async with viewing(log) as person:
        assert "┃" in row_of(person, "#197.")
        await person.press("h")
        await person.sees("20 events  @bad  from the config")


@in_loop
async def test_a_key_that_the_config_binds_stays_the_users(log, configure):
    configure('[keys]\nup = "h"\ncontext = "C"\n')
    async with viewing(log) as person:
        await person.press("h")
        await person.is_on("#198.")
        await person.press("C")
        await person.sees("CONTEXT")
        await person.press("question_mark")
        await person.sees("^p     Highlights")


@in_loop
async def test_context_is_dimmed_and_a_rule_parts_its_groups(log):
    async with viewing(log, "-q", "level:error") as person:
        await person.press("C", "minus", "minus")
        await person.sees("±1 ROWS", "20 of 200")
        last = [line.partition("event ")[2][:5] or line[0] for line in person.lines[-8:-1]]
        assert last == ["#186.", "#187.", "#188.", "┈", "#196.", "#197.", "#198."]
        assert person.style_of("#186.").color != person.style_of("#187.").color
        await person.press("C")
        assert "#186." not in person.screen and "┈" not in person.screen
        await person.press("C")
        await person.sees("±1 ROWS", "#186.")


@in_loop
async def test_the_option_starts_with_context(log):
    async with viewing(log, "-q", '"#50."', "-C", 2) as person:
        await person.sees("#48.", "#52.", "1 of 200")
        assert "#47." not in person.screen


@in_loop
async def test_context_without_a_filter_says_what_it_needs(log):
    async with viewing(log) as person:
        await person.press("C")
        await person.sees("around the matches of a filter")


@in_loop
async def test_find_says_which_match_it_is_on(log):
    async with viewing(log) as person:
        await person.press("g", "f")
        await person.type("level:error", "enter", "n", "n")
        await person.is_on("#27.")
        await person.sees("3 of 20")
        await person.press("j")
        await person.sees("20 matches")


@in_loop
async def test_the_gap_column_makes_a_long_silence_stand_out(log):
    log.write_text(orderly(10) + record(400) + record(399) + "no stamp\n")
    async with viewing(log) as person:
        await person.press("i")
        await person.sees("GAP", "+1.0 s", "+6m 31s", "-1.0 s")
        assert person.style_of("+6m 31s").bold and not person.style_of("+1.0 s").bold
        assert "+" not in row_of(person, "no stamp") + row_of(person, "#0.")
        await person.press("r")
        await person.sees('+6m 31s  {"time"')
        await person.press("r", "c", *["down"] * 4, "space", "escape")
        assert "GAP" not in person.screen


@in_loop
async def test_a_silence_between_groups_of_context_stands_out(log):
    async with viewing(log, "-q", '"#10." or "#50."', "-C", 2) as person:
        await person.press("i")
        await person.sees("+36.0 s")
        assert person.style_of("+36.0 s").bold
