"""Finds a header's level. The more clearly a word is marked as one, the later it may stand."""

import re
from itertools import islice
from typing import NamedTuple

from logview.parse.fields.services import CODE
from logview.parse.formats.general import words
from logview.parse.formats.general.columns import TAKEN, Column, Span, columns, loose_words
from logview.parse.patterns import lazy

_MOST_TRIED, _MOST_COLUMNS_BEFORE = 8, 10
_OFTEN_PROSE = {"note", "alert", "notice", "success", "failure", "config", "fine", "trace", "fail"}
_NEVER_PROSE = {"info", "warn", "debug"}
_ONLY_IN_CAPITALS = {"config", "fine", "success", "failure", "log", "war", "fat", "deb", "tra"}

_WORD = lazy(r"(?:(?<![\w@])|(?<=\bLOG_))[A-Za-z]++(?:\d(?!\w))?(?![\w@'])")
_FACILITY = r"kern|user|mail|daemon|auth|authpriv|syslog|cron|local\d"
# What stands just before the word, and just after it.
_KEY = lazy(rf"""(?:\b(?i:level|lvl|severity)(?:=|: )["']?|(?<!\S)(?:{_FACILITY})\.|LOG_)$""")
_BOX_OPENS = lazy(r"""[\[(<{*"] *$""")
_BOX_CLOSES = lazy(r"""(?::\d++)? *+[\])>}*]|"(?=[,;\t|])""")
_MARK_BEFORE = lazy(r"(?:^|[\[|\t\0\]:,;>)]|\s-|\s\s|\d )\s*$|\[[^\]]*[/#]$|[^\sA-Za-z]\w* $")
_MARK_AFTER = lazy(r" *+(?:[:|\t\[\]\0!]|[,;](?=\S))| {2}| -+ |/[\w.-]++[:(\]]")
_STANDS_ALONE = lazy(r"(?:^|[\s\[|\0\]:,;>)*-])$|\[[^\]]*[/#]$")
_ENDS_ALONE = lazy(r"\s(?!= )|[:|\[\]!,;>\0]|/[\w.-]++[:(\] ]|-(?!\w)|\(\d|$")
_CHANNEL = lazy(r"(?<![^\s\[\]\0])[\w.-]+\.$")  # as in shop.ERROR:
_AFTER_LETTER = lazy(rf"  |> | {CODE}:|(?<=[DIWE]) [A-Z][a-z]")
_NEW_SENTENCE = lazy(r" (?:[A-Z][a-z]|\w++[=:])")
_PROSE_GOES_ON = lazy(r" [a-z']+(?:[.,!]?$| [^ :])|$")


class Level(NamedTuple):
    word: Span
    column: Span  # with the key or the brackets that mark it


def find_level(text: str, is_stamped: bool) -> Level | None:
    """`text` has its stamp taken out."""
    found = (match for match in _WORD.finditer(text) if words.is_level(match[0]))
    for match in islice(found, _MOST_TRIED):
        if level := _level_at(match, is_stamped):
            return _later_of_two(text, level)
    return None


def _later_of_two(text: str, level: Level) -> Level:
    """In `| TRACE | INFO |` the first is a component's name."""
    second = _WORD.search(text, level.word[1])
    if second and second[0].isupper() and words.is_level(second[0]) and len(second[0]) > 2:
        between, after = text[level.word[1] : second.start()], text[second.end() :]
        if between.strip() == "|" and after.lstrip().startswith("|"):
            return Level(second.span(), second.span())
    return level


def _level_at(match: re.Match[str], is_stamped: bool) -> Level | None:
    text, word, (start, end) = match.string, match[0], match.span()
    if word.lower() in _ONLY_IN_CAPITALS and not word.isupper():
        return None
    left = text[:start]
    if left.endswith(";") and f"{TAKEN};" not in text:
        return None  # in a list within the message
    key = _KEY.search(left)
    opening, closing = _BOX_OPENS.search(left), _BOX_CLOSES.match(text, end)
    boxed = (opening.start(), closing.end()) if opening and closing else None
    column = (key.start(), closing.end() if closing else end) if key else boxed or (start, end)
    before = list(columns(text, left.rfind(TAKEN) + 1, column[0]))  # since the stamp
    if len(before) > _MOST_COLUMNS_BEFORE or not (is_stamped or all(map(_is_no_name, before))):
        return None
    if len(word) == 1:
        is_level = is_stamped and _is_letter_column(match, before, bool(key or boxed))
    elif key or boxed:
        is_level = loose_words(before) <= (3 if text[column[0]] in "[<" else 1)
        is_level = is_level and (is_stamped or text[column[0]] != '"')
    elif word.isupper():
        is_level = _is_capital_column(match, before, is_stamped)
    else:
        is_level = _is_small_column(match, before, is_stamped)
    if not (key or boxed):
        column = start - left.endswith("."), end + text.startswith(("!", "/"), end)
    return Level((start, end), column) if is_level else None


