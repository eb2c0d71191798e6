"""Where a value ends, in text that may be JSON within JSON, or cut anywhere."""

import re

from logview.redact.decoding import SOFT_BREAK

QUOTE = re.compile(r"""\\*+["']""")
# What follows the quote that closes a string in JSON or Python, and so starts no value.
AFTER_A_STRING = re.compile(r"""[,:] ?\\*+["']|[\]})]++(?:$|[,\s]|\\*+")|: ?[\d\[{]|$""")

_RUN_AND_QUOTE = re.compile(r'\\++"?|["\n]')
# Single quotes may stand in a JSON string, whose end is theirs too.
_STRING_END = r'\\*+"(?=, ?\\*+"|\}++\s*+(?:$|,))'
_SINGLE_QUOTED = re.compile(rf"(?>(?:(?!{_STRING_END})(?:\\++'?|''|[^'\n]))*)")
_SINGLE_ESCAPED = re.compile(r"[^'\n]*+")
_STRUCTURE = re.compile(r"""[\[\]{}()\n]|(?<![\w\\])\\*+'|(?<!\\)\\*+\"""")
_OPENERS = "[{("

# Punctuation belongs to a bare value unless what follows it says that the value is over.
_NEXT_PAIR = r"[\w.%\[\]-]{1,64}+"
_INSIDE = (
    r"""[^\s"'\\,;&)\]}<>]++|\\++(?!["'])|(?:\\*+["']|[)\]}>]++)(?=[\w!@#$%^*])|<(?!/)"""
    rf"""|[,;](?![\s"'\\{{\[]|$|{_NEXT_PAIR}[=:])"""
)
BARE = re.compile(
    rf"""(?>(?:{_INSIDE}|&(?![\s"'\\]|$|[a-z_]{{3,}}+(?![\w!@#$%^*])|{_NEXT_PAIR}=))*)"""
)
BARE_IN_QUERY = re.compile(rf"(?>(?:(?!#)(?:{_INSIDE.replace('<>]++', '<>#]++')}))*)")

_PEM = re.compile(r"-----BEGIN [A-Z\d ]{1,40}-----")
_PEM_BODY = re.compile(
    r"(?>(?:[\w\s+/=:,.]++|-(?!----)|\\++(?![\"']))*)(?:-----END [A-Z\d ]++-----)?"
)


def depth_of(backslashes: int) -> int:
    """How many strings a quote after so many backslashes stands within: 0, 1, 3, 7 and so on."""
    return (backslashes ^ (backslashes + 1)).bit_length() - 1


def string_end(text: str, start: int, quote: str) -> tuple[int, int]:
    """Where the content that starts at `start` ends, and where its closing quote does.

    A string that is never closed ends with its line, or with the string that it stands in.
    """
    start = pem_end(text, start) or start
    if quote.endswith("'"):
        found = (_SINGLE_QUOTED if quote == "'" else _SINGLE_ESCAPED).match(text, start)
        end = found.end() if found else start
        if not text.startswith("'", end):
            return _trimmed(text, start, end)
        return max(start, end - len(quote) + 1), end + 1
    own = depth_of(len(quote) - 1)
    for found in _RUN_AND_QUOTE.finditer(text, start):
        if found[0] == "\n":
            return _trimmed(text, start, found.start())
        if text[found.end() : found.end() + 2].removeprefix('"')[:1].isalnum():
            continue  # a quote that its writer doubled, or forgot to escape
        if found[0].endswith('"') and (depth := depth_of(len(found[0]) - 1)) <= own:
            end = found.end() - 2**depth
            return (end, found.end()) if depth == own else _trimmed(text, start, end)
    return _trimmed(text, start, len(text))


def quoted_end(text: str, start: int) -> int | None:
    """The end of the string that opens at `start`; None if none does."""
    quote = QUOTE.match(text, start)
    if not quote or text.startswith(" ", quote.end()) or AFTER_A_STRING.match(text, quote.end()):
        return None
    return string_end(text, quote.end(), quote[0])[1]


def _trimmed(text: str, start: int, end: int) -> tuple[int, int]:
    end = start + len(text[start:end].rstrip(SOFT_BREAK))
    return end, end


def container_end(text: str, start: int, key_quote: str) -> int:
    """Where the bracket at `start` closes. If it never does, the value takes all that it can."""
    own = depth_of(max(0, len(key_quote) - 1))
    spans_lines = bool(key_quote) or text.startswith("\n", start + 1)
    depth, position = 0, start
    while found := _STRUCTURE.search(text, position):
        mark, position = found[0], found.end()
        if mark == "\n":
            if not spans_lines:
                return found.start()
        elif mark[-1] in "\"'":
            level = depth_of(len(mark) - 1)
            ends_outer = level < own if key_quote else AFTER_A_STRING.match(text, position)
            if mark[-1] == '"' and ends_outer:
                return _trimmed(text, start, position - 2**level)[0]
            position = string_end(text, position, mark)[1]
        else:
            depth += 1 if mark in _OPENERS else -1
            if not depth:
                return position
    return _trimmed(text, start, len(text))[0]


def pem_end(text: str, start: int) -> int | None:
    """A key in PEM form goes on across lines."""
    header = _PEM.match(text, start)
    body = _PEM_BODY.match(text, header.end()) if header else None
    return start + len(text[start : body.end()].rstrip()) if body else None


def bare_end(text: str, start: int, in_query: bool = False) -> int:
    found = (BARE_IN_QUERY if in_query else BARE).match(text, start)
    return found.end() if found else start
