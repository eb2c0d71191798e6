"""Printing what a selector holds."""

import time
from collections import Counter

import pytest
from loki.client import SECOND, run
from loki.servers import HANG_UP, Answer

TRACE = [
    "Traceback (most recent call last):",
    '  File "pay.py", line 7, in charge',
    "    gateway.send(order)",
    "ValueError: no such card",
]


def numbered(count, word="line"):
    return [f"{word} {number}" for number in range(count)]


def test_each_line_comes_once_and_in_order_across_pages(loki):
    lines = numbered(2500)
    loki.store(lines[::2], every=2000, pod="a")
    loki.store(lines[1::2], at=1e-6, every=2000, pod="b")
    assert loki.printed("-o", "raw").splitlines() == lines


def test_lines_of_one_nanosecond_outnumbering_a_page_all_come(loki):
    lines = loki.store(numbered(70, "before"))
    lines += loki.store(numbered(1300, "same"), at=1, every=0)
    lines += loki.store(numbered(70, "after"), at=2)
    assert sorted(loki.raws()) == sorted(lines)  # within a nanosecond, Loki keeps no order


def test_equal_lines_that_differ_in_stream_or_metadata_all_come(loki):
    for pod in "ab":
        for attempt in "12":
            loki.store(["again"] * 60, metadata={"attempt": attempt}, pod=pod)
    assert loki.raws() == ["again"] * 240


def test_a_nanosecond_past_the_highest_limit_is_reported_and_passed(loki):
    loki.store(numbered(5050), every=0)
    loki.store(["after"], at=1)
    done = run(loki.source, "-o", "raw")
    assert done.returncode == 2
    assert b"lines may be missing" in done.stderr
    assert len(set(done.stdout.splitlines())) == 5001 == done.stdout.count(b"\n")


def test_long_lines_come_in_pages_that_loki_can_deliver(loki):
    lines = loki.store([f"{number} {'x' * 12_000}" for number in range(520)])
    done = run(loki.source, "-o", "raw", "--since", "1h")
    assert (done.stdout.decode().splitlines(), done.stderr) == (lines, b"")


def test_a_page_that_never_comes_is_asked_for_in_a_smaller_size(loki, front):
    lines = loki.store(numbered(300))
    front.meddle = lambda request, pass_on: (
        HANG_UP if int(request.parameters["limit"]) > 200 else pass_on()
    )
    assert loki.raws() == lines


def test_an_answer_that_loki_calls_too_large_is_shrunk_without_a_word(loki, front):
    lines = loki.store(numbered(150))
    front.fail(Answer(500, b"trying to send message larger than max (6357071 vs. 4194304)"))
    done = run(loki.source, "-o", "raw", "--since", "1h")
    assert (done.stdout.decode().splitlines(), done.stderr) == (lines, b"")


def test_a_servers_lower_limit_is_learnt(loki, front):
    lines = loki.store(numbered(200)) + loki.store(numbered(120, "same"), at=1, every=0)

    def limited(request, pass_on):
        limit = int(request.parameters["limit"])
        words = f"max entries limit per query exceeded, limit > max_entries_limit_per_query ({limit} > 150)"
        return Answer(400, words.encode()) if limit > 150 else pass_on()

    front.meddle = limited
    assert sorted(loki.raws()) == sorted(lines)


def test_reading_goes_on_after_an_outage_and_tells_of_it(loki, front):
    lines = loki.store(numbered(400))
    front.fail(Answer(503, b"too many unhealthy instances"), HANG_UP, after=1)
    done = run(loki.source, "-o", "raw")
    assert (done.returncode, done.stdout.decode().splitlines()) == (0, lines)
    assert done.stderr.count(b"unhealthy instances; trying again") == 1


def test_what_came_before_a_failure_is_printed(loki, front):
    lines = loki.store(numbered(400))
    front.fail(Answer(403, b"quota used up"), after=1)
    done = run(loki.source, "-o", "raw")
    assert (done.returncode, done.stdout.decode().splitlines()) == (2, lines[:99])


def test_the_last_hour_is_read_unless_told_otherwise_and_it_says_so(loki):
    loki.store(["old"], at=-3000, pod="a")
    loki.store(["recent"], pod="b")
    done = run(loki.source, "-o", "raw")
    assert done.stdout == b"recent\n"
    assert b"reading the last hour" in done.stderr
    assert run(loki.source, "-o", "raw", "--since", "2h").stderr == b""
    assert loki.raws("--since", "31d") == ["old", "recent"]


def test_a_range_of_years_is_said_to_be_slow(loki, front):
    nothing = b'{"status":"success","data":{"result":[]}}'
    front.meddle = lambda request, pass_on: Answer(200, nothing)
    assert b"reading 800 days" in run(loki.source, "--since", "800d").stderr


def test_both_ends_of_a_range_are_in_it_and_loki_is_told_the_range(loki, front):
    loki.store(numbered(10), every=100 * SECOND)
    assert loki.raws("--since", loki.stamp(200), "--until", loki.stamp(400)) == numbered(5)[2:]
    asked = front.requests[0].parameters
    assert int(asked["start"]) == loki.start + 200 * SECOND
    assert int(asked["end"]) < loki.start + 500 * SECOND


def test_a_line_that_reached_loki_a_little_after_the_range_is_in_it(loki):
    lines = loki.store([f"{loki.clock(10)} INFO in time"], at=15)
    assert loki.raws("--since", loki.stamp(), "--until", loki.stamp(12)) == lines