def _is_no_name(column: Column) -> bool:
    text = column.text
    is_number = not any(map(str.isalpha, text)) or sum(map(str.isdigit, text)) > 0.6 * len(text)
    return bool(column.box) or is_number or bool(words.PLACE.fullmatch(text))


def _is_letter_column(match: re.Match[str], before: list[Column], is_boxed: bool) -> bool:
    """One letter counts right beside the stamp, or where padding or a tag shows it."""
    text, (start, end) = match.string, match.span()
    is_first = all(map(_is_no_name, before))
    if is_boxed:
        return match[0].isupper() and not loose_words(before)
    if not (_STANDS_ALONE.search(text[:start]) and _ENDS_ALONE.match(text, end)):
        return False
    if text.startswith(":", end) or _PROSE_GOES_ON.match(text, end):
        return False
    if match[0].islower():
        following = next(columns(text, end), None)
        return is_first and text[start - 2] == TAKEN and bool(following and following.mark)
    is_set_apart = text.endswith(("  ", "|", "\t"), 0, start) or text[end] == "/"
    is_set_apart = is_set_apart or bool(_AFTER_LETTER.match(text, end))
    return is_first or (is_set_apart and not loose_words(before))


def _is_capital_column(match: re.Match[str], before: list[Column], is_stamped: bool) -> bool:
    text, word, (start, end) = match.string, match[0].lower(), match.span()
    left = text[:start]
    has_channel = text.startswith((":", "]"), end) and _CHANNEL.search(left)
    if not ((has_channel or _STANDS_ALONE.search(left)) and _ENDS_ALONE.match(text, end)):
        return False
    if word in _ONLY_IN_CAPITALS | _OFTEN_PROSE and word not in ("trace", "notice"):
        is_first = not any(column.is_loose and column.text.isalpha() for column in before[-1:])
        if word == "log":
            follows_pid = is_stamped and bool(before) and before[-1].text.isdigit()
            return is_first and (follows_pid or bool(_MARK_AFTER.match(text, end)))
        if before and before[-1].box and text.startswith(":", end):
            return is_stamped and loose_words(before) <= 1
        return is_stamped and (is_first or len(before) > 3) and not loose_words(before)
    if not (before and before[-1].is_loose_word):
        return loose_words(before) <= 3  # a thread's name may have spaces
    is_sentence = (
        before[-1].text.istitle() and word not in _NEVER_PROSE and _PROSE_GOES_ON.match(text, end)
    )
    return loose_words(before) <= 2 and not is_sentence


def _is_small_column(match: re.Match[str], before: list[Column], is_stamped: bool) -> bool:
    """A word in small letters needs a mark after it, or else a place where prose would be odd."""
    text, word, (start, end) = match.string, match[0].lower(), match.span()
    left = text[:start]
    in_a_box = left.rfind("[") > left.rfind("]")
    count = loose_words(before[:-1] if in_a_box or left.endswith(",") else before)
    goes_on = _PROSE_GOES_ON.match(text, end)
    if count:  # after the name of a host or a program
        stands_out = text.startswith(("  ", " [", " |", "\t"), end)
        stands_out = stands_out or (word in _NEVER_PROSE and bool(_NEW_SENTENCE.match(text, end)))
        return is_stamped and count <= 2 and left.endswith(" ") and stands_out
    if _MARK_AFTER.match(text, end):
        is_label = (
            word in _OFTEN_PROSE and not is_stamped and (word == "note" or match[0].istitle())
        )
        return not is_label and bool(_MARK_BEFORE.search(left))
    if not (is_stamped and text.startswith(" ", end) and left[-1:] in " [,"):
        return False
    is_first = all(map(_is_no_name, before))
    if match[0].istitle():
        return is_first and (word in _NEVER_PROSE or (word not in _OFTEN_PROSE and not goes_on))
    return word in _NEVER_PROSE or (is_first and not goes_on)
