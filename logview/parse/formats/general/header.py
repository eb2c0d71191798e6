"""The header of a line in a layout that nobody named, as spans of its shape.

A header is a run of columns that ends where prose begins. Its stamp and its level are found first.
It then goes on up to the last column after them that surely is one, such as a logger or a thread.
"""

from itertools import islice
from typing import NamedTuple

from logview.parse.formats.general import words
from logview.parse.formats.general.columns import Column, Span, after_gap, columns, without
from logview.parse.formats.general.level import Level, find_level
from logview.parse.formats.general.logger import (
    Look,
    is_logger,
    leading_logger,
    look_of,
    span_of_name,
)
from logview.parse.formats.general.stamp import is_column, stamps_in
from logview.parse.patterns import lazy

_MOST_STAMPS = 3  # that are tried
_MOST_AFTER = 8  # columns after the stamp and the level
_MOST_BEFORE = 5  # columns before the stamp
_PLACE_ATTRS = {
    "file": "code.filepath",
    "line": "code.lineno",
    **dict.fromkeys(("before", "within", "after"), "code.function"),
}
_SEPARATOR = lazy(r"(?:::|[:,;])(?=[^\s/])")
_CLOCK = lazy(r"\d\d:\d\d:\d\d\b")
_STAMP_CLOSES = lazy(r"""[)>"'](?![^\s:,;\[<(])""")
_OPENS_MESSAGE = lazy(r"""["'{]|/(?!\S+$)|[\w.]++=|\w++://""")


class Header(NamedTuple):
    stamp: Span | None
    is_dated: bool = True  # false for a clock alone
    level: Span | None = None
    service: Span | None = None
    attrs: tuple[tuple[str, Span], ...] = ()
    context: tuple[Span, ...] = ()  # the columns that are none of those
    message: int = 0  # where it starts


def header_of(shape: str) -> Header | None:
    if shape.startswith("#") and not shape.startswith("####<"):
        return None  # a comment
    stamp, is_dated, level = _stamp_and_level(shape)
    if not (stamp or level):
        return None
    if stamp and not level and _is_among_values(shape[: stamp[0]]):
        return Header(stamp, is_dated)
    text = without(without(shape, stamp), level and level.column)
    end = max(stamp[1] if stamp else 0, level.column[1] if level else 0)
    if level and (separator := _SEPARATOR.match(text, end)):  # the line's own, as in a:b:c
        text = text.replace(separator[0], "|" * len(separator[0]))
    end = _past_brackets(text, end)
    leading = list(columns(text, 0, end))
    word = shape[slice(*level.word)] if level else ""
    trailing, logger = _trailing_columns(text, end, leading_logger(leading, stamp), word)
    attrs, context = _name_columns(text, leading + trailing, logger, stamp)
    message = after_gap(text, trailing[-1].end if trailing else end)
    service = logger and span_of_name(logger)
    return Header(stamp, is_dated, level and level.word, service, attrs, context, message)


def _stamp_and_level(shape: str) -> tuple[Span | None, bool, Level | None]:
    for stamp in islice(stamps_in(shape), _MOST_STAMPS):
        level = find_level(without(shape, stamp.span()), True)
        has_level_after = level is not None and level.word > stamp.span()
        if is_column(stamp, without(shape, level and level.column), has_level_after):
            return stamp.span(), not stamp["clock"], level
    return None, True, find_level(shape, False)


def _is_among_values(before_stamp: str) -> bool:
    """In a row of values or of pairs, no part is header."""
    is_paired = before_stamp.rstrip("\"'").endswith("=")
    return is_paired or len(before_stamp.partition("[")[0].split()) > _MOST_BEFORE


def _past_brackets(text: str, end: int) -> int:
    """Brackets that hold the stamp or the level are header too, unless they hold the whole line."""
    if text.rfind("[", 0, end) > text.rfind("]", 0, end) and (close := text.find("]", end)) >= 0:
        holds_message = "[" in text[end:close] or not text[close + 1 :].strip()
        return end if holds_message else close + 1
    return end + bool(_STAMP_CLOSES.match(text, end))


