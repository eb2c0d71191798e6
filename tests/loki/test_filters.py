"""What Loki is left to filter never changes the answer."""

import re
import sys

import pytest
from loki.client import SECOND
from support import reader

from logview.loki import logql
from logview.query.query import Query

LINES = [
    "Connection TIMEOUT after 30s",
    "ОШИБКА соединения",
    "Große Straße gesperrt",
    "the ﬁle is gone",
    "300 \N{KELVIN SIGN}elvin",
    r'{"msg":"caf\u00e9 \u0074imeout \ud83d\ude00"}',
    "time\x1b[1mout in colour",
    '{"@t":"2024-03-15T12:00:00Z","@mt":"time{Rest} rendered","Rest":404}',
    'say "quoted" and `ticked` and back\\slash',
    "nothing to see",
]


@pytest.mark.parametrize(
    "query",
    [
        "timeout",
        "ошибка",
        "STRASSE",
        "file",
        "kelvin",
        "café",
        "😀",
        "time404",
        "timeout or gesperrt",
        r'"\"quoted\" and `ticked`" back\slash',
        "-timeout gone",
        "pod:zebra",
    ],
)
def test_a_query_finds_in_loki_what_it_finds_in_a_file(loki, query):
    loki.store(LINES, pod="zebra")
    everything = loki.raws("-q", f"({query}) or /\\0/")  # Loki can be told nothing of this
    assert loki.raws("-q", query) == everything != []


def test_loki_is_sent_the_words_and_sends_little_else(loki, front):
    loki.store([f"request {number} served" for number in range(3000)])
    loki.store(["Connection reset"], at=1)
    assert loki.raws("-q", '"connection reset"') == ["Connection reset"]
    assert all("connection" in query and "reset" in query for query in front.queries)
    assert front.bytes_read < 20_000


@pytest.mark.parametrize(
    "query", ["charge", "nosuchcard", "charge nosuchcard level:error", "Pay.java"]
)
def test_a_trace_is_whole_whichever_of_its_lines_holds_the_word(loki, query):
    record = [
        f"{loki.clock(100)} ERROR charge failed",
        "x.NoSuchCard: 7",
        "\tat x.Pay.run(Pay.java:1)",
    ]
    loki.store([f"{loki.clock(n)} INFO fine" for n in range(200)], every=SECOND, pod="b")
    loki.store(record, at=100, pod="a")
    loki.store(
        [f"{loki.clock(150)} ERROR other", "x.Other: 1", "\tat x.Y.z(Y.java:2)"], at=150, pod="a"
    )
    assert loki.raws("-q", query) == ["\n".join(record)]


def test_a_trace_is_whole_when_a_filtered_page_ends_at_its_record(loki):
    lines = loki.store([f"{loki.clock()} ERROR charge {n}" for n in range(99)])
    record = loki.store(
        [f"{loki.clock()} ERROR charge", "x.NoSuchCard: 7", "\tat x.Pay.run(Pay.java:1)"], at=1
    )
    assert loki.raws("-q", "charge") == [*lines, "\n".join(record)]


def test_the_neighbours_of_a_match_are_not_filtered_out(loki):
    loki.store(["one", "two", "needle", "four", "five"])
    assert loki.printed("-o", "raw", "-q", "needle", "-C", "1") == "two\nneedle\nfour\n"


def test_following_filters_too(loki, front):
    loki.store(["hay", "first needle"], at=1700)
    with loki.following("-q", "needle") as (lines, _):
        assert lines(1) == ["first needle"]
        loki.store(["more hay", "second needle"], at=1790)
        assert lines(1) == ["second needle"]
    assert all("needle" in query for query in front.queries)


@pytest.mark.parametrize("query", ["-word", "word or level:error", "/word/", "user:word", "ab"])
def test_nothing_is_sent_of_a_query_that_needs_no_word(query):
    assert logql.narrowed("{}", Query(query).term, reader()) == "{}"


def test_every_letter_that_folds_to_several_is_let_through():
    several = [char for char in map(chr, range(sys.maxunicode)) if len(char.casefold()) > 1]
    assert all(map(re.compile(logql.FOLDS_TO_SEVERAL).match, several))


def test_a_labels_value_stays_a_value_in_a_selector(loki):
    odd = ['a"} |= "x', "back\\slash `tick`", "(a|b).*", "line\nbreak 😀"]
    for value in (*odd, "b"):
        loki.store([repr(value)], pod=value)
    for values in (odd, *([value] for value in odd)):
        loki.source = f"{loki.address}/{logql.selector_of({'test': [loki.name], 'pod': values})}"
        assert sorted(loki.raws()) == sorted(map(repr, values))
