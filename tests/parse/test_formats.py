"""Each named format gives the fields that its layout holds."""

import math
from zoneinfo import ZoneInfo

import pytest
import samples
from support import event, events, reader

from logview.event import rfc3339
from logview.parse.formats.registry import DIALECTS, FORMATS
from logview.parse.origin import origin_of

STATUS = "http.response.status_code"

# A text that marks one of the samples; its format, time of day, level, service and message; attrs.
EXPECTED = [
    ('"jam"', "ecs 12:00:05 error belt jam", {}),
    ('"listening"', "pino 12:00:06 info kiosk listening", {"process.pid": 7}),
    ('"tick"', "bunyan 12:00:07 debug till tick", {"host.name": "kiosk"}),
    ("stalled", "zap 12:00:08 error - stalled", {"error.stack_trace": "main.run"}),
    ("WARN+2", "slog 12:00:09 warn - warm", {"degrees": 61}),
    ("weighed", "structlog 12:00:10 info - weighed", {"grams": 412}),
    ("@mt", "serilog 12:00:11 info - Lane 3 took 4.5", {"Cost": 4.49}),
    (
        "handled request",
        "caddy 12:00:12 info http.log.access handled request",
        {STATUS: 200, "duration_ms": 4},
    ),
    ("$date", "mongodb 12:00:13 warn - cache is full", {"thread.name": "conn4"}),
    ('"tags"', "kibana 12:00:14 warn - GET /x 404", {STATUS: 404}),
    ("Downstream", "traefik 12:00:15 error - GET /cart", {STATUS: 502, "duration_ms": 4.1}),
    ("tape ended", "journald 12:00:16 error backup tape ended", {"process.pid": 81}),
    ("beep", "journald 12:00:17 - beep bell\a", {}),
    ("shelf", 'logfmt 12:00:19 warn - shelf "B" is low', {"left": "3", "duration_ms": 250}),
    ("H12", "logfmt - error - at=error code=H12 path=/cart", {"code": "H12"}),
    (
        "USER_LOGIN",
        "auditd 12:00:20 - - USER_LOGIN pid=81 uid=0 msg='op=login res=failed'",
        {"res": "failed"},
    ),
    (
        "latch released",
        "rfc3164 12:01:00 fatal doord latch released",
        {"host.name": "kiosk", "process.pid": 47},
    ),
    ("sweep", "rfc3164 02:00:01 - cron sweep done errors=0", {}),
    ("no change", "rfc3164 12:01:02 error till no change left", {"process.pid": 9}),
    ("slow pull", "rfc3164 12:01:03 warn dockerd slow pull", {}),
    ("key exchange", "rfc3164 12:01:04 error sshd key exchange broke off", {}),
    ("latch closed", "rsyslog 12:01:05 - doord latch closed", {"process.pid": 47}),
    ("latch oiled", "rsyslog 12:01:06 - doord latch oiled", {}),
    (
        "ID9",
        "rfc5424 12:01:07 warn pool nearly full",
        {"syslog.msgid": "ID9", "syslog.sd.zone": "a", "syslog.sd.n.zone": "b"},
    ),
    ("drained", "rfc5424 12:01:08 - pool drained", {"process.pid": 88}),
    ("ajar", "rfc3164 12:01:09 info doord ajar", {}),
    ("paper", "rfc3164 - warn - paper is running out", {}),
    ("usb 1-1", "dmesg - - kernel usb 1-1: scanner attached", {"uptime": 12.345678}),
    (
        "198.51.100.7",
        "access 12:02:02 info - GET / HTTP/1.1",
        {"http.request.forwarded_for": "198.51.100.7", "duration_ms": 250},
    ),
    (
        "shop.example",
        "access 12:02:03 warn - GET / HTTP/1.1",
        {"url.domain": "shop.example:443", "client.ip": "192.0.2.4"},
    ),
    ("x16", r"access 12:02:04 warn - \x16\x03\x01", {STATUS: 400}),
    (
        "[crit]",
        'nginx-error 12:02:05 fatal - upstream gone, client: 192.0.2.4, server: shop, request: "GET /a HTTP/1.1"',
        {"process.pid": 31, "client.ip": "192.0.2.4", "url.path": "/a"},
    ),
    (
        "no route",
        "apache-error 12:02:06 error - no route",
        {"thread.id": 78, "client.ip": "192.0.2.4"},
    ),
    (
        "haproxy",
        "rfc3164 12:02:07 error haproxy GET /b HTTP/1.1",
        {STATUS: 502, "duration_ms": 10, "haproxy.server": "web1"},
    ),
    (
        "pool/pg1",
        "haproxy 12:02:08 - - db pool/pg1 0/1/5007 212 -- 1/1/1/1/0 0/0",
        {"http.response.bytes": 212},
    ),
    ("#Fields", "w3c 12:02:09 error - GET /c", {STATUS: 500, "duration_ms": 31}),
    ("very slow", "python 12:03:00 warn shop.db slow - very slow", {}),
    ("lights out", "python 12:03:01 fatal shop.api lights out", {}),
    ("lights on", "python - info root lights on", {}),
    ("is stale", "log4j 12:03:03 warn com.shop.Cart basket is stale", {"thread.name": "main"}),
    (
        "basket lost",
        "logback 12:03:04 error com.shop.Cart basket lost",
        {"thread.name": "http-8080-3"},
    ),
    (" --- [", "logback 12:03:05 info c.s.ShopApplication started", {"process.pid": 811}),
    ("TaskSet", "log4j 12:03:06 info scheduler.TaskSetManager stage finished", {}),
    (
        "SEVERE",
        "jul 12:03:07 severe com.shop.Cart card reader is silent",
        {"code.function": "checkout"},
    ),
    ("Pod is", "klog 12:03:08 warn - Pod is slow", {"code.lineno": 88, "pod": "shop/web-0"}),
    (
        "ann@shop",
        "postgresql 12:03:09 info - duration: 12.500 ms  statement: SELECT 1\n\tFROM baskets",
        {"db.name": "shop", "duration_ms": 12.5},
    ),
    (
        "crates",
        'postgresql-csv 12:03:10 error - no "crates" here',
        {"db.name": "shop", "process.pid": 512, "db.statement": "TABLE crates"},
    ),
    ("vacuumed", "postgresql 12:00:19 info - vacuumed", {"process.pid": 51}),
    ("coins are", 'general 12:03:10 warn - "coins are short"', {}),
    (
        "/rack",
        "uwsgi 12:02:08 warn - GET /rack?n=2",
        {STATUS: 404, "duration_ms": 31, "user.name": "ann", "url.path": "/rack"},
    ),
    ("/scales", "gin 12:02:08 error - POST /scales", {STATUS: 502, "duration_ms": 0.0455}),
    ("/aisle", "ltsv 12:02:08 warn - GET /aisle HTTP/1.1", {"client.ip": "192.0.2.4"}),
    ("/trolley", "ltsv 12:02:08 error - PUT /trolley", {STATUS: 503, "duration_ms": 400}),
    ("freezer", "ltsv 12:00:19 warn - freezer is open", {"lane": "4"}),
    (
        "turnstile",
        "cef 12:00:19 error gate|way turnstile forced",
        {"act": "lock it=now", "src": "192.0.2.4", "event.code": "41"},
    ),
    ("badge", "rfc3164 12:01:09 warn gate badge refused", {"suser": "ann"}),
    ("MY-01", "mysql 12:03:10 warn - address not resolved", {"error.code": "MY-010055"}),
    (
        "User@Host",
        "mysql-slow 12:03:12 - - SELECT *\nFROM baskets;",
        {"user.name": "ann", "db.name": "shop", "duration_ms": 2500},
    ),
    ("stock is low", "ruby 12:03:12 warn shop stock is low", {"process.pid": 811}),
    ("$lane", "php 12:03:12 warn - PHP Warning:  Undefined variable $lane", {}),
    ("REPORT", "erlang 12:03:12 error - queue orders is blocked", {}),
    ("7:M", "redis 12:03:13 warn - memory is tight", {"redis.role": "M"}),
    ("conn12", "mongodb 12:03:14 warn - socket closed early", {"mongodb.component": "NETWORK"}),
    ("doors open\\n", "docker 12:05:00 - - doors open", {"container.stream": "stdout"}),
    ("two halves", "json 12:05:01 error - in two halves", {"container.stream": "stderr"}),
    ("two parts", "cri 12:05:03 - - a line in two parts", {"container.stream": "stderr"}),
    ("receipts", "general 12:05:05 error till-1 out of receipts", {"container.name": "till-1"}),
    ("restocked", "compose 12:05:06 - till-1 restocked", {}),
    ("probe", "json 12:05:07 warn app probe is late", {"k8s.pod.name": "till-7d9f"}),
    ("by the runtime", "general 12:05:08 info - stamped by the runtime", {}),
]


