import random

import pytest
from asking import asked, pages, records
from incidents import CAUSES, incident

from logview.query.query import Query
from logview.questions.compare import comparison


def findings(query, lines):
    return [(row["field"], row["value"]) for row in records(asked("compare", query, lines))]


def requests(count, **makers):
    rng = random.Random(1)
    return [{name: make(rng, n) for name, make in makers.items()} for n in range(count)]


def level(_, n):
    return "error" if n % 10 == 0 else "info"


@pytest.mark.parametrize("cause", CAUSES)
def test_a_planted_cause_is_in_the_first_three_rows_nine_times_in_ten(cause):
    incidents = (incident(seed, cause) for seed in range(10))
    assert sum(wanted in findings(query, lines)[:3] for lines, query, wanted in incidents) >= 9


@pytest.mark.parametrize("seed", range(10))
def test_pure_noise_gives_no_finding(seed):
    lines, query, _ = incident(seed, count=1000)
    table = asked("compare", query, lines)
    assert table.rows == []
    assert table.notes[0].startswith("nothing stands out")


def test_a_findings_query_selects_the_events_that_it_counts():
    lines, query, _ = incident(0, "node")
    (page,), rows = pages(lines, len(lines)), records(asked("compare", query, lines))
    assert {"node", "bytes", "_pattern"} <= {row["field"] for row in rows}
    for row in rows:
        assert Query(f"{query} {row['query']}").select(page).count(1) == row["count"]
        assert Query(f"-{query} {row['query']}").select(page).count(1) == row["rest_count"]


def test_what_only_repeats_a_finding_gets_no_row():
    lines, query, (_, node) = incident(0, "node")
    rows = {row["field"]: row for row in records(asked("compare", query, lines))}
    assert not {"address", "zone", "level"} & rows.keys()
    assert rows["node"]["remark"] == f"the same events as address:10.0.0.{node[5:]}"


def test_neither_a_rare_value_nor_a_usual_one_is_a_finding():
    lines = requests(
        2000,
        level=level,
        rare=lambda _, n: "x" if n in (0, 10) else "y",
        usual=lambda _, n: "b" if n % 10 == 5 else "a",
    )
    assert findings("level:error", lines) == []


def test_ids_are_left_out_though_they_span_many_events():
    lines = requests(
        600, n=lambda _, n: n, trace_id=lambda _, n: f"t{n // 30}", job=lambda _, n: f"j{n // 8}"
    )
    assert findings("n<120", lines) == []


def test_the_querys_own_field_is_left_out_under_any_name():
    lines = requests(
        500, request_time=lambda rng, _: rng.random(), statusCode=lambda _, n: 200 + n % 2 * 300
    )
    assert findings("duration>800ms", lines) == findings("status_class:5xx", lines) == []


def test_a_range_of_numbers_is_found():
    lines = requests(
        1000, level=level, size=lambda rng, n: rng.randrange(5000) + 5000 * (n % 10 == 0)
    )
    ((name, value),) = findings("level:error", lines)
    assert (name, int(value.removeprefix(">="))) == ("size", pytest.approx(5000, abs=100))


def test_a_sample_says_so_and_estimates_the_counts(monkeypatch):
    monkeypatch.setattr(comparison, "SAMPLE_SIZE", 500)
    lines = requests(5000, level=level, node=lambda _, n: "bad" if n % 5 == 0 else "good")
    table = asked("compare", "level:error", lines)
    (row,) = records(table)
    assert (row["count"], row["rest_count"]) == (500, pytest.approx(500, rel=0.35))
    assert table.notes == ["estimated from a random sample: 500 of these and 500 of the rest"]


@pytest.mark.parametrize(("query", "which"), [("a", "every"), ("b", "no")])
def test_one_side_alone_is_nothing_to_compare(query, which):
    assert asked("compare", query, ["a"]).notes[0].startswith(f"{which} event matches")


def test_symptoms_do_not_bury_a_cause_that_only_raises_the_odds():
    rng, lines = random.Random(1), []
    for _ in range(4000):
        host = f"edge{rng.randrange(20)}"
        line = {"level": "info", "msg": "served", "host": host, "outcome": "fine", "took": 10}
        if rng.random() < (0.3 if host == "edge7" else 0.03):
            line |= {"level": "error", "msg": rng.choice(["timed out", "reset"])}
            line |= {"outcome": rng.choice(["retried", "dropped"]), "took": rng.choice([10, 500])}
        lines.append(line | {"took": line["took"] + rng.randrange(50)})
    assert ("host", "edge7") in findings("level:error", lines)[:3]
