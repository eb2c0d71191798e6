"""Which lines may hold a secret, found by searching all of them at once.

An event is masked only if this suspects it, so a reader that passes over the other lines gives
the same answers as one that does not.
"""

import re
import string
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from logview.event import CBOR_MARK
from logview.parse import pcre
from logview.redact.cues import LONG, Cues, folded, translated
from logview.redact.decoding import HIDING_ESCAPES, decoded
from logview.redact.finders.shapes import SHAPE_CUES, shape_at
from logview.redact.names import Key, Keys

# A record as bytes shows nothing until it is parsed.
_AS_BYTES = (
    CBOR_MARK.decode(errors="surrogateescape"),
    '"message":[',
    '"message" : [',
    '"message": [',
)
_LONGEST_USERINFO = 600

_IN_PROSE = re.compile(
    r" (?![Vv]alue[:=]|[EN]')[A-Za-z\d(]|[/?]|\.(?:\s|$)"
)  # after a name with no value
_JOINT = re.compile(r"""[\\"'\]]{0,12}+[\s:=>,]{1,12}+""")
_AFTER_A_PARENT = ("key", "keys", "auth", "signature")
_JSON_KEY_END = re.compile(r'[\\"]++\s*+:')

# These search the text with each capital as `A`, and the other characters of base64 as `a`.
_CASES = bytes.maketrans(
    (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+").encode(),
    b"A" * 26 + b"a" * 37,
)
_OUTLINES = [
    re.compile(outline, re.MULTILINE | re.ASCII)
    for outline in (
        # a line of a PEM key
        r'Aa[Aa/]{0,74}+(?:(?<=[Aa/]{16})|=)=?+(?:\r?$|(?<=[Aa/]{60})[,;\t]|\\*+\x0b|\\*+"(?:[\\",}]|\r?$))',
        # a line that is cut within an address, and so perhaps within its userinfo
        r'://[^\s/:"]{0,256}+:[^\s"@/]{1,256}+\r?$',
        # HAProxy's columns of cookies, before its termination state
        r"=[^\s=]{1,256}+ (?:- )?[A-][A-]{3} a++/",
    )
]


def suspects(lines: Sequence[str], keys: Keys) -> list[int]:
    signs, escapes = _search("\n".join(lines), keys)
    if not (signs or escapes):
        return []
    found = _lines_at(signs, lines)
    if escaped := list(_lines_at(escapes, lines) - found):
        plain = [decoded(lines[index]) for index in escaped]
        signs, _ = _search("\n".join(plain), keys)
        found.update(escaped[index] for index in _lines_at(signs, plain))
    return sorted(found)


@lru_cache(maxsize=1024)
def has_secret_name(names: tuple[str, ...], keys: Keys) -> bool:
    return any(keys.ending(name) or keys.enclosing(name) for name in names)


def _lines_at(positions: list[int], lines: Sequence[str]) -> set[int]:
    ends = list(accumulate(len(line) + 1 for line in lines)) if positions else []
    return {bisect_right(ends, position) for position in positions}


@lru_cache(maxsize=8)
def _cues(keys: Keys) -> Cues:
    return Cues((*keys.stems, *SHAPE_CUES, *HIDING_ESCAPES, *_AS_BYTES, "@"))


def _search(text: str, keys: Keys) -> tuple[list[int], list[int]]:
    """Where there are signs of a secret, and where escapes may hide some."""
    if "\\" in text:  # an escaped line end or tab would run into the word after it
        text = text.replace("\\n", "\v\v").replace("\\r", "\v\v").replace("\\t", "\t\t")
    signs = _outline_starts(text)
    escapes, line_end = [], -1
    for position, cue in _cues(keys).places(folded(text)):
        if cue in HIDING_ESCAPES:
            escapes.append(position)
        elif position > line_end and _is_a_sign(text, position, cue, keys):
            signs.append(position)
            line_end = text.find("\n", position) % (len(text) + 1)  # one sign a line is enough
    return signs, escapes


def _outline_starts(text: str) -> list[int]:
    cases = translated(text, _CASES)
    outlines = _OUTLINES if len(text) < LONG else [o for o in _OUTLINES if pcre.may_find(o, cases)]
    if not outlines:
        return []
    cases_text = cases.decode()
    return [found.start() for outline in outlines for found in outline.finditer(cases_text)]


def _is_a_sign(text: str, position: int, cue: str, keys: Keys) -> bool:
    if cue in keys.own_stems or cue in _AS_BYTES:
        return True
    if cue == "@":
        return _may_end_userinfo(text, position)
    if cue in SHAPE_CUES and shape_at(text, position, cue):
        return True
    key = keys.around(text, position) if cue in keys.stems else None
    return key is not None and _may_have_value(key, text)


def _may_have_value(key: Key, text: str) -> bool:
    if key.is_doubtful:
        # In JSON the name may go on from its parent's, as `api.key` does.
        joint = _JOINT.match(text, key.end)
        is_nested = key.name in _AFTER_A_PARENT and _JSON_KEY_END.match(text, key.end)
        return bool(is_nested or (joint and key.covers(text, joint.end())))
    word = text[max(0, key.start - 80) : key.start].rpartition(" ")[2]
    is_prose = "-" not in word and "<" not in word and _IN_PROSE.match(text, key.end)
    return not is_prose or key.value_after_gap(text) is not None


def _may_end_userinfo(text: str, position: int) -> bool:
    """Tells it from the @ of a mail address."""
    before = text[max(0, position - _LONGEST_USERINFO) : position]
    word = before.rpartition('"')[2].rpartition(" ")[2]
    if ":" in word or len(word) == _LONGEST_USERINFO:
        return True
    return bool(word) and "upstream" in before[-len(word) - 24 :].lower()