def summary(found):
    time = rfc3339(found.timestamp)[11:19] if found.time_source == "parsed" else "-"
    return f"{found.format} {time} {found.level or '-'} {found.service or '-'} {found.message}"


@pytest.mark.parametrize(("mark", "fields", "attrs"), EXPECTED)
def test_fields(mark, fields, attrs):
    (text,) = [record for record in samples.RECORDS if mark in record]
    found = event(text)
    assert summary(found) == fields
    assert found.attrs.items() >= attrs.items()
    assert not found.warnings


@pytest.mark.parametrize("format", [*FORMATS, *DIALECTS], ids=lambda format: format.name)
def test_a_format_takes_its_own_example(format):
    assert format.parse(format.example, reader().context) is not None
    unnamed = {"prefix": "json", "json-string": "json", "loki": "text"}  # these name no event
    named = unnamed.get(format.name, format.name)
    assert {found.format for found in events(format.example)} == {named}


@pytest.mark.parametrize("format", [*FORMATS, *DIALECTS], ids=lambda format: format.name)
def test_spaces_at_the_end_of_a_line_change_nothing(format):
    plain, padded = event(format.example), event(f"{format.example}  ")
    assert (summary(padded).rstrip(), padded.attrs) == (summary(plain).rstrip(), plain.attrs)


