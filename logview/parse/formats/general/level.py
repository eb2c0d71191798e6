"""Finds a header's level. The more clearly a word is marked as one, the later it may stand."""

import re
from enum import IntEnum
from functools import cache
from itertools import islice
from typing import NamedTuple

from logview.parse.fields.services import CODE
from logview.parse.formats.general import words
from logview.parse.formats.general.columns import TAKEN, Column, Span, columns, loose_words
from logview.parse.patterns import lazy

_MOST_TRIED, _MOST_COLUMNS_BEFORE = 8, 10


class Lead(IntEnum):
    """What stands between the stamp, or the line's start, and a word."""

    VALUES = 0  # numbers and brackets, or nothing
    NAMES = 1  # also names that a mark or a digit tells from prose
    WORDS = 2  # also a plain word or two, as a host and a program are
    PHRASE = 3  # a few words that may well start a sentence
    PROSE = 4


class Style(NamedTuple):
    """One way of writing a level: patterns for what is just before it, itself, and what follows."""

    before: str
    word: str
    after: str
    lead: Lead  # the most that may stand before it
    needs_stamp: bool = False
    is_enclosed: bool = False  # what is before and after it belongs to its column


_NEVER_PROSE = "(?i:info|warn|debug)"
_OFTEN_PROSE = "(?i:note|alert|notice|success|failure|fail|trace|config|fine|log|war|fat|deb|tra)"
_WORD = r"(?!(?![A-Z]++$)(?i:config|fine|success|failure|log|war|fat|deb|tra)$)\w\w+"
_CAPITALS = rf"TRACE|NOTICE|(?!{_OFTEN_PROSE}$)[A-Z][A-Z\d]+"
_NO_OPENING_WORD = rf"(?!(?=[A-Z]){_OFTEN_PROSE}$){_WORD}"  # of a sentence, as `Note` is

_FACILITY = r"(?<!\S)(?:kern|user|mail|daemon|auth|authpriv|syslog|cron|local\d)\."
_KEY = rf"""\b(?i:level|lvl|severity)(?:=|: )["']?|{_FACILITY}|\bLOG_"""
_BOX_END = r"(?::\d++)? *+[\])>}*]"
_BREAK = r"^|[\s\[|\0\]:,>)*-]|\0;|\[[^\]]*[/#]"  # so that it is no part of a path or a name
_SPACE = r"^|[ \[,]"
_PAUSE = r"\s(?!= )|[:|\[\]!,;>\0]|/[\w.-]++[:(\] ]|-(?!\w)|\(\d|$"
_MARK = r" *+(?:[:|\t\[\]\0!]|[,;](?=\S))| {2}| -+ |/[\w.-]++[:(\]]"
_NO_PROSE = r"(?! [a-z']+(?:[.,!]?$| [^ :])|$)"  # no word in small letters goes on from it

