"""Which lines make one event."""

import json

import pytest
from samples import RECORDS, TRACES
from support import event, events, printed

from logview.parse.folding.evidence import REACH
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


@pytest.mark.parametrize(
    ("head", "below"),
    [
        ("2024-02-19 15:04:05 WARN", "# the till is open\n# to anyone"),
        ("2024-02-19 15:04:05 INFO settings:", "LANES=4\nBELTS=two"),
        ("2024-02-19 15:04:05 INFO reply:", '{\n  "lane": 4\n}'),
        ("I0219 15:04:05.000001 7 till.go:9] lanes", "open: 4"),
    ],
    ids=["empty", "colon", "object", "format"],
)
def test_a_record_that_announces_more_takes_the_lines_up_to_the_next(head, below):
    found, after = events(f"{head}\n{below}\n{TEXT}")
    assert (found.message.endswith(below), after.raw) == (True, TEXT)


@pytest.mark.parametrize(
    "text",
    [
        f'{TEXT} for "lane\nfour"',
        f"{TEXT} for [1,\n(2),\n3]",
        'ts=2024-02-19T15:04:05Z msg="lane\nfour" level=warn',
        f"{TEXT} -----BEGIN CERTIFICATE-----\nbWFkZSB1cA==\n-----END CERTIFICATE-----",
        "-----BEGIN CERTIFICATE-----\nbWFkZSB1cA==\n-----END CERTIFICATE-----",
    ],
    ids=["quote", "bracket", "logfmt", "pem", "bare pem"],
)
def test_what_a_record_leaves_open_takes_lines_until_it_closes(text):
    found, stray = events(f"{text}\na stray line")
    assert (found.raw, found.warnings, stray.raw) == (text, [], "a stray line")


def test_lines_above_a_trace_join_the_message():
    found = event(f"{TEXT}\nin lane 4\nat noon\n{TRACES['python']}")
    assert found.message == "ring failed\nin lane 4\nat noon"
    assert found.attrs["error.stack_trace"] == TRACES["python"]


def test_evidence_does_not_draw_in_a_line_with_a_level():
    assert len(events("INFO:till:lanes:\nWARNING:till:none")) == 2


def test_evidence_reaches_only_so_far():
    assert len(events(f"{TEXT}:\n" + "lane\n" * (REACH + 2))) == 3


def test_an_exceptions_message_may_have_several_lines():
    first, _, second = TRACES["python"].partition("\n\n")
    trace = f"{first}\nsee the price list\n\n{second}"
    assert event(f"{TEXT}\n{trace}").attrs["error.stack_trace"] == trace


def test_logurus_traceback():
    trace = 'Traceback (most recent call last):\n\n> File "t.py", line 6, in ring\n    f(0)\n    └ <f>\n\nKeyError: 0'
    assert event(f"{TEXT}\n{trace}").attrs["error.stack_trace"] == trace


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("    2024/02/19 15:04:06 [ERR] belt: stuck", 2),
        (' - - [19/Feb/2024:15:04:06 +0000] "GET / HTTP/1.1" 500 2', 2),
        ("  opened: 2024-02-19 15:04:06", 1),
    ],
)
def test_an_indented_line_stands_alone_if_it_is_a_stamped_record(line, count):
    assert len(events(f"{TEXT}\n{line}")) == count


@pytest.mark.parametrize("head", [TEXT, JSON, "2024-02-19T15:04:05.000000001Z ring failed"])
def test_fold_unstamped_joins_every_line_without_a_stamp(head):
    text = f"in the north\n{head}\nlane 4\n[WARN] is cold\n{TRACES['go']}\nthe end\n{JSON}"
    _, found, _ = events(text, fold_unstamped=True)
    assert found.message == "ring failed\nlane 4\n[WARN] is cold\nthe end"
    assert found.attrs["error.stack_trace"] == TRACES["go"]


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


