"""Apache's, nginx's, Python's and rsyslog's own format strings, taken as they are."""

import logging
import random
from datetime import UTC, datetime

import pytest
from support import event, events

from logview.event import rfc3339

COMBINED = '2001:db8::7 - ann [15/Mar/2024:12:34:56 +0100] "POST /pay?id=7 HTTP/1.1" 503 612 "https://shop.example/" "Agent/1 (a; \\"b\\")"'
NOON = "2024-03-15T12:34:56"


def facts(found):
    return found.timestamp, found.level, found.service, found.message, canonical(found)


def canonical(found):
    """The attrs, less the copies under Apache's own aliases."""
    return {key: value for key, value in found.attrs.items() if key not in ("remote_addr", "size")}


@pytest.mark.parametrize("name", ["apache combined", "nginx.combined", "COMBINEDAPACHELOG"])
def test_a_defined_access_log_gives_the_event_of_the_built_in_one(catalog_of, name):
    (format,) = catalog_of().named(name)
    found = event(COMBINED, custom=(format,))
    assert found.format == format.name
    assert facts(found) == facts(event(COMBINED))


@pytest.mark.parametrize(
    ("record", "line", "time"),
    [
        (
            "%{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t %a",
            "15/Mar/2024 13:34:56.078 +0100 ::1",
            ".078000",
        ),
        ("%{sec}t.%{usec_frac}t %a", "1710506096.000123 ::1", ".000123"),
        ("%{end:msec}t %a", "1710506096250 ::1", ".250000"),
        ("%{%F}t %a %{%r}t", "2024-03-15 ::1 12:34:56 PM", ".000000"),
        ("%{begin:%Y%j-%H%M%S}t %a", "2024075-123456 ::1", ".000000"),
        ("%{%c}t|%a", "Fri Mar 15 12:34:56 2024|::1", ".000000"),
    ],
)
def test_apache_times_are_put_together_from_their_pieces(drafted, record, line, time):
    found = drafted(record, line)
    assert rfc3339(found.timestamp) == f"{NOON}{time}000Z"
    assert canonical(found) == {"client.ip": "::1"}


def test_a_pasted_apache_directive(drafted):
    found = drafted(
        r'LogFormat "%m\t%U%q\t%<s %!200,304{Referer}i \"%{user-agent}i\" %{ms}Tms 5%% %{sid}C %{X-Via}i" mine',
        'PUT\t/a/b?x=1\t404 - "Agent 2" 12ms 5% k9 10.0.0.1, 10.0.0.2',
    )
    assert (found.level, found.message) == ("warn", "PUT /a/b")
    assert found.attrs == {
        "http.request.method": "PUT",
        "url.path": "/a/b",
        "url.query": "x=1",
        "http.response.status_code": 404,
        "user_agent.original": "Agent 2",
        "duration_ms": 12,
        "cookie.sid": "k9",
        "X-Via": "10.0.0.1, 10.0.0.2",
    }


def test_apache_error_lines_leave_out_the_words_that_have_no_value(described):
    start = "[Fri Mar 15 12:34:56.000007 2024] [proxy:crit] [pid 8:tid 9] "
    full = described({"class": "apache error"}, start + "(111)Refused: [client 10.0.0.1:55] down")
    bare = described({"class": "apache error"}, start + "resuming: all is well")
    assert (full.level, full.message, full.attrs["client.ip"]) == ("fatal", "down", "10.0.0.1")
    assert bare.message == "resuming: all is well"
    assert bare.attrs == {"module": "proxy", "process.pid": 8, "thread.id": 9}


def test_a_pasted_nginx_directive_with_several_upstreams(drafted):
    found = drafted(
        """log_format timed '$time_iso8601 ${status}! up=$upstream_addr '  # then the times
                            "t=$upstream_response_time all=${request_time}s $http_user_agent";""",
        f"{NOON}+00:00 502! up=10.0.0.1:80, 10.0.0.2:80 t=0.001, 0.099 all=0.100s Agent 2 (x)",
    )
    assert found.attrs == {
        "http.response.status_code": 502,
        "upstream_addr": "10.0.0.1:80, 10.0.0.2:80",
        "upstream_response_time": "0.001, 0.099",
        "request_time": 0.1,
        "duration_ms": 100,
        "user_agent.original": "Agent 2 (x)",
    }


