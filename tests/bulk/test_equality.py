"""The bulk reader gives what the parser gives. SEEDS=100 looks for rarer faults."""

import json
import random

import pytest
from misleading import (
    SEEDS,
    STAMP,
    WRAPPERS,
    assert_bulk_agrees,
    encoded,
    misleading_log,
    misleading_table,
)
from samples import RECORDS
from support import reader

from logview.parse.origin import Origin
from logview.redact.redactor import Redactor

IIS = "#Fields: date time cs-method cs-uri-stem cs-uri-query cs(User-Agent) sc-status time-taken"


def check_in_parts(lines, seed, size=120, **settings):
    rng, own = random.Random(seed), reader(Origin("file:/srv/app.log"), **settings)
    for start in range(0, len(lines), size):
        assert_bulk_agrees(encoded(lines[start : start + size]), own, rng, 25)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_every_format_in_every_wrapper(wrapper, seed):
    check_in_parts(misleading_log(f"{wrapper}{seed}", WRAPPERS[wrapper]), seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "settings",
    [
        {"multiline": False},
        {"fold_unstamped": True},
        {"forced": "access"},
        {"forced": "json"},
        {"filters": (Redactor(secrets=True, privacy_mask=False, extra_keys=("user_agent",)),)},
        {"filters": (Redactor(secrets=True, privacy_mask=False),)},
    ],
    ids=str,
)
def test_with_each_way_of_reading(settings, seed):
    check_in_parts(misleading_log(seed, copies=4), seed, **settings)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wrapper", ["bare", "docker"])
def test_long_stretches_without_a_stamp(wrapper, seed):
    rng, wrap = random.Random(seed), WRAPPERS[wrapper]
    lines = []
    for record in misleading_log(seed, wrap, copies=1)[:60]:
        loose = rng.choice(["plain words", "INFO: ready", "level=info msg=ready"])
        lines += [record, *[wrap(loose)] * rng.choice((0, 0, 1, 3, 280))]
    check_in_parts(lines, seed, 1500)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "header",
    ["time,level,service,status,message", "Date,Level,Source,Id,Content", "ts,lvl,a,b,c"],
)
def test_the_rows_of_a_table(header, seed):
    lines = misleading_table(seed, header)
    assert_bulk_agrees(encoded(lines), reader())


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rows_under_a_w3c_header(seed):
    rows = [f"2024-03-15 12:34:{n} GET /cart id={n} curl+8 {n}4 {n}" for n in range(20, 51, 10)]
    lines = [line for line in misleading_log(seed, records=rows, copies=50) if "#F" not in line]
    assert assert_bulk_agrees(encoded([IIS, *lines]), reader()) > 0.2


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wrapper", WRAPPERS)
def test_stamps_that_could_mean_another_time(wrapper, seed):
    records = [
        layout % stamp
        for stamp in ("03/04/2024 12:34:56", "2024-03-04 12:34:56 CST", "03/13/2024 12:34:56")
        for layout in ("%s INFO up", "%s [7] LOG:  up", '{"ts":"%s","msg":"up"}', 'ts="%s" msg=up')
    ]
    check_in_parts(misleading_log(seed, WRAPPERS[wrapper], records, copies=8), seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "outer",
    [
        {"body": None},
        {"message": None, "level": "info", "took": "long"},
        {"log": None, "msg": "own"},
        {"msg": None, "body": "other", "text": "third"},
        {"text": "own", "message": None, "method": "GET", "path": "/a", "status": 503},
        {"log": None, "log.level": "warn"},
    ],
    ids=str,
)
def test_json_within_a_records_text(outer, seed):
    def wrap(line):
        return json.dumps({key: value or line for key, value in outer.items()})

    records = [record for record in RECORDS if record.startswith("{")]
    records += ["[1]", "{}", '{"took":"long","process":{"pid":"x"}}', "plain words"] * 3
    check_in_parts(misleading_log(seed, wrap, records, copies=3), seed)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wrapper", ["bare", "syslog"])
def test_pairs_and_labels_in_each_spelling(wrapper, seed):
    records = [
        "time=2024-03-15 12:34:56 level=warn msg=the till is open lane=4",
        'level=info cached a.msg=one msg="two words" retried ok=true',
        "level=info, msg=up, lane=4",
        'till="a", lane=4, at=2024/03/15 12:00',
        "till=a, lane=4",
        "time:[15/Mar/2024:12:02:08 +0000]\tuser:-\treq:GET /aisle HTTP/1.1\tstatus:404",
        f"time:{STAMP}\tlevel:warn\tmsg:freezer is open\turi:[]\tstatus:200",
    ]
    lines = misleading_log(seed, WRAPPERS[wrapper], records, copies=100)
    check_in_parts(lines, seed, 25)


@pytest.mark.parametrize("inside", ["INFO 2024-03-15 12:34:56 up", "[1710506096.123] [7] up"])
def test_what_looks_like_an_indented_record_stays_in_its_document(inside):
    assert_bulk_agrees(encoded(["{", '  "a": 1,', f"  {inside}", f"  {inside}", "}"]), reader())


def test_a_record_that_is_left_to_the_parser_is_no_example_for_the_others():
    record = '{"logTime":"15.03.2024 12:%s:04","level":"warn","msg":"odd keys"}'
    lines = [record % minute for minute in ("99", "01", "02", "03", "04", "99")]
    assert assert_bulk_agrees(encoded(lines), reader()) > 0


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wrapper", ["bare", "docker", "cri", "compose", "timestamps"])
def test_traces_and_statements_below_records(wrapper, seed):
    record = "2024-03-15 12:34:56,789 ERROR [main] com.shop.Cart - lost\n"
    below = (
        "java.io.IOException: gone\n\tat a.B.c(B.java:1)\nCaused by: a.Error\n\t... 3 more",
        'Traceback (most recent call last):\n  File "a.py", line 1\nValueError: no',
        "\tSELECT 1\n\tFROM carts",
        "  2024-03-15 12:34 ERROR short stamp",
    )
    records = [record + text for text in below]
    check_in_parts(misleading_log(seed, WRAPPERS[wrapper], records, copies=40), seed)


@pytest.mark.parametrize("above", [[], ["starting"], ["starting", "up"]])
@pytest.mark.parametrize("bracket", ["[", "[ ", "[\xa0"])
def test_the_bracket_that_opens_an_array_of_records(above, bracket):
    assert_bulk_agrees(encoded([*above, bracket, '{"a":1}']), reader())


@pytest.mark.parametrize("stamp", [True, [1], {}, None, "-", "", 0, "soon", 17, 1710506096.5])
@pytest.mark.parametrize("inside", ["2024-03-15 12:34:56,789 ERROR [main] a.B - lost", "lost"])
def test_an_envelope_with_an_odd_stamp(stamp, inside):
    odd = json.dumps({"log": inside + "\n", "stream": "stdout", "time": stamp})
    assert_bulk_agrees(encoded([WRAPPERS["docker"](inside), odd] * 20), reader())


@pytest.mark.parametrize("width", [40, 1500])
def test_wide_records(width):
    keys = [f"k{n}" for n in range(width)]
    for lines in (
        [json.dumps({"msg": "x", **{key: {"a": 1} for key in keys}})] * 3,
        [" ".join(f"{key}=v" for key in ("level", "msg", *keys))] * 3,
        [",".join(["time", "message", *keys]), *[",".join([STAMP, "up", *keys])] * 3],
    ):
        assert_bulk_agrees(encoded(lines), reader(), most_names=5)
