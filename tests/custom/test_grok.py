import ipaddress
import random

import pytest
from support import event

from logview.errors import UsageError
from logview.event import rfc3339
from logview.parse.definitions.grok.patterns import Grok, base_definitions


def test_names_types_and_normalization(drafted):
    found = drafted(
        r"%{IP:[source][ip]} %{WORD:verb} %{URIPATHPARAM:request} %{INT:status:int} (?<[a][b]>\w+) %{NUMBER:took:float}",
        "10.0.0.1 GET /a?b=1 503 x 2.5",
    )
    assert (found.level, found.message) == ("error", "GET /a?b=1")
    assert {
        "source.ip": "10.0.0.1",
        "a.b": "x",
        "status": 503,
        "http.response.status_code": 503,
        "url.path": "/a",
        "duration_ms": 2.5,
    }.items() <= found.attrs.items()


def test_a_pattern_is_searched_for_and_the_line_is_the_message(drafted):
    found = drafted("user=%{USER:who}", "login ok user=bo.b again")
    assert (found.message, found.attrs) == ("login ok user=bo.b again", {"who": "bo.b"})


@pytest.mark.parametrize(
    ("pattern", "line"),
    [
        ("%{TIMESTAMP_ISO8601:logged}", "2024-04-03T05:06:07Z"),
        ("%{DATE_EU:date} %{TIME:time}", "03/04/2024 05:06:07"),
        ("%{DATE_US:date} %{TIME:time}", "04/03/24 05:06:07"),
        ("%{YEAR:year}:%{MONTH:month}:%{MONTHDAY:day} %{TIME:time}", "2024:April:3 05:06:07"),
        ("%{DATESTAMP_RFC2822:timestamp}", "Wed, 03 Apr 2024 07:06:07 +0200"),
        ("%{DATESTAMP_OTHER:timestamp}", "Wed Apr  3 05:06:07 UTC 2024"),
        ("%{DATESTAMP_RFC822:timestamp}", "Wed Apr 3 2024 05:06:07 UTC"),
        ("%{DATESTAMP_EVENTLOG:timestamp}", "20240403050607"),
        ("%{CATALINA_DATESTAMP:timestamp}", "Apr 3, 2024 5:06:07 AM"),
        ("%{HTTPDERROR_DATE:timestamp}", "Wed Apr 03 05:06:07 2024"),
    ],
)
def test_stamps(drafted, pattern, line):
    found = drafted(pattern, line)
    assert (rfc3339(found.timestamp), found.warnings) == ("2024-04-03T05:06:07.000000000Z", [])


def test_a_field_in_two_branches_keeps_its_name_and_type(drafted):
    assert drafted("^(?:a%{INT:n:int}|b%{INT:n:int})", "b7").attrs == {"n": 7}


def test_other_engines_spellings(drafted):
    found = drafted(r"""(?'q'['"])(?<hex>\h+)\k<q> (x|y)\3 \Q(.)\E \x{e9}\z""", "'1f' yy (.) é")
    assert found.attrs == {"q": "'", "hex": "1f"}


def test_a_pasted_logstash_match(drafted):
    found = drafted(
        r'match => { "message" => "\[%{LOGLEVEL:level}\] %{GREEDYDATA:msg}" }', "[Warn] x"
    )
    assert (found.level, found.message) == ("warn", "x")


def test_every_base_pattern_compiles_and_refers_to_known_ones():
    grok = Grok()
    for name, entry in base_definitions().items():
        assert grok.fault(name) is None
        assert list(grok.unknown_names(entry)) == []


def test_addresses_in_every_spelling_and_no_clock():
    pattern, chance = Grok().pattern("^%{IP:ip}$"), random.Random(5)
    for _ in range(300):
        groups = (chance.choice((0, chance.getrandbits(16))).to_bytes(2) for _ in range(8))
        six = ipaddress.IPv6Address(b"".join(groups))
        four = ipaddress.IPv4Address(chance.getrandbits(32))
        assert all(map(pattern.find, (str(six), six.exploded, str(four), f"::ffff:{four}")))
    assert not any(map(pattern.find, ("12:34:56", "1.2.3.256", "1::2::3")))


