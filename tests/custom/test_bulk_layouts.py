"""What a definition offers the bulk reader agrees with what the parser makes of each line."""

import random

import pytest
from misleading import WRAPPERS, assert_bulk_agrees, encoded
from support import reader

from logview.event import WARNINGS, Event
from logview.parse.definitions.grok.patterns import Grok, base_definitions
from logview.parse.definitions.regexes.expression import Expression
from logview.parse.fields.lifts import ANY_ATTR, TIME

ACCESS = (
    '192.0.2.7 - ann [15/Mar/2024:12:34:56 +0100] "POST /pay?id=7 HTTP/1.1" 503 612 "-" "curl 8"'
)
QUICK = {
    r'%h %l %u %t "%r" %>s %b "%{Referer}i" "%{User-Agent}i"': ACCESS,
    '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent "$http_referer" "$http_user_agent"': ACCESS,
    "%{COMBINEDAPACHELOG}": ACCESS,
    "$msec|$status|$request_method|$request_uri|$request_time": "1710506096.123|200|GET|/a?b|0.250",
    "%{%F %T}t %m %U %D": "2024-03-15 12:34:56 GET /a 1500",
    "%(asctime)s [%(levelname)-8s] %(name)s:%(lineno)d %(message)s": '2024-03-15 12:34:56,789 [INFO    ] shop:7 up {"a":1}',
    "%timestamp% %hostname% %syslogtag%%msg%": "Mar 15 12:34:56 web cron[7]: ran it",
    "%{TIMESTAMP_ISO8601:at} +%{LOGLEVEL:how} %{DATA:a} - %{DATA:b} - %{GREEDYDATA:message}": "2024-03-15T12:34:56Z  WARN a b - c - d - e",
    r"%{DATE:date} %{TIME:time} (?:a%{INT:n:int}|b%{INT:n:int}) %{WORD:n}": "2024-03-15 12:34:56 b7 c",
    r"^%{IP:client} %{WORD:verb} %{URIPATHPARAM:request} %{INT:status} %{NUMBER:took:float}": "::1 GET /a?b 404 2.5",
    r"^%{TIME:time} (?:a %{WORD:message}|b %{GREEDYDATA:message})": '12:34:56 b up {"n":1}',
}  # fmt: skip


def near(line, count=300):
    chance = random.Random(3)
    for _ in range(count):
        start = chance.randrange(len(line))
        scrap = "".join(chance.choices(' -|"\\[]:09aé', k=chance.randrange(3)))
        yield line[:start] + scrap + line[start + chance.randrange(3) :]


def value(event, field):
    if field == WARNINGS:
        return bool(event.warnings)
    is_own = field in ("timestamp", "level", "service", "message")
    return getattr(event, field) if is_own else event.attrs.get(field)


def by_lifts(layout, match, field, context):
    event = Event()
    for group, lift in layout.rules:
        text = match.group(*group) if isinstance(group, tuple) else match[group]
        if text and (field in lift.sets or ANY_ATTR in lift.sets):
            lift.apply(event, text, 0, context)
    return event


@pytest.mark.parametrize("text", QUICK)
def test_the_lifts_that_bear_on_a_field_are_enough_to_give_it(catalog_of, text):
    format, context = catalog_of().draft(text), reader().context
    assert format.layout.pattern.match(QUICK[text])
    for line in (QUICK[text], *near(QUICK[text])):
        match = format.layout.pattern.match(line)
        stamped = match and by_lifts(format.layout, match, "timestamp", context)
        if stamped and stamped.time_source == "parsed" and not stamped.warnings:
            whole = format.parse(line, context)
            for field in ("timestamp", "level", "service", "message", WARNINGS, *whole.attrs):
                part = by_lifts(format.layout, match, field, context)
                assert value(part, field) == value(whole, field), (line, field)


@pytest.mark.parametrize(
    "text", [text for text in QUICK if "%{" in text and "}t" not in text and "}i" not in text]
)
def test_the_quick_regex_captures_what_backtracking_would(text):
    pattern = Grok().pattern(text)
    whole = Expression(pattern.source)
    for line in near(QUICK[text], 1000):
        if match := pattern.quick.match(line):
            assert pattern.fields(match) == pattern.fields(whole.match(line))


def test_a_plain_stamp_is_left_to_the_clock(catalog_of):
    layout = catalog_of().named("nginx combined")[0].layout
    assert [lift for _, lift in layout.rules if "timestamp" in lift.sets] == [TIME]


@pytest.mark.parametrize(
    "regex",
    [r"(a|aa)+$", r"(\w+\s?)*$", r"(a*)*b", r"(?:a?){16}(?:a?){16}a{32}", r".*.*.*.*x", r"(?:ab)*+c", r"(a)\2"],
)  # fmt: skip
def test_a_regex_that_could_run_long_keeps_its_time_limit(regex):
    assert Grok().pattern(f"^(?<x>{regex})").quick is None


def test_no_base_pattern_has_a_possessive_group_once_compiled():
    for name in base_definitions():
        quick = Grok().pattern(f"%{{{name}}}").quick
        assert quick is None or not any(mark in quick.pattern for mark in (")*+", ")++", ")?+"))


@pytest.mark.parametrize("wrapper", ["bare", "docker"])
@pytest.mark.parametrize("text", QUICK)
def test_the_bulk_reader_gives_what_the_parser_does(catalog_of, text, wrapper):
    lines = [QUICK[text], *near(QUICK[text], 150), "prose", '{"msg":"json"}', QUICK[text]]
    own = reader(custom=(catalog_of().draft(text),))
    assert_bulk_agrees(encoded(list(map(WRAPPERS[wrapper], lines))), own)


@pytest.mark.parametrize(
    "text, lines",
    [
        ("^a=(?<n>(?x: \\d+ ))[ \n]*(?<message>\\w*)", ["a=3", "a=4 x"]),
        ("^a=(?<n>(?x: \\d+ ))\n?(?<message>\\w*)", ["a=3", "a=4 x"]),
        (r"(?<=.?+=)(?<id>\d+)", ["=1 x", "1 x"]),
        (r"^(?<g>[^ ]*?){0,2}?$(?<message>.*)", ["ab", "a b"]),
        (r"^a=(?<n>\d+)(?#\)\s*(?<message>.*)", ["a=3 x", "b"]),
        (r"(?<k>\w+)[=:](?<message>(?:\w+ ?)+)", ["a b " * 300, "a b " * 300 + "k=v", "k=v"]),
    ],
)
def test_regexes_that_engines_read_differently(catalog_of, text, lines):
    assert_bulk_agrees(encoded(lines * 20), reader(custom=(catalog_of().draft(text),)))
