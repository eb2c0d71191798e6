"""Sorting keyed lines into shapes, by patterns that are learnt from the lines themselves.

A line's outline is its text with a hole for each value. A log has few, so they are joined into
one pattern, which tells each line's outline and gives just the values that are asked for.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from logview.parse import pcre
from logview.parse.bulk.asked import Asked
from logview.parse.bulk.columns.keyed import LazyValues
from logview.parse.bulk.formats.shapes import Shape, worthwhile
from logview.parse.bulk.lists import grouped, pick
from logview.parse.bulk.text_column import START, TextColumn

HOLE = "\0"
_MOST_HOLES = 220  # in one pattern, whose size PCRE2 limits. A wider record is left to the parser
_SPREAD = 12  # among the widths in one pattern, where each line pays for the widest
_MOST_NEW = 8  # patterns for one column, as each takes up to 10 ms to compile
_MOST_KNOWN = 4096  # outlines
_SAMPLE = 8  # lines

Holes = Mapping[str, Any]  # the number of each key's, or more of them if its value is an object


class Syntax(NamedTuple):
    """Its patterns are in PCRE2's own syntax."""

    before_value: str
    value: str  # with one group, which `split` is given
    holes_of: Callable[[str], Holes | None]  # None unless any values would leave it a record
    separator: str
    split: Callable[[str], list[Any]]  # from texts that each end with the separator, to values
    definitions: str = ""  # the groups that `value` calls


class Outlines:
    def __init__(self, syntax: Syntax) -> None:
        self._syntax = syntax
        self._known: dict[str, _Pattern] = {}

    def shapes_of(self, lines: TextColumn) -> list[Shape]:
        """Lines whose outline is unsound or rare are in none."""
        shapes: list[Shape] = []
        rest: Sequence[int] = range(len(lines))
        sample = self._outlines(TextColumn(lines.texts[:: len(lines) // _SAMPLE + 1]))
        for likeliest, _ in Counter(filter(None, map(self._known.get, sample))).most_common(1):
            shapes, rest = likeliest.sort(lines, rest)
        for pattern, rows in self._by_pattern(lines.pick(rest)).items() if rest else ():
            indexes = pick(rest, sorted(rows))
            shapes += pattern.sort(lines.pick(indexes), indexes)[0]
        return [shapes[n] for n, _ in worthwhile({n: s.indexes for n, s in enumerate(shapes)})]

    def _outlines(self, lines: TextColumn) -> list[str]:
        syntax = self._syntax
        source = rf"{syntax.before_value}\K{syntax.value}{syntax.definitions}"
        return lines.each_substituted(source, HOLE, "\n").split("\n")[1:]

    def _by_pattern(self, lines: TextColumn) -> "dict[_Pattern, list[int]]":
        groups = sorted(worthwhile(grouped(self._outlines(lines))), key=lambda each: -len(each[1]))
        if len(self._known) > _MOST_KNOWN:
            self._known.clear()
        unknown = [outline for outline, _ in groups if outline not in self._known]
        for holes in islice(self._batches(unknown), _MOST_NEW):
            if (learnt := _Pattern(holes, self._syntax)).is_valid:
                self._known.update(dict.fromkeys(holes, learnt))
        found: dict[_Pattern, list[int]] = {}
        for outline, rows in groups:
            if pattern := self._known.get(outline):
                found.setdefault(pattern, []).extend(rows)
        return found

    def _batches(self, outlines: list[str]) -> Iterator[dict[str, Holes]]:
        """The sound ones, as many at a time as one pattern takes."""
        rest = [outline for outline in outlines if _size(outline) <= _MOST_HOLES]
        while rest:
            batch, room, width = dict[str, Holes](), _MOST_HOLES, rest[0].count(HOLE)
            offered, rest = rest, []
            for outline in offered:
                if _size(outline) > room or abs(outline.count(HOLE) - width) > _SPREAD:
                    rest.append(outline)
                elif holes := self._syntax.holes_of(outline):
                    batch[outline], room = holes, room - _size(outline)
            if batch:
                yield batch


class _Pattern:
    """Of several outlines, which it marks from 1 up. The nth hole of each is the same group."""

    def __init__(self, holes: dict[str, Holes], syntax: Syntax) -> None:
        self._outlines, self._syntax = list(holes.items()), syntax
        self._width = max(outline.count(HOLE) for outline in holes)
        choices = self._choices(dict(enumerate((o.split(HOLE) for o in holes), 1)), 0)
        self._source = rf"{START}(?>{choices}|(*:0)[^\n]*+){syntax.definitions}"
        self.is_valid = pcre.compiled(self._source).is_valid
        self._history = Counter[int]()

    def sort(self, lines: TextColumn, indexes: Sequence[int]) -> tuple[list[Shape], list[int]]:
        """The shapes of lines that stand at these indexes, and the indexes of the others."""
        asked = Asked(partial(self._cut, lines), partial(range, self._width), self._history)
        groups = {int(mark): rows for mark, rows in grouped(asked.marks).items()}
        others, shapes = pick(indexes, groups.pop(0, ())), []
        for mark, rows in groups.items():
            outline, holes = self._outlines[mark - 1]
            values = LazyValues(holes, partial(_column, asked, holes, rows))
            own = rows if indexes == range(len(lines)) else pick(indexes, rows)
            shapes.append(Shape(own, values, outline))
        return shapes, others

    def _choices(self, texts: dict[int, list[str]], step: int) -> str:
        """Outlines that start alike share that part of the pattern, so a line is read once."""
        ended, going_on = list[str](), dict[str, dict[int, list[str]]]()
        for mark, own in texts.items():
            if len(own) == step + 1:
                ended.append(f"{re.escape(own[step])}$(*:{mark})")
            else:
                going_on.setdefault(own[step], {})[mark] = own
        choices = ended
        for text, alike in going_on.items():
            choices.append(re.escape(text) + self._syntax.value + self._choices(alike, step + 1))
        return choices[0] if len(choices) == 1 else f"(?|{'|'.join(choices)})"

    def _cut(self, lines: TextColumn, holes: Sequence[int]) -> list[list[Any]]:
        end, width = self._syntax.separator, len(holes) + 1
        template = end.join(["$*MARK", *(f"${{{hole + 1}:-0}}" for hole in holes), ""])
        cells = self._syntax.split(
            lines.each_substituted(self._source, template, f"0{end}" * width)
        )
        return [cells[number : width * len(lines) : width] for number in range(width)]


def numbered(outline: str, mark: str = "") -> str:
    """With a mark and its number in each hole."""
    return outline.replace("%", "%%").replace(HOLE, f"{mark}%d") % (*range(outline.count(HOLE)),)


def _column(asked: Asked[int], holes: Holes, rows: Sequence[int], key: str) -> list[Any]:
    if type(hole := holes[key]) is int:
        return pick(asked.column(hole), rows)
    members = zip(*map(partial(_column, asked, hole, rows), hole), strict=True)
    return [dict(zip(hole, values, strict=True)) for values in members]


def _size(outline: str) -> int:
    return max(outline.count(HOLE), len(outline) // 32)  # long keys take room too
