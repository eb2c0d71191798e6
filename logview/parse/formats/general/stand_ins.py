"""Stand-ins for the names and ids in a header's columns, which make many shapes into one.

A header that names a user or a request would else be judged anew for nearly every line.
"""

from functools import cache, lru_cache
from itertools import product

from logview.parse.formats.general import words
from logview.parse.patterns import lazy

# A word that fills brackets or a cell, or is a key's value, and is no part of a stamp or a level.
_NAME = lazy(
    r"(?:(?<=[\[|\t=])|(?<=\| ))(?![\d_]++\b|\w*\d{6}|LOG_|(?i:pid))"
    r"([A-Za-z0-9][A-Za-z0-9_]{4,63}+)(?= *+[\]|\t]|@| (?:\w++=|\[))(?!\W{1,3}\d\d?:)"
)
_STARTS = ("x_", *map("".join, product("xX1", repeat=2)))
_MIDDLES = ("", "X", "1", "X1", "111", "X111")


@lru_cache(maxsize=16_384)
def with_stand_ins(shape: str) -> str:
    pieces = _NAME.split(shape)
    pieces[1::2] = map(_stand_in, pieces[1::2])
    return "".join(pieces)


@lru_cache(maxsize=16_384)
def _stand_in(name: str) -> str:
    if words.is_level(name) or words.is_thread(name, True) or words.is_thread(f"{name}1", True):
        return name
    return _by_traits(len(name)).get(_traits(name), name)


@cache
def _by_traits(length: int) -> dict[tuple[bool, ...], str]:
    parts = product(_STARTS, _MIDDLES, "x1")
    names = ((start + middle).ljust(length - 1, "x") + end for start, middle, end in parts)
    fitting = (name for name in names if len(name) == length and _NAME.search(f"[{name}]"))
    return {_traits(name): name for name in fitting}


def _traits(name: str) -> tuple[bool, ...]:
    """All that the rules of a header ask of such a word. A new question belongs here too."""
    digits = sum(map(str.isdigit, name))
    return (
        *(words.may_be_service(name), words.is_plain_word(name), name.isalpha()),
        *(name.islower(), name.isupper(), name.istitle(), name[:2].istitle(), name[0].isupper()),
        *(name[0].isdigit(), name[-1].isdigit(), digits > 0, digits > 0.6 * len(name)),
    )
