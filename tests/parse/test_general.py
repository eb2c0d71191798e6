"""The reader of layouts that nobody named."""

import re

import pytest
from support import event

from logview.event import rfc3339
from logview.parse.formats.general.in_message import LOGGER_IN_MESSAGE
from logview.parse.formats.general.shapes import shape

AT = "2024-02-19 15:04:05"


@pytest.mark.parametrize(
    ("line", "level", "service", "message"),
    [
        (f"{AT} belt started", "", "", "belt started"),
        (f"[{AT},120][WARN ][c.s.Belt   ] belt slips", "warn", "c.s.Belt", "belt slips"),
        (f"[{AT}] [belt] [error] it slips", "error", "belt", "it slips"),
        (f"[{AT} +0000] warning/Belt: it slips", "warn", "Belt", "it slips"),
        (f"[{AT}] shop.ERROR: it slips", "error", "shop", "it slips"),
        (f"[{AT} DEBUG shop::belt] it slips", "debug", "shop::belt", "it slips"),
        (f"{AT}, Info          BELT    It slips", "info", "BELT", "It slips"),
        (f"{AT},120 - WARN  [run[id=1]:Belt@7] - it slips", "warn", "Belt", "it slips"),
        (f"{AT} | ERROR    | belt:run:7 - it slips", "error", "belt", "it slips"),
        (f"{AT}\terror\tbelt\trun.go:7\tit slips", "error", "belt", "it slips"),
        (f"{AT}:belt:INFO:it slips", "info", "belt", "it slips"),
        (f"{AT} belt INFO it slips", "info", "belt", "it slips"),
        (f"{AT} INFO [Lane 4] it slips", "info", "", "[Lane 4] it slips"),
        (f"{AT} ERROR Stopped: it slips", "error", "", "Stopped: it slips"),
        (f"{AT} E! it slipped, badly", "error", "", "it slipped, badly"),
        (f"[7] {AT} [WRN] it slips", "warn", "", "it slips"),
        (f"INFO  [main] {AT} Belt.java:7 - it slips", "info", "", "it slips"),
        (f"out.log.1 {AT} 77 INFO shop.belt [r-1] it slips", "info", "shop.belt", "[r-1] it slips"),
        ("02-19 15:04:05.120  71  72 W Belt: it slips", "warn", "Belt", "it slips"),
        ("20240219-15:4:5:12|Belt|71|it slips", "", "Belt", "it slips"),
        ("[02.19 15:04:05] belt.exe - it slips", "", "belt.exe", "it slips"),
        (
            "19-Feb-2024 15:04:05.120 SEVERE [main] com.shop.Belt.run it slips",
            "severe",
            "com.shop.Belt.run",
            "it slips",
        ),
        ("- 1708355045 2024.02.19 rack-4 HW BELT FATAL it slips", "fatal", "HW", "it slips"),
        (
            "- 1708355045 2024.02.19 n4 Feb 19 07:04:05 n4/n4 belt[7]: it slips",
            "",
            "belt",
            "it slips",
        ),
        ("901 lane-4 belt stop 1708355045 1 it slips", "", "", "1 it slips"),
        ("[1708355045] it slips", "", "", "it slips"),
        (
            f"[{AT}] INFO it slips (shop.lane.Belt)",
            "info",
            "shop.lane.Belt",
            "it slips (shop.lane.Belt)",
        ),
        (f"{AT} belt: info: it slips", "info", "belt", "it slips"),
        (f"{AT} belt[7:0] error: it slips", "error", "belt", "it slips"),
        (f"{AT}: 71: error : it slips", "error", "", "it slips"),
        (f"{AT}: pid 71: WARNING:  it slips", "warn", "", "it slips"),
        (f"{AT} Belt (warning): it slips", "warn", "Belt", "it slips"),
        (f"{AT} [belt:warn] it slips", "warn", "belt", "it slips"),
        (f"{AT} [Belt thread/WARN]: it slips", "warn", "", "it slips"),
        (f"{AT} *WARN* it slips", "warn", "", "it slips"),
        (f"{AT} daemon.err belt[7]: it slips", "error", "belt", "it slips"),
        (f"{AT} 00a1 Belt     W   it slips", "warn", "Belt", "it slips"),
        (f"{AT} 71-72/shop.app E/Belt: FATAL slip", "error", "Belt", "FATAL slip"),
        (f"{AT} W/Belt(   71): it slips", "warn", "Belt", "it slips"),
        (f"{AT} till4 belt[7]: it slips", "", "belt", "it slips"),
        (f"INFO | lane 4 | {AT} | it slips", "info", "", "it slips"),
        (f"[ W {AT} ]: it slips", "warn", "", "it slips"),
        (f"####<{AT}> <Warning> it slips", "warn", "", "it slips"),
        ("[CET Feb 19 16:04:05] error    : it slips", "error", "", "it slips"),
        ("19/2/2024 -- 15:04:05 - <Notice> - it slips", "info", "", "it slips"),
        ("02/19-15:04:05.120 it slips", "", "", "it slips"),
        ("71:20240219:150405.120 it slips", "", "", "it slips"),
        ("2024年02月19日 15:04:05 it slips", "", "", "it slips"),
        ("2024-02-19\xa015:04:05 WARN it slips", "warn", "", "it slips"),
        ("Feb 19, 2024 3:04:05\u202fPM WARN it slips", "warn", "", "it slips"),
        (f"[belt:warn,{AT},n1@rack:<0.4.0>]it slips", "warn", "belt", "it slips"),
        (f"MainThread::INFO::{AT}::belt::7::it slips", "info", "belt", "it slips"),
        (f"belt: {AT} run.go:7: it slips", "", "belt", "it slips"),
        (f"ERROR belt {AT} it slips", "error", "", "it slips"),
        (f"{AT} 0.25s warn: It slips", "warn", "", "It slips"),
        (f"{AT} belt debug  lane=4", "debug", "belt", "lane=4"),
        (f"{AT} Lane Watcher:7f1a [Belt] <WARNING> it slips", "warn", "Belt", "it slips"),
        (f"{AT} [ info||7 ||belt] it slips", "info", "belt", "it slips"),
        (f"{AT} w belt      Run.cpp(12) : it slips", "warn", "belt", "it slips"),
        (f"{AT} Warning It slips", "warn", "", "It slips"),
        (f"{AT} | TRACE | INFO | it slips", "info", "", "it slips"),
        (f"{AT} LOG_ERR it slips", "error", "", "it slips"),
        (f"{AT} BELT ALARM: lane;CRITICAL;stuck", "fatal", "", "BELT ALARM: lane;CRITICAL;stuck"),
        (f"{AT}: %BELT-3-SLIP: it slips", "error", "", "%BELT-3-SLIP: it slips"),
        (f"[#|{AT}|WARNING|shop.belt|it slips|#]", "warn", "shop.belt", "it slips|#]"),
        ("15:04:05 2024-02-19 INFO it slips", "info", "", "it slips"),
        ("1.708355045e+09\tINFO\tbelt\tit slips", "info", "belt", "it slips"),
        ("@4000000065d36def00000000 it slips", "", "", "it slips"),
        ("19 févr. 2024 15:04:05 WARN it slips", "warn", "", "it slips"),
        (f"{AT}-ERROR-it slips", "error", "", "it slips"),
        (f"{AT}, error, s.b.Belt, it slips", "error", "s.b.Belt", "it slips"),
        (f"{AT} warning it slips", "warn", "", "it slips"),
        (f"{AT} s.b.Belt error It slips", "error", "s.b.Belt", "It slips"),
        (f"{AT} <12> Info It slips", "info", "", "It slips"),
        (f"{AT} INFO [4f1a2b3c] shop.belt it slips", "info", "shop.belt", "it slips"),
        (f"{AT} INFO id=4f s.b.Belt - it slips", "info", "s.b.Belt", "id=4f s.b.Belt - it slips"),
        (f"{AT} INFO run{{id=4}}: s::belt: slips", "info", "s::belt", "run{id=4}: s::belt: slips"),
        (f'{AT},"ann",,"ERROR","it slips"', "error", "", '"ann",,"ERROR","it slips"'),
        (f"{AT} BLT4012W it slips", "warn", "", "BLT4012W it slips"),
        (f"{AT} W [71:lane 4] Shop::Belt -- it slips", "warn", "Shop::Belt", "it slips"),
        (f"{AT} (7) routed[7]: warning: it slips", "warn", "routed", "it slips"),
        ("Feb19 15:04:05 WARN it slips", "warn", "", "it slips"),
        ("Feb 19 15:04:05 warning s.b.Belt - it slips", "warn", "s.b.Belt", "it slips"),
        ("Feb 19 15:04:05 <ERROR> it slips", "error", "", "it slips"),
        ("Feb 19 15:04:05 belt\terror\tit slips", "error", "belt", "it slips"),
        ("19 Feb 15:04:05 - [warn] it slips", "warn", "", "it slips"),
        ("tls 2024-02-19T15:04:05Z lb/4 192.0.2.4:80 12", "", "", "lb/4 192.0.2.4:80 12"),
    ],
)
def test_headers(line, level, service, message):
    found = event(line)
    assert (found.format, rfc3339(found.timestamp)[:19]) == ("general", AT.replace(" ", "T"))
    assert (found.level, found.service, found.message) == (level, service, message)
    assert not found.warnings


