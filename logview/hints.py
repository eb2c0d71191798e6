"""Signs that a log would be read better with an option that was not given."""

import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from logview.parse.bulk.page import Page
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.lines import clean, needs_care, split_lines
from logview.parse.reader import Reader

_SECOND = 10**9
_LAG = range(-60, 15 * 60)  # seconds from a log's last stamp to its last write
_STRAY_SAMPLES = 3  # from each chunk
_ENCODING_SAMPLES = 20  # lines
_WITHIN_A_CHARACTER = bytes(range(0x80, 0xC0))  # a read may start there


def local_offset(moment: int) -> int:
    """Seconds by which this machine's clock is ahead of UTC at that time."""
    return time.localtime(moment // _SECOND).tm_gmtoff


def stamps_look_local(last_stamp: int, last_write: int) -> bool:
    """Whether a file's last stamp, read as UTC, is what the local clock said at its last write."""
    offset = local_offset(last_write)
    return bool(offset) and (last_write - last_stamp) // _SECOND + offset in _LAG


def other_encoding(data: bytes) -> str:
    """The likely encoding of lines that are not UTF-8, and otherwise nothing."""
    whole = data[: data.rfind(b"\n") + 1]
    lines, are_clean = split_lines(whole[:3].lstrip(_WITHIN_A_CHARACTER) + whole[3:])
    words = (clean(line).undecoded for line in filter(needs_care, () if are_clean else lines))
    if not (undecoded := b" ".join(islice(filter(None, words), _ENCODING_SAMPLES))):
        return ""
    from logview.parse.diagnosis.encodings import likely_encoding

    encoding = likely_encoding(undecoded)
    return encoding.name if encoding else ""


class Stray(NamedTuple):
    """A line without a stamp that stands right below a record, and may be its body."""

    line: int
    with_record: str  # the lines of the record above, and its own
    is_missed: bool  # the query takes the record, and leaves this out


def strays_on(page: Page, matched: bytes) -> list[Stray]:
    sheet = page.sheet
    pairs = _below_records(sheet.stamped)
    return [
        Stray(
            page.chunk.first_line + sheet.firsts[row],
            "\n".join(page.lines[sheet.firsts[above] : sheet.stops[row]]),
            not matched[row],
        )
        for above, row in islice((pair for pair in pairs if matched[pair[0]]), _STRAY_SAMPLES)
    ]


def _below_records(stamped: bytes) -> Iterator[tuple[int, int]]:
    """A stamped row, with each of the first rows without a stamp that follow it."""
    above = -1
    while (above := stamped.find(b"\x01\x00", above + 1)) >= 0:
        run = stamped[above + 1 : above + 1 + _STRAY_SAMPLES].partition(b"\x01")[0]
        yield from ((above, above + 1 + step) for step in range(len(run)))


def would_fold(stray: Stray, reader: Reader) -> bool:
    """Whether --fold-unstamped joins it to its record."""
    folding = Reader(replace(reader.settings, fold_unstamped=True), reader.origin)
    return len(folding.events(Chunk(stray.with_record.encode(errors="replace")))) == 1
