"""What a line without a usable stamp does have, and what it lacks to be a record."""

from logview.levels import LEVEL_WORDS
from logview.parse.fields.setters import quoted
from logview.parse.patterns import lazy
from logview.parse.times.months import ANY_MONTH

_REACH = 512
_DATE = lazy(
    r"(?<![\w.])(?:\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])\d\d?\2\d{4}|\d\d?/\d\d?/\d\d"
    rf"|(?:\d\d?\.?[ /-]{ANY_MONTH}|{ANY_MONTH}\.? \d\d?)(?:,?[ /-]\d{{4}})?"
    r"|20\d\d[01]\d[0-3]\d)(?![\d.a-z])"
)
_CLOCK = lazy(r"(?<![\d:.])[0-2]?\d[:h][0-5]\d(?:[:m][0-5]\d(?:[.,]\d++)?)?(?![\d:])")
_EPOCH = lazy(r"(?<![\w.])1\d{9}(?:\d{3}){0,3}(?!\w)")
_WORD = lazy(r"\b[A-Za-z]{4,}+\b")
_PAIR = lazy(r"(?<!\S)[A-Za-z_][\w.]*+=\S")
_SEPARATORS = {"\t": "tabs", "|": "bars", ";": "semicolons", ",": "commas"}
_LEAST_COLUMNS = 4


def sightings(line: str, has_level: bool) -> list[str]:
    line = line[:_REACH]
    found = [_of_time(line), "" if has_level else _of_level(line), _of_fields(line)]
    return list(filter(None, found))


def _of_time(line: str) -> str:
    date, clock = _DATE.search(line), _CLOCK.search(line)
    if date and clock:
        both = f"a date, {quoted(date[0])}, and a clock, {quoted(clock[0])}"
        gap = max(date.start(), clock.start()) - min(date.end(), clock.end())
        return f"{both}, " + ("with other text between them" if gap > 3 else "that make no stamp")
    if date:
        return f"a date, {quoted(date[0])}, with no clock beside it"
    if clock:
        return f"a clock, {quoted(clock[0])}, with no date beside it"
    if epoch := _EPOCH.search(line):
        return f"a number, {quoted(epoch[0])}, that could be a time but is in no column of its own"
    return "no date and no clock"


def _of_level(line: str) -> str:
    word = next((word for word in _WORD.findall(line) if word.lower() in LEVEL_WORDS), None)
    return f"the word {quoted(word)}, but not where a level stands" if word else "no level"


def _of_fields(line: str) -> str:
    if _PAIR.search(line):
        return "key=value pairs, but among other words"
    if '{"' in line:
        return "JSON, but after other words"
    for separator, name in _SEPARATORS.items():
        columns = line.count(separator) + 1
        if columns >= _LEAST_COLUMNS and (separator in "\t|" or f"{separator} " not in line):
            return f"{columns} columns between {name}, with no header that names them"
    return ""
