"""The common logs are read by column. Were they left to the parser, only speed would tell."""

import random
from datetime import UTC, datetime, timedelta

import pytest
from misleading import assert_bulk_agrees
from support import reader

from benchmarks.programs import PROGRAMS, SERVICES, Record


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_programs_log_is_read_by_column(name):
    rng, (write, header) = random.Random(1), PROGRAMS[name]
    start = datetime(2024, 3, 15, tzinfo=UTC)
    records = (
        Record(start + timedelta(seconds=n / 7), level, rng.choice(SERVICES), rng)
        for n, level in enumerate(rng.choices(["info", "warn", "error"], [8, 1, 1], k=600))
    )
    text = header + "".join(write(record) + "\n" for record in records)
    assert assert_bulk_agrees(text.encode(), reader(), most_names=6) > 0.9
