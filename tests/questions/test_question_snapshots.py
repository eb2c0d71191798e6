"""Pictures of each question's screen. After a change, look at them: pytest --snapshot-update."""

import re

import pytest
from driver import Person, until, viewer

JOURNEYS = {
    "examples": (["a"], "", "count by path"),
    "mistake": (["a"], "count, mode(duration) by path", "is not an aggregate"),
    "chart": (["a"], "count, p95(duration) every 1m", "whole input"),
    "groups": (["a"], "count by level every 2m", "whole input"),
    "sql": (["a"], "select path, status, count(*) as n from logs group by all order by n desc, 1, 2", "whole input"),
    "different": (["d"], "", "Rare messages"),
    "histogram": (["s", "a"], "http.response.bytes", "p99  8.85k"),
}  # fmt: skip


@pytest.mark.parametrize("size", [(80, 24), (200, 50)], ids=["small", "large"])
@pytest.mark.parametrize("journey", JOURNEYS)
def test_journey(snap_compare, journey, size):
    keys, typed, awaited = JOURNEYS[journey]

    async def travel(pilot):
        person = Person(pilot)
        await person.rest()
        await person.press(*keys)
        if typed:
            await person.type(typed, "enter")
        await person.sees(awaited)
        await until(lambda: not re.search(r"[A-Z] \d+%", person.screen))  # a facet's progress
        await person.rest()

    assert snap_compare(viewer("--demo"), terminal_size=size, run_before=travel)