@pytest.mark.parametrize(
    "line",
    ["WARN it slips", "[warn] it slips", "Warning: it slips", "==> WARNING: it slips"],
)
def test_a_level_needs_no_stamp(line):
    found = event(line)
    assert (found.time_source, found.level, found.message) == ("observed", "warn", "it slips")


def test_numbers_places_and_pairs_become_attrs():
    found = event(f'{AT} 71 72 INFO [pool-1] run.py:7 - done lane=4 who="a b" took=2s ok=true')
    assert found.message == 'done lane=4 who="a b" took=2s ok=true'
    assert found.attrs == {
        "process.pid": 71,
        "thread.id": 72,
        "thread.name": "pool-1",
        "code.filepath": "run.py",
        "code.lineno": 7,
        "lane": "4",
        "who": "a b",
        "took": "2s",
        "duration_ms": 2000,
        "ok": True,
    }


def test_a_quoted_request_gives_its_status():
    found = event(f'[{AT}] "PUT /lane?id=4 HTTP/1.1" 503 - 12')
    assert (found.level, found.attrs["url.path"]) == ("error", "/lane")
    assert found.attrs["http.response.status_code"] == 503


@pytest.mark.parametrize(
    "prose",
    [
        *("the scanner gave an ERROR twice", "received ERROR from the scanner", "Saw ERROR twice"),
        *("error rates are low", "I opened the lane", "Scanner error: dust", "errors=none so far"),
        *("GET /error", "SMOKE ALERT: test", "info@shop.example wrote"),
        *("reading [docs/error] now", "Plan B E is next"),
    ],
)
def test_no_level_comes_from_prose(prose):
    found = event(f"{AT} {prose}")
    assert (found.level, found.message) == ("", prose)


