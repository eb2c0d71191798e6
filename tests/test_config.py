from pathlib import Path

import pytest
from driver import in_loop, viewing
from logs import orderly
from support import logview, printed

from logview.config import config_folder, load_config
from logview.errors import UsageError


def test_a_glob_gives_its_files_a_zone_an_encoding_and_a_service(tmp_path, configure):
    configure(
        '[[source]]\nglob = "old-*.log"\nzone = "+03:00"\nencoding = "cp1251"\nservice = "legacy"\n'
    )
    (tmp_path / "old-1.log").write_bytes("2024-03-15 12:00:00,000 ERROR сбой\n".encode("cp1251"))
    (event,) = printed(tmp_path / "old-1.log")
    assert (event["timestamp"][11:16], event["message"], event["service"]) == (
        "09:00",
        "сбой",
        "legacy",
    )
    assert printed(tmp_path / "old-1.log", "--tz", "UTC")[0]["timestamp"][11:16] == "12:00"


def test_a_glob_serves_the_rotations_of_its_logs(tmp_path, configure):
    configure('[[source]]\nglob = "*.log"\nzone = "+03:00"\ndate_order = "dmy"\n')
    for name in ("a.log.1", "a.log"):
        (tmp_path / name).write_text("03/04/2024 12:00:00 INFO up\n")
    assert [e["timestamp"][:13] for e in printed(tmp_path / "a.log*")] == ["2024-04-03T09"] * 2


@pytest.mark.parametrize(
    ("order", "written", "date"),
    [
        ("dmy", "03/04/2024", "2024-04-03"),
        ("mdy", "03.04.2024", "2024-03-04"),
        ("ymd", "12/04/03", "2012-04-03"),
        ("dmy", "12/04/03", "2003-04-12"),
        ("dmy", "04/04/03", "2003-04-04"),
        ("mdy", "25/04/2024", "2024-04-25"),
    ],
)
def test_a_date_order_settles_a_date_without_a_warning(order, written, date):
    (event,) = printed("--date-order", order, input=f"{written} 12:00:00 INFO up".encode())
    assert (event["timestamp"][:10], event["attrs"]) == (date, {})


@pytest.mark.parametrize("name", ["punycode", "idna", "base64", "nosuch"])
def test_an_encoding_that_is_not_for_logs_is_refused(name):
    done = logview("--encoding", name, input=b"caf\xe9\n")
    assert (done.returncode, b"unknown encoding" in done.stderr) == (2, True)


def test_a_named_query(configure):
    configure('[queries]\nbad = "level>=error"\n')
    assert len(printed("-q", "@bad", input=orderly(30).encode())) == 3


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("\ncolour = 1", ":2: colour: no such setting"),
        ('\n\nzone = "Mars"', ":3: zone: unknown zone"),
        ('columns = "time"', ":1: columns: must be a list"),
        ('[queries]\nbad = "(a"', ":2: queries.bad:"),
        ('[[source]]\nglob = "*"\nformat = "nosuch"', ":3: source.format:"),
        ('[[source]]\nglob = "*"\ndate_order = "uk"', ":3: date_order: must be one of dmy"),
        ("theme = ", "line 1"),
        ('highlights = ["(a"]', ":1: highlights:"),
        (
            '[[source]]\nglob = "*"\nfold_unstamped = "yes"',
            ":3: source.fold_unstamped: must be true",
        ),
    ],
)
def test_a_mistake_is_named_with_its_place(configure, text, place):
    configure(text + "\n")
    done = logview("-")
    assert done.returncode == 2
    assert "config.toml" in done.stderr.decode() and place in done.stderr.decode()


@in_loop
async def test_theme_columns_and_keys(tmp_path, configure):
    configure('theme = "light"\ncolumns = ["line", "message"]\n[keys]\nlevel = "w"\n')
    (tmp_path / "app.log").write_text(orderly(5))
    async with viewing(tmp_path / "app.log") as person:
        await person.press("w")
        await person.sees("LINE  MESSAGE", "/ level>=info", "w level")
        assert not person.app.current_theme.dark


@pytest.mark.parametrize(
    "text",
    [
        'theme = "plaid"',
        '[keys]\nfly = "f"',
        '[keys]\nlevel = "hyper-l"',
        '[keys]\nlevel = "x"\nfacets = "x"',
    ],
)
@in_loop
async def test_a_mistake_about_the_viewer_is_named_too(configure, text):
    configure(text)
    with pytest.raises(UsageError, match=r"config\.toml:\d"):
        async with viewing("--demo"):
            pass


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-8-sig"])
def test_the_file_may_be_saved_as_windows_saves_it(configure, encoding):
    configure("")
    Path(config_folder(), "config.toml").write_bytes('columns = ["сбой"]\r\n'.encode(encoding))
    assert load_config().columns == ("сбой",)


def test_a_file_in_a_code_page_is_named_with_its_line(configure):
    configure("")
    Path(config_folder(), "config.toml").write_bytes('\ncolumns = ["сбой"]\n'.encode("cp1251"))
    with pytest.raises(UsageError, match="line 2 is not in UTF-8"):
        load_config()
