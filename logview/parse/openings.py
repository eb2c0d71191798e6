"""Rules out a pattern for many lines at once, by how they begin or by what they lack.

The pattern's own syntax tree is walked over the kinds of character that stand in each column.
Whatever the walk does not understand it lets through, so it never rules out a pattern that fits.
"""

import re
import string
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache, reduce
from itertools import repeat
from operator import itemgetter, or_
from re import _parser  # type: ignore[attr-defined]
from typing import Any, NamedTuple

import stringzilla

WIDTH = 40
_PAST = 1 << WIDTH  # sets of columns are bits; this one stands for all the later ones
_OTHER = "?"  # as `str.encode` spells what is not ASCII
_KINDS = bytes.maketrans(
    f"{string.digits}{string.ascii_letters}\x1c\x1d\x1e\x1f".encode(),  # Unicode's spaces
    b"0" * 10 + b"a" * 26 + b"A" * 26 + b"????",
)
_ASCII = "".join(map(chr, range(128)))
_ATOMS = {"LITERAL", "NOT_LITERAL", "ANY", "IN"}
_CATEGORIES = {"DIGIT": r"\d", "WORD": r"\w", "SPACE": r"\s"}


class Opening(NamedTuple):
    """A pattern that matches at the start of every line that a format takes."""

    source: str
    flags: int


def outline(text: str) -> bytes:
    """The text with only the kinds of its characters: all that `Openings` goes by."""
    return text.encode("ascii", "replace").translate(_KINDS)


def _kinds_of(characters: Iterable[str]) -> frozenset[int]:
    return frozenset(outline("".join(characters)))


def _members(name: str, value: Any) -> set[str]:
    """The ASCII characters of a literal, a range or a category."""
    if name == "CATEGORY":
        found = set(re.findall(_CATEGORIES[value.name.rpartition("_")[2]], _ASCII, re.ASCII))
        return set(_ASCII) - found if "NOT" in value.name else found
    low, high = value if name == "RANGE" else (value, value)
    return set(_ASCII[low : high + 1])


@lru_cache(maxsize=1024)
def _accepted(name: str, value: Any) -> frozenset[int]:
    """The kinds of character that one atom may take."""
    if name == "LITERAL":
        return _kinds_of(chr(value))
    if name == "IN":
        listed = set().union(*(_members(op.name, each) for op, each in value if each is not None))
        is_negated = value[0][0].name == "NEGATE"
        return _kinds_of({*(set(_ASCII) - listed if is_negated else listed), _OTHER})
    return _kinds_of({*_ASCII} - {chr(value)} | {_OTHER} if name == "NOT_LITERAL" else _ASCII)


@lru_cache(maxsize=256)
def _tree(source: str, flags: int) -> Any:
    """None where flags change what its atoms mean."""
    tree = _parser.parse(source, flags)
    return None if tree.state.flags & re.IGNORECASE else tree


@lru_cache(maxsize=256)
def _literals(source: str, flags: int) -> list[bytes]:
    """Texts that stand in every match, the longest first."""

    def spelled(tree: Any) -> Iterator[str]:
        for op, value in tree.data:
            if op.name == "SUBPATTERN" and not any(value[1:3]):
                yield from spelled(value[3])
            elif op.name == "ASSERT":
                yield from ("\n", *spelled(value[1]), "\n")
            else:
                yield chr(value) if op.name == "LITERAL" and value < 128 else "\n"

    tree = _tree(source, flags)
    runs = set("".join(spelled(tree)).encode().split(b"\n")) if tree else set()
    return sorted(filter(bytes.strip, runs), key=len, reverse=True)


