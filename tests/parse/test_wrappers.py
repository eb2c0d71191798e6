"""Whose field wins, and what each wrapper adds."""

import json

import pytest
from samples import TRACES
from support import event, events

from logview.event import rfc3339
from logview.parse.folding.trace_lines import IN_TRACE
from logview.parse.format import DEEPEST_WRAPPER
from logview.parse.framing.pieces import JOIN_REACH
from logview.parse.wrappers.layers import PROSE

SYSLOG = "<14>Feb 19 15:04:05 kiosk till[7]: "
RECORD = '{"time":"2024-02-19T09:00:00Z","level":"warn","service":"belt","msg":"it slips"}'
TEXT = "2024-02-19 09:00:00,000 - belt - WARNING - it slips"


def heads(found):
    return rfc3339(found.timestamp)[11:19], found.level, found.service, found.format


def journal(**fields):
    return json.dumps({"__REALTIME_TIMESTAMP": "1708355045000000", "PRIORITY": "6", **fields})


def docker(text, stream="stdout"):
    return json.dumps({"log": text, "stream": stream, "time": "2024-02-19T15:04:05Z"})


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        (f"till-1  | {TEXT}", ("09:00:00", "warn", "belt", "python")),
        (SYSLOG + TEXT, ("15:04:05", "warn", "till", "rfc3164")),
        (SYSLOG + RECORD, ("09:00:00", "warn", "belt", "rfc3164")),
        (SYSLOG + "it slips", ("15:04:05", "info", "till", "rfc3164")),
        (json.dumps({"app": "till", "message": TEXT}), ("09:00:00", "warn", "till", "json")),
        (docker("the key expires at 2031-01-01 00:00:00\n"), ("15:04:05", "", "", "docker")),
    ],
)
def test_the_inner_record_wins_and_the_wrapper_fills_in(line, wanted):
    assert heads(event(line)) == wanted


@pytest.mark.parametrize(
    "message", ["error: no paper", "[ERROR] no paper", "2031-01-01 00:00:00 is the next run"]
)
def test_a_json_record_with_a_level_keeps_a_message_that_is_no_sure_record(message):
    found = event(json.dumps({"time": "2024-02-19T15:04:05Z", "level": "info", "msg": message}))
    assert (heads(found)[:2], found.message) == (("15:04:05", "info"), message)


def test_a_record_in_a_json_message_is_also_there_under_that_key():
    found = event(json.dumps({"message": RECORD}))
    assert (found.message, found.attrs["message.level"]) == ("it slips", "warn")


@pytest.mark.parametrize(
    ("prefix", "service"),
    [
        ("worker.2 | ", "worker.2"),
        ("0|till  | ", "till"),
        ("[till] ", "till"),
        ("till-0 till ", "till"),
        ("shop till-0 till ", "till"),
        ("pages/today:", ""),
        ("two words | ", ""),
        ("[2024-02-19T15:04:05.120Z] ", ""),
        ('2024-02-19T15:04:05Z {lane="4"} ', ""),
        ("19/02/2024 15:04:05 till[web.1]: ", "till"),
        ("Feb 19 15:04:05 ", ""),
    ],
)
def test_an_unlisted_prefix_names_the_service_only_where_that_is_plain(prefix, service):
    found = event(prefix + '{"level":"warn","msg":"it slips"}')
    assert (found.level, found.message, found.service) == ("warn", "it slips", service)


@pytest.mark.parametrize(
    "words",
    [
        "the belt answered ",
        "got reply: ",
        "2024-02-19 15:04:05 INFO ",
        "2024-02-19 15:04:05 received ",
        "[ERROR] ",
        "shop.JamError: ",
    ],
)
def test_prose_and_a_header_with_a_level_are_no_prefix(words):
    assert event(words + RECORD).level != "warn"


def test_the_lines_of_a_trace_are_known_by_the_prefix_of_their_record():
    lines = f"{TEXT}\n{TRACES['python']}".split("\n")
    found, other = events("\n".join([*(f"till.1 | {line}" for line in lines), "belt.1 | done"]))
    assert (found.attrs["error.stack_trace"], other.raw) == (TRACES["python"], "belt.1 | done")


def test_grep_gives_the_file_and_the_line():
    found = event(f"logs/till.log.2.gz:41:{TEXT}")
    assert found.attrs == {"log.file.path": "logs/till.log.2.gz", "log.file.line": "41"}


def test_greps_lines_around_a_match_fold_into_it():
    found = event(f"a.log:7:{TEXT}\na.log-8-shop.JamError: x\na.log-9-\tat shop.Belt.run(B.java:7)")
    assert found.attrs["error.stack_trace"] == "shop.JamError: x\n\tat shop.Belt.run(B.java:7)"


@pytest.mark.parametrize("line", ["till.log: no such file", "till.log-20240219 was rotated"])
def test_a_line_that_speaks_of_a_log_is_not_greps(line):
    assert event(line).message == line


