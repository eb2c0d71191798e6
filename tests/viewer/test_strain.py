"""Keys ahead of the screen, hostile values, tiny terminals and work that is interrupted."""

import asyncio
from inspect import signature

import pytest
from driver import in_loop, until, viewing
from logs import orderly, record
from textual.app import App

from logview.store import navigator
from logview.widgets.line import Line

DIALOGS = {
    "o": "Sources",
    "c": "ColumnsDialog",
    "p": "Patterns",
    "W": "WarningSummary",
    "F": "FormatEditor",
    "S": "Save",
    "h": "HighlightsDialog",
    "semicolon": "Question",
    "f": "Question",
    "colon": "Question",
    "question_mark": "Help",
}


@in_loop
async def test_keys_typed_ahead_act_on_what_the_earlier_ones_led_to(log, monkeypatch):
    monkeypatch.setattr(navigator, "_HANDOVER", 30)  # whatever the machine's load
    log.write_text(orderly(30_000))
    async with viewing(log, "--buffer", 500) as person:
        await person.burst(*"gjjj")
        await person.is_on("#3.")
        await person.burst(*"eee", "enter")
        await person.sees("Raw  app.log:28")


@in_loop
async def test_controls_in_a_value_do_not_reach_the_terminal_through_the_filter(log):
    log.write_text(record(1, service="a\x1bc\x07\x9b2J"))
    async with viewing(log) as person:
        await person.press("s", "down", "enter")
        await person.sees("/ service:", "␇", "1 of 1")
        assert all(line.isprintable() for line in person.lines)


@in_loop
async def test_a_huge_value_does_not_become_a_filter(log):
    log.write_text(record(1, msg="word " * 2000, trace_id="a" * 6000))
    async with viewing(log) as person:
        await person.press("t")
        await person.sees("a filter holds at most")
        await person.press("enter", "tab", "down", "down", "down", "enter")
        assert person.main.detail.fields.value == "message"
        assert not (person.browser.text or person.browser.detours)


@in_loop
async def test_huge_events_on_the_screen_are_parsed_once(log):
    log.write_text("".join(record(n, noise="x" * 400_000) for n in range(12)))
    async with viewing(log) as person:
        event = person.browser.event
        person.main.paint()
        assert person.browser.event is event


def test_long_accented_text_fills_its_rows():
    assert Line("é" * 30_000).rows(100)[:2] == [(0, 100), (100, 200)]


@pytest.mark.parametrize("size", [(1, 1), (20, 5)])
@in_loop
async def test_every_screen_opens_in_a_tiny_terminal(log, size):
    async with viewing(log, size=size) as person:
        for key, name in DIALOGS.items():
            await person.press(key)
            assert type(person.app.screen).__name__ == name
            await person.press("escape")
            assert person.app.screen is person.main
        for key, pane in (("s", person.main.facets), ("enter", person.main.detail)):
            await person.press(key)
            assert pane.display
            await person.press("escape")
            assert not pane.display


@in_loop
async def test_saving_outlasts_other_errands_and_says_when_it_is_stopped(log, monkeypatch):
    async with viewing(log) as person:
        errands = person.browser.jobs
        monkeypatch.setattr(person.browser.ring, "counted", asyncio.Event().wait)
        await person.press("S", *"out")
        await person.pilot.press("enter", "E")
        await person.is_on("#197.")
        await until(lambda: errands.latest == "saving out")
        await person.press("escape")
        await person.sees("out is incomplete")
        assert person.browser.unfinished == {"out"}


@in_loop
async def test_a_range_that_is_not_all_loaded_says_so(log):
    log.write_text(orderly(30_000))
    async with viewing(log, "--buffer", 500) as person:
        await person.press("g", "v", "G", "S")
        await person.sees("Save the loaded part of the selection")
        await person.press("escape", "y")
        await person.sees("the loaded part of the range")


@in_loop
async def test_looking_at_the_columns_does_not_fix_them(log):
    (log.parent / "other.log").write_text(record(1))
    async with viewing(log) as person:
        await person.press("c", "escape", "o", "a")
        await person.type("other.log", "enter", "escape")
        await person.sees("SERVICE  SOURCE")


@in_loop
async def test_an_open_source_is_neither_added_again_nor_created_by_saving(log):
    async with viewing(log, "later.log") as person:
        await person.press("o", "a")
        await person.type("./app.log", "enter", "escape")
        await person.sees("already open", "200 events")
        await person.press("S")
        await person.type("later.log", "enter")
        await person.sees("open source")
        assert not (log.parent / "later.log").exists()


@in_loop
async def test_a_burst_of_typing_starts_one_search(log, monkeypatch):
    async with viewing(log) as person:
        opened, show = [], person.browser._show
        monkeypatch.setattr(person.browser, "_show", lambda view: (opened.append(view), show(view)))
        await person.burst("slash", *"billing")
        await person.sees(" of 200")
        assert [view.query.text for view in opened] == ["billing"]


@pytest.mark.parametrize(
    ("keys", "refusal"),
    [
        (";", "at most 500 characters"),
        (":", "is not a date"),
        ("S", "too long"),
        ("oa", "too long"),
    ],
)
@in_loop
async def test_a_paste_that_is_too_long_for_a_prompt_is_refused_in_words(log, keys, refusal):
    async with viewing(log) as person:
        await person.press(*keys)
        await person.type("x" * 9000, "enter")
        await person.sees(refusal)


@in_loop
async def test_a_long_paste_is_found_and_highlighted_whole(log):
    log.write_text(record(0, msg="x" * 9000) + record(1, msg="x" * 8999) + record(2))
    async with viewing(log) as person:
        for key in "fh":
            await person.press(key)
            await person.type("x" * 9000, "enter")
        await person.is_on("┃ 2024-03-15 12:00:00")
        await person.sees("1 of 1")


@in_loop
async def test_a_long_definition_can_be_pasted(log):
    log.write_text("503~till\n")
    async with viewing(log) as person:
        await person.press("F")
        await person.type(f"log_format odd '$status~'  # {'x' * 9000}\r'$host';")
        await person.sees("100% of 1 line")


@in_loop
async def test_the_counts_outlast_the_badges_in_a_narrow_status_line(log):
    async with viewing(log, "-q", "event", "--redact", "--privacy-mask", size=(60, 24)) as person:
        await person.press("m", "C", "J", "L", "v")
        await person.sees("REDACTED", "200 of 200 events")


def test_the_one_private_name_that_is_overridden_is_still_textuals():
    assert list(signature(App._handle_exception).parameters) == ["self", "error"]


@in_loop
async def test_the_status_says_loading_until_every_source_is_read(log, monkeypatch):
    async with viewing(log) as person:
        monkeypatch.setattr(type(person.browser.intake), "is_loading", True)
        person.main.paint()
        await person.sees("loading")
        assert "following" not in person.screen