@pytest.mark.parametrize("text", samples.BROKEN)
def test_a_line_that_sets_out_as_a_format_and_breaks_warns(text):
    assert event(text).warnings


def test_the_combined_access_layout():
    found = event(
        '::1 - bo [19/Feb/2024:16:04:05 +0100] "put /a?b=1 HTTP/1.1" 302 7 "/from" "lynx"'
    )
    assert summary(found) == "access 15:04:05 info - put /a?b=1 HTTP/1.1"
    assert found.attrs == {
        "client.ip": "::1",
        "user.name": "bo",
        STATUS: 302,
        "http.response.bytes": 7,
        "http.request.method": "PUT",
        "url.path": "/a",
        "url.query": "b=1",
        "http.version": "1.1",
        "http.request.referrer": "/from",
        "user_agent.original": "lynx",
    }


@pytest.mark.parametrize(
    ("rest", "warning"),
    [
        ("[19/Feb/2024:15:0", "cut short at column 26"),
        ("[19/Feb/2024:15:04:05 +0000] GET /", "no quote at column 38"),
        ('[19/Feb/2024:15:04:05 +0000] "GET /"', "cut short at column 45"),
        ('[19/Feb/2024:15:04:05 +0000] "GET /" 200 1 "-" "ly', "cut short at column 59"),
    ],
)
def test_a_broken_access_line_keeps_its_client(rest, warning):
    found = event(f"::1 - - {rest}")
    assert (found.attrs["client.ip"], found.warnings) == ("::1", [f"access: {warning}"])


def test_rfc5424_leaves_out_nil_values_and_reads_escapes():
    found = event(r'<15>1 - - - - - [a b="x\]\"y"]')
    assert (summary(found), found.attrs) == ("rfc5424 - debug - ", {"syslog.sd.b": 'x]"y'})


def test_a_bad_priority_warns_and_the_rest_is_read():
    found = event("<4000>Feb 19 15:04:05 kiosk till: open")
    assert summary(found) == "rfc3164 15:04:05 - till open"
    assert found.warnings == ["rfc3164: bad priority at column 2"]


