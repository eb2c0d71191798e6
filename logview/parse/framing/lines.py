"""From a chunk's bytes to lines, and from a damaged or decorated line to text fit to parse."""

import re
from itertools import islice
from typing import NamedTuple

from stringzilla import count

from logview.event import BREAK_MARK, CBOR_MARK, CUT_MARK, ITEM_MARK

_CUT_MARK = CUT_MARK.decode(errors="surrogateescape")
_CBOR_MARK = CBOR_MARK.decode(errors="surrogateescape")
_ITEM_MARK = ITEM_MARK.decode(errors="surrogateescape")
_BREAK_MARK = BREAK_MARK.decode(errors="surrogateescape")
_UNDECODED = re.compile(r"[\udc80-\udcff]")
TERMINAL_CODE = re.compile(
    r"\x1b(?:\[[0-?]{0,64}[ -/]?[@-~]|\][^\x07\x1b]{0,2048}(?:\x07|\x1b\\)|\(B)"
)
NEEDS_CARE = re.compile(r"[\x00\r\x1b\ufeff\udc80-\udcff]", re.ASCII)
_SAMPLE_WORDS = 20

needs_care = NEEDS_CARE.search


class Lines(NamedTuple):
    """Bytes that were not UTF-8 stand in `texts` as lone surrogates until `clean` counts them."""

    texts: list[str]
    all_clean: bool  # no line needs care


def split_lines(data: bytes) -> Lines:
    try:
        text, decoded = data.decode(), True
    except UnicodeDecodeError:
        text, decoded = data.decode(errors="surrogateescape"), False
    if "\r" in text:
        is_only_at_ends = text.isascii() and count(text, "\r") == count(text, "\r\n")
        text = text.replace("\r", "") if is_only_at_ends else text.replace("\r\n", "\n")
        text = text.removesuffix("\r")
    texts = text.split("\n")
    if not texts[-1]:
        texts.pop()
    return Lines(
        texts, decoded and not (b"\0" in data or any(char in text for char in "\r\x1b\ufeff"))
    )


class Cleaned(NamedTuple):
    raw: str
    text: str
    warnings: tuple[str, ...] = ()
    cbor: bytes | None = None
    undecoded: bytes = b""  # some of its words that are not UTF-8


def clean(line: str) -> Cleaned:
    if line.startswith(_CBOR_MARK):
        from logview.parse.framing.cbor import read_item

        if item := read_item(line.removeprefix(_CBOR_MARK)):
            return item
    warnings = []
    kept, mark, size = line.rpartition(_CUT_MARK)
    if mark and size.isdigit():
        line = kept
        warnings.append(f"line truncated: original size {size} bytes")
    around = line.replace(_BREAK_MARK, "\n").split(_ITEM_MARK)
    written, undecoded = "".join(around), b""
    line, replaced = _UNDECODED.subn("\ufffd", written)
    if replaced:
        words = islice(filter(_UNDECODED.search, written.split(" ", 1000)[:1000]), _SAMPLE_WORDS)
        undecoded = " ".join(word[:200] for word in words).encode(errors="surrogateescape")
        warnings.append(f"non-utf8 input: {replaced} bytes replaced")
    raw = line.lstrip("\x00\ufeff").rstrip("\r")
    text = _UNDECODED.sub("\ufffd", around[1]) if len(around) > 1 else raw
    return Cleaned(raw, without_terminal_codes(text), tuple(warnings), None, undecoded)


def is_array_item(line: str) -> bool:
    return _ITEM_MARK in line


def without_terminal_codes(text: str) -> str:
    return TERMINAL_CODE.sub("", text) if "\x1b" in text else text