def test_labels_and_metadata_are_attrs_and_supply_what_the_line_lacks(loki):
    loki.store(["cache is cold"], metadata={"trace_id": "abc"}, service="shop", level="WARNING")
    (event,) = loki.events()
    assert (event["service"], event["level"], event["message"]) == ("shop", "warn", "cache is cold")
    assert (event["timestamp"], event["time_source"]) == (loki.stamp(), "parsed")
    assert (
        event["attrs"].items() >= {"test": loki.name, "trace_id": "abc", "service": "shop"}.items()
    )
    assert event["source"] == loki.source


def test_a_lines_own_fields_outrank_its_labels(loki):
    line = '{"time":"2024-03-15T12:00:00Z","level":"error","service":"pay","msg":"no","env":"dev"}'
    loki.store([line], service="shop", level="info", env="prod")
    (event,) = loki.events()
    assert (event["service"], event["level"], event["attrs"]["env"]) == ("pay", "error", "dev")
    assert (event["timestamp"], event["raw"]) == ("2024-03-15T12:00:00.000000000Z", line)


def test_lokis_guesses_are_neither_level_nor_service(loki):
    loki.store(["no error here"], metadata={"detected_level": "error"})
    (event,) = loki.events()
    assert not event.get("level")
    assert not event.get("service")


def test_a_search_does_not_find_the_labels(loki):
    loki.store(["one", "two"], pod="zebra")
    assert loki.raws("-q", "/zebra/") == []
    assert loki.raws("-q", "pod:zebra") == ["one", "two"]


def test_a_users_pattern_is_given_the_line_alone(loki):
    loki.store(["cache is cold"], pod="a")
    (event,) = loki.events("--grok", "%{NOTSPACE:first} .*")
    assert (event["raw"], event["attrs"]["first"]) == ("cache is cold", "cache")


def test_the_explanation_names_loki(loki):
    loki.store(["cache is cold"], service="shop")
    assert "loki" in loki.printed("--explain").partition("\n")[2]


@pytest.mark.parametrize("above", [0, 97], ids=["within a page", "across pages"])
def test_traces_fold_within_their_stream_among_the_lines_of_others(loki, above):
    loki.store(numbered(above), at=-1, pod="c")
    for pod in "ab":
        loki.store([f"{loki.clock()} ERROR {pod} failed", *TRACE], pod=pod)
    events = loki.events()[above:]
    assert [(event["message"], event["attrs"]["pod"]) for event in events] == [
        ("a failed", "a"),
        ("b failed", "b"),
    ]
    assert {event["attrs"]["error.stack_trace"] for event in events} == {"\n".join(TRACE)}


def test_an_entry_of_several_lines_is_one_event_unless_multiline_is_off(loki):
    lines = [f"{loki.clock()} ERROR failed", *TRACE]
    loki.store(["\n".join(lines)])
    assert loki.raws() == ["\n".join(lines)]
    assert loki.raws("--no-multiline") == lines


def test_unstamped_entries_fold_when_asked_to(loki):
    lines = loki.store([f"{loki.clock()} ERROR failed", "and so it goes on"])
    assert loki.raws() == lines
    assert loki.raws("--fold-unstamped", "-q", "goes") == ["\n".join(lines)]


def test_loki_merges_with_a_file_by_time(loki, tmp_path):
    loki.store(["first", "third"], every=2 * SECOND)
    (tmp_path / "app.log").write_text(f"{loki.clock(1)} INFO second\n")
    assert [event["message"] for event in loki.events(tmp_path / "app.log")] == [
        "first",
        "second",
        "third",
    ]


def test_following_gives_late_and_new_lines_once_through_an_outage(loki, front):
    first = loki.store(numbered(150), at=1700, pod="a")
    with loki.following() as (lines, process):
        assert lines(150) == first
        loki.store(["late"], at=1700, pod="b")
        assert lines(1) == ["late"]
        front.meddle = lambda request, pass_on: Answer(502, b"bad gateway")
        assert "last hour" in process.stderr.readline()
        assert "bad gateway; trying again" in process.stderr.readline()
        meanwhile = loki.store(numbered(3, "meanwhile"), at=1790, pod="a")
        front.fail()
        assert lines(3) == meanwhile
        loki.store(["new"], at=(time.time_ns() - loki.start) / SECOND, pod="a")
        assert lines(1) == ["new"]


def counted(loki, *arguments):
    rows = (row.split("\t") for row in loki.printed("--count-by", *arguments).splitlines())
    return Counter({value: int(count) for count, value in rows})


def test_counts_by_a_label_come_from_a_metric_query(loki, front):
    loki.store(numbered(3000), every=SECOND // 4, pod="a")
    loki.store(numbered(40), pod="b")
    loki.store(numbered(2))
    assert counted(loki, "pod") == {"a": 3000, "b": 40, "": 2}
    assert any("count_over_time" in query for query in front.queries)
    assert front.bytes_read < 60_000
    assert counted(loki, "pod", "--since", loki.stamp(1), "--until", loki.stamp(700)) == {"a": 2797}


@pytest.mark.parametrize(
    ("lines", "expected"),
    [(['{"msg":"hello","pod":"own"}'], {"own": 1}), (TRACE, {"a": 1})],
    ids=["a line's own field", "a trace"],
)
def test_counts_are_made_here_where_loki_would_count_otherwise(loki, lines, expected):
    loki.store(lines, pod="a")
    loki.store(numbered(200), at=10, pod="b")
    assert counted(loki, "pod") == {**expected, "b": 200}


def test_a_service_is_counted_here_as_a_line_may_name_its_own(loki):
    loki.store([f"{loki.clock()} web1 sshd[7]: session opened"], service="shop")
    loki.store(numbered(200), at=10, service="shop")
    assert counted(loki, "service") == {"sshd": 1, "shop": 200}
