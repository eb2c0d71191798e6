import random

import pytest
from support import NOW, events, reader

from logview.errors import UsageError
from logview.event import rfc3339
from logview.query import editing
from logview.query.completion import Completer
from logview.query.query import Query
from logview.query.templates import fits, group, template
from logview.query.times import read_moment

EVENTS = events(
    '{"time":"2024-05-31T23:50:00Z","level":"WARNING","service":"Billing","msg":"Connection reset by peer","user":"bob","took":"1.6s"}\n'
    '10.0.0.7 - - [31/May/2024:12:00:00 +0000] "GET /api/cart HTTP/1.1" 502 12 "-" "curl"\n'
    "May 30 08:00:00 web1 auth[7]: ОШИБКА uid=0 in /var/log/app see http://a\n"
    '{"time":"2024-05-01T00:00:00Z","level":"trace","msg":"caf\\u00e9","user":"ann","status":200,"tags":["a","b"]}\n'
    '{"level":"crit","msg":"cut\n'
)


@pytest.mark.parametrize(
    ("query", "lines"),
    [
        ("", "12345"),
        ('"connection RESET"', "1"),
        ("ошибка", "3"),
        ("CAFÉ", "4"),
        (r"/5\d\d/", "2"),
        ("/connection/", "1"),
        ("/CONNECTION/", ""),
        ("/var/log/app", "3"),
        ("service:billing", "1"),
        ("service=auth,bill*", "13"),
        ("service:bill", ""),
        ("level:WARNING", "1"),
        ("level>=warn", "125"),
        ("level<debug", "4"),
        ("status>=500", "2"),
        ("status:200", "4"),
        ("duration>1.5s", "1"),
        ("duration>2s", ""),
        ("user!=bob", "4"),
        ("-user:bob", "2345"),
        ("path~^/api", "2"),
        ("ip:10.* or pid:7", "23"),
        ("tags:b", "4"),
        ("has:_parse_warn", "5"),
        ("uid=0", "3"),
        ("http://a", "3"),
        ("peer or cart user:bob", "1"),
        ("(peer or cart) -user:bob", "2"),
        ("not peer and level>=warn", "25"),
        ("time>=15m", "1"),
        ("time<2024-05-02", "45"),
        ("@bad", "25"),
        ("status_class:5xx", "2"),
        ("status_class!=5xx", "4"),
        ("has:status_class", "24"),
        ('_pattern:"GET /api/cart"', "2"),
        ('_pattern:"GET /api /cart"', "2"),
        ("_pattern~^connection", "1"),
    ],
)
def test_a_query_finds(query, lines):
    asking = Query(query, reader().clock, {"bad": "level>=error"})
    assert "".join(str(event.line) for event in EVENTS if asking.matches(event)) == lines


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("(a", "'(' at column 1 is never closed"),
        ("a)", "closes nothing"),
        ('a "b', "the quote at column 3"),
        ("a or", "needs a term after it"),
        ("level>=loud", "'loud' is not a level"),
        ("status>abc", "needs a number"),
        ("status >= 500", "write FIELD>=VALUE without spaces"),
        ("status ==503", "write FIELD=VALUE without spaces"),
        ("retries > 3", "write FIELD>VALUE without spaces"),
        ("status==503", "write status=503,"),
        ("level=>warn", "write level>=warn,"),
        ("path!~api", "write -path~api,"),
        ("a && b", "'&&' at column 3: write 'and'"),
        ("@slwo", "write @slow,"),
        ("/a(/", "bad regular expression"),
        ("time>soon", "not a date"),
        ("(" * 500, "nests more than"),
    ],
)
def test_a_bad_query_names_its_fault(query, cause):
    with pytest.raises(UsageError) as raised:
        Query(query, named={"slow": "duration>1s"})
    assert cause in str(raised.value)


