"""The `#` lines that tell how later lines are read: W3C headers and Prometheus metadata.

A table's header travels with them, as the first.
"""

import re
from collections.abc import Iterable

from logview.parse.framing.lines import clean

_DIRECTIVE = re.compile(r"#(?:(Fields:|Date:)|[ \t]+(?:HELP|TYPE)[ \t])")
_COMMENT = re.compile(rb"\n(#[^\r\n]*)")
_HEADERS = "TFD"  # the letter after the # of a table's header, of #Fields and of #Date
_METADATA_KEPT = 32
_LONGEST = 8192


def advance(directives: tuple[str, ...], lines: Iterable[str]) -> tuple[str, ...]:
    """The directives in force after these lines: the last header of each name, recent metadata."""
    for line in lines:
        if line.startswith("#") and (match := _DIRECTIVE.match(line)):
            header = match[1] and match[0]
            headers = [
                d for d in directives if d[1] in _HEADERS and not (header and d.startswith(header))
            ]
            metadata = [d for d in directives if d[1] not in _HEADERS]
            (headers if header else metadata).append(clean(line).text[:_LONGEST])
            directives = (*headers, *metadata[-_METADATA_KEPT:])
    return directives


def advance_over(directives: tuple[str, ...], data: bytes) -> tuple[str, ...]:
    if b"#" not in data:
        return directives
    comments = _COMMENT.findall(b"\n" + data)
    return advance(directives, (comment.decode(errors="surrogateescape") for comment in comments))
