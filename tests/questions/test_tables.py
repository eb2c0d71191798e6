import pytest

from logview.questions.table import Column, Table, percent, write_table

TABLE = Table(
    [Column("time", "time"), Column("who"), Column("n", "number")],
    [(0, "李雷", 12345), (60 * 10**9, "=a\tb\x1b[2J", 0.5), (None, None, None)],
)


def written(output, for_terminal=False):
    return b"".join(write_table(TABLE, output, for_terminal)).decode().splitlines()


def test_a_terminal_gets_aligned_columns_and_no_controls():
    assert written("text", for_terminal=True) == [
        "time (UTC)           who            n",
        "1970-01-01 00:00:00  李雷      12,345",
        "1970-01-01 00:01:00  =a b␛[2J     0.5",
        "-                    -              -",
    ]
    assert "\x1b" not in "".join(written("csv", for_terminal=True))


def test_a_pipe_gets_one_tab_between_exact_values():
    assert [line.split("\t")[1:] for line in written("text")] == [
        ["who", "n"],
        ["李雷", "12345"],
        ["=a b␛[2J", "0.5"],
        ["", ""],
    ]


def test_csv_holds_no_formula():
    assert written("csv")[2] == '1970-01-01T00:01:00.000000000Z,"\'=a\tb\x1b[2J",0.5'


@pytest.mark.parametrize(
    ("share", "text"), [(0, "0%"), (1e-5, "<0.1%"), (0.004, "0.4%"), (0.999, "99%"), (1, "100%")]
)
def test_only_none_and_all_are_rounded_to_the_ends(share, text):
    assert percent(share) == text
