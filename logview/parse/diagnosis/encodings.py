"""The encoding that bytes which are not UTF-8 are likely in."""

from typing import NamedTuple

from logview.parse.patterns import lazy

_RUN = lazy(r"[^\x00-\x7f]++")
_LEAST_SHARE = 0.7


class Encoding(NamedTuple):
    name: str
    script: str
    common: bytes = b""  # the first bytes of its commonest characters


def _between(first: int, last: int) -> bytes:
    return bytes(range(first, last + 1))


_WESTERN = Encoding("cp1252", "Western European, as in latin-1")
# Where two fit equally, the one with the fewer common characters comes first.
_OTHERS = (
    Encoding("cp949", "Korean", _between(0xB0, 0xC8)),
    Encoding("cp1251", "Cyrillic", _between(0xE0, 0xFF)),
    Encoding("koi8-r", "Cyrillic", _between(0xC0, 0xDF)),
    Encoding("cp932", "Japanese", _between(0x81, 0x98)),
    Encoding("gbk", "Chinese", _between(0xB0, 0xD7) + b"\xa1\xa3"),
    Encoding("euc-jp", "Japanese", _between(0xB0, 0xCF) + b"\xa1\xa4\xa5"),
    Encoding("big5", "Chinese", _between(0xA4, 0xC6) + b"\xa1"),
    Encoding("cp866", "Cyrillic", _between(0xA0, 0xAF) + _between(0xE0, 0xEF)),
)


def likely_encoding(data: bytes) -> Encoding | None:
    """None where they look like no text."""
    runs = _RUN.findall(data.decode("latin-1"))
    letters = sum(byte < 0x80 for byte in data if byte != 0x20)
    if runs and max(map(len, runs)) <= 2 and letters >= len(runs):  # accents amid plain letters
        return _WESTERN if _decoded(data, _WESTERN) else None
    best = max(_OTHERS, key=lambda encoding: _share(data, encoding))
    return best if _share(data, best) >= _LEAST_SHARE else None


def _decoded(data: bytes, encoding: Encoding) -> str:
    try:
        return data.decode(encoding.name)
    except UnicodeDecodeError:
        return ""


def _share(data: bytes, encoding: Encoding) -> float:
    """How much of the text is the script's common characters."""
    characters = "".join(_RUN.findall(_decoded(data, encoding)))
    firsts = [each.encode(encoding.name, "replace")[0] for each in characters]
    return sum(first in encoding.common for first in firsts) / max(1, len(firsts))
