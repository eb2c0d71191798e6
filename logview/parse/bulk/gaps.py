"""Which lines of a chunk the parser must read: those that no column holds, and their neighbours."""

import re
from collections.abc import Iterator, Set
from itertools import repeat
from operator import attrgetter, ne, sub
from typing import NamedTuple

from logview.parse.bulk.columns.base import FIRM, FREE_TEXT, PROSE, WRAPPED, Columns, is_loose
from logview.parse.bulk.lists import where
from logview.parse.folding.evidence import REACH
from logview.parse.folding.quick import continues, continues_inside
from logview.parse.folding.traces import TRACE_REACH
from logview.parse.format import Parsed, Wrapped
from logview.parse.formats.general.general import General
from logview.parse.framing.lines import clean
from logview.parse.framing.parts import table_of
from logview.parse.framing.pieces import JOIN_REACH, find_piece
from logview.parse.patterns import lazy
from logview.parse.reader import Reader

_MARGIN = REACH + TRACE_REACH  # no line has a say in how one so far away folds
_MAY_BE_PREAMBLE = lazy(r"[#\x1b]|\[\s*+$", re.MULTILINE)


class Run(NamedTuple):
    start: int
    stop: int
    is_one_event: bool  # surely, so that it need not be parsed for its time, level and service


class Gaps:
    """`unfit` are the lines that need the parser whatever they say."""

    def __init__(
        self,
        lines: list[str],
        columns: Columns,
        unfit: Set[int],
        may_be_split: bool,
        reader: Reader,
    ) -> None:
        self._lines, self._columns, self._unfit, self._reader = lines, columns, unfit, reader
        self._may_be_split = may_be_split
        self._layers: dict[int, Parsed] = {}

    def runs(self) -> list[Run]:
        """For each gap, the lines from the firm one above it to the next that starts an event."""
        runs: list[Run] = []
        for first, stop in _consecutive(self._left_to_the_parser()):
            done = runs[-1].stop if runs else 0
            if first > done and self._folds_whole(first, stop):
                runs.append(Run(first - 1, stop, True))
                continue
            if (
                first > done
                and self._is_between_firm(first, stop)
                and not "".join(self._lines[first:stop]).strip(" \t")
            ):
                runs.append(Run(first, stop, False))
                continue
            start = max(0, first - 1)
            while start >= max(done, first - _MARGIN, 1) and not self._is_firm(start):
                start -= 1
            if start < done:
                start = runs.pop().start
            runs.append(Run(start, self._end_of_run(first, stop), False))
        return runs

    def _end_of_run(self, first: int, stop: int) -> int:
        if self._starts_afresh(first, stop):
            return stop
        end = min(len(self._lines), stop + 1)
        while end < stop + _MARGIN and self._is_loose(end):
            end += 1
        return end

    def _left_to_the_parser(self) -> list[int]:
        columns = self._columns
        columns.leave(self._may_fold_upwards())
        left = columns.left()
        if left and self._may_be_split:
            for index in filter(self._goes_on, left):
                columns.leave(range(index, min(len(self._lines), index + JOIN_REACH + 2)))
            return columns.left()
        return left

    def _may_fold_upwards(self) -> list[int]:
        """The lines that are not firm, less records with a level and lines below their like."""
        traits, loose = self._columns.traits, self._columns.where(is_loose)
        if not loose or self._reader.settings.fold_unstamped:
            return loose
        loose = [index for index in loose if not traits[index] & traits[max(0, index - 1)] & PROSE]
        if all(traits[index] & PROSE for index in loose):
            return loose
        kinds = self._columns.evaluate({"level"}, attrgetter("format", "level"))

        def stands_alone(index: int) -> bool:
            (format, level), above = kinds[index], max(0, index - 1)
            is_below_its_like = traits[above] == traits[index] and kinds[above][0] == format
            return bool(level) or (is_below_its_like and format != General.name)

        return [index for index in loose if traits[index] & PROSE or not stands_alone(index)]

    def _goes_on(self, index: int) -> bool:
        """Whether a line is a piece of a split line, and not the last."""
        piece = find_piece(self._outer_layer(index), self._reader.context)
        return piece is not None and bool(piece[1].partial)

    def _is_firm(self, index: int) -> bool:
        return bool(self._columns.traits[index] & FIRM)

    def _is_loose(self, index: int) -> bool:
        return index < len(self._lines) and is_loose(self._columns.traits[index])

    def _starts_afresh(self, first: int, stop: int) -> bool:
        """Whether the line below a gap is firm, and surely has no preamble or heading in it."""
        trait = self._columns.traits[stop] if stop < len(self._lines) else 0
        if trait & (FIRM | WRAPPED) != FIRM or table_of(self._reader.context):
            return False
        text = "\n".join(self._lines[first:stop])
        return self._unfit.isdisjoint(range(first, stop)) and not _MAY_BE_PREAMBLE.search(text)

    def _is_between_firm(self, first: int, stop: int) -> bool:
        return self._is_firm(first - 1) and (stop == len(self._lines) or self._is_firm(stop))

    def _folds_whole(self, first: int, stop: int) -> bool:
        trait, below = self._columns.traits[first - 1], self._lines[first:stop]
        if not (
            trait & FREE_TEXT
            and self._is_between_firm(first, stop)
            and self._reader.settings.multiline
            and self._unfit.isdisjoint(range(first, stop))
            and "\x1b" not in "".join(below)
        ):
            return False
        if not trait & WRAPPED:
            return continues(below)
        if any(line[:1].isspace() for line in below):
            return False
        head, *layers = map(self._outer_layer, range(first - 1, stop))
        return isinstance(head, Wrapped) and continues_inside(head, layers)

    def _outer_layer(self, index: int) -> Parsed:
        if index not in self._layers:
            text = clean(self._lines[index]).text
            self._layers[index] = self._reader.context.detect(text.lstrip())
        return self._layers[index]


def _consecutive(indexes: list[int]) -> Iterator[tuple[int, int]]:
    """The start and the stop of each run of consecutive indexes."""
    start = 0
    for stop in where(map(ne, map(sub, [*indexes[1:], -1], indexes), repeat(1))):
        yield indexes[start], indexes[stop] + 1
        start = stop + 1
