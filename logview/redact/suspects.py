"""Which lines may hold a secret, found by searching all of them at once.

An event is masked only if this suspects it, so a reader that passes over the other lines gives
the same answers as one that does not.
"""

import re
import string
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import accumulate

from logview.event import CBOR_MARK
from logview.redact.cues import Cues, as_ascii
from logview.redact.decoding import HIDING_ESCAPES, decoded
from logview.redact.finders.shapes import shape_places
from logview.redact.names import Key, Keys

_ESCAPES = Cues(HIDING_ESCAPES)
# A record as bytes shows nothing until it is parsed.
_AS_BYTES = (
    CBOR_MARK.decode(errors="surrogateescape"),
    '"message":[',
    '"message" : [',
    '"message": [',
)
_MARKS = Cues(("@", *_AS_BYTES))
_LONGEST_USERINFO = 600

_IN_PROSE = re.compile(r" [A-Za-z\d(]|[/?]|\.(?:\s|$)")  # what follows a name that has no value
_JOINT = re.compile(r"""[\\"'\]]{0,12}+[\s:=>,]{1,12}+""")
_AFTER_A_PARENT = ("key", "keys", "auth", "signature")
_JSON_KEY_END = re.compile(r'[\\"]++\s*+:')

# These search the text with each capital as `A`, and the other characters of base64 as `a`.
_CASES = bytes.maketrans(
    (string.ascii_uppercase + string.ascii_lowercase + string.digits + "+").encode(),
    b"A" * 26 + b"a" * 37,
)
_OUTLINES = [
    re.compile(outline, re.MULTILINE)
    for outline in (
        # a line of a PEM key
        rb'Aa[Aa/]{0,74}+(?:(?<=[Aa/]{16})|=)=?+(?:\r?$|\\++a|"(?:[,}]|\r?$))',
        # a line that is cut within an address, and so perhaps within its userinfo
        rb'://[^\s/:"]{0,256}+:[^\s"@/]{1,256}+\r?$',
        # HAProxy's columns of cookies, before its termination state
        rb"=[^\s=]{1,256}+ (?:- )?[A-][A-]{3} a++/",
    )
]


def suspects(lines: Sequence[str], keys: Keys) -> list[int]:
    signs = partial(_signs, keys=keys)
    found = _lines_with(signs, lines)
    escaped = list(_lines_with(_escapes, lines) - found)
    if escaped:
        plain = [decoded(lines[index]) for index in escaped]
        found.update(escaped[index] for index in _lines_with(signs, plain))
    return sorted(found)


@lru_cache(maxsize=1024)
def has_secret_name(names: tuple[str, ...], keys: Keys) -> bool:
    return any(keys.ending(name) or keys.enclosing(name) for name in names)


def _lines_with(search: Callable[[str], Iterable[int]], lines: Sequence[str]) -> set[int]:
    positions = list(search("\n".join(lines)))
    if not positions:
        return set()
    ends = list(accumulate(len(line) + 1 for line in lines))
    return {bisect_right(ends, position) for position in positions}


def _escapes(text: str) -> Iterator[int]:
    return (position for position, _ in _ESCAPES.places(text))


def _signs(text: str, keys: Keys) -> Iterator[int]:
    """A position in each line that shows a sign of a secret."""
    # An escaped line end or tab would run into the word after it.
    if "\\" in text:
        text = text.replace("\\n", " \v").replace("\\r", " \v").replace("\\t", " \t")
    yield from (key.start for key in keys.find(text) if _may_have_value(key, text))
    yield from keys.own_places(text)
    yield from shape_places(text)
    for position, mark in _MARKS.places(text):
        if mark != "@" or _may_end_userinfo(text, position):
            yield position
    cases = as_ascii(text).translate(_CASES)
    for outline in _OUTLINES:
        yield from (found.start() for found in outline.finditer(cases))


def _may_have_value(key: Key, text: str) -> bool:
    if key.is_doubtful:
        # In JSON the name may go on from its parent's, as `api.key` does.
        joint = _JOINT.match(text, key.end)
        is_nested = key.name in _AFTER_A_PARENT and _JSON_KEY_END.match(text, key.end)
        return bool(is_nested or (joint and key.covers(text, joint.end())))
    word = text[max(0, key.start - 80) : key.start].rpartition(" ")[2]
    return "-" in word or "<" in word or not _IN_PROSE.match(text, key.end)


def _may_end_userinfo(text: str, position: int) -> bool:
    """Tells it from the @ of a mail address."""
    before = text[max(0, position - _LONGEST_USERINFO) : position]
    word = before.rpartition('"')[2].rpartition(" ")[2]
    if ":" in word or len(word) == _LONGEST_USERINFO:
        return True
    return bool(word) and "upstream" in before[-len(word) - 24 :].lower()