@pytest.mark.parametrize(
    ("format", "style"),
    [
        ("%(asctime)s [%(levelname)-8s] %(name)12s:%(lineno)4d %(message)s", "%"),
        ("%(levelname).1s|%(created)f|%(name)s|%(lineno)d|%(message)s", "%"),
        ("%(asctime)s %(levelno)s %(threadName)s %(message)s (%(name)s:%(lineno)d)", "%"),
        ("{asctime} {levelname:<8} {{{name}}} {lineno:03d} {message}", "{"),
        ("$asctime ${levelname}_$lineno $name: $message", "$"),
    ],
)
def test_what_python_logging_writes_is_read_back(catalog_of, format, style):
    formatter = logging.Formatter(format, style=style)
    formatter.converter = lambda seconds: datetime.fromtimestamp(seconds, UTC).timetuple()
    compiled, chance = catalog_of().draft(format), random.Random(7)
    for number, level in ((10, "debug"), (20, "info"), (30, "warn"), (40, "error"), (50, "fatal")):
        text = " ".join(chance.choices(["paid", "a|b", "[x]", "k: v", "é", "7"], k=4))
        record = logging.LogRecord(
            "shop.db", number, "db.py", chance.randrange(999), text, (), None
        )
        record.created, record.msecs = 1710506096.25, 250
        found = event(formatter.format(record), custom=(compiled,))
        assert (found.level, found.service, found.message) == (level, "shop.db", text)
        assert found.attrs["code.lineno"] == record.lineno
        assert rfc3339(found.timestamp) == f"{NOON}.250000000Z"


def test_datefmt_settles_the_order_of_day_and_month(drafted):
    found = drafted(
        "logging.basicConfig(format='%(asctime)s+%(msecs)d %(message)s', datefmt='%d/%m/%y %Hh%M')",
        "03/04/24 12h34+7 up",
    )
    assert (rfc3339(found.timestamp), found.attrs) == ("2024-04-03T12:34:00.007000000Z", {})


def test_a_time_of_day_alone_gives_the_time(drafted):
    found = drafted("%(asctime)s %(levelname)s %(message)s", "12:34:56 INFO")
    assert (found.time_source, found.message) == ("parsed", "")
    assert (rfc3339(found.timestamp)[10:19], found.attrs) == ("T12:34:56", {})


def test_a_traceback_joins_a_python_record(catalog_of):
    format = catalog_of().draft("%(levelname)s@%(asctime)s %(message)s")
    trace = 'Traceback (most recent call last):\n  File "a.py", line 1, in f\nKeyError: 1'
    (found,) = events(f"ERROR@2024-03-15 12:34:56,000 failed\n{trace}\n", custom=(format,))
    assert found.attrs["error.stack_trace"] == trace


@pytest.mark.parametrize(
    "line",
    ["Mar 15 12:34:56 web1 cron[7]: ran", f"<11>1 {NOON}Z web1 cron 7 ID4 - ran"],
)
def test_the_syslog_class_agrees_with_the_built_in_formats(described, line):
    assert facts(described({"class": "syslog"}, line)) == facts(event(line))


def test_a_pasted_rsyslog_template(drafted):
    found = drafted(
        r'$template mine,"%TIMESTAMP:::date-rfc3339% %pri-text% %syslogtag%%msg:::drop-last-lf%\n"',
        f"{NOON}Z mail.crit smtpd[4]: queue full",
    )
    assert (found.level, found.service, found.message) == ("fatal", "smtpd", "queue full")


def test_apache_fields_also_go_by_their_aliases(drafted):
    found = drafted("%a %b %f", "::1 612 /srv/a.html")
    assert [found.attrs[key] for key in ("remote_addr", "size", "file")] == [
        "::1",
        612,
        "/srv/a.html",
    ]


def test_the_tags_in_an_apache_message_become_attrs(described):
    line = '[Fri Mar 15 12:34:56 2024] [error] [client 10.0.0.1] denied [id "950"] [msg "bad"] [severity "INFO"]'
    found = described({"class": "apache error"}, line)
    assert (found.level, found.attrs["id"], found.attrs["msg"]) == ("error", "950", "bad")
    assert found.message.startswith("denied")


@pytest.mark.parametrize(
    ("format", "style"),
    [("%(thread)x %(message)s", "%"), ("%(thread)#018X %(message)s", "%"), ("{thread:#x} {message}", "{")],
)  # fmt: skip
def test_a_python_number_may_be_hexadecimal(drafted, format, style):
    record = logging.makeLogRecord({"msg": "up", "thread": 0x7F3A})
    found = drafted(format, logging.Formatter(format, style=style).format(record))
    assert (found.message, found.attrs) == ("up", {"thread.id": 0x7F3A})


@pytest.mark.parametrize("name", ["apache combined", "apache vhost_combined", "nginx main"])
def test_a_compiled_record_has_no_possessive_group(catalog_of, name):
    source = catalog_of().named(name)[0].layout.pattern.pattern
    assert not any(mark in source for mark in (")*+", ")++", ")?+"))
