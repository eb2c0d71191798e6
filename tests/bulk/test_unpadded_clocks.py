import random

import pytest
from misleading import SEEDS

from logview.parse.bulk.stamps import Stamps
from logview.parse.times.clock import Clock

DATES = ["20240315-", "2024-03-15 ", "2024/3/5T", "2024.03.15_", "15/Mar/", "03-15 ", "20241315 "]
ENDS = ["", "", "Z", " PM", "+01:00", " CET", ".5", ",25", ":", "x"]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("date", DATES)
def test_clocks_with_and_without_zeros_are_read_as_the_parser_reads_them(date, seed):
    rng = random.Random(seed)

    def stamp():
        limits = (25, 62, 62, rng.choice((10, 100, 1100)))[: rng.choice((3, 4))]
        numbers = (f"{rng.randrange(limit):0{rng.choice((1, 1, 2))}}" for limit in limits)
        return date + ":".join(numbers) + rng.choice(ENDS)

    texts, now = [stamp() for _ in range(500)], 1_717_200_000 * 10**9
    expected = [stamp and stamp.nanos for stamp in map(Clock(now=now).read, texts)]
    stamps = Stamps(texts, Clock(now=now))
    assert stamps.times == expected
    assert list(stamps.unreadable()) == [row for row, time in enumerate(expected) if time is None]
