"""A line's shape: its head, with every digit as `1`. Lines of one shape have the same header.

A log has few shapes, so the judging of a header is done once for each and remembered.
The head stops short of the message's first word, which would make each line a shape of its own.
"""

import re
from functools import cache

from stringzilla import contains, translate

from logview.parse import pcre
from logview.parse.patterns import lazy
from logview.parse.times.stamps import with_plain_spaces

REACH = 400  # no header is longer, which keeps the work bounded on any line

_ONES = bytes.maketrans(b"023456789", b"111111111")  # str.translate is slow beyond ASCII
_HEX_AS_ONES = bytes.maketrans(b"abcdef", b"111111")

_LEVEL_STARTS = "inf|war|wrn|err|deb|dbg|tra|trc|fat|ftl|cri|notic|note|severe|ver|eme|alert|pan"
_LEVEL = (  # the lookaheads spare most words the list
    rf"[\[(<]?+(?:(?=[A-Z])(?:{_LEVEL_STARTS.upper()}|{_LEVEL_STARTS.title()}|FINE|LOG"
    rf"|[VDIWEF](?=[ /]))|(?=[iwedtfcnsvap][nareomlbt])(?:{_LEVEL_STARTS}))[^ \t\n]*+"
)
_GAP = r"(?>[ \t]++(?!$)|)"
_TO_CLOCK = (
    r"(?:\d{6,8}[ T]\d{6}|(?:[^:\n]{0,150}+:){1,8}?(?<=\d:)\d\d?(?!\d))[\d:.,]*+"
    r"(?: (?:[A-Z][a-z]++ ){2,3}Time\b)?"
)
_TO_LEVEL = rf"(?:[^ \t\n]*+[ \t]++){{1,8}}?{_LEVEL}"
_COLUMN = (
    r"(?:\[[^\]\n]*+\]?+|\([^()\n]*+(?:\([^)\n]*+\)[^()\n]*+)?\)?+|<[^>\n]*+>|[^ \t\n]++)" + _GAP
)
_LETTER = r"\w\xc0-\u1fff\u3040-\ud7a3"  # with `re.ASCII`, PCRE2 can read the lines of any script
# A plain word that no mark, logger or epoch number follows.
_WORD = (
    rf"[A-Za-z][a-z]++ (?![ |:>\[(<-]|[{_LETTER}$]++\.[A-Za-z]|[{_LETTER}./-]++\["
    r"|(?:[a-z]++ )?\d{10}\b|$)"
)
# A quotation, a path or a pair, unless it is a cell of a row or a program's tag.
_VALUE = r"""(?:["'/]|\{"|[A-Za-z][\w.]*+=(?!\d))(?![^ \t|\n]*+[\t|]|[^ \n]*\]:|[^"\n]*+",)"""
# Whatever stands before the clock and the level is head. After them, only columns are.
HEAD = lazy(
    rf"(?>(?={_LEVEL})(?:{_TO_CLOCK}|{_LEVEL})|(?:{_TO_CLOCK})?(?:{_TO_LEVEL})?){_GAP}"
    rf"(?>(?:(?!(?<![^ \t])(?:{_WORD}|{_VALUE})){_COLUMN}){{0,24}})(?:(?![a-z])[^ \t\n])?",
    re.ASCII,
)
_CUT_SHORT = lazy(r"(?:^|[ \t])[A-Z]?$")
_SHORTEST_ID, _LONGEST_ID = 8, 128


def shape(line: str) -> str:
    return blinded(head(line))


def blinded(heads: str) -> str:
    """The shapes of heads that stand one a line."""
    data = translate(with_plain_spaces(heads).encode(errors="surrogatepass"), _ONES)
    text = data.decode(errors="surrogatepass")
    has_ids = contains(translate(data, _HEX_AS_ONES), b"1" * _SHORTEST_ID)
    return _without_ids(text) if has_ids else text


def head(line: str) -> str:
    """The line up to its message, with that message's first letter if it is a capital."""
    match = HEAD.match(line, 0, REACH)
    return match[0] if match else ""


def shows(shape: str, piece: slice) -> bool:
    """Whether this piece is the same in a shape as in all its lines."""
    is_within = piece.stop is not None and piece.stop < len(shape)
    return is_within and "1" not in shape[piece.start : piece.stop + 1] and " " not in shape[piece]


def with_prose(head: str) -> str:
    """Plain words in place of those that were cut off, so that the head reads as a line."""
    return f"{head}aa aa" if _CUT_SHORT.search(head) else head


def _without_ids(text: str) -> str:
    """Each hexadecimal id becomes an `f` and ones, to the same length."""
    blinded = _ids().substituted("$*MARK", text)
    if blinded is None and "\n" in text:  # one head that is not Unicode must not change the others
        return "\n".join(map(_without_ids, text.split("\n")))
    return blinded or text


@cache
def _ids() -> pcre.Program:
    def mark(length: int) -> str:
        return f"(*:{'f'.ljust(length, '1')})"

    longer = ""
    for length in range(_LONGEST_ID, _SHORTEST_ID, -1):
        longer = f"(?>[1a-f]{mark(length)}{longer}|)"
    uuid = "[1a-f]{8}(?:-[1a-f]{4}){3}-[1a-f]{12}" + mark(36)
    # These two are only for speed.
    usual = "".join(f"[1a-f]{{{length}}}(?![1a-f]){mark(length)}|" for length in (32, 16, 24))
    too_short = f"[1a-f]{{1,{_SHORTEST_ID - 1}}}+(?![1a-f])(*SKIP)(*FAIL)"
    other = f"(?=1*+[a-f])(?>{usual}[1a-f]{{{_SHORTEST_ID}}}{mark(_SHORTEST_ID)}{longer})"
    return pcre.Program(rf"{too_short}|{uuid}|{other}(?![1a-f+]|[: ]11:)")