@pytest.mark.parametrize(
    ("extras", "attrs"),
    [
        ("till.py:4 - ", {"code.filepath": "till.py", "code.lineno": 4}),
        (
            "till.py:4:ring - ",
            {"code.filepath": "till.py", "code.lineno": 4, "code.function": "ring"},
        ),
    ],
)
def test_python_code_places(extras, attrs):
    found = event(f"2024-02-19 15:04:05,000 - till - INFO - {extras}rung")
    assert (found.message, found.attrs) == ("rung", attrs)


def test_w3c_follows_the_latest_header_and_is_always_utc():
    text = "#Date: 2024-02-19 00:00:00\n#Fields: time sc-status\n15:04:05 200\n#Fields: sc-status date time\n404 2024-02-20 01:00:00"
    found = events(text, zone=ZoneInfo("Asia/Tokyo"))
    assert [(rfc3339(e.timestamp)[8:13], e.attrs[STATUS], e.line) for e in found] == [
        ("19T15", 200, 3),
        ("20T01", 404, 5),
    ]


def test_w3c_warns_of_a_cut_row_and_leaves_other_lines_alone():
    header = "#Fields: date time c-ip s-port cs-method sc-status\n"
    cut, other = events(
        f"{header}2024-02-19 15:04:05 ::1 80\n2024-02-19 15:04:06 WARN lane is shut"
    )
    assert cut.warnings == ["w3c: cut short at column 27"]
    assert summary(other) == "general 15:04:06 warn - lane is shut"


def test_docker_metadata_and_an_inner_time(tmp_path):
    (tmp_path / "config.v2.json").write_text('{"Name":"/till","Config":{"Image":"till:3"}}')
    origin = origin_of("f", str(tmp_path / "0123456789ab-json.log"))
    line = '{"log":"2024-02-19 15:04:05 WARN low ink\\n","stream":"stdout","time":"2024-02-19T15:04:09Z"}'
    found = event(line, origin)
    assert summary(found) == "general 15:04:05 warn till low ink"
    assert found.attrs == {
        "container.ingestion_time": "2024-02-19T15:04:09Z",
        "container.stream": "stdout",
        "container.id": "0123456789ab",
        "container.image": "till:3",
    }


def test_partial_lines_join_for_each_stream():
    pieces = ["stdout P a", "stderr P b", "stdout F c", "stderr F d"]
    found = events("\n".join(f"2024-02-19T15:04:05Z {piece}" for piece in pieces))
    assert [each.message for each in found] == ["ac", "bd"]


def test_a_sample_has_its_labels_and_what_its_comments_declare():
    found = event(samples.METRICS[0])
    assert (found.type, found.level, found.message) == ("metric", "", "")
    assert (found.metric.name, found.metric.value) == ("queue_seconds_bucket", 7)
    assert (found.metric.tags, found.timestamp) == ({"le": "+Inf"}, 1710504240 * 10**9)
    assert found.attrs == {"metric.type": "histogram", "metric.help": "Time in line."}


def test_metric_values():
    assert math.isnan(event("a_b NaN").metric.value)
    assert event("a_b -Inf").metric.value == -math.inf
    assert event('{"a.b", "c.d"="e"} 2').metric.tags == {"c.d": "e"}
    assert event("lanes=4").metric.value == 4
    assert event("lanes 4").metric is None
    bad = event('a_b{c="d"} few')
    assert (bad.metric.value, bad.warnings) == (0, ["float coercion failed: metric_value = 'few'"])


@pytest.mark.parametrize(
    "header", ["", "#Fields: date time s-sitename c-ip sc-status time-taken\n"]
)
def test_a_default_iis_row_needs_no_header_of_its_own(header):
    row = "2024-02-19 15:04:05 10.0.0.5 GET /a - 80 - 192.0.2.4 lynx - 401 0 0 9"
    found = event(header + row)
    assert (summary(found), found.warnings) == ("w3c 15:04:05 warn - GET /a", [])


def test_journalctl_with_seconds_since_boot():
    assert summary(event("[    7.000001] kiosk doord[4]: ajar")) == "dmesg - - doord ajar"


def test_a_postgresql_prefix_of_colons():
    found = event("2024-02-19 15:04:05 UTC:10.0.0.1(5):ann@shop:[77]:LOG:  ready")
    assert found.attrs == {"user.name": "ann", "db.name": "shop", "process.pid": 77}