def test_pattern_files_add_to_the_base_and_override_it(catalog_of):
    catalog = catalog_of(
        {
            "named/till": "# lanes\nLANE L%{INT}\nWORD [a-z]\n",
            "named/LICENSE": "Free for all (really\n",
        }
    )
    format = catalog.grok("%{LANE:lane} %{WORD:initial}")
    assert event("L7 tea", custom=(format,)).attrs == {"lane": "L7", "initial": "t"}
    assert (catalog.for_path("any.log"), catalog.notes) == ((), [])


def test_a_grok_file_serves_by_its_whole_line_patterns(catalog_of):
    catalog = catalog_of(
        {"named/till.grok": "REST %{GREEDYDATA:rest}\nSALE %{INT:lane:int};%{WORD:item}\n"}
    )
    formats = catalog.for_path("")
    assert event("7;tea", custom=formats).attrs == {"lane": 7, "item": "tea"}
    assert event("closed 7;tea", custom=formats).format == "text"
    assert [catalog.named(name)[0].name for name in ("till", "SALE")] == ["till", "SALE"]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("%{NUMBR:n}", "--grok: no grok pattern is named NUMBR; did you mean NUMBER"),
        ("%{INT:n:huge}", "no type is named 'huge'"),
        ("%{INT:n} (", r"the \( at character 10 is open"),
        ("(?<n>(a{999}){999})", "too large"),
    ],
)
def test_mistakes_are_named(catalog_of, pattern, message):
    with pytest.raises(UsageError, match=message):
        catalog_of().grok(pattern)


def test_references_that_multiply_are_refused(catalog_of):
    doubling = "".join(f"P{n} %{{P{n + 1}}}%{{P{n + 1}}}\n" for n in range(30)) + "P30 x\n"
    with pytest.raises(UsageError, match="too large"):
        catalog_of({"named/deep": doubling}).grok("%{P0:x}")


STAMP = "2024-03-15T12:34:56Z"


@pytest.mark.parametrize(
    ("pattern", "line", "attrs"),
    [
        ("%{TIMESTAMP_ISO8601:date} %{NUMBER:time}", f"{STAMP} 0.25", {"time": "0.25"}),
        ("%{TIMESTAMP_ISO8601:at} %{NUMBER:time}", f"{STAMP} 0.25", {"at": STAMP, "time": "0.25"}),
        ("%{TIMESTAMP_ISO8601:time} %{WORD:day}", f"{STAMP} Friday", {"day": "Friday"}),
        ("%{TIMESTAMP_ISO8601:time} %{NOTSPACE:date}", f"{STAMP} 2031-01-01", {"date": "2031-01-01"}),
        ("%{INT:date} %{INT:hour}", "1710506096 7", {"hour": "7"}),
        ("%{NOTSPACE:date} %{TIME:time} %{TIMESTAMP_ISO8601:due}", "2024-03-15 12:34:56 2031-01-01T00:00:00Z", {"due": "2031-01-01T00:00:00Z"}),
    ],
)  # fmt: skip
def test_a_field_beside_a_whole_stamp_is_no_piece_of_it(drafted, pattern, line, attrs):
    found = drafted(pattern, line)
    assert (rfc3339(found.timestamp), found.attrs) == ("2024-03-15T12:34:56.000000000Z", attrs)


def test_each_bad_integer_warns_once_and_in_the_same_order(drafted):
    pattern = "%{WORD:[process][pid]:int} %{WORD:[thread][id]} %{WORD:[code][lineno]}"
    assert drafted(pattern, "a true c").warnings == [
        "int coercion failed: process.pid = 'a'",
        "int coercion failed: thread.id = 'true'",
        "int coercion failed: code.lineno = 'c'",
    ]


@pytest.mark.parametrize(
    ("word", "level"),
    [("INF", "info"), ("WAR", "warn"), ("ER", "error"), ("Cri", "fatal"), ("DBG", "debug")],
)
def test_short_levels(drafted, word, level):
    assert drafted("^%{LOGLEVEL:level} %{WORD:message}", f"{word} up").level == level


@pytest.mark.parametrize(
    ("month", "number"), [("Mär", 3), ("Mai", 5), ("Oktober", 10), ("Dez", 12)]
)
@pytest.mark.parametrize(
    ("pattern", "line"),
    [
        ("%{HTTPDATE:timestamp}", "03/{}/2023:05:06:07 +0000"),
        (r"%{MONTHDAY:day}\. %{MONTH:month} %{YEAR:year} %{TIME:time}", "3. {} 2023 05:06:07"),
    ],
)
def test_german_months(drafted, pattern, line, month, number):
    found = drafted(pattern, line.format(month))
    assert rfc3339(found.timestamp).startswith(f"2023-{number:02}-03T05:06:07")


