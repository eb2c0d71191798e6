import bz2
import gzip
import lzma
import random
import subprocess
import sys

import cbor2
import pytest
import zstandard
from support import printed

from logview.event import CBOR_MARK, CUT_MARK, MAX_LINE_BYTES
from logview.sources.base import Data, Note, Stream
from logview.sources.decoding.decoder import Decoder

TEXT = "2024-03-15 12:34:56 ERROR сбой 🙂\n2024-03-15 12:34:57 INFO ok\n"
MANY = "".join(f"line {n} {n * n:x}\n" for n in range(20_000)).encode()
PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zstd": zstandard.compress,
}
RECORDS = [
    cbor2.dumps({"msg": f"m{n}", "labels": {"n": [n, 1.5, None]}, "b": b"\n"}) for n in range(30)
]


def decode(data, encoding=None, sizes=lambda: 1 << 20):
    decoder, position, messages = Decoder(Stream("test", "test"), "test", encoding), 0, []

    def read(most):
        nonlocal position
        start, position = position, position + min(most, sizes())
        return data[start:position]

    while not decoder.ended:
        messages += decoder.pump(read, 262_144)
    text = b"".join(message.data for message in messages if isinstance(message, Data))
    return text, [message.text for message in messages if isinstance(message, Note)]


def decode_cut_anyhow(data, encoding=None):
    whole, chance = decode(data, encoding), random.Random(len(data))
    for most in (1, 3, 50) if len(data) < 5000 else (len(data) // 200, len(data) // 3):
        assert decode(data, encoding, lambda most=most: chance.randint(1, most)) == whole
    return whole


def item_line(item):
    return CBOR_MARK + item.hex().encode() + b"\n"


@pytest.mark.parametrize("packing", ["plain", "gzip"])
@pytest.mark.parametrize(
    "saved", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("text", [TEXT, "сбой диска 7\nok\n", "a\n", "\n\nno line end"])
def test_unicode_is_told_by_content(text, saved, packing):
    data = PACKERS.get(packing, bytes)(text.encode(saved))
    assert decode_cut_anyhow(data) == (text.encode(), [])


@pytest.mark.parametrize(
    ("data", "named", "expected"),
    [
        ("сбой\n".encode("cp1251"), "cp1251", "сбой\n".encode()),
        ("障害\n".encode("shift_jis"), "shift_jis", "障害\n".encode()),
        (b"a\x98b\n", "cp1251", b"a\xfeb\n"),
        ("сбой 1\n".encode("utf-16-be"), "utf-16", "сбой 1\n".encode()),
        ("сбой\n".encode("utf-8-sig"), "cp1251", "сбой\n".encode()),
        ("ab\n".encode("utf-16") + b"c", None, b"ab\n\xfe"),
        (
            "«cited» text, long enough\n".encode("latin-1"),
            None,
            b"\xabcited\xbb text, long enough\n",
        ),
    ],
)
def test_named_encodings_and_undecodable_bytes(data, named, expected):
    assert decode_cut_anyhow(data, named) == (expected, [])


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", b""),
        (b"BZh", b"BZh"),
        (b"a\rb\r\rc", b"a\nb\n\nc"),
        (b"a\r\nb\r\n", b"a\r\nb\r\n"),
        (b"10%\r99%\ndone\n", b"10%\r99%\ndone\n"),
        (b"one line\r" * 9000 + b"\nx\ry\n", b"one line\n" * 9000 + b"x\ry\n"),
        (b"\0" * 70_001 + b"after\n", b"after\n"),
        (b"first line\n\0\0second\n\0\0\0", b"first line\nsecond\n"),
        (b"cut by a cra" + b"\0" * 500 + b"next\n", b"cut by a cranext\n"),
        (b"a stray\0NUL\n", b"a stray\0NUL\n"),
    ],
    ids=lambda data: repr(data[:12]),
)
def test_line_ends_and_holes(data, expected):
    assert decode_cut_anyhow(data) == (expected, [])


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (b"x" * MAX_LINE_BYTES, b"x" * MAX_LINE_BYTES),
        (b"x" * MAX_LINE_BYTES + b"\r", b"x" * MAX_LINE_BYTES + b"\r"),
        (b"x" * (MAX_LINE_BYTES + 1), b"x" * MAX_LINE_BYTES + CUT_MARK + b"1048577"),
        (b"x" + "🙂".encode() * 600_000, b"x" + "🙂".encode() * 262_143 + CUT_MARK + b"2400001"),
    ],
    ids=["at the limit", "at the limit with CRLF", "just over", "inside a character"],
)
@pytest.mark.parametrize("below", [b"", b"\nbelow\n"])
def test_long_lines_are_cut_between_characters(line, expected, below):
    assert decode_cut_anyhow(b"above\n" + line + below) == (b"above\n" + expected + below, [])


