"""A CBOR sequence as lines. Items are only measured here; the parser decodes them."""

import re

from logview.event import CBOR_MARK

_LARGEST_ITEM = 500_000  # its hexadecimal has to fit a line
_DAMAGE_PER_LINE = 4096
_DEEPEST = 400
_SELF_DESCRIBED = b"\xd9\xd9\xf7"
_MAY_START_RECORD = re.compile(rb"[\xa1-\xbb\xbf]")
_WORD = re.compile(rb"[!-~]*")
_BYTES, _TEXT, _ARRAY, _MAP, _TAG = 2, 3, 4, 5, 6
_BREAK = 0xFF
_SHORT, _MALFORMED = -1, -2


def _record_end(data: bytes, start: int, keys: list[bytes] | None = None) -> int:
    """Where the map with text keys that begins here ends, or _SHORT or _MALFORMED."""
    position, most = start, start + _LARGEST_ITEM
    if _SELF_DESCRIBED.startswith(data[start : start + 3]):
        position += 3
    if position < len(data) and data[position] >> 5 != _MAP:
        return _MALFORMED
    owed = [1]  # items that each open container lacks; it counts down from -2 if indefinite
    while owed:
        if position >= len(data):
            return _SHORT
        first = data[position]
        kind, argument = first >> 5, first & 31
        position += 1
        if first == _BREAK:
            if owed.pop() > 0:
                return _MALFORMED
        elif len(owed) == 2 and owed[1] % 2 == 0 and kind != _TEXT:
            return _MALFORMED
        else:
            owed[-1] -= 1
            if argument == 31 and _BYTES <= kind <= _MAP:
                owed.append(-2)
            elif argument > 27:
                return _MALFORMED
            else:
                if argument > 23:
                    width = 1 << argument - 24
                    argument = int.from_bytes(data[position : position + width])
                    position += width
                if keys is not None and len(owed) == 2 and owed[1] % 2:
                    keys.append(data[position : position + argument])
                if kind in (_BYTES, _TEXT):
                    position += argument
                elif kind in (_ARRAY, _MAP, _TAG):
                    owed.append(1 if kind == _TAG else argument * (2 if kind == _MAP else 1))
        if position > most or len(owed) > _DEEPEST:
            return _MALFORMED
        while owed and not owed[-1]:
            owed.pop()
    return position if position <= len(data) else _SHORT


def starts_sequence(start: bytes) -> bool:
    """No UTF-8 begins as a map does, and text in a code page is soon malformed as one."""
    keys: list[bytes] = []
    end = _record_end(start, 0, keys)
    return bool(keys) and (end > 0 or (end == _SHORT and all(map(_WORD.fullmatch, keys))))


class CborLines:
    """Bytes that are no record get lines too, which the parser warns about."""

    def __init__(self) -> None:
        self.damaged_bytes = 0
        self._held = b""
        self._damage = b""
        self._openings: set[bytes] = set()  # how the records' first keys start

    def feed(self, data: bytes, final: bool = False) -> bytes:
        data, position = self._held + data, 0
        lines = []
        while position < len(data):
            end = _record_end(data, position)
            if end == _SHORT and not final:
                break
            if self._damage and not _MAY_START_RECORD.match(data, position):
                end = _MALFORMED
            opening = data[position + 1 : min(end, position + 3)]
            # After damage, a map that opens unlike any record is taken for a nested one.
            if end > 0 and (not (self._damage and self._openings) or opening in self._openings):
                self._openings.add(opening)
                lines += self._damage_lines(everything=True)
                lines.append(CBOR_MARK + data[position:end].hex().encode() + b"\n")
            else:
                found = _MAY_START_RECORD.search(data, position + 1)
                end = found.start() if found else len(data)
                self._damage += data[position:end]
                self.damaged_bytes += end - position
                lines += self._damage_lines(everything=False)
            position = end
        self._held = data[position:]
        return b"".join(lines + self._damage_lines(everything=final))

    def _damage_lines(self, everything: bool) -> list[bytes]:
        lines = []
        while len(self._damage) > (0 if everything else _DAMAGE_PER_LINE):
            part, self._damage = self._damage[:_DAMAGE_PER_LINE], self._damage[_DAMAGE_PER_LINE:]
            lines.append(CBOR_MARK + part.hex().encode() + b" (cut or damaged)\n")
        return lines
