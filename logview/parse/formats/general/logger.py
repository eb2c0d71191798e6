"""Finds a header's logger. The less a name looks like one, the more clearly it must stand apart."""

from enum import IntEnum
from functools import lru_cache
from itertools import pairwise

from logview.parse.formats.general import words
from logview.parse.formats.general.columns import Column, Span
from logview.parse.patterns import lazy

_MAY_BE_ZONE = lazy(r"[A-Z]{2,4}T")
_TAG_GOES_ON = lazy(r"\[[\w.]++\]: ")  # as in app[web.1]:
_CALL = lazy(r"[a-z]++\(\)")  # as in connect(): refused
# A file, a host or a setting that the message is about.
_SUBJECT = lazy(r"^\S*?(?:\.(?:log|net|io|key|config) | (?:=|is\b|was\b|has\b|not\b))")


class Look(IntEnum):
    """How much a column looks like a logger's name."""

    NONE = 0
    WORD = 1  # Failed
    NAME = 2  # billing
    COMPOUND = 3  # CartLoader
    DOTTED = 4  # shop.db
    SURE = 5  # com.shop.Cart, sshd[812]


@lru_cache(maxsize=1024)
def name_in(column: Column) -> str:
    """The logger that a column could name, without a function or a line behind it."""
    match = words.LOGGER.fullmatch(column.text)
    if match is None or column.box == '"' or words.PLACE.fullmatch(column.text):
        return ""
    name = match["name"]
    if column.pid:
        return name if not words.is_level(name) else ""
    is_thread = not match["thread"] and words.is_thread(column.text, bool(column.box))
    is_other = is_thread or name[0] == "/" or _CALL.fullmatch(column.text)
    return name if not is_other and words.may_be_service(name) else ""


def span_of_name(column: Column) -> Span:
    name = name_in(column)
    start = column.start + (0 if column.text.startswith(name) else column.text.rfind(name))
    return start, start + len(name)


def look_of(column: Column) -> Look:
    name = name_in(column)
    if not name:
        return Look.NONE
    if column.pid or words.is_class(name):
        return Look.SURE
    if words.is_dotted(name):
        return Look.DOTTED
    if any(map(str.isdigit, name)) and (column.mark != ":" or column.box):
        return Look.NONE  # more likely a node or an id
    if name.isalpha() and name[0].isupper() and not name.isupper():
        return Look.WORD if name.istitle() else Look.COMPOUND
    return Look.NAME


def leading_logger(leading: list[Column], stamp: Span | None) -> Column | None:
    """The logger among the columns before the stamp or the level."""
    is_phrase = any(
        a.is_loose_word and not b.box and b.text[0].isalpha() for a, b in pairwise(leading)
    )

    def least(column: Column) -> Look:
        if column.box:
            return Look.WORD
        if stamp and column.start < stamp[0] and column.mark != ":":
            return Look.SURE  # there a bare name is more often a file or a host
        if _MAY_BE_ZONE.fullmatch(column.text) and stamp and column.start == stamp[1] + 1:
            return Look.SURE
        return Look.DOTTED if is_phrase else Look.WORD

    return max((c for c in leading if look_of(c) >= least(c)), key=look_of, default=None)


def is_logger(column: Column, unsure: list[Column], level: str, following: str) -> bool:
    """For a column after the stamp and the level, where the message could have begun.

    `unsure` are the columns before it that may be message too, and `following` the text after it.
    """
    look = look_of(column)
    loose = [c for c in unsure if c.is_loose and not words.is_thread(c.text, False)]
    if loose:
        is_marked = column.mark == "-" or (column.pid and column.mark == ":")
        is_after_ids = column.mark and not any(c.is_loose_word for c in loose)
        return look == Look.SURE and bool(is_marked or is_after_ids)
    if column.box:
        if column.box in "({":
            return look == Look.SURE
        return look >= (
            Look.WORD if column.is_attached or column.mark.strip(" ") else Look.COMPOUND
        )
    if column.mark in (":", "-"):
        is_tag = len(level) == 1 or (level and column.is_attached)  # as in W/Belt: and info/Belt:
        return look >= (Look.WORD if is_tag else Look.NAME)
    if column.mark in ("|", "\t", "]"):
        is_component = not unsure and column.text[:2].istitle()  # in a row, names are values too
        return look >= (Look.WORD if level or is_component else Look.DOTTED)
    if column.mark == " ":
        return look >= (Look.WORD if level and following.startswith("   ") else Look.DOTTED)
    if _TAG_GOES_ON.match(following):
        return (look == Look.NAME and column.text.islower()) or look == Look.SURE
    if not level or "(" in column.text:
        return look == Look.SURE
    if following.startswith(" ["):
        return look >= Look.COMPOUND
    is_first = all(any(map(str.isdigit, c.text)) for c in unsure)  # but for ids
    is_module = is_first and column.text.islower() and not _SUBJECT.search(column.text + following)
    return look >= (Look.DOTTED if is_module else Look.SURE)
