"""Records that look like another format, or come in an unusual form."""

import pytest
from support import event, events, logview

from logview.event import CBOR_MARK, rfc3339

TRACE = "shop.JamError: stuck\n\tat shop.Belt.run(Belt.java:7)"


def test_structured_data_gets_its_types():
    found = event('<14>1 - - till - - [lane@1 open="true" number="1" took="1.5s"] hello')
    assert found.attrs == {
        "syslog.sd.open": True,
        "syslog.sd.number": "1",
        "syslog.sd.took": "1.5s",
        "duration_ms": 1500,
    }


@pytest.mark.parametrize("damage", [b"a161 (cut or damaged)", b"a161"])
def test_damaged_cbor_says_so(damage):
    found = event(CBOR_MARK + damage)
    assert (found.raw, found.warnings) == ("h'a161'", ["cbor: 2 bytes are cut or damaged"])


@pytest.mark.parametrize("text", ["ERROR it jams", "it jams"])
def test_a_plain_trace_folds_into_a_line_with_nine_digits(text):
    found = event(f"2024-02-19T15:04:05.000000001Z {text}\n{TRACE}")
    assert (found.message, found.attrs["error.stack_trace"]) == ("it jams", TRACE)


@pytest.mark.parametrize(
    ("line", "format"),
    [
        ("colour   | red", "text"),
        ("lanes  | 4 | 5", "text"),
        ("till  | lane is open", "compose"),
        ("till  | KeyboardInterrupt", "compose"),
        ("till-1  | done", "compose"),
    ],
)
def test_a_table_is_no_compose_log(line, format):
    assert event(line).format == format


def test_a_programs_own_nine_digits_keep_its_header():
    headers = ["ERROR belt:", " INFO belt:", "warn belt:", "till belt[7]:"]
    found = events("\n".join(f"2024-02-19T15:04:05.000000001Z {text} it jams" for text in headers))
    assert [(each.level, each.service) for each in found] == [
        (level, "belt") for level in ("error", "info", "warn", "")
    ]


def test_colour_within_json_is_ignored():
    found = event(r'{"level":"\u001b[33mWARNING\u001b[39m","service":"\u001b[1mtill\u001b[0m"}')
    assert (found.level, found.service) == ("warn", "till")


def test_hec_objects_may_run_together():
    records = ['{"time":1708355045,"event":"a}{"}', '{"event":"b"}', '{"event":"c"}']
    found = events(f"{records[0]}{records[1]} {records[2]}")
    assert [(each.format, each.raw) for each in found] == [("hec", text) for text in records]
    assert event('{"event":"a"}{"event":"b').warnings


@pytest.mark.parametrize(
    "line",
    [
        '{"date":"2024-02-19","time":"15:04:05","level":"warn"}',
        "date=2024-02-19 time=15:04:05 level=warn",
        "<12>date=2024-02-19 time=15:04:05 lane=4",
        "<188>71: Feb 19 15:04:05.120 UTC: %BELT-4-SLIP: it slips",
        "Feb 19 2024 15:04:05 gate1 : %BELT-4-100001: it slips",
        "Feb 19 15:04:05 belt(ann): Warning: it slips",
        "Feb 19, 2024 3:04:05\u202fPM shop.Belt run\nWARNING: it slips",
        "=WARNING REPORT==== 2024-02-19 15:04:05 ===",
        "W240219 15:04:05.120000 71 belt/run.go:7 it slips",
    ],
)
def test_time_and_level(line):
    found = event(line)
    assert (rfc3339(found.timestamp)[:19], found.level) == ("2024-02-19T15:04:05", "warn")
    assert not found.warnings


@pytest.mark.parametrize("value", [b'"soon"', b"null"])
def test_an_attr_named_like_a_field_is_explained_apart(value):
    done = logview("--explain", input=b'{"timestamp":%s}\n' % value)
    assert done.returncode == 0 and b"attrs.timestamp" in done.stdout


def test_a_header_that_is_not_utf8_gives_plain_text_too():
    assert event(b"# HELP a_b caf\xe9\na_b 1").attrs["metric.help"] == "caf\ufffd"
    assert event(b"#Fields: date time caf\xe9\n2024-02-19 15:04:05 x").attrs["caf\ufffd"] == "x"


def test_a_cause_takes_the_lines_below_it_only_together_with_its_frames():
    text = f"{TRACE}\nCaused by: shop.Jam: stuck\nsee below\n\nlater"
    assert events(text)[0].raw.endswith("Caused by: shop.Jam: stuck")
    assert len(events(f"{text}\n\tat a.B.c(B.java:1)")) == 1
