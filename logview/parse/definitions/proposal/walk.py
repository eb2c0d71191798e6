"""Walking along lines side by side, for as long as they have the same separators and fields."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from logview.parse.definitions.proposal.values import ONLY_ONCE, common_kind, escaped

_MOST_FIELDS = 24
_MOST_BARE_WORDS = 3  # in a row, beyond which prose has surely begun
_CLOSERS = dict(zip("[(<{«", "])>}»", strict=True))
# A sign, a slash or a dot before a word belongs to the word, and JSON to the message.
_MARKS = r'(?:(?![-+/.]\w|\{")\W)*'
_FIRST_SEPARATOR, _SEPARATOR = re.compile(_MARKS), re.compile(rf"[-_]?{_MARKS}")
_WORD = re.compile(r"[\w./@$+-]*\w[\w/+]*|-(?!\S)")
_DELIMITER = re.compile(r"[^\w\s\[\]()<>{}\"'=:./@$+-]|\t|::")
_ENDS_A_FIELD = re.compile(r"""[^\w\s.,!?'("=]|\t|,\S| +(?:[-:|>~#;]+ |[|>])""")
_KEY = re.compile(r'[A-Za-z_][\w.-]{0,40}="?|[a-z]{2,12}:(?=\d)')


class Field(NamedTuple):
    name: str
    grok: str  # with NAME for the name
    is_sure: bool = True  # it is no word of the message
    before: str = ""  # the separator, as a regex
    text: str = ""  # the longest that it has in any line
    rests: tuple[str, ...] = ()  # of the lines, after it


def leading_fields(lines: list[str]) -> list[Field]:
    """The fields that all the lines begin with, up to where their messages do."""
    fields = list(_walk(lines))
    while fields and not fields[-1].is_sure:
        fields.pop()
    return fields


def separator(
    rests: list[str], is_first: bool = False, is_last: bool = False
) -> tuple[str, list[str]]:
    """The regex of the marks that all the lines go on with, and the lines after them."""
    pattern = _FIRST_SEPARATOR if is_first else _SEPARATOR
    runs = [run[0] if (run := pattern.match(rest)) else "" for rest in rests]
    if is_last:  # what opens after a space is the message's own
        runs = [re.sub(r""" [\[(<{"'].*""", " ", run) for run in runs]
    columns = map(set, zip(*(run.replace(" ", "") for run in runs), strict=False))
    marks = "".join(column.pop() for column in takewhile(lambda each: len(each) == 1, columns))
    regex = ""
    for mark in (*marks, ""):
        stripped = [rest.lstrip(" ") for rest in rests]
        spaced = [len(bare) < len(rest) for bare, rest in zip(stripped, rests, strict=True)]
        # Beside a mark, spaces are often padding. But they alone tell a dash from a hyphen.
        is_needed = all(spaced) and marks in ("", "-", ":") and not (is_last and marks and not mark)
        regex += (" +" if is_needed else " *" * any(spaced)) + escaped(mark)
        rests = [rest[len(mark) :] for rest in stripped]
    return regex, rests


def _walk(rests: list[str]) -> Iterator[Field]:
    seen: set[str] = set()
    name, bare_words = "", 0
    for number in range(_MOST_FIELDS):
        before, after = separator(rests, is_first=not number)
        marks = rests[0][: len(rests[0]) - len(after[0])]
        if not any(after) or (number and not before) or bare_words > _MOST_BARE_WORDS:
            return
        if "level" in seen and name not in ONLY_ONCE and marks.endswith((": ", " - ")):
            return  # as between a logger and its message
        keys = {match[0] if (match := _KEY.match(rest)) else "" for rest in after}
        key = keys.pop() if len(keys) == 1 else ""
        rests = [rest[len(key) :] for rest in after]
        if not (found := _field(rests, key or marks, seen, bare_words > 0)):
            return
        field, ends = found
        seen.add(field.name)
        name = key.rstrip('=":') if key and field.name not in ONLY_ONCE else field.name
        text = max((rest[:end] for rest, end in zip(rests, ends, strict=True)), key=len)
        rests = [rest[end:] for rest, end in zip(rests, ends, strict=True)]
        yield Field(name, field.grok, field.is_sure, before + escaped(key), text, tuple(rests))
        bare_words = 0 if field.is_sure else bare_words + 1


def _field(
    rests: list[str], marks: str, seen: set[str], follows_words: bool
) -> tuple[Field, list[int]] | None:
    """The field that comes after these marks, and where it ends in each line."""
    closer = marks[-1] if marks.endswith(('"', "'")) else _CLOSERS.get(marks.strip(" ")[-1:], "")
    limit = closer or "".join(_DELIMITER.findall(marks)[-1:])
    has_key = marks[:1].isalpha() and marks.endswith(("=", ":"))
    if typed := common_kind(rests, seen):
        kind, ends = typed
        afters = [rest[end:] for rest, end in zip(rests, ends, strict=True)]
        goes_on = any(after.lstrip(" ")[:1].isalpha() for after in afters)
        if kind.name in ONLY_ONCE:  # after words, a level in lower case is a part of their sentence
            is_prose = kind.name == "level" and follows_words and not rests[0][: ends[0]].isupper()
            return Field(kind.name, kind.grok, not is_prose), ends
        if not (limit and goes_on):
            is_marked = "level" not in seen and all(map(_ENDS_A_FIELD.match, afters))
            counts_something = kind.name == "number" and goes_on and not has_key and len(rests) < 3
            is_sure = is_marked or not (follows_words or counts_something)
            return Field(kind.name, kind.grok, is_sure), ends
    if limit and min(ends := [rest.find(limit) for rest in rests]) >= 0:
        return Field("field", "%{DATA:NAME}", not follows_words), ends
    words = [word for word in map(_WORD.match, rests) if word]
    if closer or len(words) < len(rests):
        return None
    afters = [word.string[word.end() :] for word in words]
    is_alike = len({after.strip(" ")[:1] for after in afters}) == 1
    is_marked = is_alike and bool(_ENDS_A_FIELD.match(afters[0]))
    grok = "%{NOTSPACE:NAME}" if all(after[:1] in " " for after in afters) else "%{DATA:NAME}"
    is_sure = (has_key or is_marked) and not follows_words
    return Field("field", grok, is_sure), [word.end() for word in words]
