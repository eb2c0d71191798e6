"""Keys that change how lines are read, and which sources are."""

import os

import pytest
from driver import in_loop, viewing
from logs import orderly, record
from sshd import MISSING, Sshd
from support import printed

SECRET = "hunter2hunter2"


@in_loop
async def test_a_redacted_secret_is_on_no_screen(log):
    lines = (
        record(1, password=SECRET, msg=f"login token={SECRET}"),
        f'{{"msg":"a","secret":"{SECRET}',
    )
    log.write_text(lines[0] + lines[1] + "\n")
    async with viewing(log, size=(200, 50)) as person:
        await person.press("m", "k", "m")
        await person.sees(SECRET)
        await person.press("R")
        await person.sees("REDACTED", "login")
        journeys = (
            ("enter", "j", "escape"),
            "rr",
            "pp",
            "WW",
            "cc",
            ("F", "escape"),
            ("slash", *"password:", "escape"),
        )
        for key in (
            *(key for keys in journeys for key in keys),
            "s",
            "a",
            *"pass",
            "enter",
            "tab",
            "Y",
        ):
            await person.press(key)
            assert "hunter" not in person.screen + person.app.clipboard
        await person.press("S", *"out", "enter")
        assert (
            "login" in (log.parent / "out").read_text()
            and "hunter" not in (log.parent / "out").read_text()
        )
        await person.filter("hunter")
        await person.sees("No matches")


@in_loop
async def test_redacting_takes_a_secret_out_of_the_filter_and_the_facets_at_once(log):
    log.write_text(record(1, password=SECRET))
    async with viewing(log) as person:
        await person.press("s", "a", *"pass", "enter")
        await person.sees(SECRET)
        await person.press("enter")
        await person.sees(f"/ password:{SECRET}")
        await person.main.action_command("redact")
        assert "hunter" not in person.main.filter_bar.field.value
        assert not any("hunter" in line.text for line in person.main.facets.lines)


@in_loop
async def test_lint_findings_become_warnings(log):
    log.write_text(
        '{"ts":"2025-10-17T13:37:43.000000111Z","level":"INFO","severity":50,"code":"AG-OK","message":"m"}\n'
    )
    async with viewing(log, size=(160, 40)) as person:
        assert "⚠" not in person.screen
        await person.press("L", "enter")
        await person.sees("LINT", "⚠ 1", "⚠ lint")


@in_loop
async def test_a_format_is_tried_applied_and_saved(log):
    log.write_text("".join(f"job{n}~~ERROR~~step {n} failed\n" for n in range(75)) + "other\n" * 25)
    async with viewing(log) as person:
        await person.press("g", "j", "F")
        await person.type("%{WORD:job}~~%{INT:level}")
        await person.sees("0% of 100", "At column 7, expected")
        await person.press("ctrl+u")
        await person.type("%{WORD:job}~~%{LOGLEVEL:level}~~%{GREEDYDATA:message}")
        await person.sees("75% of 100", "job1")
        await person.press("ctrl+s")
        await person.is_on("step 1 failed  job=job1")
        await person.press("l")
        await person.sees("75 of 100")
    assert printed(log)[1]["attrs"] == {"job": "job1"}


@in_loop
async def test_a_proposed_format_is_previewed_renamed_and_accepted(log):
    log.write_text(
        "".join(f"2024-03-15 12:00:{n:02}|ERROR|{n + 700}|step failed\n" for n in range(40))
    )
    async with viewing(log, size=(80, 24)) as person:
        await person.press("F")
        await person.sees("A proposed format", "100% of 40 lines", "GREEDYDATA", "739")
        await person.press("tab", "tab", "tab", *"job")
        await person.sees(":job", "100% of 40 lines")
        await person.press("enter")
        await person.is_on("step failed  job=739")


@in_loop
async def test_sources_are_listed_added_hidden_restarted_and_closed(log):
    async with viewing("app.log", size=(160, 30)) as person:
        await person.press("o", "a")
        await person.type("!echo hello; exit 3", "enter")
        await person.sees("app.log", "200", "json", "exit 3")
        await person.press("h", "down", "r", "escape")
        await person.sees("-source:", "2 of 202", "hello")
        await person.press("o", "d", "escape")
        await person.sees("2 of 2 events")


@in_loop
async def test_with_no_source_the_logs_here_are_offered(log, monkeypatch):
    monkeypatch.setattr(os, "isatty", lambda descriptor: True)
    (log.parent / "zebra.log").write_text(orderly(7))
    async with viewing() as person:
        await person.sees("app.log", "zebra.log")
        await person.press(*"zebra", "enter")
        await person.sees("7 events")


@pytest.mark.skipif(bool(MISSING), reason=MISSING)
@in_loop
async def test_remote_events_have_their_host_and_a_large_file_says_that_it_is_cut(
    log, tmp_path_factory, monkeypatch
):
    large = log.with_name("large.log")
    large.write_text(orderly(30_000))
    with Sshd(tmp_path_factory.mktemp("sshd")) as server:
        monkeypatch.setenv("LOGVIEW_SSH", server.environment["LOGVIEW_SSH"])
        async with viewing(
            server.url(log, "web1"), server.url(large, "web2"), size=(160, 40)
        ) as person:
            await person.is_on("web2")
            await person.press("s")
            await person.sees("remote: only the end", "#29999.", "  web1                  200")
            await person.pilot.resize_terminal(80, 24)
            await person.press("escape", "o")
            await person.sees("web1:", "web2:")


@in_loop
async def test_a_directive_pasted_on_several_lines_is_taken_whole(log):
    log.write_text("503~till\n")
    async with viewing(log) as person:
        await person.press("F")
        await person.type("log_format odd '$status~'  # how it went\r    '$host';\r")
        await person.sees("100% of 1 line", "till")