_STYLES = (
    Style(r"[\[(<{*] *", _WORD, _BOX_END, Lead.PHRASE, is_enclosed=True),  # [error]
    Style('"', _WORD, r'"(?=[,;\t|])', Lead.WORDS, True, is_enclosed=True),  # "error",
    Style(_KEY, _WORD, rf"""(?:["']|{_BOX_END})?""", Lead.WORDS, is_enclosed=True),  # level=error
    Style(
        rf"[\[(<] *|{_KEY}", "[A-Z]", rf"{_BOX_END}| ", Lead.NAMES, True, is_enclosed=True
    ),  # [E]
    Style(
        r"(?<=\w)\.", f"{_CAPITALS}|info|warn|error", r"(?=[:\]])", Lead.NAMES, is_enclosed=True
    ),  # shop.ERROR:
    Style(_BREAK, _CAPITALS, rf"{_NO_PROSE}(?:{_PAUSE})", Lead.PHRASE),  # ERROR Disk is full
    Style("-", _CAPITALS, "-", Lead.NAMES, True, is_enclosed=True),  # …:56-ERROR-disk is full
    Style(_BREAK, "INFO|WARN|DEBUG", _PAUSE, Lead.PHRASE),
    Style(_BREAK, _CAPITALS, _PAUSE, Lead.WORDS),  # ERROR disk is full
    Style(r"[\]})] ", r"[A-Z]{3,}", ":", Lead.WORDS, True),  # Server {7} NOTE: …
    Style(_BREAK, "LOG", ":  ", Lead.WORDS, True),
    Style(_BREAK, "LOG", _MARK, Lead.NAMES),
    Style(r"\d\]? ", "LOG", " ", Lead.VALUES, True),
    Style(_BREAK, r"(?!LOG)[A-Z]{3,}", _PAUSE, Lead.NAMES, True),  # ALERT disk is full
    Style(r"\s", _WORD, r"  | [\[|]|\t", Lead.WORDS, True),  # error   disk is full
    Style(" ", _NEVER_PROSE, r" (?:[A-Z][a-z]|\w++[=:])", Lead.WORDS, True),  # info Disk is full
    Style(_BREAK, f"(?!note$){_NO_OPENING_WORD}", _MARK, Lead.NAMES),  # error: …
    Style(_BREAK, _WORD, _MARK, Lead.NAMES, True),  # Notice: disk is full
    Style("[,;] ", _WORD, "[,;] ", Lead.VALUES, True),  # …:56, error, disk is full
    Style(_SPACE, f"{_NEVER_PROSE}|warning", " ", Lead.NAMES, True),  # info disk is full
    Style(_SPACE, "error", rf"{_NO_PROSE} ", Lead.NAMES, True),  # web1 error Disk is full
    Style(_SPACE, _NO_OPENING_WORD, rf"{_NO_PROSE} ", Lead.VALUES, True),  # Error Disk is full
    Style(r"  |[|\t]", "[A-Z]", rf"{_NO_PROSE}[\s|]", Lead.NAMES, True),  # a padded column
    Style(_BREAK, "[A-Z]", rf"/[\w.-]++[:(]|  |> | {CODE}:|(?<=[DIWE]) [A-Z]\w", Lead.NAMES, True),
    Style(_BREAK, "[A-Z]", rf"(?!:){_NO_PROSE}(?:{_PAUSE})", Lead.VALUES, True),  # E Disk is full
    Style(r"\0 ", "[a-z]", r" \S++  ", Lead.VALUES, True),  # e storage   disk is full
)
_CANDIDATE = lazy(r"(?:(?<![\w@])|(?<=\bLOG_))[A-Za-z]++(?:\d(?!\w))?(?![\w@'])")
_SECOND_LEVEL = lazy(r" *+\| *+(DEBUG|INFO|WARN|ERROR|CRITICAL) *+\|")
# What is written in one with the level, as in [core:warn], shop.ERROR and dhcp,info.
_OWNER = lazy(r"\[[^\[\]\0]*[:/#]$|(?<![^\s\[])[\w,.-]++$")


class Level(NamedTuple):
    word: Span
    column: Span  # with the key or the brackets that mark it


def find_level(text: str, is_stamped: bool) -> Level | None:
    """`text` has its stamp taken out."""
    found = (match for match in _CANDIDATE.finditer(text) if words.is_level(match[0]))
    for match in islice(found, _MOST_TRIED):
        if level := _level_at(text, *match.span(), is_stamped):
            second = _SECOND_LEVEL.match(text, match.end())  # in | TRACE | INFO | it is the level
            return Level(second.span(1), second.span(1)) if second else level
    return None


def _level_at(text: str, start: int, end: int, is_stamped: bool) -> Level | None:
    for style in _STYLES:
        column = _column(style, text, start, end) if is_stamped or not style.needs_stamp else None
        if column and _lead(text, column[0]) <= (style.lead if is_stamped else Lead.VALUES):
            return Level((start, end), column)
    return None


def _column(style: Style, text: str, start: int, end: int) -> Span | None:
    """The word's column, if it is written in this style."""
    after = _pattern(style.word).fullmatch(text[start:end]) and _pattern(style.after).match(
        text, end
    )
    before = after and _pattern(rf"(?:{style.before})\Z").search(text, 0, start)
    if not (before and after):
        return None
    if style.is_enclosed:
        return before.start(), after.end()
    return start, end + text.startswith(("!", "/"), end)


def _lead(text: str, end: int) -> Lead:
    start = text.rfind(TAKEN, 0, end) + 1
    owner = _OWNER.search(text, start, end)
    before = list(columns(text, start, owner.start() if owner else end))
    count = loose_words(before)
    if len(before) > _MOST_COLUMNS_BEFORE or count > 3:
        return Lead.PROSE
    if all(map(_is_value, before)):
        return Lead.VALUES
    last = before[-1]
    if not (last.is_loose and last.text.isalpha()):
        return Lead.WORDS if count else Lead.NAMES
    return Lead.PHRASE if count > 2 or last.text.istitle() else Lead.WORDS


def _is_value(column: Column) -> bool:
    text = column.text
    is_number = not any(map(str.isalpha, text)) or sum(map(str.isdigit, text)) > 0.6 * len(text)
    return bool(column.box) or is_number or bool(words.PLACE.fullmatch(text))


_pattern = cache(re.compile)
