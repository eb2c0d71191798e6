"""For many lines at once, the first format that is worth trying on each."""

import re
from collections.abc import Sequence
from functools import lru_cache

from logview.parse import pcre
from logview.parse.bulk.lists import grouped
from logview.parse.bulk.text_column import START, TextColumn
from logview.parse.format import Context, Format
from logview.parse.patterns import SPACE

# Only the lines around can tell what such a line is. An empty one has its line end for a space.
_FOR_FOLDING = rf"(?=[#\]>}}{SPACE}]|\[(?>(?:(?!\n)[{SPACE}])*)$)"
_LEFT, _FIRST_MARK = "*", ord("+")
_MOST_AT_ONCE = 33  # formats: PCRE2 limits the size of a pattern
_SAMPLE = 12  # lines
_TELLING_STARTS = ("0123456789", "{", "[")

_Test = tuple[str | None, re.Pattern[str] | None]  # a format's starts and cue
_Tests = tuple[_Test, ...]


def by_candidate(
    lines: TextColumn, formats: Sequence[Format], context: Context
) -> tuple[dict[int, Sequence[int]], Sequence[int], Sequence[Format]]:
    """Rows by the number of a format before which none takes them, and rows for the later formats.

    Rows that are neither are the parser's.
    """
    firsts = _first_characters(lines)
    tests = _that_fit(tuple(_test(f, lines, firsts, context) for f in formats[:_MOST_AT_ONCE]))
    groups = {ord(mark) - _FIRST_MARK: rows for mark, rows in _by_mark(lines, tests).items()}
    groups.pop(ord(_LEFT) - _FIRST_MARK, None)
    return groups, groups.pop(len(tests), ()), formats[len(tests) :]


def _first_characters(lines: TextColumn) -> set[str]:
    """Those that start the records, where that rules out most formats. Else none."""
    for firsts in _TELLING_STARTS:
        if lines.texts[0].startswith((*firsts,)) and not lines.may_hold(rf"\n[^\s{firsts}]"):
            return set(firsts)
    return set()


def _test(format: Format, lines: TextColumn, firsts: set[str], context: Context) -> _Test:
    starts = format.starts
    if firsts and starts:
        starts = "" if firsts.isdisjoint(starts) else None if firsts.issubset(starts) else starts
    if starts == "" or (format.signs and not any(map(lines.contains, format.signs))):
        return "", None
    return starts, format.cue_in(context)


def _by_mark(lines: TextColumn, tests: _Tests) -> dict[str, Sequence[int]]:
    if len(lines) > 2 * _SAMPLE:  # a search that finds nothing is far quicker than marking
        sample = TextColumn(lines.texts[:: len(lines) // _SAMPLE])
        *others, last = sorted({*_marks(sample, tests)})
        if not (others or last == _LEFT or lines.may_hold(_before(tests, last))):
            return {last: range(len(lines))}
        # Few lines get past the sample's last format, which can refuse those itself.
        number = ord(last) - _FIRST_MARK
        tests = tuple((test[0], None) if n == number else test for n, test in enumerate(tests))
    return grouped(_marks(lines, tests))


def _marks(lines: TextColumn, tests: _Tests) -> str:
    """One character a line. A line on which PCRE2 gives up is the parser's."""
    return lines.each_substituted(_marking(tests), "$*MARK", _LEFT)


@lru_cache(maxsize=128)
def _that_fit(tests: _Tests) -> _Tests:
    """The first of them, as many as PCRE2 takes in one pattern."""
    if pcre.compiled(_marking(tests)).is_valid:
        return tests
    return _that_fit(tests[: len(tests) // 2]) if len(tests) > 1 else ((tests[0][0], None),)


@lru_cache(maxsize=128)
def _marking(tests: _Tests) -> str:
    openings = (*(_opening(*test) for test in tests), "")
    choices = "|".join(f"{each}(*:{chr(_FIRST_MARK + n)})" for n, each in enumerate(openings))
    return rf"{START}(?>{_FOR_FOLDING}(*:{_LEFT})|{choices})[^\n]*+"


@lru_cache(maxsize=128)
def _before(tests: _Tests, mark: str) -> str:
    """Finds a line that an earlier format may take, or that this one is never tried on."""
    number = ord(mark) - _FIRST_MARK
    own = [f"(?!{_opening(starts, None)})" for starts, _ in tests[number : number + 1]]
    earlier = (_opening(*test) for test in tests[:number])
    return f"{START}(?:{'|'.join([_FOR_FOLDING, *own, *earlier])})"


def _opening(starts: str | None, cue: re.Pattern[str] | None) -> str:
    first = "" if starts is None else f"(?=[{re.escape(starts)}])" if starts else "(?!)"
    return first + (pcre.of_cue(cue) or "")
