"""A line's shape: its head, with every digit as `1`. Lines of one shape have the same header.

A log has few shapes, so the judging of a header is done once for each and remembered.
"""

import re
from collections.abc import Sequence
from itertools import repeat

from logview.parse.patterns import lazy

REACH = 400  # no header is longer, which keeps the work bounded on any line

_ONES = str.maketrans("023456789\xa0\u202f", "111111111  ")
_LEVEL = r"[\[(<]?+(?=[DEFINSTWCAdefinw])(?:[A-Z]{3}|(?i:inf|warn|err|debug|notice|fatal))"
# Two plain words, the start of a quotation, a path or a pair: the message has begun.
_MESSAGE = r"""[A-Za-z]{2,}+ [a-z]++(?= (?! |\d{4})|$)|["'/]\w|\{"|[\w.]++=(?!\d)"""
_COLUMN = r"(?:\[[^\]\n]*+\]?+|\([^)\n]*+\)?+|<[^>\n]*+>|\S++)"
# No header goes on past a stamp, a level and a logger with its colon or dash.
_USUAL = (
    r"\[?\d[\d:.,/TZ+ -]{12,}+\]? *+(?:\[[^\]\n]*+\] ++)?\[?(?:INFO|WARN|ERROR|DEBUG|[VDIWE])\]? ++"
    r"(?:\[[^\]\n]*+\] ++)?[A-Za-z][\w.$]*+(?::| ++-) (?=[A-Za-z])."
)
_HEAD = lazy(
    rf"{_USUAL}|(?>(?:(?:\S++[ \t]++){{0,9}}?{_LEVEL}\S*+[ \t]*+)?)"
    rf"(?>(?:(?:(?!{_MESSAGE})|^|(?=\S++[\t|]|\S+\]:|\"[^\"]*+\",)){_COLUMN}[^\S\n]*+){{0,24}})"
    rf"(?:{_MESSAGE})?"
)
_HEX_ID = lazy(r"\b(?:[1a-f]{8}(?:-[1a-f]{4}){3}-[1a-f]{12}|(?<!1\.)(?=1*+[a-f])[1a-f]{10,}+)\b")


def shape(line: str) -> str:
    return _without_ids(head(line).translate(_ONES))


def shapes(lines: Sequence[str]) -> list[str]:
    """`shape` of each, by operations on them all at once."""
    if not lines:
        return []
    matches = map(_HEAD.match, lines, repeat(0), repeat(REACH))
    heads = "\n".join([match[0] for match in matches if match]).translate(_ONES).split("\n")
    return list(map({text: _without_ids(text) for text in set(heads)}.__getitem__, heads))


def head(line: str) -> str:
    """The line up to where its message has surely begun."""
    match = _HEAD.match(line, 0, REACH)
    return match[0] if match else ""


def _without_ids(text: str) -> str:
    return _HEX_ID.sub(_same_length_id, text)


def _same_length_id(match: re.Match[str]) -> str:
    return "f".ljust(len(match[0]), "1")
