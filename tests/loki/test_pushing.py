"""Request bodies, and sending them."""

import json
import subprocess

import pytest
from loki.client import run
from loki.servers import HANG_UP, Answer
from support import LOGVIEW


def record(loki, seconds=0, labels=(), **fields):
    labels = {"test": loki.name, **dict(labels)}
    return json.dumps(
        {
            "ts": loki.stamp(seconds),
            "level": "INFO",
            "message": "served",
            **fields,
            "labels": labels,
        }
    )


def text(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def push(loki, lines, *arguments):
    return run("--push", loki.address, *arguments, input=text(lines))


def streams(lines):
    bodies = run("-o", "loki", input=text(lines)).stdout.splitlines()
    return [stream for body in bodies for stream in json.loads(body)["streams"]]


def test_labels_are_the_gateways_few_and_the_line_is_the_raw_record(loki):
    ids = {"trace_id": "ab" * 8, "path": "/cart", "upstream_ip": "10.0.0.1", "user_agent": "curl"}
    own = {"env": "prod", "service": "edge", "k8s.zone": "b", "__name__": "x", **ids}
    line = record(
        loki,
        labels=own,
        level="WARN",
        severity=40,
        component="proxy",
        action="route",
        status=404,
        **ids,
    )
    (stream,) = streams([line])
    assert stream["stream"] == {
        "test": loki.name,
        "env": "prod",
        "service": "edge",
        "k8s_zone": "b",
        "name__": "x",
        "level": "warn",
        "component": "proxy",
        "action": "route",
        "status_class": "4xx",
    }
    assert [value[:2] for value in stream["values"]] == [[str(loki.start), line]]


def test_a_line_with_nothing_to_label_still_has_a_stream():
    assert [stream["stream"] for stream in streams(["hello"])] == [
        {"service_name": "unknown_service"}
    ]


def test_every_pushed_line_comes_back_once_and_in_its_order(loki):
    lines = [
        record(loki, n // 50, level=("INFO", "WARN")[n % 7 == 0], message=f"é {n % 3}")
        for n in range(400)
    ]
    done = push(loki, lines)
    assert (done.returncode, done.stdout) == (0, b"")
    assert done.stderr.endswith(b"400 sent, 0 refused\n")
    assert loki.raws() == lines


def test_thousands_of_equal_lines_with_one_stamp_come_back(loki, front):
    lines = [record(loki)] * 6000
    assert push(loki, lines).returncode == 0
    assert max(len(request.body) for request in front.requests) < 2**20
    assert loki.printed("-o", "raw").splitlines() == lines


def test_equal_records_on_one_line_stay_repeated(loki):
    assert push(loki, [f"[{record(loki)},{record(loki)}]"]).returncode == 0
    assert len(loki.raws()) == 2


def test_pushing_the_same_log_again_adds_nothing(loki):
    lines = [record(loki), record(loki)]
    push(loki, lines)
    push(loki, lines)
    assert loki.raws() == lines


def test_labels_past_lokis_limits_become_metadata(loki):
    labels = {"long": "x" * 3000, **{f"label{n}": "v" for n in range(20)}}
    assert push(loki, [record(loki, labels=labels, message="\ud83d")]).returncode == 0
    assert loki.events()[0]["attrs"]["label19"] == "v"


@pytest.mark.parametrize(
    "labels",
    [
        lambda n: {"version": str(n)},
        lambda n: {"a": str(n % 20), "b": str(n // 20 % 20), "c": str(n // 400)},
        lambda n: {f"name{n}": "x"},
    ],
    ids=["values", "combinations", "names"],
)
def test_runaway_labels_are_stopped_before_the_limit_on_streams(loki, labels):
    found = streams([record(loki, labels=labels(n)) for n in range(6000)])
    assert len({json.dumps(stream["stream"]) for stream in found}) <= 2500
    assert sum(len(stream["values"]) for stream in found) == 6000
    assert all(stream["stream"]["test"] == loki.name for stream in found)


def test_a_stopped_label_is_told_of_and_can_still_be_queried(loki):
    done = push(loki, [record(loki, labels={"version": f"v{n}"}) for n in range(260)])
    assert b"the label version is sent as metadata" in done.stderr
    assert len(loki.raws("-q", "version:v259")) == 1


def test_what_loki_refuses_is_counted_and_nothing_is_sent_twice(loki, front):
    good = [record(loki, n) for n in range(3)]
    old = [record(loki, -9 * 86400 + n) for n in range(2)]
    done = push(loki, [*old, *good, record(loki, 5, message="x" * 300_000)])
    assert done.returncode == 2
    assert b"3 sent, 3 refused" in done.stderr
    assert b"too old" in done.stderr
    assert b"max entry size" in done.stderr
    assert sum(request.body.count(b"logview_line") for request in front.requests) == 6
    assert loki.raws() == good


def test_entries_far_behind_their_stream_are_refused_and_the_rest_stored(loki):
    push(loki, [record(loki, 1000)])
    done = push(loki, [record(loki, -4000), record(loki, -3999), record(loki, 1001)])
    assert done.returncode == 2
    assert b": 1 sent, 2 refused: Loki says 400" in done.stderr


def test_a_busy_or_broken_server_is_waited_for(loki, front):
    front.fail(Answer(429, b"rate limit exceeded"), Answer(503), HANG_UP)
    done = push(loki, [record(loki)])
    assert done.returncode == 0
    assert done.stderr.endswith(b"1 sent, 0 refused\n")
    assert len(loki.raws()) == 1


@pytest.mark.parametrize("answer", [Answer(401, b"no org id"), Answer(260, b"ingestion blocked")])
def test_a_push_that_cannot_succeed_stops_with_lokis_words(loki, front, answer):
    front.fail(answer)
    done = push(loki, [record(loki)])
    assert (done.returncode, done.stderr.count(b"\n"), len(front.requests)) == (2, 1, 1)
    assert answer.body in done.stderr


def test_only_matches_are_pushed_and_redacted_in_labels_too(loki, front):
    secret = "hunter" + "2222"
    lines = [
        record(loki, labels={"token": secret}, query=f"password={secret}"),
        record(loki, 1, message="other"),
    ]
    assert push(loki, lines, "--redact", "-q", "served").stderr.endswith(b"1 sent, 0 refused\n")
    assert secret.encode() not in front.requests[0].body


def test_following_pushes_lines_as_they_come_and_ends_with_the_totals(loki, tmp_path):
    log = tmp_path / "app.log"
    log.write_bytes(text([record(loki, 1790)]))
    command = [*LOGVIEW, "-f", "--push", loki.address, log]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as pusher:
        try:
            with loki.following() as (lines, _):
                assert lines(1) == [record(loki, 1790)]
                with log.open("ab") as file:
                    file.write(text([record(loki, 1791)]))
                assert lines(1) == [record(loki, 1791)]
        finally:
            pusher.terminate()
        assert b"2 sent, 0 refused" in pusher.stderr.read()


def test_a_signal_during_an_outage_tells_what_was_not_sent(loki, front, tmp_path):
    (log := tmp_path / "app.log").write_bytes(text([record(loki)]))
    front.meddle = lambda request, pass_on: Answer(503, b"no ingesters")
    command = [*LOGVIEW, "-f", "--push", loki.address, log]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as pusher:
        try:
            assert b"trying again" in pusher.stderr.readline()
        finally:
            pusher.terminate()
        assert b"1 not sent, 0 sent" in pusher.stderr.read()
