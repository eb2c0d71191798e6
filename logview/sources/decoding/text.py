"""The steps from text as it was saved to lines. None depends on where its input was cut."""

import codecs
import re

from logview.event import CUT_MARK, MAX_LINE_BYTES

LINE_END_REACH = 65_536  # so much text without an LF shows that its CRs are the line ends
_SHORTEST_HOLE = 8
_HOLE = re.compile(rb"\0(?:(?<=\n\0)\0*|\0{%d,})" % (_SHORTEST_HOLE - 1))
_SURELY_KEPT = MAX_LINE_BYTES - 3  # a cut moves back to where a character starts
_MARKED = "logview.mark"


def _mark(error: UnicodeError) -> tuple[str | bytes, int]:
    """Each undecodable byte comes out as 0xFE, which the parser counts and warns about."""
    assert isinstance(error, UnicodeDecodeError | UnicodeEncodeError)
    count = error.end - error.start
    return ("\udcfe" if isinstance(error, UnicodeDecodeError) else b"\xfe") * count, error.end


codecs.register_error(_MARKED, _mark)


class Transcoder:
    def __init__(self, encoding: str) -> None:
        self._decoder = codecs.getincrementaldecoder(encoding)(_MARKED)

    def feed(self, data: bytes, final: bool = False) -> bytes:
        return self._decoder.decode(data, final).encode(errors=_MARKED)


class HoleDropper:
    """Drops NULs that start a line, and long runs of them anywhere."""

    def __init__(self) -> None:
        self._last = b"\n"
        self._held = b""

    def feed(self, data: bytes, final: bool = False) -> bytes:
        if self._held or b"\0" in data:
            data = self._held + data
            body = data if final else data.rstrip(b"\0")
            self._held = data[len(body) : len(body) + _SHORTEST_HOLE]
            data = _HOLE.sub(b"", self._last + body)[1:]
        self._last = data[-1:] or self._last
        return data


class LineEnds:
    """Turns CR into LF in text that has no LF. Elsewhere a CR redraws a line, and stays."""

    def __init__(self) -> None:
        self._has_lf = False
        self._ends_with_cr = False
        self._is_after_cr = False
        self._seen = 0
        self._held = b""

    def settle(self) -> None:
        """Stop waiting for an LF."""
        self._ends_with_cr |= bool(self._held)

    def feed(self, data: bytes, final: bool = False) -> bytes:
        if self._has_lf:
            return data
        if not self._ends_with_cr:
            self._has_lf = b"\n" in data[: LINE_END_REACH - self._seen]
            self._seen += len(data)
            self._ends_with_cr = final or self._seen >= LINE_END_REACH
        data, self._held = self._held + data, b""
        if self._has_lf:
            return data
        if not self._ends_with_cr:
            before, cr, after = data.partition(b"\r")
            self._held = cr + after
            return before
        before, lf, after = data.partition(b"\n")
        self._has_lf = bool(lf)
        if before:
            self._is_after_cr = before.endswith(b"\r")
        return before.replace(b"\r", b"\n") + (b"" if self._is_after_cr else lf) + after


class LineCutter:
    """Cuts each line to the limit as it passes, holding a few bytes at most."""

    def __init__(self) -> None:
        self._size = 0  # of the open line
        self._edge = b""  # its bytes around the limit
        self._last = b""

    def feed(self, data: bytes, final: bool = False) -> bytes:
        if not final and self._are_all_short(data):
            self._size = len(data) - data.rfind(b"\n") - 1
            return data
        starts = range(0, len(data), _SURELY_KEPT)  # so that only a piece's first line can be long
        parts = [self._piece(data[start : start + _SURELY_KEPT]) for start in starts]
        if final:
            parts.append(self._end_line())
        return b"".join(parts)

    def _are_all_short(self, data: bytes) -> bool:
        """A line that is too long would cover one of these stretches. This spares two copies."""
        step = _SURELY_KEPT // 3
        starts = range(0, len(data) or 1, step)
        return self._size < step and all(data.find(b"\n", at, at + step) >= 0 for at in starts)

    def _piece(self, data: bytes) -> bytes:
        end = data.find(b"\n")
        if self._size + (len(data) if end < 0 else end) > _SURELY_KEPT:
            kept = self._continue_line(data if end < 0 else data[:end])
            if end < 0:
                return kept
            data = kept + self._end_line() + data[end:]
        self._size = self._size + len(data) if end < 0 else len(data) - data.rfind(b"\n") - 1
        return data

    def _continue_line(self, data: bytes) -> bytes:
        room = max(0, _SURELY_KEPT - self._size)
        self._edge += data[room : room + 4 - len(self._edge)]
        self._size, self._last = self._size + len(data), data[-1:] or self._last
        return data[:room]

    def _end_line(self) -> bytes:
        edge, size = self._edge, self._size - (self._last == b"\r")
        self._size, self._edge, self._last = 0, b"", b""
        if size <= MAX_LINE_BYTES:
            return edge
        cut = next((index for index in (3, 2, 1, 0) if edge[index] & 0xC0 != 0x80), 3)
        return edge[:cut] + CUT_MARK + b"%d" % size
