"""Spellings of a time, zones, missing years and doubtful dates."""

import os
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
from support import NOW

from logview.event import rfc3339
from logview.parse.bulk.stamps import Stamps
from logview.parse.times.clock import Clock
from logview.parse.times.months import month_number
from logview.parse.times.stamps import to_nanos

SPELLINGS = [
    "2024-02-19T15:04:05Z",
    "2024-02-19t15:04:05z",
    "2024-02-19T18:04:05+03:00",
    "2024-02-19T20:34:05+0530",
    "2024-02-19 12:04:05-03",
    "2024-02-19 15:04:05",
    "2024-02-19 16:04:05 CET",
    "2024-02-19 10:04:05 -0500 EST",
    "2024-02-19 15:04:05 +0000 UTC m=+0.25",
    "2024-02-19 23:04:05 GMT+8",
    "2024-02-20 00:04:05 Asia/Tokyo",
    "2024/2/19 15:04:05",
    "2024.02.19 15:04:05",
    "2024-02-19-15.04.05",
    "2024-02-19_15:04:05",
    "2024-Feb-19 15:04:05",
    "19/Feb/2024:16:04:05 +0100",
    "19-Feb-2024 15:04:05",
    "19-Feb-24 15:04:05",
    "19 February 2024 15:04:05",
    "19 Feb 15:04:05",
    "Mon, 19 Feb 2024 15:04:05 GMT",
    "Feb 19 15:04:05",
    "Feb 19, 2024 3:04:05 PM",
    "Mon Feb 19 15:04:05 2024",
    "Mon Feb 19 07:04:05 PST 2024",
    "19/Fév/2024:16:04:05 +0100",
    "Mo 19. Feb 16:04:05 CET 2024",
    "19 de febrero de 2024 15:04:05",
    "19 февраля 2024 15:04:05",
    "February 19th 2024, 15:04:05",
    "2024-02-19 16:04:05 (CET)",
    "2024-02-19T16:04:05+01:00[Europe/Berlin]",
    "2024-02-19-10.04.05.000000-300",
    "Feb 19, 2024 7:04:05 AM Pacific Standard Time",
    "Mon Feb 19 2024 16:04:05 GMT+0100 (Central European Standard Time)",
    "2024:02:19-15:04:05",
    "2024_02_19 15:04:05",
    "2024-02-19T150405Z",
    "15:04:05 19.02.2024",
    "[19/Feb/2024:15:04:05 +0000]",
    "@4000000065d36def00000000",
    "1.708355045e+09",
    "20240219T150405Z",
    "20240219150405",
    "20240219-15:4:5",
    "240219 150405",
    "240219 15:04:05",
    "02/19/2024 3:04:05 pm",
    "19/02/2024 15:04:05",
    "19.02.2024 15:04:05",
    "02-19 15:04:05",
    "02.19 15:04:05",
    "0219 15:04:05",
    "1708355045",
    1708355045,
    1708355045000,
    1708355045000000,
    1708355045000000000,
]


def read(value, zone=UTC, now=NOW):
    return Clock(zone, now).read(value)


def time_of(value, **options):
    return rfc3339(read(value, **options).nanos)


@pytest.mark.parametrize("value", SPELLINGS)
def test_spellings_of_one_moment(value):
    assert time_of(value) == "2024-02-19T15:04:05.000000000Z"
    assert not read(value).doubt


@pytest.mark.parametrize(
    ("value", "fraction"),
    [
        ("2024-02-19T15:04:05.123456789Z", "123456789"),
        ("2024-02-19 15:04:05,25", "250000000"),
        ("Mon Feb 19 15:04:05.000007 2024", "000007000"),
        ("20240219-15:04:05:7", "007000000"),
        ("2024-02-19-15:04:05.123.456", "123456000"),
        ("0219/150405.25001", "250010000"),
        ("20240219150405123", "123000000"),
        (1708355045.123, "123000000"),
    ],
)
def test_fractions_are_exact_whether_or_not_the_second_is_remembered(value, fraction):
    clock = Clock(UTC, NOW)
    times = {rfc3339(clock.nanos(value)) for _ in range(2)}
    assert times == {f"2024-02-19T15:04:05.{fraction}Z"}


def test_a_remembered_second_does_not_mend_a_broken_stamp():
    clock, broken = Clock(UTC, NOW), "2024-02-19T15:04:5 .184Z"
    assert clock.nanos("2024-02-19T15:04:5 Z")
    assert clock.nanos(broken) is None
    assert Stamps(["2024-02-19T15:04:05.184Z", broken], clock).times[1] is None


@pytest.mark.parametrize(
    "value",
    [
        *("2024-02-30 10:00:00", "2024-02-19 25:00:00", "2024-02-19T10:00:00+25:00", "soon", ""),
        *("9999-01-01 00:00:00", "2024-02-19 10:00:00 Europe/Nowhere", True, [1], 1e300),
    ],
)
def test_what_is_no_time(value):
    assert read(value) is None