def _trailing_columns(
    text: str, start: int, logger: Column | None, level: str
) -> tuple[list[Column], Column | None]:
    """The columns up to the last sure one, and the logger among these or the ones before."""
    sure: list[Column] = []
    unsure: list[Column] = []
    # A plain name before the level may be a thread's, and gives way to any logger after it.
    best = look_of(logger) if logger and look_of(logger) >= Look.DOTTED else Look.NONE
    for column in islice(columns(text, start), _MOST_AFTER):
        if _opens_message(column, text):
            break
        names_logger = is_logger(column, unsure, level, text[column.span[1] :])
        if names_logger and (not best or look_of(column) > max(best, Look.COMPOUND)):
            logger, best = column, look_of(column)
        elif not _is_sure(column, unsure):
            unsure.append(column)
            is_prose = sum(c.is_loose_word for c in unsure) > 1
            if is_prose or (not column.box and (names_logger or column.mark == ":")):
                break
            continue
        sure, unsure = [*sure, *unsure, column], []
        if words.PLACE.fullmatch(column.text):
            best = max(best, Look.NAME)  # a plain name after it is a function or a label
        if column.mark in (":", "-") and not column.box and not column.text.isdigit():
            break
    return sure, logger


def _opens_message(column: Column, text: str) -> bool:
    if column.pid:
        return False
    if column.box and _CLOCK.search(column.text):
        return True  # another record, which this one quotes
    if after_gap(text, column.end) >= len(text):
        return not (column.box and column.mark)
    word = column.text
    is_prose = words.is_sentence_word(word) or (column.is_loose_word and word.istitle())
    is_value = _OPENS_MESSAGE.match(word) or words.METHOD.fullmatch(word)
    return not column.box and bool(is_prose or is_value)


def _is_sure(column: Column, unsure: list[Column]) -> bool:
    """Whether a column that names no logger cannot be the start of the message either."""
    text = column.text
    if words.PLACE.fullmatch(text):
        return not any(c.is_loose_word for c in unsure)
    if any(c.is_loose for c in unsure):
        return False
    if column.box:
        is_known = (
            not text
            or words.PROCESS.fullmatch(text)
            or ("=" not in text and words.is_thread(text, True))
        )
        is_erlang = column.box == "<" and text.replace(".", "").isdigit()
        is_attached = column.is_attached and all(c.box for c in unsure)
        return bool(is_known or is_erlang or is_attached or column.mark in ("-", "|"))
    if words.is_thread(text, False):
        return column.mark in ("|", "\t")
    may_be_status = len(text) == 3 and column.mark == "|"
    return text.isdigit() and column.mark in ("|", "-") and not (unsure or may_be_status)


def _name_columns(
    text: str, found: list[Column], logger: Column | None, stamp: Span | None
) -> tuple[tuple[tuple[str, Span], ...], tuple[Span, ...]]:
    """Give each column the attr that its look suggests."""
    attrs: dict[str, Span] = {}
    context = []
    for column in found:
        leads = not column.box and stamp is not None and column.start < stamp[0]
        may_count = not (leads or column.box == "<" or "thread.id" in attrs)
        numbers = may_count and words.PROCESS.fullmatch(text, *(column.pid or column.span))
        if numbers:
            for group in range(1, (numbers.lastindex or 0) + 1):
                name = "thread.id" if "process.pid" in attrs else "process.pid"
                attrs[name] = numbers.span(group)
        is_only_logger = column is logger and span_of_name(column)[0] == column.start
        if is_only_logger or (numbers and not column.pid) or not column.text:
            continue
        if place := words.PLACE.fullmatch(text, *column.span):
            attrs |= {
                name: place.span(group) for group, name in _PLACE_ATTRS.items() if place[group]
            }
        elif column.box and "thread.name" not in attrs and words.is_thread(column.text, True):
            attrs["thread.name"] = column.span
        else:
            context.append(column.span)
    return tuple(attrs.items()), tuple(context)