@pytest.mark.parametrize(
    ("members", "taken"),
    [
        ("[a-c[0-9]]", "abc1"),
        ("[^a-c[0-9]]", "eZ_[] "),
        ("[a-z&&[^aeiou]]", "bc"),
        (r"[[[:alpha:]]_]", "abceZ_"),
        (r"[[:digit:]\]]", "1]"),
        ("[^[ ]", "abce1Z_]"),
        ("[][]", "[]"),
        ("[[:upper:]]", "Z"),
    ],
)
def test_sets_may_nest_and_intersect(members, taken):
    pattern = Grok().pattern(f"^{members}$")
    assert "".join(filter(pattern.find, "abce1Z_[] ")) == taken


@pytest.mark.parametrize(
    "files",
    [
        {"till.grok": "BAD %{INT:a}(%{INT:b}\nSALE %{INT:lane:int};%{WORD:item}\n"},
        {"a.grok": "BAD %{INT:a}(%{INT:b}\n", "till.grok": "%{INT:lane:int};%{WORD:item}\n"},
        {"parts": "BAD (\nLANE %{INT}\n", "till.grok": "%{LANE:lane:int};%{WORD:item}\n"},
    ],
)
def test_a_bad_pattern_is_noted_and_the_rest_serve(catalog_of, files):
    catalog = catalog_of({f"named/{name}": text for name, text in files.items()})
    assert event("7;tea", custom=catalog.for_path("")).attrs == {"lane": 7, "item": "tea"}
    assert len(catalog.notes) == 1 and "BAD: bad regex" in catalog.notes[0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("QS", r'"a \"b\""'), ("NUMBER", "-.5"), ("BASE16FLOAT", "-0x1f.8"), ("URN", "urn:isbn:0-1"),
        ("EMAILADDRESS", "a.b+c@mail.test"), ("UNIXPATH", "/srv/é_1.log"), ("TTY", "/dev/pts/3"),
        ("WINPATH", r"C:\Program Files\a"), ("URI", "https://ann@[::1]:80/a;b?c[]=1#d"),
        ("CISCOTIMESTAMP", "Mar  5 2024 12:34:56.7"), ("REDISTIMESTAMP", "15 Mar 12:34:56.789"),
        ("CRONLOG", "Mar  5 12:34:56 web CRON[7]: (ann) CMD (ls -l)"),
        ("SYSLOGLINE", "2024-03-15T12:34:56+01:00 <3.4> web app: up"),
        ("SYSLOG5424LINE", r'<14>1 2024-03-15T12:34:56Z web app 7 - [a b="\]"][c] up'),
        ("HTTPD_ERRORLOG", "[Fri Mar 15 12:34:56.7 2024] [core:warn] [pid 7] [client ::1:80] down"),
        ("JAVASTACKTRACEPART", "\tat shop.Cart$1.<init>(Native Method)"),
        ("CATALINALOG", "15-Mar-2024 12:34:56.789 org.shop.Main up"),
        ("TOMCATLOG", "2024-03-15 12:34:56,789 +0100 | WARN  | org.shop.Main - slow"),
        ("RUBY_LOGGER", "W, [2024-03-15T12:34:56.000007 #7]  WARN -- shop: slow"),
    ],
)  # fmt: skip
def test_a_base_pattern_takes_all_of_what_it_is_named_for(name, text):
    assert Grok().pattern(f"^%{{{name}}}$").find(text)


def test_a_clock_is_never_read_without_the_doubtful_date_beside_it(drafted):
    found = drafted("%{DATE:date} %{TIME:time}", "17/06/09 20:10:40")
    assert rfc3339(found.timestamp).startswith("2017-06-09T20:10:40")
    assert "ambiguous" in found.warnings[0]


def test_a_wrappers_time_beats_a_clock_without_a_date(catalog_of):
    format = catalog_of().grok("^%{TIME:time}~%{WORD:message}")
    found = event("2020-01-02T03:04:05Z stdout F 12:34:56~up", custom=(format,))
    assert (rfc3339(found.timestamp)[:19], found.message) == ("2020-01-02T03:04:05", "up")
