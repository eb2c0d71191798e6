"""What the first bytes say about the rest."""

import codecs
import re
from collections.abc import Iterable

from logview.sources.decoding.json_arrays import opens_with_array
from logview.sources.decoding.unpack import Unpacker, is_packed
from logview.sources.names import DESCRIPTORS, is_bundle_name

UTF8, CBOR = "utf-8", "cbor"
SNIFF_BYTES = 256
TAR_HEADER_BYTES = 512
HEAD_BYTES = 4096
_LONGEST_LEAD = 4 << 20  # of NULs, before a head is given up on

_BOMS = (
    (codecs.BOM_UTF8, UTF8),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ASCII_START = re.compile(rb"[\t\r\n\x1b -~]{8}|[\t\r\n\x1b -~]{0,6}[\r -~]\n")
_CONTROLS = re.compile(rb"\0+|[\x01-\x06\x0e-\x1a\x1c-\x1f]")
_TAR_CHECKSUM = re.compile(rb" *([0-7]{1,7})(?:\0 ?| \0?)")
_FOREIGN = {
    b"\x04\x22\x4d\x18": ("lz4 data", "lz4 -dc"),
    b"\x02\x21\x4c\x18": ("lz4 data", "lz4 -dc"),
    b"\x1f\x9d": ("compress data", "gzip -dc"),
    b"\x5d\x00\x00": ("lzma data", "xz -dc"),
    b"LZIP\x01": ("lzip data", "lzip -dc"),
    b"\x89LZO\x00": ("lzop data", "lzop -dc"),
    b"\x78\x9c": ("zlib data", "pigz -dc"),
    b"\xff\x06\x00\x00sNaPpY": ("snappy data", "snzip -dc"),
    b"7z\xbc\xaf\x27\x1c": ("a 7z archive", "7z x -so"),
    b"Rar!\x1a\x07": ("a rar archive", "unrar p -inul"),
    b"MSCF\0\0\0\0": ("a cab archive", "cabextract -p"),
    b"LPKSHHRH": ("a systemd journal", "journalctl --all -o json --file"),
}
_OPENS_DOCUMENT = re.compile(rb"(?:\xef\xbb\xbf)?\s*[\[{][\[{ \t\r]*\n")


def is_telling(start: bytes) -> bool:
    """More bytes would not change what `encoding_of` and `bundle_kind` say."""
    is_a_line = b"\n" in start and b"\0" not in start and bool(_ASCII_START.match(start))
    return is_a_line or len(start) >= TAR_HEADER_BYTES


def bundle_kind(start: bytes) -> str:
    """zip, tar or nothing. Old tars have no magic number, but each header has a checksum."""
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    written = _TAR_CHECKSUM.fullmatch(start[148:156])
    header = start[:148] + b" " * 8 + start[156:TAR_HEADER_BYTES]
    return "tar" if written and int(written[1], 8) == sum(header) else ""


def why_unreadable(name: str, start: bytes) -> str:
    """For a file that another program has to unpack, what it is and the command to use."""
    known = (entry for magic, entry in _FOREIGN.items() if start.startswith(magic))
    is_brotli = name.endswith(".br") and not _ASCII_START.match(start)  # it has no magic number
    kind, command = next(known, ("brotli data", "brotli -dc") if is_brotli else ("", ""))
    if not kind:
        return ""
    from shlex import quote

    return f"it is {kind}; use {command} {quote(name) if name != 'stdin' else 'FILE'} | logview"


def reason_to_skip(name: str, head: bytes, named: str | None) -> str:
    """Why a file that was not asked for by itself is no log, if it is not."""
    if name.endswith(DESCRIPTORS):
        return "it describes a format"
    if bundle_kind(head) and is_bundle_name(name):  # unlike a .jar or a .docx
        return ""
    return why_unreadable(name, head) or ("it is binary" if is_binary(head, named) else "")


def encoding_of(start: bytes, named: str | None) -> tuple[str, int]:
    """A codec or CBOR, and the length of the byte order mark, which outranks a name."""
    for mark, encoding in _BOMS:
        if start.startswith(mark):
            return encoding, len(mark)
    start = start[:SNIFF_BYTES]
    wide = "" if _ASCII_START.match(start) else _utf16_order(start)
    named = codecs.lookup(named).name.removesuffix("-sig") if named else UTF8
    if named == "utf-16":
        return wide or "utf-16-le", 0
    if named == "utf-32":
        return "utf-32-be" if start.startswith(b"\0") else "utf-32-le", 0
    if named == UTF8 and start[:1] >= b"\xa0":
        from logview.sources.decoding.cbor import starts_sequence

        if starts_sequence(start):
            return CBOR, 0
    return (wide or UTF8) if named == UTF8 else named, 0


def _utf16_order(start: bytes) -> str:
    """Digits, spaces and line ends put NULs on one side of each pair, in any script."""
    even, odd = start[0::2].count(0), start[1::2].count(0)
    encoding = "utf-16-be" if even > odd else "utf-16-le"
    most = max(even, odd)
    if most < 2 or 4 * min(even, odd) > most:
        return ""
    text = start.decode(encoding, "ignore")
    is_text = not _CONTROLS.search(text.encode()) and ("\n" in text or 8 * most > len(text))
    return encoding if is_text else ""


def without_lead(data: bytes) -> bytes:
    """Leading NULs go in pairs, so that UTF-16 stays aligned."""
    return data[(len(data) - len(data.lstrip(b"\0"))) & ~1 :] if data[:1] == b"\0" else data


def head_of(pieces: Iterable[bytes]) -> bytes:
    """The first content of a file, which is the same once it is copied or compressed."""
    unpacker, head, seen = Unpacker(), b"", 0
    for piece in pieces:
        unpacker.feed(piece)
        while not unpacker.is_hungry:
            data = unpacker.take()
            head, seen = without_lead(head + data), seen + len(data)
            if len(head) >= HEAD_BYTES or seen > _LONGEST_LEAD or unpacker.damage:
                return head[:HEAD_BYTES]
    return head + unpacker.rest()


def is_binary(head: bytes, named: str | None) -> bool:
    encoding = encoding_of(head, named)[0]
    if encoding == CBOR or encoding.startswith(("utf-16", "utf-32")):
        return False
    text, controls = _CONTROLS.subn(b"", head[:1024])
    return controls > max(3, len(text) // 20)


def is_plain(start: bytes, named: str | None) -> bool:
    """Whether a file that starts so can be read from any line on, as it is."""
    return (
        not is_packed(start)
        and encoding_of(without_lead(start), named)[0] == UTF8
        and (b"\n" in start or b"\r" not in start)
        and not (bundle_kind(start) or why_unreadable("", start) or _OPENS_DOCUMENT.match(start))
        and not opens_with_array(start.removeprefix(codecs.BOM_UTF8))
    )
