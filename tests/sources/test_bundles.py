import gzip
import io
import os
import random
import tarfile
import zipfile

import pytest
import zstandard
from logs import orderly
from support import logview, printed

FILES = {
    "var/log/web/app.log": orderly(3, 10, 2).encode(),
    "var/log/web/app.log.1.gz": gzip.compress(orderly(3, 0, 2).encode()),
    "var/log/db/app.log": orderly(8, 1, 2).encode("utf-16"),
    "var/log/wtmp": bytes(range(256)) * 4,
    "var/log/._app.log": b"\0\5\26\7",
}
NUMBERS = [0, 1, 2, 3, 4, 5, 7, 9, 10, 11, 12, 13, 14, 15]


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(output := io.BytesIO(), "w", method) as bundle:
        for name, data in files.items():
            bundle.writestr(name, data)
    return output.getvalue()


def tarred(files, compression="", written=1_700_000_000):
    with tarfile.open(fileobj=(output := io.BytesIO()), mode=f"w:{compression}") as bundle:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mtime = len(data), written
            bundle.addfile(entry, io.BytesIO(data))
    return output.getvalue()


BUNDLES = {
    "logs.zip": zipped,
    "logs.tar": tarred,
    "logs.tgz": lambda files: tarred(files, "gz"),
    "logs.tar.xz": lambda files: tarred(files, "xz"),
    "logs.tar.zst": lambda files: zstandard.compress(tarred(files)),
}


def numbers(found):
    return [int(event["message"][7:-1]) for event in found]


@pytest.mark.parametrize("name", BUNDLES)
def test_members_are_sources_that_merge_by_time(tmp_path, name):
    (path := tmp_path / name).write_bytes(BUNDLES[name](FILES))
    found = printed(path)
    assert numbers(found) == NUMBERS
    assert found[1]["source"] == f"file:{path}/var/log/db/app.log"
    assert os.listdir(tmp_path) == [name]


@pytest.mark.parametrize("name", ["logs.zip", "logs.tar"])
def test_a_bundle_can_be_piped_in(name):
    assert numbers(printed(input=BUNDLES[name](FILES))) == NUMBERS


@pytest.mark.parametrize("name", ["logs.zip", "logs.tgz"])
def test_the_viewer_gets_each_member_under_a_short_name(receive, tmp_path, name):
    (tmp_path / name).write_bytes(BUNDLES[name](FILES))
    got = receive(tmp_path / name, follow=True, from_end=True).to_end()
    labels = {stream.label for stream, data in got.streams.items() if data}
    assert labels == {"web/app.log", "web/app.log.1.gz", "db/app.log"}
    assert (got.notes, got.errors) == (
        [f"{tmp_path / name}/var/log/wtmp is skipped: it is binary"],
        [],
    )


def test_a_folder_gives_its_bundles_but_not_its_jars(receive, tmp_path):
    (tmp_path / "a.zip").write_bytes(zipped({"inner.tgz": tarred({"a.log": b"a\n"}, "gz")}))
    (tmp_path / "b.jar").write_bytes(zipped({"MANIFEST.MF": b"b\n"}))
    assert receive(tmp_path).to_end().lines == ["a"]


def test_only_a_folder_inside_the_bundle_names_a_service(tmp_path):
    (path := tmp_path / "logs" / "a.zip").parent.mkdir()
    path.write_bytes(zipped({"a.log": b"a\n", "log/shop/b.log": b"b\n"}))
    assert {e["message"]: e["service"] for e in printed(path)} == {"a": "", "b": "shop"}


def test_a_name_cannot_point_out_of_the_bundle(receive, tmp_path):
    (path := tmp_path / "a.tar").write_bytes(tarred({"../../b.log": b"b\n", "/etc/c.log": b"c\n"}))
    assert [s.path for s in receive(path).to_end().streams] == [
        f"{path}/b.log",
        f"{path}/etc/c.log",
    ]


@pytest.mark.parametrize("compression", ["", "gz"])
def test_a_cut_tar_gives_what_it_has_and_an_error(receive, log, compression):
    data = tarred({"a.log": b"a\n", "b.log": orderly(2000).encode()}, compression)
    log.write_bytes(data[: len(data) // 2])
    got = receive(log).to_end()
    assert got.lines[0] == "a" and 500 < len(got.lines) < 2000
    assert any("b.log: it is cut" in error for error in got.errors)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped(FILES)[:-30], "the zip is cut or damaged"),
        (zipped({}), "holds no log"),
        (
            zipped({"a.log": b"a\n"}, zipfile.ZIP_BZIP2),
            "compressed with bzip2; unpack it with 7z x",
        ),
        (zipped({"a.log": b"abc\n"}, zipfile.ZIP_STORED).replace(b"abc", b"abd"), "Bad CRC"),
        (tarred({"a.log": b"", "b.log": b"b\n"}).replace(b"b.log", b"c.log"), "cut or damaged"),
        (zipped({"a.zip": zipped({"b.zip": zipped({"c.zip": zipped(FILES)})})}), "inside 3 others"),
        (b"\x04\x22\x4d\x18\x64\x40\xa7\x02\0\0\x80a\n", "it is lz4 data; use lz4 -dc"),
        (b"7z\xbc\xaf\x27\x1c\0\4" + bytes(600), "it is a 7z archive; use 7z x -so"),
        (b"\x1f\x9d\x90a\x14\0", "use gzip -dc"),
        (b"\x28\xb5\x2f\xfd\x00\xa8\x11\x00\x00a\n", "more memory than the limit of 128 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_unpacked_is_named(receive, log, data, cause):
    log.write_bytes(data)
    got = receive(log).to_end()
    assert cause in got.errors[0] and not got.data


def test_a_temporary_folder_without_room_is_named(receive, log, monkeypatch):
    monkeypatch.setattr(os, "fstatvfs", lambda _: os.statvfs_result((1, 1, *[0] * 8)))
    log.write_bytes(tarred(FILES, "gz"))
    assert receive(log).to_end().errors == [
        f"{log}: its members cannot be kept in TMPDIR (No space left on device)"
    ]


def test_a_folder_names_the_command_for_a_compression_that_is_not_read(tmp_path):
    (tmp_path / "a.log").write_text("a\n")
    (tmp_path / "a.log.1.lz4").write_bytes(b"\x04\x22\x4d\x18\x64\x40")
    done = logview(tmp_path, "-o", "raw")
    assert (done.returncode, done.stdout) == (0, b"a\n")
    assert f"use lz4 -dc {tmp_path}/a.log.1.lz4 | logview" in done.stderr.decode()
    assert logview(*tmp_path.iterdir()).returncode == 2


def test_a_member_that_is_not_read_is_named_with_a_command_that_works():
    done = logview(input=zipped({"a.log": b"a\n", "old/b.lz4": b"\x04\x22\x4d\x18\x64\x40"}))
    assert b"lz4 -dc old/b.lz4 | logview, once the bundle is unpacked" in done.stderr


def test_a_name_in_utf8_is_read_so_without_its_flag():
    data = zipped({"caf__.log": b"a\n"}).replace(b"caf__", "café".encode())
    assert logview("--columns", "source", input=data).stdout.decode().endswith("/café.log\n")


@pytest.mark.parametrize("name", ["logs.zip", "logs.tar"])
def test_no_damage_makes_a_source_raise(receive, log, name):
    whole, chance = BUNDLES[name](FILES), random.Random(3)
    for _ in range(200):
        data = bytearray(whole)
        data[chance.randrange(min(len(data), 3000))] = chance.choice((0, 1, 255))
        log.write_bytes(data)
        got = receive(log).to_end()
        assert got.data or got.errors
