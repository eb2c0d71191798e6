"""CSV and TSV are read by their header."""

import pytest
from samples import APPLICATIONS, RECORDS, STRUCTURED, WEB
from support import events, logview, printed

from logview.event import rfc3339
from logview.parse.framing.tables import opening_directives

HEADER = "Date,Host,Service,Status,Message"
ROWS = [
    '2024-02-19T15:04:05Z,kiosk,till,error,"jam, ""again"""',
    '2024-02-19T15:04:06Z,kiosk,belt,info,"two\n2024-02-19 15:04:06 ERROR lines"',
]
TABLE = "\n".join([HEADER, *ROWS])
PREFIXES = ("", "till.1 | ")
READ = [
    ("15:04:05", "error", "till", 'jam, "again"'),
    ("15:04:06", "info", "belt", "two\n2024-02-19 15:04:06 ERROR lines"),
]


def read(text):
    return [(rfc3339(e.timestamp)[11:19], e.level, e.service, e.message) for e in events(text)]


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        *(TABLE.replace(",", mark).replace(f"jam{mark}", "jam,") for mark in ";\t|"),
        "\ufeff" + TABLE.replace("\n", "\r\n") + "\r\n",
        f"sep=,\nTill report,,,,\n,,,,\n\n{TABLE}\n,,,,\n",
        f"When,Where,Who,What,Text\n{TABLE}",
        f"{HEADER}\n{ROWS[0]}\n{HEADER}\n{ROWS[1]}",
    ],
    ids=["commas", "semicolons", "tabs", "bars", "windows", "title", "two headers", "header twice"],
)
def test_rows_are_events_and_no_line_is_lost(text):
    assert read(text) == READ
    kept = "\n".join(each.raw for each in events(text))
    assert kept.split() == text.lstrip("\ufeff").split()


def test_a_row_has_its_own_line_number_and_the_first_its_header():
    first, second = events(TABLE)
    assert (first.line, second.line, first.raw) == (2, 3, f"{HEADER}\n{ROWS[0]}")


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (
            "Level,Date and Time,Source,Event ID\nError,2/19/2024 3:04:05 PM,Till,7,It jams.",
            ("error", "Till", "It jams."),
        ),
        (
            "Stufe;Uhr;Kasse;Nr;Text\nWarning;19.02.2024 15:04:05;4;7;klemmt",
            ("warn", "", "klemmt"),
        ),
        ("Date\tTime\tLevel\tText\n2024-02-19\t15:04:05\tWARN\tlow", ("warn", "", "low")),
        ("time,level,message\n2024-02-19 15:04:05,120,INFO,a, b", ("info", "", "a, b")),
        (
            '_time,_raw\n2024-02-19 15:04:05,"{""level"":""warn"",""msg"":""low""}"',
            ("warn", "", "low"),
        ),
    ],
    ids=["unnamed last", "other names", "date and time", "unquoted commas", "record in a cell"],
)
def test_columns(text, wanted):
    assert read(text) == [("15:04:05", *wanted)]


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        ("2024-02-19T15:04:04Z,kiosk", "csv: cut short at column 27"),
        ('2024-02-19T15:04:04Z,kiosk,till,info,"never', "csv: open quote at column 38"),
    ],
)
def test_a_broken_row_warns_and_spares_the_next(row, warning):
    broken, *rest = events("\n".join([HEADER, row, *ROWS]))
    assert (broken.warnings, len(rest)) == ([warning], 2)


def test_a_spreadsheets_day_number_is_read_with_a_warning():
    (found,) = events("Date,Message\n45341.75,it jams")
    assert rfc3339(found.timestamp).startswith("2024-02-19T18:00:00.000")
    assert "day number" in found.warnings[0]


def test_a_line_that_is_no_row_is_read_by_itself():
    assert events(f"{TABLE}\n[WARN] the export was cut")[-1].level == "warn"


@pytest.mark.parametrize("first", ["Starting up, please wait", "Loading, this takes some time"])
def test_prose_with_a_comma_is_no_header(first):
    found = events(f"{first}\n2024-02-19 15:04:05,120 INFO up")
    assert [each.format for each in found] == ["text", "general"]


def test_no_two_lines_of_a_log_are_a_table():
    lines = [prefix + line for text in RECORDS for line in text.split("\n") for prefix in PREFIXES]
    pairs = (f"{first}\n{second}\n" for first in lines for second in (RECORDS[0], *lines[::40]))
    assert [pair for pair in pairs if opening_directives(pair.encode())] == []


def test_logviews_own_csv_reads_back():
    log = "\n".join([STRUCTURED[0], WEB[0], APPLICATIONS[-1], "2024-03-15 12:09:00 INFO =2+2"])
    again = printed(input=logview("-o", "csv", input=log.encode()).stdout)
    for before, after in zip(printed(input=log.encode()), again, strict=True):
        assert after["attrs"].items() >= before["attrs"].items()
        for field in ("timestamp", "level", "service", "message"):
            assert after[field] == before[field]


def test_a_level_in_another_language_is_found_by_its_value():
    [found] = events("Ebene;Datum und Uhrzeit;Quelle;ID\nFehler;19.02.2024 15:04:05;Band;7")
    assert found.level == "error"
