"""What compiling a regular expression costs, and how to put it off."""

import re
from functools import lru_cache
from typing import Any, cast

# What `\s` takes without `re.ASCII`, as members of a set.
SPACE = r"\s\x1c-\x1f\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000"


class _Lazy:
    """Compiles when first used. A run needs few of the patterns, and start-up time counts."""

    __isabstractmethod__ = False  # ABCMeta asks each class attribute, which would compile it

    def __init__(self, pattern: str, flags: int) -> None:
        self.pattern, self.flags = pattern, int(flags)

    def __getattr__(self, name: str) -> Any:
        value = getattr(re.compile(self.pattern, self.flags), name)
        setattr(self, name, value)  # later uses find it without coming here
        return value


@lru_cache(maxsize=4096)
def lazy(pattern: str, flags: int = 0) -> re.Pattern[str]:
    return cast(re.Pattern[str], _Lazy(pattern, flags))


def as_group(verbose: re.Pattern[str]) -> str:
    """For use within any pattern. It is on one line, as only such a part is translated."""
    return "(?x:" + re.sub(r"(?:  # .*)?\n", "", verbose.pattern) + ")"


_TOKEN = lazy(
    r"\\.|\[\^?+\]?+(?>(?:\[:\^?\w+:\]|\\.|[^\]\\])*)\]|\(\?#[^)]*\)|\s+|(?P<open>\()|(?P<close>\))"
    r"|(?:(?P<plus>\+)|[*?]|\{(?P<least>[\d\s]*)(?:,[\d\s]*)?\})[?+]?|(?P<other>.)",
    re.DOTALL,
)


def unrolled_size(source: str) -> int:
    """The size with each repeat's least count written out, as the `regex` module compiles it."""
    sizes, last = [0], 0
    for token in _TOKEN.finditer(source):
        if token["open"]:
            sizes.append(0)
        elif token["close"] and len(sizes) > 1:
            last = sizes.pop()
            sizes[-1] += last
        elif token["plus"] or token["least"]:
            copies = int("".join((token["least"] or "1").split()).lstrip("0")[:9] or 0)
            sizes[-1] += last * copies
            last += last * copies
        elif token["other"] or token[0][0] in "\\[":
            last = 1
            sizes[-1] += 1
    return sum(sizes)