@pytest.mark.parametrize("start", ["Mon Feb 19 15:04:05 UTC 2024", "2023 Feb 19 15:04:05"])
def test_the_start_of_a_stamp_is_no_prefix(start):
    assert "context" not in event(f"{start} Starting backup").attrs


def test_a_line_under_a_nested_key_is_unwrapped():
    assert event(json.dumps({"result": {"_raw": TEXT}})).message == "it slips"


@pytest.mark.parametrize("name", ["python", "go", "dotnet"])
@pytest.mark.parametrize("wrap", [SYSLOG.__add__, lambda line: journal(MESSAGE=line, _PID="7")])
def test_a_trace_that_a_system_log_has_line_by_line_is_one_event(name, wrap):
    above, found = events("\n".join(map(wrap, f"it slips\n{TRACES[name]}".split("\n"))))
    assert (found.level, found.attrs["error.stack_trace"]) == ("error", TRACES[name])
    assert above.message == "it slips"


def test_a_message_that_is_spared_the_formats_is_no_part_of_a_trace():
    lines = [line for trace in TRACES.values() for line in trace.split("\n")]
    assert [line for line in lines if PROSE.match(line) and IN_TRACE.match(line)] == []
    assert all(map(PROSE.match, ["Failed password for ann", "saved /srv/a", "Started Session 4"]))


def test_indented_syslog_messages_stay_events_of_their_own():
    assert len(events(f"{SYSLOG}zones:\n{SYSLOG}  low: 4\n{SYSLOG}  high: 9")) == 3


def test_rsyslogs_escapes_are_line_ends_where_they_surely_are_escapes():
    trace = TRACES["ruby"].replace("\n", "#012").replace("\t", "#011")
    assert event(SYSLOG + trace).attrs["error.stack_trace"] == TRACES["ruby"]
    assert event(f"{SYSLOG}order #012 is packed").message == "order #012 is packed"


@pytest.mark.parametrize(
    ("header", "level", "service", "attrs"),
    [
        ("kiosk daemon.err till[7]:", "error", "till", {"syslog.facility": "daemon"}),
        ("kiosk <local0.crit> till:", "fatal", "till", {"host.name": "kiosk"}),
        ("kiosk err till[7]:", "error", "till", {"process.pid": 7}),
        ("kiosk app[web.3]:", "", "app", {"process.pid": "web.3"}),
        ("imap(ann)<81><Zq3>:", "", "imap", {"user.name": "ann", "process.pid": 81}),
    ],
)
def test_syslog_headers(header, level, service, attrs):
    found = event(f"Feb 19 15:04:05 {header} it slips")
    assert (found.level, found.service, found.message) == (level, service, "it slips")
    assert found.attrs.items() >= attrs.items() and not found.warnings


def test_a_repeated_parameter_keeps_all_its_values():
    found = event('<14>1 - - till a.3 - [lanes open="1" open="4" shut="2"] up')
    assert found.attrs == {
        "process.pid": "a.3",
        "syslog.sd.open": ["1", "4"],
        "syslog.sd.shut": "2",
    }


def test_journalds_repeated_fields_are_all_kept():
    found = event(journal(MESSAGE=["one", [116, 119, 111]], _PID=["7", "8"], LANE=["1", "4"]))
    assert found.message == "one\ntwo"
    assert found.attrs == {"process.pid": 7, "_PID.all": ["7", "8"], "LANE": ["1", "4"]}


def test_journalds_null_message_names_the_option_that_brings_it():
    (warning,) = event(journal(MESSAGE=None)).warnings
    assert "--all" in warning


@pytest.mark.parametrize("between", [JOIN_REACH - 1, JOIN_REACH])
def test_pieces_join_within_reach_and_warn_beyond_it(between):
    lines = [docker("it "), *[docker("tick\n", "stderr")] * between, docker("slips\n")]
    first = events("\n".join(lines))[0]
    is_near = between < JOIN_REACH
    assert (first.message, not first.warnings) == ("it slips" if is_near else "it", is_near)


def test_pieces_join_inside_another_wrapper():
    pieces = ("stdout P it ", "stdout F slips")
    assert event("\n".join(f"0.log:2024-02-19T15:04:05Z {p}" for p in pieces)).message == "it slips"


def test_layers_past_the_limit_stay_in_the_message():
    assert event("a-1  | " * (DEEPEST_WRAPPER + 2) + "up").message == "a-1  | a-1  | up"


def test_a_warning_that_two_layers_give_is_there_once():
    found = event(journal(_PID="n/a", MESSAGE='{"msg":"up","process.pid":"n/a"}'))
    assert found.warnings == ["int coercion failed: process.pid = 'n/a'"]


def test_a_level_in_brackets_may_be_joined_to_a_syslog_tag():
    found = event("Feb 19 15:04:05 kiosk till[7](error): it slips")
    assert (found.service, found.level, found.message) == ("till", "error", "it slips")
