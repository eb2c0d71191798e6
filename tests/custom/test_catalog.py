"""Finding, refusing, saving and listing definitions."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from support import event, logview, printed

from logview.errors import UsageError
from logview.parse.definitions.catalog import Catalog
from logview.parse.definitions.folders import log_names
from logview.sources.names import live_name

SHORT = {"class": "nginx", "record": "$status $request_time"}
BROKEN = [
    ({"a.fmt": '{"class": '}, r"a\.fmt: bad JSON at line 1"),
    (
        {"a.fmt": {"record": "%a", "fields": {"%a": {"rx": "("}}}},
        r"a\.fmt: fields\.%a\.rx: bad regex",
    ),
    ({"a.fmt": {"record": "%a", "fields": ["%a"]}}, r"a\.fmt: fields: expected an object"),
    ({"a.fmt": {"record": "%a", "placeholder": "["}}, r"a\.fmt: placeholder: bad regex"),
    ({"a.fmt": {"class": "b"}, "b.fmt": {"class": "a"}}, r"\.fmt: class: a cycle"),
    (
        {"a.fmt": {"record": "%a", "expand": {"(%a)": {"class": "a", "record": "$1"}}}},
        r"a\.fmt: expand.*a cycle",
    ),
    ({"a.grok": "A %{B:x}%{B:y}\nB %{C}\nC %{B}\n"}, r"a\.grok: \w: a cycle"),
    ({"a.json": "[" * 5000}, r"a\.json: bad JSON"),
]


@pytest.mark.parametrize(
    "name",
    [
        "app.log",
        "app.log.1",
        "app.log.2.gz",
        "app.log-20240315.zst",
        "app-2024-03-15.log",
        "app.3.log.gz",
    ],
)
def test_a_descriptor_serves_its_logs_rotations(catalog_of, tmp_path, name):
    (format,) = catalog_of({"app.log.fmt": SHORT}).for_path(str(tmp_path / name))
    assert format.name == "nginx"


@pytest.mark.parametrize(
    "suffix",
    [".1234", ".old", "_20240315", "-1710506096", ".2024-03-15_12_30", "-2024-03-15T12:30:00.1.xz"],
)
def test_a_descriptor_serves_all_that_is_read_as_its_logs_history(suffix):
    assert live_name(f"app2.log{suffix}") == log_names(f"app2.log{suffix}")[-1] == "app2.log"


def test_a_descriptor_serves_no_other_log_nor_a_remote_one(catalog_of, tmp_path):
    catalog = catalog_of({"app.log.fmt": SHORT})
    assert catalog.for_path(str(tmp_path / "app-2.log")) == ()
    assert catalog.for_path(str(tmp_path / "app.log"), local=False) == ()


def test_globs_choose_and_earlier_folders_hide_later_ones(catalog_of):
    catalog = catalog_of(
        {
            "named/edge.fmt": SHORT | {"glob": ["edge/*.log"]},
            "config/formats/edge.fmt": SHORT | {"glob": "*"},
            "system/core.fmt": SHORT | {"glob": "core.log"},
        }
    )
    paths = ("/var/edge/a.log.1", "/var/hedge/a.log", "/var/core.log")
    assert [[format.name for format in catalog.for_path(p)] for p in paths] == [
        ["edge"],
        [],
        ["core"],
    ]


@pytest.mark.parametrize(("files", "message"), BROKEN)
def test_a_broken_definition_that_the_user_named_is_an_error(catalog_of, files, message):
    with pytest.raises(UsageError, match=message):
        catalog_of({f"named/{name}": content for name, content in files.items()})


@pytest.mark.parametrize("files", [files for files, _ in BROKEN])
def test_any_other_is_noted_once(catalog_of, files):
    everywhere = {n: c | {"glob": "*"} if isinstance(c, dict) else c for n, c in files.items()}
    catalog = catalog_of(
        {f"config/formats/{name}": content for name, content in everywhere.items()}
    )
    assert catalog.for_path("x.log") == catalog.for_path("y.log") == ()
    assert 1 <= len(catalog.notes) <= len(files)


def test_a_log_is_still_read_when_its_descriptor_is_broken(tmp_path):
    (tmp_path / "app.log").write_text("hello\n")
    (tmp_path / "app.log.fmt").write_text('{"class": "ngnix", "record": "$status"}')
    done = logview("-o", "raw", tmp_path / "app.log")
    assert (done.returncode, done.stdout) == (0, b"hello\n")
    assert b"app.log.fmt: class: no class is named 'ngnix'" in done.stderr


@pytest.mark.parametrize("name", ["../outside", "{folder}/outside"])
def test_a_class_name_cannot_leave_the_format_folders(catalog_of, tmp_path, name):
    name = name.format(folder=tmp_path)
    catalog = catalog_of(
        {"outside.fmt": SHORT, "named/a.fmt": SHORT, "app.log.fmt": {"class": name}}
    )
    assert catalog.for_path(str(tmp_path / "app.log")) == catalog.named(name) == ()
    assert "is not a class name" in catalog.notes[0]


def test_an_unknown_key_is_named(catalog_of):
    (note,) = catalog_of({"named/a.fmt": SHORT | {"exec": "true", "#note": "fine"}}).notes
    assert note.endswith("a.fmt: not supported: exec")


def test_a_missing_folder_is_an_error(tmp_path):
    with pytest.raises(UsageError, match="No such file"):
        Catalog([str(tmp_path / "nowhere")], str(tmp_path))


def test_a_bare_programs_name_is_left_to_the_built_in_formats(catalog_of):
    catalog = catalog_of({"named/a.fmt": SHORT})
    assert [catalog.named(name) for name in ("nginx", "syslog", "json", "nope")] == [()] * 4


@pytest.mark.parametrize(
    "text", ["log_format a '$status!';", "%>s!", "%{INT:[http][response][status_code]}!"]
)
def test_a_saved_format_serves_its_log_in_later_runs(catalog_of, tmp_path, text):
    log = str(tmp_path / "[a]" / "app.log")
    file = catalog_of().save(text, "my edge", f"{log}.1")
    later = catalog_of()
    assert event("503!", custom=later.for_path(log)).level == "error"
    assert later.for_path(f"{log}.2.gz") == later.named("my-edge")
    assert later.for_path(str(tmp_path / "app.log")) == later.for_path("") == ()
    assert ("my-edge", file) in later.listing()
    assert json.loads(Path(file).read_text()).keys() == {"class", "record", "glob"}


def test_saving_overwrites_and_hides_nothing_and_the_newest_comes_first(catalog_of):
    catalog = catalog_of()
    first = catalog.save("$status", "nginx", "")
    os.utime(first, (1, 1))
    files = [first, catalog.save("$pid", "nginx", ""), catalog.save("$pid", "nginx", "")]
    assert [Path(file).name for file in files] == ["nginx-2.fmt", "nginx-3.fmt", "nginx-3.fmt"]
    assert [format.name for format in catalog.for_path("")] == ["nginx-3", "nginx-2"]


def test_a_name_cannot_save_outside_the_folder(catalog_of, tmp_path):
    file = catalog_of().save("$status", "../../x", "")
    assert Path(file) == tmp_path / "config" / "formats" / "x.fmt"


def test_formats_survive_the_trip_to_a_worker(catalog_of):
    format = catalog_of().draft("%(asctime)s %(levelname).1s %(message)s")
    line, fresh = "2024-03-15 12:34:56,789 W slow", pickle.dumps(format)
    here = event(line, custom=(format,))
    assert pickle.dumps(format) == fresh  # workers cache their readers by these bytes
    assert event(line, custom=(pickle.loads(fresh),)) == here


def test_no_compiler_is_imported_while_there_are_no_definitions(tmp_path):
    script = (
        "import sys; from logview.parse.definitions import catalog, folders; folders.SYSTEM = 'none';"
        "found = catalog.Catalog([], 'none'); found.for_path('a.log'); found.named('json');"
        "print('regex' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, cwd=tmp_path)
    assert done.stdout == b"False\n"


def test_the_command_line_forces_a_format_by_its_name(catalog_of, tmp_path):
    catalog_of({"named/edge.fmt": SHORT})
    good, bad = printed(
        "--formats", tmp_path / "named", "--format", "edge", input=b"200 0.5\n200 x\n"
    )
    assert (good["format"], good["attrs"]["duration_ms"]) == ("edge", 500)
    assert bad["attrs"]["_parse_warn"] == ["not edge: expected $request_time at column 5"]
