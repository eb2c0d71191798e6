import json

import pytest
from incidents import incident
from logs import orderly, record
from support import logview, printed


def test_statistics_add_up_over_files_and_chunks_under_the_filter(tmp_path):
    paths = [tmp_path / "a.log", tmp_path / "b.log"]
    for number, path in enumerate(paths):
        path.write_text(orderly(10_000, start=10_000 * number))
    rows = printed(*paths, "-q", "level>=warn", "--stats", "count, distinct(message) by level")
    assert [list(row.values()) for row in rows] == [["warn", 4000, 4000], ["error", 2000, 2000]]


def test_a_comparison_is_among_the_events_that_the_filter_leaves():
    records, query, (_, node) = incident(1, "node")
    data = "".join(f"{json.dumps(each)}\n" for each in records).encode()
    assert node in [row["value"] for row in printed("--compare", query, input=data)[:3]]
    without = printed("-q", f"node!={node}", "--compare", query, input=data)
    assert "node" not in [row["field"] for row in without]


@pytest.mark.parametrize(
    "question",
    [("--stats", "by password"), ("--sql", "select * from logs"), ("--compare", "level:error")],
)
def test_with_redaction_no_question_sees_a_secret(question):
    data = "".join(record(n, password="hun" + f"ter{n % 10}") for n in range(200)).encode()
    assert b"hunter7" in logview(*question, input=data).stdout
    done = logview("--redact", *question, input=data)
    assert (done.returncode, b"hunter" in done.stdout + done.stderr) == (0, False)
