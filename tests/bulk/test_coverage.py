"""The common logs are read by column. Were they left to the parser, only speed would tell."""

import json
import random
from datetime import UTC, datetime, timedelta

import pytest
from misleading import WRAPPERS, assert_bulk_agrees, encoded
from support import events, reader

from benchmarks.programs import PROGRAMS, SERVICES, Record


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_programs_log_is_read_by_column(name):
    assert assert_bulk_agrees(log_of(name).encode(), reader(), most_names=6) > 0.9


@pytest.mark.parametrize("wrapper", ["docker", "cri", "compose"])
def test_traces_in_an_envelope_are_read_by_column(wrapper):
    lines = map(WRAPPERS[wrapper], log_of("log4j with traces").splitlines())
    assert assert_bulk_agrees(encoded(lines), reader(), most_names=6) > 0.9


@pytest.mark.parametrize("wrapper", ["indented", "foreman", "forwarded", "shipper", "fluent"])
@pytest.mark.parametrize("name", ["Python", "unnamed, with dashes"])
def test_records_behind_an_indent_a_prefix_or_a_shipper_are_read_by_column(name, wrapper):
    lines = map(WRAPPERS[wrapper], log_of(name).splitlines())
    assert assert_bulk_agrees(encoded(lines), reader(), most_names=6) > 0.9


@pytest.mark.parametrize("wrapper", ["shipper", "fluent"])
def test_json_inside_a_shippers_message_is_read_by_column(wrapper):
    lines = map(WRAPPERS[wrapper], log_of("JSON, five sets of keys").splitlines())
    assert assert_bulk_agrees(encoded(lines), reader(), most_names=6) > 0.9


@pytest.mark.parametrize("stamp", ["03/04/2024 12:00:%02d", "2024-03-04 12:00:%02d CST"])
@pytest.mark.parametrize("layout", ["%s INFO up", '{"time":"%s","msg":"up"}', "%s,info,up"])
def test_stamps_that_warn_are_read_by_column(layout, stamp):
    header = ["time,level,message"] * layout.endswith(",up")
    data = encoded([*header, *(layout % (stamp % n) for n in range(60))])
    assert assert_bulk_agrees(data, reader()) > 0.9
    assert all("ambiguous" in event.warnings[0] for event in events(data))


@pytest.mark.parametrize(
    "layout",
    [
        "time=2024-03-15 12:00:%02d level=warn cached msg=the till is open lane=4",
        "ts=2024-03-15T12:00:%02dZ, level=warn, lane=4",
        "time:[15/Mar/2024:12:02:%02d +0000]\tuser:-\treq:GET /aisle HTTP/1.1\tstatus:404",
    ],
)
def test_loosely_written_pairs_and_ltsv_are_read_by_column(layout):
    assert assert_bulk_agrees(encoded(layout % n for n in range(60)), reader()) == 1


def test_blank_lines_between_records_do_not_send_them_to_the_parser():
    text = log_of("Python").replace("\n", "\n\n")
    assert assert_bulk_agrees(text.encode(), reader(), most_names=6) > 0.9


def test_records_with_neither_stamp_nor_level_are_read_by_column():
    lines = (f"[{n:5}.000120] eth{n}: link is up" for n in range(900))
    assert assert_bulk_agrees(encoded(lines), reader()) > 0.6


@pytest.mark.parametrize("wrapper", ["bare", "rfc5424 from rsyslog"])
def test_prose_is_read_by_column(wrapper):
    lines = (json.loads(line)["msg"] for line in log_of("JSON, five sets of keys").splitlines())
    assert assert_bulk_agrees(encoded(map(WRAPPERS[wrapper], lines)), reader(), most_names=6) > 0.9


def log_of(name):
    rng, (write, header) = random.Random(1), PROGRAMS[name]
    start = datetime(2024, 3, 15, tzinfo=UTC)
    records = (
        Record(start + timedelta(seconds=n / 7), level, rng.choice(SERVICES), rng)
        for n, level in enumerate(rng.choices(["info", "warn", "error"], [8, 1, 1], k=600))
    )
    return header + "".join(write(record) + "\n" for record in records)
