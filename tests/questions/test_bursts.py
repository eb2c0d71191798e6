import random
from collections import Counter

import pytest

from logview.questions.compare.burst import ErrorTimes

SECOND = 10**9


def errors(seed, *bursts):
    rng = random.Random(seed)
    seconds = Counter(rng.randrange(7200) for _ in range(200))
    for start, length, count in bursts:
        seconds.update(start + rng.randrange(length) for _ in range(count))
    return ErrorTimes(seconds, set(range(120)), events=20_000)


@pytest.mark.parametrize("seed", range(10))
def test_the_worst_of_several_bursts_is_picked(seed):
    burst = errors(seed, (1000, 30, 20), (5000, 120, 150)).worst_burst()
    assert (burst.start / SECOND, burst.end / SECOND) == pytest.approx((5000, 5120), abs=20)
    assert burst.lead[0] < 4990 * SECOND < 5000 * SECOND <= burst.lead[1]


def test_errors_at_an_even_rate_are_no_burst():
    assert [errors(seed).worst_burst() for seed in range(20)] == [None] * 20


def test_a_stray_time_does_not_make_the_whole_log_a_burst():
    times = errors(0)
    times.minutes.add(-(10**7))
    assert times.worst_burst() is None
