"""A viewer that stays open all day: notes, the incident timeline, and watching for what is new."""

from driver import in_loop, viewing
from logs import orderly, record


def append(log, text):
    with log.open("a") as file:
        file.write(text)


async def note(person, text):
    await person.press("semicolon")
    await person.type(text, "enter")


@in_loop
async def test_a_note_shows_in_its_row_and_in_the_detail_pane(log):
    async with viewing(log) as person:
        await person.press("k")
        await note(person, "[b]deploy began")
        await person.sees("1 marked", "[b]deploy began  event #198.")
        await note(person, " here, or so the people who were on call that night say")
        await person.press("enter")
        await person.sees("[b]deploy began here, or so the people who were on call")


@in_loop
async def test_one_key_shows_only_the_marks(log):
    async with viewing(log) as person:
        await person.press("E", "m", "E", "m", "quotation_mark")
        await person.sees("/ has:_mark", "2 of 200", "#187.", "#197.")


@in_loop
async def test_the_marks_are_saved_as_a_timeline(log):
    async with viewing(log) as person:
        await person.press("I")
        await person.sees("m marks an event")
        await person.press("E")
        await note(person, "first failure")
        for key, name in (("I", "incident"), ("S", "incident.md")):
            await person.press(key)
            await person.type(name, "enter")
            await person.sees(f"{name} as markdown")
            saved = (log.parent / name).read_text()
            assert "first failure" in saved and "#197." in saved and "#196." not in saved


@in_loop
async def test_a_line_parts_what_was_there_from_what_comes(log):
    async with viewing(log) as person:
        await person.press("underscore")
        assert "#199." in person.lines[-3] and person.lines[-2].startswith("━━━")
        append(log, orderly(2, 200))
        await person.is_on("#201.")
        assert "#199." in person.lines[-5] and person.lines[-4].startswith("━━━")
        await person.press("escape")
        assert "━" not in person.screen


@in_loop
async def test_all_so_far_is_hidden_until_escape(log):
    async with viewing(log) as person:
        await person.press("X")
        await person.sees("EARLIER HIDDEN", "Waiting for new events")
        append(log, record(200))
        await person.is_on("#200.")
        assert "#199." not in person.screen
        await person.press("escape")
        await person.sees("#199.", "201 events")


@in_loop
async def test_work_comes_back_and_the_filter_is_only_offered(log):
    async with viewing(log) as person:
        await person.press("E")
        await note(person, "here")
        await person.press("h", *"auth", "enter", "i", "c", "down", "space", "escape")
        await person.filter("level:error")
    async with viewing(log) as person:
        await person.sees("here  event #197.", "┃", "GAP  SERVICE", "200 events")
        await person.sees("P  brings back your last filter: level:error")
        await person.press("P")
        await person.sees("/ level:error", "20 of 200")
        assert "brings back" not in person.screen


@in_loop
async def test_kept_columns_give_way_to_the_option_and_can_be_reset(log):
    async with viewing(log) as person:
        await person.press("c", "down", "space", "escape")
    async with viewing(log, "--columns", "level,message") as person:
        await person.sees("   LEVEL  MESSAGE")
    async with viewing(log) as person:
        assert "LEVEL" not in person.screen
        await person.press("c", "r", "escape")
    async with viewing(log) as person:
        await person.sees("LEVEL  SERVICE  MESSAGE")
