import random

import pytest
from asking import pages

from logview.questions.stats.histogram import Spread, count_numbers

SHAPES = {
    "skewed": lambda rng: round(rng.lognormvariate(3, 2), 3),
    "narrow": lambda rng: rng.uniform(60, 70),
    "signed": lambda rng: rng.randint(-5000, 5000),
    "mostly nought": lambda rng: rng.choice((0, 0, 0, rng.random())),
    "one value": lambda rng: 0.3,
    "nought": lambda rng: 0,
}


@pytest.mark.parametrize("shape", SHAPES)
def test_bins_count_exactly_what_lies_between_their_edges(shape):
    rng = random.Random(shape)
    values = sorted(SHAPES[shape](rng) for _ in range(400))
    (page,) = pages([*({"n": n} for n in values), {"n": "none"}])
    spread = Spread(count_numbers(page, range(401), "n"))
    bins = spread.bins()
    assert [each.events for each in bins] == [sum(a <= n < b for n in values) for a, b, _ in bins]
    assert sum(each.events for each in bins) == 400
    assert len(bins) <= 10
    assert spread.percentile(95) == pytest.approx(values[379], rel=0.01)