@pytest.mark.parametrize(
    "prose",
    [
        *(f"The sale ends on {AT} sharp", f"Opened {AT}", f"ValueError: {AT} is past"),
        *("1708355045 items sold", "basket 1708355045 is empty", "ratio 1.1708355045123"),
        *("Note: bring bags", "Error messages help", "E is for eggs", "v1.2.3 12:30"),
        *(f"the key expires at {AT}", f"ran at {AT} and at {AT}", f"Date: {AT}", "ERROR = 40"),
        *(
            f"VALUES (7, '{AT}', 1)",
            "SET timestamp=1708355045;",
            "4F1A2: id=<20240219150405.4F1A2@mx> queued",
            "9708355045 [belt] it slips",
        ),
    ],
)
def test_prose_is_text(prose):
    found = event(prose)
    assert (found.format, found.time_source, found.level) == ("text", "observed", "")
    assert (found.message, found.attrs) == (prose, {})


@pytest.mark.parametrize(
    ("columns", "service"),
    [
        ("[shop.belt] BLT4012:", "shop.belt"),
        ("[shop.belt.worker] (main)", "shop.belt.worker"),
        ("(pool-1) [lane:4] s.b.Belt", "s.b.Belt"),
        ("till[][s.b.Belt]", "s.b.Belt"),
        ("run-13\ts.b.Belt\t", "s.b.Belt"),
        ("[main] ann s.b.Belt -", "s.b.Belt"),
        ("[main] s.b.B.[Shop].[/] -", "s.b.B.[Shop].[/]"),
        ("shop.belt", "shop.belt"),
        ("[BeltLoader]", "BeltLoader"),
        ("till[web.1]:", "till"),
    ],
)
def test_a_logger_is_the_service(columns, service):
    assert event(f"{AT} INFO {columns} it slips").service == service


@pytest.mark.parametrize("ending", ["(s.b.Belt:run-4)", "| s.b.Belt | main"])
def test_a_logger_may_close_the_line(ending):
    assert event(f"{AT} INFO it slips {ending}").service == "s.b.Belt"