@pytest.mark.parametrize(
    "text",
    [
        "2024-02-19 15:04:05 INFO [main] s.b.Belt: [10.0.0.4]:5701 [lane]\nMembers of the lane",
        "<entry time='2024-02-19T15:04:05Z' lane='4'>\n <text>it slips</text>\n</entry>",
    ],
)
def test_a_message_of_only_columns_and_an_open_element_go_on_below(text):
    assert event(text).raw == text


def test_a_long_run_of_carriage_returns_is_one_line():
    assert event("\r" * 200_000 + "done").message == "done"


JAVA = "s.b.SlipException: it slips\n\tat s.b.Belt.run(Belt.java:7)"


@pytest.mark.parametrize(
    "trace",
    [
        JAVA.replace("\t", ""),
        "! " + JAVA.replace("\t", "! ") + "\n! Causing: s.b.Jam\n! at s.b.Lane.run(Lane.java:2)",
        f"{JAVA}\nWrapped by: {JAVA}",
        f"{JAVA}\n\nNested exception:\n{JAVA}",
        f"{JAVA}\n\nDriver stacktrace:\n\tat s.b.Lane.run(Lane.java:2)",
        f"{JAVA}\nCaused by: s.b.Jam: no link\n\nNo packet came.\n\tat s.b.Lane.run(Lane.java:2)",
        "app/belt.rb:7:in `run'\nrack (3.0.4) lib/rack.rb:2:in `call'",
        "#0  0x00007f1a2b3c in run () from /lib/belt.so\n#1  0x00007f1a2b40 in main ()",
        "0. Belt::run() @ 0x00001f in /bin/till\n1. main @ 0x00002f in /bin/till",
        "/bin/till(run+0x2a)[0x55f1a2]\n/lib/belt.so.6(+0x3c) [0x7f1a2b]",
    ],
)
def test_a_trace_folds_whole_without_indents_and_across_its_headings(trace):
    assert event(f"{TEXT}\n{trace}").attrs["error.stack_trace"] == trace


@pytest.mark.parametrize(
    "rest", ["s.b.SlipException: it slips", "Caused by:\n    0: no link", "  lane: 4\n}"]
)
def test_a_line_that_means_nothing_by_itself_joins_the_record_above(rest):
    assert event(f"{TEXT}\n{rest}").message == f"ring failed\n{rest}"


def test_an_exception_after_a_blank_line_is_no_part_of_the_cause_above():
    assert len(events(f"{JAVA}\nCaused by: s.b.Jam\n\n{JAVA}")) == 2


@pytest.mark.parametrize(
    ("record", "count"),
    [
        ("2024-02-19 15:04:05.120 UTC [7] ERROR:  it slips", 1),
        ("2024-02-19T15:04:05.120+0000 E NETWORK  [conn7] it slips", 1),
        ('{"t":{"$date":"2024-02-19T15:04:05Z"},"s":"E","c":"NETWORK","ctx":"c7","msg":"slip"}', 2),
    ],
)
def test_a_program_that_writes_text_or_json_takes_a_trace_only_below_its_text(record, count):
    assert len(events(f"{record}\n{JAVA}")) == count


def test_a_trace_draws_in_no_record_of_a_format_that_has_no_stamps():
    text = f"till> one\nbelt> two\n{TRACES['python']}\n".encode()
    found = printed("--grok", "^%{WORD:service}> %{GREEDYDATA:message}", input=text)
    assert [each["message"] for each in found] == ["one", "two"]


@each_trace
def test_the_space_that_rsyslog_leaves_before_a_message_is_no_indent(trace):
    lines = [*trace.split("\n"), "the till is open", "the till is shut"]
    *_, opened, shut = events(
        "\n".join(f"<14>1 2024-02-19T15:04:05Z h till 7 - -  {line}" for line in lines)
    )
    assert (opened.message, shut.message) == ("the till is open", "the till is shut")