def test_twelve_on_a_twelve_hour_clock():
    assert time_of("Feb 19, 2024 12:00:00 AM")[11:13] == "00"
    assert time_of("Feb 19, 2024 12:00:00 PM")[11:13] == "12"


@pytest.mark.parametrize(
    ("today", "stamp", "year"),
    [
        ((2025, 6, 1), "Jun  7", "2025"),
        ((2025, 6, 1), "Jun  9", "2024"),
        ((2025, 1, 2), "Dec 30", "2024"),
        ((2025, 12, 31), "Jan  1", "2026"),
        ((2027, 6, 1), "Feb 29", "2024"),
    ],
)
def test_a_missing_year(today, stamp, year):
    now = to_nanos(datetime(*today, tzinfo=UTC))
    assert time_of(f"{stamp} 08:00:00", now=now)[:4] == year


def test_the_default_zone_is_only_for_stamps_without_one():
    zone = ZoneInfo("America/New_York")
    assert time_of("2024-01-10 08:00:00", zone=zone)[11:13] == "13"
    assert time_of("2024-05-10 08:00:00", zone=zone)[11:13] == "12"
    assert time_of("2024-05-10 08:00:00Z", zone=zone)[11:13] == "08"


@pytest.mark.parametrize(
    ("value", "date", "doubt"),
    [
        ("02/03/2024 08:00:00", "2024-02-03", "ambiguous date: read as month first"),
        ("02-03-2024 08:00:00", "2024-03-02", "ambiguous date: read as day first"),
        ("19/02/24 08:00:00", "2024-02-19", "ambiguous date: read as day first"),
        ("24/02/19 08:00:00", "2024-02-19", "ambiguous date: read as year first"),
        ("03/03/2024 08:00:00", "2024-03-03", ""),
        ("02.03.2024 08:00:00", "2024-03-02", ""),
    ],
)
def test_a_date_that_reads_two_ways_says_so(value, date, doubt):
    assert (time_of(value)[:10], read(value).doubt) == (date, doubt)


def test_a_shared_zone_name_is_settled_by_the_default_zone():
    assert "ambiguous zone" in read("2024-02-19 08:00:00 CST").doubt
    stamp = read("2024-02-19 08:00:00 CST", ZoneInfo("Asia/Shanghai"))
    assert (rfc3339(stamp.nanos)[11:13], stamp.doubt) == ("00", "")


def test_month_names_in_other_languages():
    names = [
        "Jän",
        "févr.",
        "Mrz",
        "abr",
        "Mai",
        "juin",
        "juil.",
        "août",
        "set",
        "Okt",
        "lis",
        "DEZ",
    ]
    assert list(map(month_number, names)) == list(range(1, 13))
    assert month_number("jui") is month_number("market") is None


@pytest.mark.parametrize(
    ("clock", "zone", "moment"),
    [
        ("00:00:00.5", "UTC", "2024-06-01T00:00:00"),
        ("00:00:01", "UTC", "2024-05-31T00:00:01"),
        ("08:30:00", "Asia/Tokyo", "2024-05-31T23:30:00"),
        ("7:30:00 PM", "America/New_York", "2024-05-31T23:30:00"),
    ],
)
def test_a_clock_without_a_date_is_at_its_latest_occurrence(clock, zone, moment):
    assert time_of(clock, zone=ZoneInfo(zone))[:19] == moment
    assert "date assumed" in read(clock).rule


def test_a_clock_without_a_date_follows_the_last_write_of_its_file(tmp_path):
    log = tmp_path / "belt.log"
    log.touch()
    clock = Clock(path=str(log))
    for written, day in ((1708355045, "2024-02-19"), (1708355045 + 86_400, "2024-02-20")):
        os.utime(log, (written, written))
        assert rfc3339(clock.nanos("15:04:05"))[:10] == day
    assert rfc3339(Clock(last_write=1708355045 * 10**9).nanos("16:00:00"))[:10] == "2024-02-18"


@pytest.mark.parametrize(
    "texts",
    [
        ["2024-02-19T15:04:05Z", "2024-02-19T15:04:05.25Z", "2024-02-19T15:04:06.123456789Z"],
        ["2024-02-19 15:04:05,120", "2024-02-19 15:04:05.121", "2024-02-19 15:04:05,1"],
        ["2024-02-19T15:04:05.000007+01:00", "2024-02-19T15:04:05.000008+02:00"],
        ["Mon Feb 19 15:04:05.000007 2024", "Mon Feb 19 15:04:05.000008 2024"],
        ["1708355045.5", "1708355045", "1708355046.000000001"],
        ["1708355045123", "1708355045124"],
        ["1708355045123", "1708355045", "soon", "1708355045123\n1708355045123"],
    ],
)
def test_a_column_of_stamps_reads_as_each_does_alone(texts):
    assert Stamps(texts, Clock(UTC, NOW)).times == [Clock(UTC, NOW).nanos(text) for text in texts]