@pytest.mark.parametrize(
    "name",
    [
        *("BLT-00412", "E1234", "ECONNRESET", "a1b2c3d4", "0x7f1a", "Thread-3", "run-13", "CEST"),
        *("warning", "GET", "user", "connected", "belt.yaml", "www.shop.net", "s.b.SlipException"),
        *(
            "TCP",
            "port",
            "eth0",
            "localhost",
            "JobId",
            "00001f2a.00004b1c",
            "photos/belt.jpg",
            "connect()",
        ),
    ],
)
@pytest.mark.parametrize("layout", ["{AT} INFO {name}: it slips", "{AT} [{name}] INFO it slips"])
def test_a_code_an_id_a_zone_or_a_plain_word_is_no_service(layout, name):
    assert event(layout.format(AT=AT, name=name)).service == ""


@pytest.mark.parametrize(
    "column", ["", "web1", "812", "[main]", "belt[7]:", "0x7f12", "pid=12", "Run.cpp:12", "<0.1.0>"]
)
@pytest.mark.parametrize("level", ["ERROR", "[error]", "error:", "<Error>", "| error |", "[E]"])
def test_a_stamp_a_level_and_another_column_stand_in_any_order(column, level):
    for parts in ((AT, column, level), (column, AT, level), (level, column, AT)):
        found = event(" ".join(filter(None, (*parts, "It slips"))))
        assert (found.time_source, found.level, found.message) == ("parsed", "error", "It slips")


def test_a_row_of_values_with_an_epoch_column_is_all_message():
    row = "2 123456789012 eni-1f2e3d4c 10.0.0.5 10.0.0.6 443 5120 6 9 812 1708355045 1708355105 OK"
    found = event(row)
    assert (found.timestamp, found.message) == (1708355045 * 10**9, row)


def test_a_number_that_only_has_the_shape_of_a_year_is_a_process():
    found = event("[Feb 19 15:04:05 4711] WARN it slips")
    assert (rfc3339(found.timestamp)[:10], found.attrs) == ("2024-02-19", {"process.pid": 4711})


@pytest.mark.parametrize("text", ["id=4 s::belt: x", "id= s.b.Belt - x", "run{id=4}: s::belt: x"])
def test_the_cue_of_a_logger_in_the_message_finds_each_kind(text):
    assert event(f"{AT} INFO {text}").service
    assert re.search(LOGGER_IN_MESSAGE.sets["service"], text)


def test_time_since_the_start_is_no_clock():
    found = event("0:00:01.250000000 71 WARN it slips")
    assert (found.time_source, found.level) == ("observed", "warn")


def test_an_impossible_date_warns_and_the_rest_is_read():
    found = event("[2024-02-30 15:04:05] WARN it slips")
    assert (found.level, found.message) == ("warn", "it slips")
    assert found.warnings == ["timestamp parse failed: '2024-02-30 15:04:05'"]


@pytest.mark.parametrize("stamp", ["20240315120000", "03/04/2024 12:00:00"])
def test_a_long_number_or_an_ambiguous_date_does_not_stamp_a_sentence(stamp):
    assert event(f"Started at {stamp} in lane 4:1").time_source == "observed"


def test_a_sentence_that_says_when_it_was_written_has_that_time_and_stays_whole():
    line = f"Belt started by ann at {AT} +0100"
    found = event(line)
    assert (rfc3339(found.timestamp)[11:19], found.message) == ("14:04:05", line)


@pytest.mark.parametrize("text", ["09:00:00 WARN it slips", "Belt started at 2020-01-01 09:00:00"])
def test_a_wrapper_has_a_better_time_than_a_clock_alone_or_a_sentence(text):
    assert event(f"2024-02-19T15:04:05Z stdout F {text}").timestamp == 1708355045 * 10**9


def test_lines_that_differ_in_digits_and_ids_have_one_shape():
    lines = [
        f"{AT} [4bf92f3577b34da6] 71 WARN shop.belt: it slips on lane 4",
        "2025-12-01 00:00:59 [0e0e4736a3ce929d] 20 WARN shop.belt: all is well",
    ]
    assert shape(lines[0]) == shape(lines[1])


@pytest.mark.parametrize("line", ["2024 02 19 15:04:05 WARN it slips", f"{AT}x WARN it slips"])
def test_part_of_a_stamp_is_never_taken_for_the_whole(line):
    assert event(line).time_source == "observed"
