"""LogQL from what a user typed, and the part of a query that Loki can be left to do."""

import json
import re
from collections.abc import Mapping, Sequence

from logview.loki.reading.folding import FOLDS
from logview.parse.reader import Reader
from logview.parse.times.stamps import SECOND
from logview.query.haystack import HIDING_MARKS
from logview.query.needs import needed_words, time_range
from logview.query.terms import Term

LAG = 60 * SECOND  # by which Loki's stamp may be later than a line's own, or than our clock
EVERYTHING = '{service_name=~".+"}'

# Holds each letter that folds to several, as ß does to ss. RE2 folds one letter to one.
FOLDS_TO_SEVERAL = "[ßİŉǰΐΰևẖ-ẞὐ-ῼﬀ-ﬗ]"
_MOST_FILTERS = 4
_SPECIAL = re.compile(r"[\\.+*?()|\[\]{}^$]")
_CONTROL = re.compile(r"[\x00-\x1f]")


def quoted(text: str) -> str:
    """Every escape that this gives means the same in Go."""
    return json.dumps(text, ensure_ascii=False)


def literal(text: str) -> str:
    """The regular expression for just this text."""
    return _CONTROL.sub(lambda char: f"\\x{ord(char[0]):02x}", _SPECIAL.sub(r"\\\g<0>", text))


def selector_of(values: Mapping[str, Sequence[str]]) -> str:
    """The streams in which each of these labels has one of its values."""
    matchers = (
        f"{name}={quoted(own[0])}"
        if len(own) == 1
        else f"{name}=~{quoted('|'.join(map(literal, own)))}"
        for name, own in values.items()
    )
    return f"{{{', '.join(matchers)}}}" if values else EVERYTHING


def within(term: Term, start: int, end: int) -> tuple[int, int]:
    """The part of this range of Loki's stamps in which a match can be."""
    earliest, latest = time_range(term)
    start = start if earliest is None else max(start, earliest)
    return start, end if latest is None else min(end, latest + LAG + 1)


def narrowed(selector: str, term: Term, reader: Reader) -> str:
    """The selector with filters that pass each entry that matches, or is part of a trace."""
    if reader.settings.filters or reader.settings.fold_unstamped:
        return selector  # then words are changed after parsing, or any entry may join another
    return selector + "".join(map(line_filter, needed_words(term)[:_MOST_FILTERS]))


def line_filter(words: Sequence[str], also: str = FOLDS) -> str:
    """Passes an entry that has one of the words, or that is not all that it shows.

    It must stay a true regular expression. Loki turns one of mere words into a quicker search,
    which misses a capital whose first byte differs from its small letter's.
    """
    marks = (mark.decode() for own in HIDING_MARKS.values() for mark in own if mark.isascii())
    wanted = f"(?i:{'|'.join(map(literal, words))})"
    return f" |~ {quoted('|'.join((wanted, also, FOLDS_TO_SEVERAL, *map(literal, marks))))}"
