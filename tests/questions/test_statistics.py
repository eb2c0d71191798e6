import math
import random

import pytest
from asking import asked, pages, records

from logview.errors import UsageError
from logview.query.query import Query
from logview.questions.stats import statistic
from logview.questions.stats.syntax import complete, parse


def stats(text, lines, size=500):
    return records(asked("stats", text, lines, size))


def at(clock, **fields):
    return {"time": f"2024-03-15T{clock}Z", **fields}


def test_groups_come_largest_first_and_lacking_the_field_is_a_group():
    lines = [{"path": "/b"}, {"path": "/a", "n": 1}, {"path": "/a", "n": 4}, {"n": 2}]
    assert stats("count, avg(n), count(n) by path", lines, size=1) == [
        {"path": "/a", "count": 2, "avg(n)": 2.5, "count(n)": 2},
        {"path": None, "count": 1, "avg(n)": 2, "count(n)": 1},
        {"path": "/b", "count": 1, "avg(n)": None, "count(n)": 0},
    ]


@pytest.mark.parametrize("size", [1, 10])
def test_values_group_as_a_query_would_find_them(size):
    lines = [{"v": value} for value in (200, "200", 200.0, 1, True, ["a", "a", 1])]
    counts = {str(row["v"]): row["count"] for row in stats("by v", lines, size)}
    assert counts == {"200": 3, "1": 2, "True": 1, "a": 1}


def test_each_rows_query_finds_its_events():
    lines = [at(f"12:{n:02}:00", kind=["a b", 'x"*', None][n % 3]) for n in range(30)]
    table, (page,) = asked("stats", "count by kind every 10m", lines), pages(lines)
    assert len(table.rows) == 9
    assert all(Query(table.query_for(row)).select(page).count(1) == row[2] for row in table.rows)


def test_sums_are_exact_however_the_input_is_cut():
    assert stats("sum(n)", [{"n": 2**62}] * 5 + [{"n": 1}], 2) == [{"sum(n)": 5 * 2**62 + 1}]
    lines = [{"n": n} for n in (1e16, 0.1, 0.2, -1e16)]
    assert stats("sum(n)", lines, 1) == stats("sum(n)", lines) == [{"sum(n)": 0.3}]


@pytest.mark.parametrize("seed", range(4))
def test_percentiles_are_within_one_percent(seed):
    rng = random.Random(seed)
    values = [rng.lognormvariate(5, 3) * rng.choice((1, 1, 1, -1, 0)) for _ in range(3000)]
    values = sorted(map(round, values) if seed % 2 else values)
    (row,) = stats(
        "p1(n), p10(n), median(n), p95(n), p99.9(n), p100(n)", [{"n": n} for n in values]
    )
    for found, percent in zip(row.values(), (1, 10, 50, 95, 99.9, 100), strict=True):
        assert found == pytest.approx(values[math.ceil(round(percent * 30, 6)) - 1], rel=0.01)


def test_percentiles_of_few_values_are_exact():
    lines = [{"duration": text} for text in ("10ms", "1.5s", "20ms")]
    assert stats("median(duration), p95(duration)", lines) == [
        {"median(duration)": 20, "p95(duration)": 1500}
    ]


def test_what_is_no_number_is_left_out_and_reported():
    table = asked(
        "stats",
        "sum(size), max(gone)",
        ['{"size":NaN}', *({"size": v} for v in (3, "4", "big", True))],
    )
    assert table.rows == [[7, None]]
    assert table.notes[0] == "no event has the field 'gone'"
    assert table.notes[1].startswith("size: left out 3 values that are no numbers")


def test_empty_slices_are_given_and_weeks_start_on_monday():
    lines = [at("12:01:00"), at("12:10:00")]
    assert [row["count"] for row in stats("count every 5m", lines)] == [1, 0, 1]
    assert stats("every week", lines)[0]["time"].startswith("2024-03-11T00:00:00")


def test_the_first_and_last_time_are_times():
    (row,) = stats("min(time), max(time)", [at("12:10:00"), at("12:01:00")])
    assert [text[11:19] for text in row.values()] == ["12:01:00", "12:10:00"]


def test_no_events_count_as_zero():
    assert stats("count, sum(n)", []) == [{"count": 0, "sum(n)": None}]
    assert stats("count by n every 1m", []) == []


def test_each_limit_says_when_it_is_reached(monkeypatch):
    monkeypatch.setattr(statistic, "MOST_GROUPS", 3)
    monkeypatch.setattr(statistic, "MOST_DISTINCT", 3)
    lines = [at(f"12:{5 * n:02}:00", n=n) for n in range(5)]
    assert "2 events of further groups" in asked("stats", "by n", lines).notes[0]
    assert "too low" in asked("stats", "distinct(n)", lines, 1).notes[0]
    assert "empty slices are left out" in asked("stats", "every 1s", lines[:2]).notes[0]


def test_a_part_can_be_included_without_being_kept():
    question = parse("count, max(n), distinct(n)")
    first, second = (question.measure(page, [0]) for page in pages([{"n": 1}, {"n": 2}], 1))
    totals = question.answer()
    totals.add(first)
    assert totals.including([second]).table().rows == [[2, 2, 2]]
    assert totals.table().rows == [[1, 1, 1]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "an aggregate, such as"),
        ("mode(size)", "'mode' at column 1 is not an aggregate: use count, sum, avg"),
        ("p101(n)", "is not an aggregate"),
        ("avg by path", "needs a field, as in avg(duration)"),
        ("avg(n", "')' is missing"),
        ("count by", "a field is missing"),
        ("count by a b", "'b' at column 12 is out of place"),
        ("count by time", "every 5m"),
        ("count every 0s", "is not a length of time"),
        ("count every 99w", "a year at most"),
        ("count, count", "is there twice"),
        ("sum(time)", "use min or max"),
        ('count by "a', "never closed"),
    ],
)
def test_a_mistake_is_explained(text, said):
    with pytest.raises(UsageError) as raised:
        parse(text)
    assert said in str(raised.value)


@pytest.mark.parametrize(
    ("before", "options"),
    [
        ("count, m", ["min(", "max(", "median("]),
        ("avg(", ["size)"]),
        ("distinct(p", ["path)"]),
        ("count ", ["by ", "every "]),
        ("count by path, o", ['"odd one"']),
        ("count by path e", ["every "]),
    ],
)
def test_completion_offers_what_fits_the_place(before, options):
    assert complete(before, ["path", "size", "odd one"], ["size"])[1] == options


def test_the_query_of_a_patterns_row_leaves_out_the_rows_that_also_fit_it():
    lines = [{"msg": f'job {name} "done" (a.b)'} for name in ("12", "13", "alpha")]
    table, (page,) = asked("stats", "count by _pattern", lines), pages(lines)
    assert [Query(table.query_for(row)).select(page).count(1) for row in table.rows] == [2, 1]
