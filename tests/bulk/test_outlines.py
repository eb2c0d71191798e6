import json
import random

import pytest
from misleading import SEEDS, STAMP, WRAPPERS, assert_bulk_agrees, encoded, mutated
from support import reader

from logview.parse import jsontext
from logview.parse.bulk.formats.objects import OBJECTS
from logview.parse.bulk.text_column import TextColumn
from logview.parse.formats.json.dialect import DEPTH

SOUND_VALUES = [
    *('"plain"', '""', '"é ☃"', r'"a\"b\\"', r'"\u00e9\/\n"', r'"\ud83d\ude00"', '"a\\":\\"b"', '"%d"'),
    *("0", "-1", "1.5", "-0.0", "1e9", "2.5E-7", "1710506096123456789", "true", "false", "null"),
    *("[]", "{}", '[1, "]", {"a": [null]}]', '{"in":1}', '{"in": {"side": "x"}, "b": [ ]}'),
    *("{ }", '{"a":{},"b":{"c":{"d":{"e":{"f":1,"g":{}},"h":[2]}}}}'),
]  # fmt: skip
ODD_VALUES = [
    *(r'"\ud83d"', r'"\ude00\ud83d"', r'"\ud83d\Ude00"', r'"\x41"', r'"\u12"', '"a\tb"', '"open'),
    *("-0", "-0e1", "01", "1.", ".5", "1e999", "+1", "9" * 19, "9" * 20, "-" + "9" * 19, "NaN", "True"),
    *("", "[1,]", "[1 2]", "[", '{"a"}', '{"a":1,}', "'x'", '[{"a":{"b":-0}}]', "1 2"),
    *("[" * depth + "]" * depth for depth in (179, 190, 199, 200, 3000)),
    *('{"a":' * depth + "1" + "}" * depth for depth in (4, 5, 6, 19, 20, 199, 200)),
    *('{"a":' * 19 + "[" * depth + "]" * depth + "}" * 19 for depth in (179, 180, 181)),
]  # fmt: skip
KEYS = ["a", "b", "a.in", "", "é", r"\u00e9", r"q\"", ":", "%s", "(.*", "level", "msg", "service"]


def record(pairs, comma=",", colon=":"):
    usual = [("time", f'"{STAMP}"'), ("level", '"info"')]
    return "{" + comma.join(f'"{key}"{colon}{value}' for key, value in usual + pairs) + "}"


def share_by_column(lines):
    return assert_bulk_agrees(encoded(lines), reader())


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wrapper", ["bare", "docker"])
def test_any_value_under_any_key(wrapper, seed):
    rng, lines = random.Random(seed), []
    for _ in range(25):
        keys, spacing = (
            rng.choices(KEYS, k=3),
            rng.choice([(",", ":"), (", ", ": "), (" , ", " :")]),
        )
        usual = rng.choices(SOUND_VALUES, k=3)
        for _ in range(20):
            values = (
                rng.choice([own] * 6 + rng.sample(SOUND_VALUES + ODD_VALUES, 2)) for own in usual
            )
            line = record(list(zip(keys, values, strict=True)), *spacing)
            lines.append(mutated(line, rng) if rng.random() < 0.1 else line)
    rng.shuffle(lines)
    lines = "\n".join(map(WRAPPERS[wrapper], lines)).split("\n")
    for _ in range(2):  # the second time, the outlines are known
        shapes = OBJECTS.shapes_of(TextColumn(lines))
        assert shapes
        for indexes, values, _ in shapes:
            for row, index in enumerate(indexes):
                loaded = jsontext.flatten(jsontext.load(lines[index].removesuffix(",")), DEPTH)
                assert repr({key: values[key][row] for key in values}) == repr(loaded)
    share_by_column(lines)


@pytest.mark.parametrize("value", ODD_VALUES)
def test_an_odd_value_in_a_known_outline(value):
    lines = [record([("a", "1")])] * 9
    assert share_by_column(lines) == 1
    share_by_column([*lines, record([("a", value)]), *lines])


@pytest.mark.parametrize(
    "value",
    [*SOUND_VALUES, json.dumps("\tat a.B(B.java:1)\n" * 5000)],
    ids=lambda value: value[:20],
)
def test_a_sound_value_is_read_by_column(value):
    assert share_by_column([record([("a", value), ("b", value)], ", ", ": ")] * 5) == 1


def test_a_value_that_is_too_deep_is_not_hidden_by_a_later_one_of_its_key():
    deep = '{"a":' * 100 + "[" * 150 + "]" * 150 + "}" * 100
    assert share_by_column([record([("a", deep), ("a", "1")])] * 5) == 0


def test_the_padding_of_cells_makes_no_outline_of_its_own():
    rng = random.Random(0)
    rows = [[f"{rng.randrange(10 ** rng.randint(1, 8)):>9}" for _ in "abcd"] for _ in range(400)]
    lines = [f'{STAMP}, "info" ,{",".join(row)},the till is open' for row in rows]
    assert share_by_column(["time,level,a,b,c,d,message", *lines]) > 0.95


def test_a_row_above_a_repeated_header_is_no_title():
    header, row = "time,level,message", f"{STAMP},info,x"
    assert share_by_column([header, *[row] * 30, f' "{STAMP}",a,x', header, f'{STAMP},x,"a" b'])


def test_a_key_that_is_repeated_is_read_by_column():
    assert share_by_column([record([("a", "1"), ("a", "2")])] * 5) == 1


@pytest.mark.parametrize(
    "write", [lambda key: record([(key, "1")]), f"ts={STAMP} level=info {{}}= b=1".format]
)
def test_more_outlines_than_one_pattern_takes(write):
    assert share_by_column([write(f"key{number % 300}") for number in range(900)]) == 1


def test_records_with_the_same_keys_go_to_the_dialects_that_their_values_call_for():
    levels = ['"info"', '"WARN"', "30", "null"]
    lines = [
        f'{{"time":"{STAMP}","level":{level},"msg":"a","pid":7,"hostname":"h"}}' for level in levels
    ]
    assert share_by_column(lines * 4) == 1
