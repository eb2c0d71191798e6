"""version_1/ holds a config file, a history and saved formats as version 1 of each has them.

They stay as they are: a later version of a file gets a folder of its own.
"""

import shutil
from pathlib import Path

import pytest
from driver import in_loop, viewing
from support import printed

from logview.history import History

REQUEST = "GET /cart HTTP/1.1"


@pytest.fixture
def logs(tmp_path, monkeypatch):
    home = shutil.copytree(Path(__file__).with_name("version_1"), tmp_path / "home")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(home / "config"))
    monkeypatch.setenv("XDG_STATE_HOME", str(home / "state"))
    return home / "logs"


@pytest.mark.parametrize(
    ("name", "fields", "attrs"),
    [
        ("nginx", ("12:34:56", "error", REQUEST), {"duration_ms": 1500, "url.path": "/cart"}),
        ("apache", ("12:34:56", "warn", REQUEST), {"duration_us": 2500, "client.ip": "192.0.2.4"}),
        ("python", ("10:34:56", "error", "no cart"), {"process.pid": 7}),
        ("grok", ("12:34:56", "warn", "paper is low"), {"lane": 4}),
    ],
)
def test_a_saved_format_reads_its_log(logs, name, fields, attrs):
    (event,) = printed(logs / f"{name}.txt")
    assert event["format"] == f"my-{name}"
    assert (event["timestamp"][11:19], event["level"], event["message"]) == fields
    assert attrs.items() <= event["attrs"].items()


def test_the_config_says_how_a_source_is_read_and_masked(logs):
    (event,) = printed(logs / "legacy.txt", "--redact")
    found = event["timestamp"][:13], event["service"], event["message"]
    assert found == ("2024-04-03T16", "legacy", "café pin=***")


def test_the_config_names_a_query(logs):
    assert [event["format"] for event in printed(logs, "-q", "@slow")] == ["my-nginx"]


@in_loop
async def test_the_config_keeps_its_columns_and_its_keys(logs):
    async with viewing(logs / "nginx.txt") as person:
        await person.sees("STATUS", "502")
        await person.press("h")
        await person.sees("SERVICE", "SOURCE")


def test_the_history_is_read_whole(logs):
    assert History().entries == ["level>=warn -healthz", '@slow "café"']
