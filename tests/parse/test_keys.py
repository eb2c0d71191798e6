"""Records whose keys nobody listed: their time, level, message and request."""

import json
import random

import pytest
from support import event, reader

from logview.event import WARNINGS, rfc3339
from logview.parse.fields.http import STATUS
from logview.parse.formats.json.records import GENERIC

AT, SECONDS = "2024-02-19T15:04:05", 1708355045


def of(record):
    return event(json.dumps(record))


@pytest.mark.parametrize(
    ("record", "fraction"),
    [
        ({"instant": {"epochSecond": SECONDS, "nanoOfSecond": 7}}, "000000007"),
        ({"timestamp": {"seconds": SECONDS, "nanos": "70"}}, "000000070"),
        ({"time": {"sec": SECONDS, "usec": 7}}, "000007000"),
        ({"ts": SECONDS, "ts_usec": 7}, "000007000"),
        ({"asctime": AT, "msecs": 7.5}, "007500000"),
        ({"asctime": f"{AT}.007", "msecs": 7}, "007000000"),
        ({"time": AT, "ms": 7}, "000000000"),
        ({"date": "2024-02-19", "time": "16:04:05", "tz": "+0100"}, "000000000"),
        ({"time": AT, "timezone": "Asia/Tokyo"}, "000000000"),
    ],
)
def test_a_time_takes_its_fraction_date_and_zone_from_keys_that_surely_hold_them(record, fraction):
    assert rfc3339(of(record).timestamp) == f"{AT}.{fraction}Z"


@pytest.mark.parametrize("key", ["LaneStartTimestamp", "written_at", "data.time", "Date and Time"])
def test_a_time_under_a_guessed_key_stays_an_attr_too(key):
    found = of({"lane": 4, key: AT})
    assert (found.timestamp, found.attrs[key]) == (SECONDS * 10**9, AT)


@pytest.mark.parametrize(
    "record", [{"expiry_time": AT}, {"user": {"created_at": AT}}, {"wait_time": 1200}, {"t": "x"}]
)
def test_the_time_of_something_else_is_not_the_records(record):
    found = of(record)
    assert (found.time_source, found.warnings) == ("observed", [])


@pytest.mark.parametrize(
    ("record", "level"),
    [
        ({"LevelDisplayName": "Warning"}, "warn"),
        ({"log_level": "INFO "}, "info"),
        ({"level": {"name": "ERROR"}}, "error"),
        ({"level": "W"}, "warn"),
        ({"tags": ["belt", "warning"]}, "warn"),
        ({"status": "error"}, "error"),
        ({"status": "success"}, ""),
        ({"type": "alert"}, ""),
        ({"battery": {"level": "critical"}}, ""),
    ],
)
def test_a_level_under_another_key_must_be_a_levels_name(record, level):
    assert of(record).level == level


@pytest.mark.parametrize(
    "record",
    [
        {"method": "get", "path": "/lane?id=4", "status": "503"},
        {"req": {"method": "GET", "url": "/lane?id=4"}, "res": {"statusCode": 503}},
        {"request": "GET /lane?id=4", "status": 503, "upstream_status": 200},
        {"RequestVerb": "GET", "RequestURI": "/lane?id=4", "return_status": 503.0},
    ],
)
def test_a_request_gives_attrs_a_level_and_a_message(record):
    found = of(record)
    assert (found.level, found.message) == ("error", "GET /lane?id=4")
    expected = {"http.request.method": "GET", "url.path": "/lane", "url.query": "id=4", STATUS: 503}
    assert found.attrs.items() >= expected.items()


def test_a_request_leaves_the_records_own_level_message_and_keys():
    found = of({"level": "info", "msg": "served", "method": "GET", "path": "/", "status": 500})
    assert (found.level, found.message, found.attrs["status"]) == ("info", "served", 500)


@pytest.mark.parametrize(
    "record", [{"status": 200}, {"method": "card", "status": 2}, {"smtp": {"status_code": 550}}]
)
def test_a_status_of_something_else_is_no_http_status(record):
    assert STATUS not in of(record).attrs


def test_keys_that_come_to_one_name_all_keep_their_values():
    assert of({"a": {"b": 1}, "a.b": 2}).attrs == {"a.b": 2, "a.b_2": 1}
    assert of({"log.b": 1, "log": '{"b":2}'}).attrs == {"log.b": 2, "log.b_2": 1}
    assert event("lane=1 lane=2 lane=3 msg=m").attrs == {"lane": "3", "lane_2": "1", "lane_3": "2"}


def test_single_quotes_hold_a_value_with_spaces():
    found = event(r"lane=4 msg='it\'s stuck' level='error' who=o'neil")
    assert (found.level, found.message, found.attrs["who"]) == ("error", "it's stuck", "o'neil")


