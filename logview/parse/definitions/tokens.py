"""The pieces that a regular expression is made of, in PCRE's and Oniguruma's spellings."""

import re

TOKEN = re.compile(
    r"""
      (?P<reference>%\{(?P<pattern>[A-Za-z_]\w*)(?::(?P<field>[^:{}]*)(?::(?P<type>[^{}]*))?)?\})
    | (?P<verbatim>\\Q(?P<text>.*?)(?:\\E|\Z))
    | (?P<backreference>\\k[<'{](?P<target>[^>'}]+)[>'}] | \\(?P<number>[1-9]))
    | (?P<escape>\\[xpP]\{[^}]*\} | \\.)
    | (?P<set>\[\^?+\]?+(?>(?:\[:\^?\w+:\]|\\.|[^\]\\])*)\])
    | (?P<comment>\(\?\#[^)]*\))
    | (?P<flags>\(\?[a-z-]+\))
    | (?P<named>\(\?(?:P?<(?![=!])|')(?P<name>[^>']+)[>'])
    | (?P<unnamed>\((?![?*]))
    | (?P<open>\()
    | (?P<close>\))
    | (?P<repeat>[*+?] | \{(?P<least>\d*)(?:,\d*)?\})
    | (?P<bar>\|)
    | (?P<other>.)
    """,
    re.VERBOSE | re.DOTALL,
)
OPENING = ("named", "unnamed", "open")


def unrolled_size(source: str) -> int:
    """The size with counted repeats written out, which is what compiling it costs."""
    sizes, last = [0], 0
    for token in TOKEN.finditer(source):
        if token.lastgroup in OPENING:
            sizes.append(0)
            continue
        if token.lastgroup == "close" and len(sizes) > 1:
            last = sizes.pop()
        elif token.lastgroup == "repeat":
            last *= max(0, int((token["least"] or "1")[:9]) - 1)
        else:
            last = 1
        sizes[-1] += last
    return sum(sizes)
