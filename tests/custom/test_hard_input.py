"""Slow patterns, half-typed formats and damaged lines and definitions."""

import json
import random
import re
from pathlib import Path

import pytest
from support import events, reader

from logview.errors import UsageError
from logview.event import Event
from logview.parse.definitions.folders import BUILT_IN
from logview.parse.definitions.regexes.expression import Expression

SLOW, STUCK = r"^(?<run>(a|aa)+)$", "a" * 70 + "b"
TEXTS = {
    r'LogFormat "%h %{%d/%b/%Y %T}t \"%r\" %>s %{X-Id}i %D" x': '::1 15/Mar/2024 12:34:56 "GET /a?b HTTP/1.1" 200 k 15',
    "log_format a '$msec|${status}|' '$request_uri|$upstream_status';": "1710506096.123|200|/a?b|502, 200",
    "%(asctime)s %(levelname)-8s %(lineno)d %(message)s": '2024-03-15 12:34:56,789 INFO     7 up {"a":1}',
    r"%{DATE:date} %{TIME:time} (?<n:int>\S+) [a-z]{2,3} %{DATA:[a][b]}$": "2024-03-15 12:34:56 7 ab c",
    r"(?<year>\S+) (?<month>\S+) (?<day>\S+) (?<hour>\S+) (?<syslog_pri>\S+)": "2024 3 15 12 14",
}


def damaged(text, chance):
    start = chance.randrange(len(text))
    scrap = "".join(chance.choices("%${}()[]\\\"'?*|<>:-. 09aé²\t", k=chance.randrange(3)))
    return text[:start] + scrap + text[start + chance.randrange(3) :]


def test_a_slow_pattern_warns_and_the_line_is_read_without_it(catalog_of):
    format = catalog_of().grok(r"(?<run>(a|aa)+)$")
    slow, quick = events(f"Mar 15 12:34:56 web1 cron: {STUCK}\naaa\n", custom=(format,))
    assert (slow.service, slow.warnings) == ("cron", ["grok: pattern timed out"])
    assert quick.attrs == {"run": "aaa"}


def test_a_pattern_that_keeps_timing_out_is_given_little_time_but_still_tried():
    limits = []

    class Stuck:
        def match(self, text, start, concurrent, timeout):
            limits.append(timeout)
            raise TimeoutError

    expression = Expression(SLOW)
    expression.compiled = Stuck()
    for _ in range(20_000):
        with pytest.raises(TimeoutError):
            expression.match(STUCK)
    assert len(limits) == 20_000
    assert limits[0] > 100 * limits[100]
    assert sum(limits) < 6


@pytest.mark.parametrize("text", TEXTS)
def test_half_typed_text_gives_a_format_or_one_line_of_help(catalog_of, text):
    catalog, chance, context = catalog_of(), random.Random(1), reader().context
    typed = [text[:length] for length in range(0, len(text), 2)]
    for draft in typed + [damaged(text, chance) for _ in range(40)]:
        try:
            format = catalog.draft(draft)
        except UsageError as error:
            assert re.fullmatch(".+", str(error))
        else:
            assert format.parse(TEXTS[text], context) or format.miss(TEXTS[text], context).expected


@pytest.mark.parametrize("text", TEXTS)
def test_a_damaged_line_is_refused_or_read_from_its_own_words(catalog_of, text):
    format, chance, context = catalog_of().draft(text), random.Random(2), reader().context
    assert not format.parse(TEXTS[text], context).warnings
    for _ in range(500):
        line = damaged(TEXTS[text], chance)
        found = format.parse(line, context)
        if isinstance(found, Event):
            values = [found.message, *(v for v in found.attrs.values() if isinstance(v, str))]
            assert all(w in line.lower() for w in re.findall(r"[^\W_]+", " ".join(values).lower()))
        else:
            assert 0 <= format.miss(line, context).column <= len(line)


def test_a_value_of_the_wrong_kind_anywhere_in_a_descriptor_is_named(catalog_of):
    chance = random.Random(4)
    for _ in range(40):
        document = json.loads(Path(BUILT_IN, "syslog.fmt").read_text())
        holder = document
        key = chance.choice([*holder, "glob", "container", "time_format", "grok"])
        while isinstance(holder.get(key), dict) and chance.random() < 0.7:
            holder, key = holder[key], chance.choice(list(holder[key]))
        holder[key] = chance.choice([None, 7, [], [{}], {"a": 1}, "", "("])
        try:
            catalog = catalog_of({"named/syslog.fmt": document})
        except UsageError as error:
            assert "syslog.fmt: " in str(error)
        else:
            assert any(name == "syslog" for name, _ in catalog.listing())
