"""How long a regex can backtrack, judged by its syntax tree.

A repeat is a choice only if what follows it can begin as its body does. Otherwise each character
that it gives back fails at once. Choices multiply, and a choice within a repeat is exponential.
"""

import re
import warnings
from functools import lru_cache
from re import _compiler, _parser  # type: ignore[attr-defined]
from typing import Any, NamedTuple

_ATOMS = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_POSIX_CLASS = re.compile(r"\[:\^?[a-z]+:\]")
_FEW = 16  # a repeat with a bound up to this counts as that many options
_ASCII = "".join(map(chr, range(128)))
_OTHER = "é"  # stands for all that is outside ASCII, but for blanks

Firsts = frozenset[str]


class Cost(NamedTuple):
    """On a line of n characters, the regex can match in at most `ways` * n ** `degree` ways."""

    ways: int = 1
    degree: int = 0

    def then(self, other: "Cost") -> "Cost":
        return Cost(self.ways * other.ways, self.degree + other.degree)


class _Unbounded(Exception):
    pass


def syntax_tree(source: str) -> Any:
    """None unless the standard `re` reads it, and as the `regex` module does."""
    try:
        with warnings.catch_warnings(action="error"):
            return None if _POSIX_CLASS.search(source) else _parser.parse(source, re.DOTALL)
    except (re.error, Warning, RecursionError, OverflowError):
        return None


def compiled(source: str) -> re.Pattern[str] | None:
    """Of one that has a syntax tree."""
    try:
        return re.compile(source, re.DOTALL)
    except re.error:  # a lookbehind of no fixed width
        return None


def cost_of(tree: Any) -> Cost | None:
    """None where no bound can be given."""
    try:
        return _sequence(tree, frozenset())[1]
    except (_Unbounded, RecursionError):
        return None


def is_linear(source: str) -> bool:
    tree = syntax_tree(source)
    cost = None if tree is None else cost_of(tree)
    return cost is not None and cost.degree == 0 and cost.ways <= _FEW**2


def _sequence(tree: Any, following: Firsts) -> tuple[Firsts, Cost]:
    """The characters that the tree and what follows it can begin with, and its cost."""
    total = Cost()
    for op, value in reversed(tree):
        following, cost = _item(op, value, following)
        total = total.then(cost)
    return following, total


def _item(op: Any, value: Any, following: Firsts) -> tuple[Firsts, Cost]:
    name = op.name
    if name in _ATOMS:
        return _characters(op, tuple(value) if name == "IN" else value), Cost()
    if name == "AT":
        return following, Cost()
    if name in ("ASSERT", "ASSERT_NOT"):
        return following, _sequence(value[1], frozenset())[1]
    if name == "SUBPATTERN":
        return _sequence(value[3], following)
    if name == "ATOMIC_GROUP":
        return _firsts(value, following), _sequence(value, frozenset())[1]
    if name == "BRANCH":
        return _branch([_sequence(each, following) for each in value[1]])
    if name.endswith("_REPEAT"):
        least, most, body = value
        return _repeat(name == "POSSESSIVE_REPEAT", least, most, body, following)
    raise _Unbounded  # a back reference or a condition


def _branch(options: list[tuple[Firsts, Cost]]) -> tuple[Firsts, Cost]:
    """Only the options that can begin with the same character add up."""
    union = frozenset().union(*(firsts for firsts, _ in options))
    ways = (
        sum(cost.ways for firsts, cost in options if char in firsts or not firsts)
        for char in union or " "
    )
    return union, Cost(max(ways), max(cost.degree for _, cost in options))


def _repeat(
    is_possessive: bool, least: int, most: int, body: Any, following: Firsts
) -> tuple[Firsts, Cost]:
    if is_possessive and not (len(body) == 1 and body[0][0].name in _ATOMS):
        raise _Unbounded  # before Python 3.11.5, `re` mishandles a possessive group
    own = _firsts(body, frozenset())
    firsts, inner = _sequence(body, following | own if most > 1 else following)
    may_be_empty = body.getwidth()[0] == 0
    if may_be_empty and most > 1:
        raise _Unbounded  # engines differ in what its last turn captures
    is_choice = least != most and not is_possessive and (may_be_empty or bool(own & following))
    firsts = firsts if least else firsts | following
    if most <= _FEW:
        options = most - least + 1 if is_choice else 1
        return firsts, Cost(options * inner.ways**most, inner.degree * most)
    if inner != Cost():
        raise _Unbounded
    return firsts, Cost(1, is_choice)


def _firsts(tree: Any, following: Firsts) -> Firsts:
    found: Firsts = frozenset()
    for op, value in tree:
        if op.name in _ATOMS:
            return found | _item(op, value, found)[0]
        if op.name == "BRANCH":
            inner = value[1]
        elif op.name in ("SUBPATTERN", "ATOMIC_GROUP") or op.name.endswith("_REPEAT"):
            inner = [value if op.name == "ATOMIC_GROUP" else value[-1]]
        else:
            continue
        found = found.union(*(_firsts(each, frozenset()) for each in inner))
        if _parser.SubPattern(tree.state, [(op, value)]).getwidth()[0]:
            return found
    return found | following


@lru_cache(maxsize=1024)
def _characters(op: Any, value: Any) -> Firsts:
    """Those that one atom takes, in lower case, as a flag may make their case not matter."""
    atom = _compiler.compile(_parser.SubPattern(_parser.State(), [(op, value)]), re.DOTALL)
    found = "".join(atom.findall(_ASCII)).lower()
    members = value if op.name == "IN" else [(op, value)]
    is_ascii = all(
        (kind.name == "LITERAL" and each < 128) or (kind.name == "RANGE" and each[1] < 128)
        for kind, each in members
    )
    blanks = not is_ascii and atom.match("\xa0")
    letters = not is_ascii and (atom.match(_OTHER) or not blanks)
    return frozenset(found + _OTHER * bool(letters) + "\xa0" * bool(blanks))