@pytest.mark.parametrize(
    ("name", "value", "millis"),
    [
        ("processing_time_ms", 12, 12),
        ("queryMillis", 7, 7),
        ("db.wait_seconds", 2, 2000),
        ("elapsed", "00:01:02.5", 62_500),
        ("start_time_ms", 1708355045000, None),
        ("lastUpdateTimeMillis", 5, None),
        ("max_wait_ms", 5, None),
    ],
)
def test_a_span_of_time_is_a_duration_and_a_moment_or_a_limit_is_not(name, value, millis):
    assert of({name: value}).attrs.get("duration_ms") == millis


def test_a_gateway_records_service_stays_an_attr():
    found = of({"ts": AT, "severity": 40, "code": "AG-OK", "labels": {"service": "edge"}})
    assert found.service == found.attrs["labels.service"] == "edge"


def test_each_field_depends_only_on_the_keys_that_the_plan_names():
    keys = (
        "time ts eventTime log_timestamp date tz nanos level severity LevelName status type tags msg"
        " text description event service app module method path url request statusCode remote_ip"
        f" took duration_ms process.pid {STATUS} url.path"
    ).split()
    values = [AT, SECONDS, "15:04:05", "2024-02-19", "+0100", "warn", "GET", "/a", "GET /b 404"]
    values += [503, "200", "", None, "true", "10.0.0.5", ["error"]]
    rng, context = random.Random(7), reader().context

    def value_of(found, name):
        if name == WARNINGS:
            return any("timestamp" not in warning for warning in found.warnings)
        is_own = name in ("timestamp", "level", "service", "message")
        return getattr(found, name) if is_own else found.attrs.get(name)

    for _ in range(400):
        record = {key: rng.choice(values) for key in rng.sample(keys, 7)}
        plan, whole = GENERIC.plan(tuple(record)), GENERIC.from_attrs(dict(record), context)
        for name in {"timestamp", "level", "service", "message", WARNINGS, *whole.attrs, *record}:
            part = {key: record[key] for key in GENERIC.keys_for(plan, name)}
            found = GENERIC.from_attrs(part, context, plan)
            assert value_of(found, name) == value_of(whole, name), (name, record)


@pytest.mark.parametrize("key", ["ts", "created_at"])
@pytest.mark.parametrize("length", [0.012, "1.553514ms", "74.6µs", "1m30s"])
def test_a_time_that_is_a_length_gives_way_to_a_real_one(length, key):
    found = of({"time": length, key: AT})
    assert (found.timestamp, found.attrs["time"]) == (SECONDS * 10**9, length)


@pytest.mark.parametrize("level", [None, 30000])
def test_a_level_that_says_nothing_gives_way_to_a_named_one(level):
    assert of({"level": level, "level_name": "WARN"}).level == "warn"


@pytest.mark.parametrize(
    "line",
    [
        f"time={AT}Z, level=WARN, lane=4, msg=it slips",
        f'time="{AT}Z", level=WARN, lane=4, msg="it slips"',
        "time=2024-02-19 15:04:05,120 level=WARN msg=it slips lane=4",
    ],
)
def test_pairs_may_have_commas_between_them_and_spaces_in_a_stamp_or_message(line):
    found = event(line)
    assert (rfc3339(found.timestamp)[:19], found.level, found.message) == (AT, "warn", "it slips")
    assert found.attrs == {"lane": "4"}


@pytest.mark.parametrize(
    "record",
    [{"at": AT}, {"ts": {"$date": AT}}, {"_meta": {"date": AT}}, {"time": f"/Date({SECONDS}000)/"}],
)
def test_a_time_may_be_wrapped_as_a_serializer_likes(record):
    assert of(record).timestamp == SECONDS * 10**9


def test_a_level_in_words_beats_a_number_that_windows_counts_its_own_way():
    assert of({"Level": "4", "LevelDisplayName": "Information"}).level == "info"


def test_a_dash_is_no_level_and_no_service():
    found = of({"level": "-", "service": "-", "app": '"belt"'})
    assert (found.level, found.service) == ("", "belt")


@pytest.mark.parametrize(
    ("name", "is_logger"),
    [
        *((name, True) for name in ("Shop.Belt", "shop::belt", "com.shop.Belt")),
        *((name, False) for name in ("fiction", "db1.shop.io", "Shop.SlipException")),
    ],
)
def test_under_a_vague_key_only_a_class_or_a_module_is_the_service(name, is_logger):
    found = of({"Category": name})
    assert (found.service, found.attrs) == (name if is_logger else "", {"Category": name})
