import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from asking import asked, records

from logview.errors import UsageError
from logview.questions.sql import statement

LINES = [
    {"time": "2024-03-15T12:00:10.123456789Z", "service": "cart", "order": {"total": 10}},
    {"time": "2024-03-15T12:01:10Z", "service": "cart", "order": {"total": 5.5}, "ok": True},
    "time=2024-03-15T12:02:10Z service=auth msg=hello size=9",
    "time=2024-03-15T12:03:10Z service=auth msg=hello size=10",
]


def sql(text, lines=LINES):
    return records(asked("sql", text, lines, size=1))


def refusal(text):
    with pytest.raises(UsageError) as raised:
        sql(text)
    return str(raised.value)


def test_attrs_are_columns_with_a_type_that_holds_all_their_values():
    text = 'select sum("order.total") as total, max(size) as size, bool_or(ok) as ok from logs'
    assert sql(text) == [{"total": 15.5, "size": 10, "ok": True}]


def test_a_star_sees_every_field_and_a_count_needs_none():
    (row,) = sql("select * from logs limit 1")
    assert row["timestamp"] == "2024-03-15T12:00:10.123456789Z"
    assert (row["service"], row["order.total"], row["size"]) == ("cart", 10, None)
    assert sql("select count(*) as n from logs;") == [{"n": 4}]
    assert sql("select l as whole from logs l limit 1")[0]["whole"]["order.total"] == 10


def test_results_of_any_type_can_be_written():
    text = (
        "select [1] as a, 1.5 as a, interval 1 hour as i, to_timestamp(0) as t, 'nan'::double as n"
    )
    assert sql(text, []) == [
        {"a": [1], "a_": 1.5, "i": "01:00:00", "t": "1970-01-01T00:00:00.000000000Z", "n": "NaN"}
    ]


def test_log_text_is_data_in_names_and_in_values():
    text = "x\"); drop table logs; --'"
    (row,) = sql("select * from logs", [{text: text, "Case": 1, "case": 2, "": 3, "nul\0": "\0"}])
    assert (row[text], row["Case"], row["case_"], row["nul\ufffd"]) == (text, 1, 2, "\0")


def test_a_row_leads_to_its_events_unless_its_column_was_computed():
    table = asked("sql", "select service, max(size) as size from logs group by 1 order by 1", LINES)
    assert table.query_for(table.rows[0]) == "service:auth"


def test_it_reads_no_file_and_reaches_no_server(tmp_path):
    (path := tmp_path / "private.csv").write_text("a\n1\n")
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.csv"
        for source in (f"read_text('{path}')", f"read_csv('{url}')"):
            assert "no files, network or extensions" in refusal(f"select * from {source}")
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    "text", ["load inet", "set memory_limit='9GB'", "copy logs to 'a'", "select 1; select 2", ""]
)
def test_only_one_select_is_taken(text):
    assert "one select statement" in refusal(text)


def test_its_memory_is_capped():
    assert "over 1 GB" in refusal("select repeat('x', 4000000000)")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("select from where", "syntax error"),
        ("select nope from logs", "no field is spelt so"),
    ],
)
def test_a_mistake_is_one_line(text, said):
    assert said in (message := refusal(text))
    assert "\n" not in message


def test_closing_stops_an_endless_statement():
    run = statement.Statement.of("select sum(hash(range)) from range(1e15::bigint)").answer()
    with ThreadPoolExecutor() as threads:
        running = threads.submit(run.table)
        while not (run._engine or running.done()):
            time.sleep(0.01)
        run.close()
        assert isinstance(running.exception(60), UsageError)


def test_without_duckdb_it_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(statement, "find_spec", lambda name: None)
    assert "logview-tui[sql]" in refusal("select 1")
