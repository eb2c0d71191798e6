import gzip
import json
import random
import re

import pytest
from support import logview, printed

import logview as library
from logview.event import BREAK_MARK, ITEM_MARK, MAX_LINE_BYTES
from logview.sources.decoding.json_arrays import ArrayLines

AWKWARD = ['a "}" b', "back\\", "[{", "сбой", "two\nlines", "]},{"]
RECORDS = [
    {
        "time": f"2024-03-15T12:00:0{n}Z",
        "msg": text,
        "deep": json.loads('{"a":[' * n * 2 + "1" + "]}" * n * 2),
    }
    for n, text in enumerate(AWKWARD)
]
WRAPPERS = {
    "bare": lambda records: records,
    "cloudtrail": lambda records: {"Records": records},
    "paged": lambda records: {"took": 3, "data": records, "seen": [{"name": "a"}], "next": "}]"},
    "nested": lambda records: {"timed_out": False, "hits": {"total": {"n": 6}, "hits": records}},
}
LAYOUTS = {
    "compact": lambda value: json.dumps(value, separators=(",", ":")),
    "indented": lambda value: json.dumps(value, indent=2, ensure_ascii=False) + "\n",
    "flush left": lambda value: json.dumps(value, indent=0) + "\n",
    "windows": lambda value: json.dumps(value, indent="\t").replace("\n", "\r\n"),
    "by element": lambda value: json.dumps(value).replace('{"time"', '\n{"time"') + "\n",
}


def messages(text):
    return [event.message for event in library.parse_text(text)]


def reframed(data, size):
    step, position, output = ArrayLines(), 0, b""
    while position < len(data):
        start, position = position, position + size()
        output += step.feed(data[start:position])
    return output + step.feed(b"", final=True)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_each_element_is_an_event_however_the_input_is_cut(wrapper, layout):
    text = LAYOUTS[layout](WRAPPERS[wrapper](RECORDS))
    assert messages(text) == AWKWARD
    chance, data = random.Random(1), text.encode()
    assert reframed(data, lambda: chance.randint(1, 9)) == reframed(data, lambda: len(data))


@pytest.mark.parametrize("layout", ["indented", "flush left", "windows", "by element"])
@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_every_line_is_in_one_raw_under_its_own_number(wrapper, layout):
    text = "\n" + LAYOUTS[layout](WRAPPERS[wrapper](RECORDS))
    lines = [line.rstrip() for line in text.split("\n")]
    numbered = [
        (event.line + below, line.rstrip())
        for event in library.parse_text(text)
        for below, line in enumerate(event.raw.split("\n"))
    ]
    assert numbered == [(number, line) for number, line in enumerate(lines, 1) if line]


@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_the_limit_is_on_a_record_and_not_on_the_line(tmp_path, wrapper):
    records = [{"msg": f"m{n}", "pad": "x" * 2000} for n in range(700)]
    records[300]["pad"] *= 600
    path = tmp_path / "export.json.gz"
    path.write_bytes(gzip.compress(json.dumps(WRAPPERS[wrapper](records)).encode()))
    found = printed(path)
    assert [event["message"] for event in found] == [record["msg"] for record in records]
    assert [n for n, event in enumerate(found) if "_parse_warn" in event["attrs"]] == [300]
    assert len(found[300]["raw"]) == MAX_LINE_BYTES


def test_a_large_array_is_not_offered_to_be_read_from_its_end(receive, log):
    log.write_text(LAYOUTS["by element"]({"events": RECORDS * 3000}))
    got = receive(log, follow=True, from_end=True).catch_up()
    assert not got.archives and len(got.data) > 1_100_000


LINES = ['2024-03-15 12:00:00 ERROR no "cart"\n', '{"level":"warn","msg":"slow ]"}', "INFO done"]
ROWS = [
    [{"field": "@timestamp", "value": "2024-03-15 12:00:00.000"}, {"field": "@message", "value": line}]
    for line in LINES
]  # fmt: skip


@pytest.mark.parametrize(
    ("value", "layout"),
    [
        *((LINES, layout) for layout in ("indented", "flush left", "windows")),
        *(({"results": ROWS, "status": "Complete"}, layout) for layout in LAYOUTS),
    ],
)
def test_strings_and_the_rows_of_logs_insights_are_elements_too(value, layout):
    text = LAYOUTS[layout](value)
    found = [(event.level, event.message) for event in library.parse_text(text)]
    assert found == [("error", 'no "cart"'), ("warn", "slow ]"), ("info", "done")]
    chance, data = random.Random(1), text.encode()
    assert reframed(data, lambda: chance.randint(1, 9)) == reframed(data, lambda: len(data))