@pytest.mark.parametrize(
    "text",
    ["user <ann@shop>", "<34>", "YWJj==", "a==b", "==7==", "@ann", "path ~ann", "a => b"],
)
def test_text_that_only_resembles_a_slip_is_searched_for(text):
    (event,) = events(f"saw {text} there")
    assert Query(text, named={"slow": "duration>1s"}).matches(event)


def test_a_class_of_statuses():
    found = events('{"status":503}\n{"status":404}\n{"status":"5xx"}\n{"status":200}')
    assert list(map(Query("status:5xx,4XX").matches, found)) == [True, True, True, False]


def test_any_text_is_a_query_or_is_refused_and_editing_keeps_its_meaning():
    rng = random.Random(1)
    pieces = [
        *'()"-/\\:=<>~,*@ !',
        " ",
        " ",
        "or",
        " and ",
        "not ",
        "level",
        "time",
        "has",
        "warn",
        "a",
        "5",
        "peer",
    ]
    understood = 0
    for _ in range(6000):
        text = "".join(rng.choices(pieces, k=rng.randrange(9)))
        try:
            query = Query(text, reader().clock)
        except UsageError:
            continue
        understood += 1
        same = Query(editing.keep(text, lambda _: True), reader().clock)
        assert list(map(same.matches, EVENTS)) == list(map(query.matches, EVENTS)), text
        Query(editing.toggle_excluded(editing.raise_level(text), "a b", 'c"\\'))
    assert understood > 2000


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("15m", "2024-05-31T23:45:00"),
        ("1h30m ago", "2024-05-31T22:30:00"),
        ("yesterday 14:30", "2024-05-31T14:30:00"),
        ("2024-03-15", "2024-03-15T00:00:00"),
        ("2024-03-15 12:00+02:00", "2024-03-15T10:00:00"),
        ("15 March 2024 1pm", "2024-03-15T13:00:00"),
        ("1710504000", "2024-03-15T12:00:00"),
    ],
)
def test_times_as_people_type_them(text, moment):
    assert rfc3339(read_moment(text, reader(now=NOW).clock)).startswith(moment)


def test_a_date_that_reads_two_ways_is_refused():
    with pytest.raises(UsageError, match="two ways"):
        read_moment("03/04/2024", reader().clock)


def test_pointing_writes_queries():
    assert editing.raise_level("a or b") == "(a or b) level>=info"
    assert editing.raise_level("level>=WARNING x") == "x level>=error"
    assert editing.raise_level("level>=error x") == "x"
    assert editing.include("x service:a", "service", ["a", "b c"]) == 'x service:a,"b c"'
    assert editing.toggle_excluded("service:a,b", "service", "b") == "service:a -service:b"
    assert editing.toggle_excluded("-service:b", "service", "b") == ""
    assert editing.toggle_excluded("", "service", "") == "has:service"
    assert editing.toggle("x has:y", "has:y") == "x"
    assert editing.limit_time("time>1h x", ">=", NOW + 10**8) == "x time>=2024-06-01T00:00:00.1Z"


def test_completion_offers_names_then_values():
    completer = Completer(EVENTS, [], ["bad"])
    assert completer.complete("x -us") == (3, ["user:", "user_agent.original:"])
    assert completer.complete("user:ann,") == (9, ["bob", "ann"])
    assert completer.complete("level>=w") == (7, ["warn"])
    assert completer.complete("@") == (0, ["@bad"])


def test_messages_group_into_patterns_that_find_them_again():
    lines = [f"user {name} paid {n} EUR" for n, name in enumerate(("ann", "bo", "cy", "di"))]
    shapes = list(map(template, events("\n".join([*lines, "disk full"]))))
    patterns = group(shapes)
    assert {pattern: len(members) for pattern, members in patterns.items()} == {
        "user <*> paid <*> EUR": 4,
        "disk full": 1,
    }
    assert all(fits(shape, pattern) for pattern, members in patterns.items() for shape in members)
