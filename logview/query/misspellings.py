"""Other languages' spellings. Searched for as text they would match nothing, and not say why."""

from collections.abc import Collection

from logview.parse.patterns import lazy
from logview.query.fields import EVENT_FIELDS, SHORT_NAMES

_JOINERS = {"&&": "and", "||": "or"}
_SIGNS = {"==": "=", "=>": ">=", "=<": "<=", "<>": "!=", "=~": "~"}
_OTHER_SIGN = lazy(r"(\w++)(==|=>|=<|<>|=~|!~)(.+)")
_LOOSE_SIGN = lazy(r"([<>=!]=)[\w.]*+|([<>])(?:\d[\w.]*+)?|=")


def meant_by(word: str, named: Collection[str]) -> str:
    """What to write instead, if the word is spelled so."""
    if word in _JOINERS:
        return f"'{_JOINERS[word]}'"
    if loose := _LOOSE_SIGN.fullmatch(word):
        sign = loose[loose.lastindex or 0]
        return f"FIELD{_SIGNS.get(sign, sign)}VALUE without spaces"
    if (other := _OTHER_SIGN.fullmatch(word)) and other[1] in (*SHORT_NAMES, *EVENT_FIELDS):
        name, sign, value = other.groups()
        return f"-{name}~{value}" if sign == "!~" else f"{name}{_SIGNS[sign]}{value}"
    if word.startswith("@") and named:
        from difflib import get_close_matches

        return "".join(f"@{name}" for name in get_close_matches(word[1:], named, 1, 0.75))
    return ""
