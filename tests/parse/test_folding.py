"""Which lines make one event."""

import json

import pytest
from samples import RECORDS, TRACES
from support import event, events

from logview.parse.framing.part import MOST_LINES

TEXT = "2024-02-19 15:04:05,000 - till - WARNING - ring failed"
JSON = '{"time":"2024-02-19T15:04:05Z","msg":"ring failed"}'
each_trace = pytest.mark.parametrize("trace", TRACES.values(), ids=TRACES)


@pytest.mark.parametrize("text", RECORDS)
def test_each_sample_is_one_event(text):
    assert event(text).raw == text


@each_trace
def test_a_trace_joins_a_text_record(trace):
    found, after = events(f"{TEXT}\n{trace}\n{TEXT}")
    assert (found.level, found.message) == ("warn", "ring failed")
    assert found.attrs["error.stack_trace"] == trace
    assert after.raw == TEXT


@each_trace
def test_a_trace_stands_alone_after_a_self_contained_record(trace):
    above, found, after = events(f"{JSON}\n{trace}\nthe doors close")
    assert (found.level, found.time_source, found.timestamp) == (
        "error",
        "previous",
        above.timestamp,
    )
    assert found.message == " | ".join(filter(None, map(str.strip, trace.split("\n"))))
    assert after.raw == "the doors close"


@each_trace
@pytest.mark.parametrize(
    "wrap",
    [
        lambda line: json.dumps(
            {"log": f"{line}\n", "stream": "stderr", "time": "2024-02-19T15:04:05Z"}
        ),
        lambda line: f"2024-02-19T15:04:05Z stderr F {line}",
        lambda line: f"till-1  | {line}",
        lambda line: f"[pod/till/app] 2024-02-19T15:04:05.000000001Z {line}",
    ],
    ids=["docker", "cri", "compose", "kubectl"],
)
def test_a_trace_folds_across_envelopes(trace, wrap):
    found = event("\n".join(map(wrap, f"{TEXT}\n{trace}".split("\n"))))
    assert found.attrs["error.stack_trace"] == trace


def test_lines_of_two_containers_do_not_fold():
    assert len(events("a-1  | TypeError: x\nb-1  |     at run (a.js:1:2)")) == 2


def test_two_traces_in_a_row_are_two_events():
    assert [e.raw for e in events(f"{TRACES['java']}\n{TRACES['python']}")] == [
        TRACES["java"],
        TRACES["python"],
    ]


def test_indented_lines_continue_and_others_do_not():
    found = events(f"{TEXT}\n  lane   | 4\n\nall done")
    assert [(e.message, e.line) for e in found] == [
        ("ring failed\n  lane   | 4", 1),
        ("all done", 4),
    ]


def test_without_multiline_each_line_is_an_event():
    lines = [line for line in TRACES["go"].split("\n") if line]
    assert [e.raw for e in events(TRACES["go"], multiline=False)] == lines


def test_an_endless_trace_is_cut_into_bounded_events():
    first, second = events("Error: x\n" + "  at run (a.js:1:2)\n" * (MOST_LINES + 5))
    assert first.raw.count("\n") + 1 == MOST_LINES
    assert first.warnings[0].startswith("event cut")
    assert second.line == MOST_LINES + 1


def test_an_endless_chain_of_partial_lines_is_cut():
    first, _ = events("2024-02-19T15:04:05Z stdout P x\n" * (MOST_LINES + 5))
    assert (len(first.message), first.warnings[0][:9]) == (MOST_LINES, "event cut")
