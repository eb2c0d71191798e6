"""Secrets that only the parsed event shows to be such, and their copies in its raw."""

import re
from collections.abc import Callable, Iterable, Iterator

from logview.event import Event
from logview.redact.decoding import Edit, apply, unescaped, unwrapped
from logview.redact.names import MASK

_MOST_SEARCHED = 32
_FIELD_AS_BYTES = re.compile(r'([A-Z\d_]\\*+"\s*+:\s*+\[\s*+)(\d{1,3}+(?>(?:\s*+,\s*+\d{1,3}+)+))')
_HAPROXY_COOKIES = re.compile(r" -?\d++ \+?\d++ (\S++) (\S++) [\w-]{4} \d++/")
_ESCAPABLE = re.compile(r"""[\\"'\n\x0b]+""")
# Long or mixed enough that it cannot be there by chance, as a user's name may be a password too.
_DISTINCTIVE = re.compile(r"(?=.{16})|(?=.{6})(?=\D*+\d)(?=[\W\d_]*+[^\W\d_])")


def longest(secrets: Iterable[str]) -> list[str]:
    """The secrets worth a search each. There is a limit, so that work stays linear."""
    return sorted(secrets, key=lambda secret: (-len(secret), secret))[:_MOST_SEARCHED]


def is_distinctive(secret: str) -> bool:
    return bool(_DISTINCTIVE.match(secret))


def without_values(raw: str, secrets: list[str]) -> str:
    edits: list[Edit] = []
    for view in map(unescaped, unwrapped(raw)):
        for secret in longest(secrets):
            # A short value may also be a piece of a time or an address, which is not it.
            spans = [] if is_distinctive(secret) else _standing_apart(secret, view.text, ".:/-")
            for span in spans or _standing_apart(secret, view.text):
                edits += view.written(Edit(*span, MASK))
    return apply(raw, edits)


def _standing_apart(secret: str, text: str, joiners: str = "") -> list[tuple[int, int]]:
    def is_apart(start: int, end: int) -> bool:
        beside = text[start - 1 : start] + text[end : end + 1]
        return not any(char.isalnum() or char in joiners for char in beside)

    return [span for span in _spellings(secret, text) if is_apart(*span)]


def _spellings(secret: str, text: str) -> Iterator[tuple[int, int]]:
    """Where the secret stands, however its quotes and backslashes were escaped or doubled."""
    for spelling in dict.fromkeys((unescaped(secret).text, secret)):
        if pieces := [piece for piece in _ESCAPABLE.split(spelling) if piece]:
            yield from _in_a_row(pieces, text)


def _in_a_row(pieces: list[str], text: str) -> Iterator[tuple[int, int]]:
    first, *others = pieces
    end = 0
    while (start := text.find(first, end)) >= 0:
        end = start + len(first)
        for piece in others:
            gap = _ESCAPABLE.match(text, end)
            if not (gap and text.startswith(piece, gap.end())):
                break
            end = gap.end() + len(piece)
        else:
            yield start, end


def captured_cookies(event: Event) -> list[str]:
    """The cookie values in the two columns that HAProxy has for them."""
    found = _HAPROXY_COOKIES.search(event.raw) if "haproxy.timers" in event.attrs else None
    values = (column.partition("=")[2] for column in found.groups()) if found else ()
    return [value for value in values if value not in ("", MASK)]


def with_bytes_changed(raw: str, change: Callable[[str], str]) -> str:
    """The journal writes a field with control characters as a list of its bytes."""

    def rewritten(found: re.Match[str]) -> str:
        numbers = [int(number) for number in found[2].split(",")]
        text = bytes(n % 256 for n in numbers).decode(errors="surrogateescape")
        if (changed := change(text)) == text:
            return found[0]
        return found[1] + ",".join(map(str, changed.encode(errors="surrogateescape")))

    return _FIELD_AS_BYTES.sub(rewritten, raw)