class Openings:
    def __init__(self, lines: Sequence[str]) -> None:
        self._lines = lines

    def of_fewer(self, lines: Sequence[str]) -> "Openings":
        """What holds for all the lines holds for some, and is worth narrowing only for few."""
        return Openings(lines) if len(lines) < len(self._lines) * 0.9 else self

    def may_match(self, opening: Opening | None) -> bool:
        """False only if the pattern matches at the start of none of the lines."""
        tree = opening and _tree(*opening)
        return opening is None or tree is None or self._walk.may_match(opening.source, tree)

    def may_hold(self, opening: Opening | None) -> bool:
        """False only if the pattern needs some text that is nowhere in the lines."""
        needed = _literals(*opening) if opening else ()
        return all(stringzilla.contains(self._text, literal) for literal in needed)

    @cached_property
    def _text(self) -> bytes:
        return "".join(self._lines).encode(errors="replace")

    @cached_property
    def _walk(self) -> "_Walk":
        text = "\n".join(map(itemgetter(slice(WIDTH)), self._lines))
        distinct = set(outline(text).split(b"\n"))
        grid = b"".join(map(bytes.ljust, distinct, repeat(WIDTH), repeat(b"\n")))
        return _walk_over(tuple(frozenset(grid[n::WIDTH]) for n in range(WIDTH)))


class _Walk:
    def __init__(self, columns: tuple[frozenset[int], ...]) -> None:
        self._columns: dict[int, int] = {}  # where each kind of character stands
        for column, kinds in enumerate(columns):
            for kind in kinds - {ord("\n")}:
                self._columns[kind] = self._columns.get(kind, 0) | 1 << column
        self._masks: dict[frozenset[int], int] = {}
        self._verdicts: dict[str, bool] = {}

    def may_match(self, source: str, tree: Any) -> bool:
        if source not in self._verdicts:
            self._verdicts[source] = bool(self._after(tree, 1))
        return self._verdicts[source]

    def _after(self, tree: Any, at: int) -> int:
        """The columns where the tree may end, if it starts at one of these."""
        for op, value in tree.data:
            if at in (0, _PAST):
                break
            at = self._step(op.name, value, at)
        return at

    def _step(self, name: str, value: Any, at: int) -> int:
        if name in _ATOMS:
            return (at & self._mask(name, value)) << 1 | at & _PAST
        if name == "BRANCH":
            return reduce(or_, (self._after(branch, at) for branch in value[1]))
        if name == "ATOMIC_GROUP" or (name == "SUBPATTERN" and not any(value[1:3])):
            return self._after(value if name == "ATOMIC_GROUP" else value[3], at)
        if name.endswith("_REPEAT"):
            return self._repeat(at, *value)
        if name == "ASSERT" and value[0] > 0:  # a lookahead
            return at if self._after(value[1], at) else 0
        if name == "ASSERT" and value[1].getwidth()[0]:  # a lookbehind needs something behind
            return at & ~1
        if name in ("AT", "ASSERT", "ASSERT_NOT"):
            return at
        if name == "GROUPREF_EXISTS":
            return self._after(value[1], at) | (self._after(value[2], at) if value[2] else at)
        return 2 * _PAST - (at & -at)  # anything may follow

    def _mask(self, name: str, value: Any) -> int:
        """The columns in which some line has a character that the atom may take."""
        kinds = _accepted(name, tuple(value) if name == "IN" else value)
        if kinds not in self._masks:
            self._masks[kinds] = reduce(or_, map(self._columns.get, kinds, repeat(0)), 0)
        return self._masks[kinds]

    def _repeat(self, at: int, least: int, most: int, tree: Any) -> int:
        for _ in range(min(least, WIDTH + 1)):
            at = self._after(tree, at)
        if most - least > 8 and len(tree.data) == 1 and tree.data[0][0].name in _ATOMS:
            mask = self._mask(tree.data[0][0].name, tree.data[0][1])
            return at | ((at & mask) + mask) ^ mask  # the sum carries through each run of columns
        reached = at
        for _ in range(min(most - least, WIDTH + 1)):
            if not (at := self._after(tree, at) & ~reached):
                break
            reached |= at
        return reached


_walk_over = lru_cache(maxsize=64)(_Walk)  # one chunk of a log begins its lines as the last did