@pytest.mark.parametrize("name", PACKERS)
class TestArchives:
    def test_several_members_are_one_stream(self, name):
        pack = PACKERS[name]
        assert decode_cut_anyhow(pack(MANY) + pack(b"") + pack(b"end\n") + b"\0" * 4) == (
            MANY + b"end\n",
            [],
        )

    def test_a_cut_one_gives_what_it_has(self, name):
        text, notes = decode_cut_anyhow(PACKERS[name](b"first\n") + PACKERS[name](MANY)[:-40])
        assert text.startswith(b"first\n") and (b"first\n" + MANY).startswith(text)
        assert name == "bzip2" or len(text) > len(MANY) // 2
        assert notes == [f"test: the {name} data is cut short"]

    def test_trailing_text_is_reported(self, name):
        assert decode_cut_anyhow(PACKERS[name](b"a\n") + b"oops") == (
            b"a\n",
            [f"test: the {name} data is followed by something else"],
        )

    def test_damage_is_reported(self, name):
        packed = PACKERS[name](MANY)
        _, (note,) = decode(packed[:20] + bytes(200) + packed[220:])
        assert f"the {name} data is" in note


def test_a_bad_checksum_loses_no_text():
    text, (note,) = decode_cut_anyhow(gzip.compress(MANY)[:-8] + b"12345678")
    assert text == MANY and "damaged" in note


def test_cbor_items_become_lines():
    items = [*RECORDS, b"\xbf\x61a\x9f\x01\xff\x61b\x7f\x61c\xff\xff", b"\xa0"]
    assert decode_cut_anyhow(b"".join(items)) == (b"".join(map(item_line, items)), [])


@pytest.mark.parametrize(("damage", "below"), [(b"\x1c\xffjunk\n", RECORDS), (RECORDS[0][:-3], [])])
def test_cut_or_damaged_cbor_is_reported_and_kept(damage, below):
    text, notes = decode_cut_anyhow(RECORDS[0] + damage + b"".join(below))
    first, damaged, *rest = text.splitlines(keepends=True)
    assert [first, *rest] == list(map(item_line, [RECORDS[0], *below]))
    assert damage.hex().encode() in damaged
    assert notes == [f"test: {len(damage)} bytes of CBOR are cut or damaged"]


def test_random_bytes_decode_the_same_however_they_are_cut():
    chance = random.Random(7)
    parts = [
        b"\0",
        b"\0" * 9,
        b"\r",
        b"\n",
        b"a",
        b"word ",
        b"\xff\xfe",
        b"\xa1\x61k",
        b"\xd0",
        RECORDS[0],
    ]
    for _ in range(300):
        text, _ = decode_cut_anyhow(b"".join(chance.choices(parts, k=chance.randrange(60))))
        assert bytes(8) not in text


def test_a_file_a_pipe_and_an_archive_give_the_same_events(tmp_path):
    data = (
        TEXT
        + '{"level":"warn","msg":"json"}\r\nTraceback (most recent call last):\n  File "a.py", line 1\nKeyError: 1'
    ).encode()
    (tmp_path / "plain").write_bytes(data)
    (tmp_path / "packed").write_bytes(gzip.compress(data))
    ways = [
        printed(tmp_path / "plain"),
        printed(tmp_path / "packed"),
        printed(input=data),
        printed(input=gzip.compress(data)),
    ]
    plain, *others = ([{**event, "source": ""} for event in events] for events in ways)
    assert len(plain) >= 4 and others == [plain] * 3


CAPPED_READER = """
import resource, sys
from logview.sources.base import Data, Options, wait
from logview.sources.opening import open_sources
resource.setrlimit(resource.RLIMIT_DATA, (150 << 20, 150 << 20))
(source,) = open_sources(["-"], [], Options())
while not source.done:
    wait([source], 0)
    for message in source.poll():
        sys.stdout.buffer.write(message.data if isinstance(message, Data) else b"")
"""


@pytest.mark.parametrize("name", PACKERS)
def test_an_endless_line_in_a_bomb_fits_a_memory_cap(name):
    members = 8
    size = 256 << 20 if name == "zstd" else 24 << 20  # zstd is quick enough for the full 2 GB
    pack = {"xz": lambda data: lzma.compress(data, preset=0)}.get(name, PACKERS[name])
    done = subprocess.run(
        [sys.executable, "-c", CAPPED_READER],
        input=pack(b"x" * size) * members,
        capture_output=True,
    )
    assert done.stdout == b"x" * MAX_LINE_BYTES + CUT_MARK + b"%d" % (size * members), done.stderr