def test_text_in_quotes_that_is_no_record_keeps_them():
    assert messages('2024-03-15 12:00:00 INFO got:\n"a cart",\n') == ['got:\n"a cart",']


def test_a_secret_in_a_row_of_logs_insights_is_masked():
    row = [*ROWS[0], {"field": "password", "value": "LEAK"}]
    assert "LEAK" not in json.dumps(printed("--redact", input=json.dumps([row]).encode()))


def test_pages_may_follow_each_other_with_text_between():
    page = json.dumps({"events": RECORDS}, indent=2)
    assert messages(f"{page}{page}\nnext page\n{page}") == [*AWKWARD * 2, "next page", *AWKWARD]


def test_a_few_lines_may_stand_above_the_array():
    text = f"$ export-logs\n```json\n{json.dumps({'events': RECORDS}, indent=2)}\n```\n"
    assert messages(text) == ["$ export-logs", "```json", *AWKWARD, "```"]


def test_a_second_array_of_records_is_read_too():
    assert messages(json.dumps({"errors": RECORDS[:2], "warnings": RECORDS[2:]})) == AWKWARD


@pytest.mark.parametrize(
    "text",
    [
        '{"level":"info","msg":"done","steps":[{"time":1,"msg":"a"}]}\n',
        '{\n "level": "info",\n "msg": "done",\n "events": [\n  {"time": 1, "msg": "a"}\n ]\n}\n',
        '{"order":7,"items":[{"sku":1},{"sku":2}]}\n',
        '{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"timeUnixNano":"1"}]}]}]}\n',
        '[{"request":7}] 2024-03-15 12:00:00 INFO up\n',
        '{"a":1,\n{"rows":[{"msg":"b"}]}\n',
        "[2024-03-15 12:00:00] INFO up\n",
        '["2024-03-15 12:00:00","INFO","up"]\n',
    ],
)
def test_a_record_that_holds_an_array_is_left_alone(text):
    assert ArrayLines().feed(text.encode(), final=True) == text.encode()


@pytest.mark.parametrize("layout", ["compact", "indented"])
def test_an_array_that_is_cut_gives_what_it_has_and_a_warning(layout):
    text = LAYOUTS[layout](RECORDS)
    found = library.parse_text(text[: text.rindex('"deep"')])
    assert [event.message for event in found] == AWKWARD
    assert [bool(event.warnings) for event in found] == [False] * 5 + [True]


def test_an_element_that_never_closes_does_not_hide_the_others():
    assert messages('[\n{"msg":"a"},\n{"msg":"b",\n{"msg":"c"},\n{"msg":"d"}\n]\n')[:4] == [*"abcd"]


@pytest.mark.parametrize("cut", [",", ',{"msg":"b', ',{"msg":"b",'])
def test_lines_below_an_array_that_was_cut_are_events(cut):
    text = f'[{{"msg":"a"}}{cut}\n2024-03-15 12:00:00 INFO c\n2024-03-15 12:00:01 INFO d\n'
    assert [each for each in messages(text) if each != "b"] == [*"acd"]


def test_an_array_that_is_still_being_written_is_followed(receive, log, append):
    log.write_text('[\n{"msg":"a"}')
    got = receive(log, follow=True)
    got.until(lambda: b'"a"' in got.data)
    append(log, ',\n{"msg":"b"}')
    assert got.until_line('{"msg":"b"}').lines[1:] == ["", '{"msg":"b"}']


def test_an_element_is_explained_apart_from_its_wrapper():
    text = json.dumps({"events": [{"lvl": "ERR", "msg": "a"}] * 2, "next": 1}, indent=1)
    assert logview("--explain", input=text.encode()).stdout.count(b'alias "lvl"') == 2


def test_a_secret_in_the_wrapper_is_masked_too():
    text = json.dumps({"password": "LEAK", "events": [{"msg": "a", "token": "LEAK"}]}, indent=1)
    (event,) = printed("--redact", input=text.encode())
    assert "LEAK" not in json.dumps(event)


def test_no_text_is_lost_from_a_damaged_document():
    def words(data):
        return re.sub(rb"[][,\s]", b"", data.replace(ITEM_MARK, b"").replace(BREAK_MARK, b""))

    chance = random.Random(2)
    texts = [lay(wrap(RECORDS[:3])) for lay in LAYOUTS.values() for wrap in WRAPPERS.values()]
    for _ in range(500):
        data = bytearray(chance.choice(texts).encode() * 2)
        for place in chance.choices(range(len(data)), k=2):
            data[place : place + 2] = chance.choice([*'"{}[]\n\\,', "\nsome text\n"]).encode()
        assert words(reframed(bytes(data), lambda: chance.randint(1, 200))) == words(data)
