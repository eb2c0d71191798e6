"""Finds a header's stamp, and tells one that is a column from one that a sentence mentions."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice

from logview.parse.formats.general import words
from logview.parse.formats.general.columns import TAKEN, Column, columns, loose_words
from logview.parse.patterns import lazy
from logview.parse.times.months import ANY_MONTH, MONTH
from logview.parse.times.stamps import MAY_HOLD_STAMP, any_stamp
from logview.parse.times.zones import ANY_ZONE

_WORD_AND_NUMBER = r"[^\W\d_]{3,12}+(?:[\W_]{0,6}+|\.? de )\d"
_MAY_NAME_A_MONTH = lazy(rf"(?<![A-Za-z])(?={_WORD_AND_NUMBER}){ANY_MONTH}")
_EPOCH = r"1\d{9}(?:\.\d{1,9}|(?:\d{3}){0,3})(?![.-]?\w|:\d)|^1\.\d{8,18}e\+\d\d"
_TAI64N = r"^@[\da-f]{24}"
_UPTIME = r"\d:\d\d:\d\d\.\d{6}"  # no clock so exact has an hour of one digit
_CLOCK = rf"(?<!:)(?!{_UPTIME})[0-2]?\d:[0-5]\d:[0-5]\d(?:[.,]\d++|:\d{{3}})?(?: [AP]M)?"
_PART_OF_DATE = lazy(rf"(?:\d[-/._]\d++|\d{{4}} \d\d \d\d|{MONTH}\S* \d++)\W*$")
_TIME_KEY = lazy(r"""(?i)(?<![\w.-])(?:t|ts|time|timestamp|date|datetime)=["']?$""")
_FENCE_BEFORE = lazy(r"[\[<|\t] *$")
_FENCE_AFTER = lazy(r" *[\]>|\t]")
_MOST_BEFORE_CLOCK = 3


@cache
def _stamp(names_a_month: bool) -> re.Pattern[str]:
    return re.compile(
        rf"(?:(?<![\w./+@])(?<!\w-)(?=\D{{0,22}}+\d)|(?<=[a-z])(?=\d{{4}}/\d\d/\d\d ))"
        rf"(?:(?:{any_stamp(names_a_month)}|(?P<clock>{_CLOCK})){ANY_ZONE}(?(clock)(?!:\d))"
        rf"|{_TAI64N}|(?P<epoch>{_EPOCH}))(?![A-Za-z\d@]|\.\w++@|:\d\d\b)",
        re.ASCII,
    )


def stamps_in(text: str) -> Iterator[re.Match[str]]:
    """An epoch number has the group `epoch`, and a clock without a date the group `clock`."""
    if not MAY_HOLD_STAMP.search(text):
        return iter(())
    return _stamp(bool(_MAY_NAME_A_MONTH.search(text))).finditer(text)


def is_column(stamp: re.Match[str], text: str, has_level_after: bool) -> bool:
    """`text` has its level taken out. A level behind a stamp shows that it is in a header."""
    before, after = (
        list(columns(text, 0, stamp.start())),
        list(islice(columns(text, stamp.end()), 3)),
    )
    left, count = text[: stamp.start()], loose_words(before)
    is_fenced = bool(_FENCE_BEFORE.search(left) and _FENCE_AFTER.match(text, stamp.end()))
    if left.count("(") > left.count(")") and not left.endswith("("):
        return False  # in a call or a row of SQL
    if stamp["clock"]:
        is_early = len(before) <= _MOST_BEFORE_CLOCK and all(column.box for column in before)
        if count or _PART_OF_DATE.search(left):  # better no time than one on the wrong day
            return False
        return has_level_after or (is_early and bool(after))
    if left.rstrip("\"'<[(").endswith("="):
        return bool(_TIME_KEY.search(left)) and count <= 1 and bool(after)
    if stamp["epoch"]:
        return _is_epoch_column(stamp, before, after, has_level_after or is_fenced)
    if has_level_after or is_fenced:
        return count <= 2
    if before and before[-1].mark == ":" and left.endswith((" ", '"')) and not before[-1].box:
        return not count and _is_program(before[-1]) and bool(after)
    if count and left.lstrip("[").startswith(TAKEN):  # as in ERROR billing 2024-03-15 …
        return count == 1 and bool(after) and ":" not in left
    if count:
        is_in_row = len(after) == 3 and not any(words.is_plain_word(c.text) for c in after)
        return count == 1 and is_in_row and not any(c.text.istitle() for c in before)
    return True


def _is_program(label: Column) -> bool:
    """Before a colon stands a program's name, or else the name of the value that follows."""
    name = label.text
    is_field = name.istitle() or name.lower().endswith(("time", "date", "stamp", "_at"))
    return bool(label.pid) or not name[0].isalpha() or (words.may_be_service(name) and not is_field)


def _is_epoch_column(
    stamp: re.Match[str], before: list[Column], after: list[Column], is_marked: bool
) -> bool:
    """Ten digits are as often an id or an amount, so their neighbours must be columns too."""
    count, text = loose_words(before), stamp.string
    if is_marked:
        return count <= 1
    if not after or text.endswith(": ", 0, stamp.start()):
        return False
    if count:
        return count <= 3 and before[0].text.isdigit() and after[0].text.isdigit()
    is_set_apart = not before and ("." in stamp[0] or text[stamp.end()] != " ")
    return is_set_apart or not words.is_plain_word(after[0].text)
