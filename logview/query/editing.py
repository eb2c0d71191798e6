"""Changing a query's text, for filters that are made by pointing."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from logview import levels
from logview.event import rfc3339
from logview.query.fields import TIME_FIELDS
from logview.query.syntax import both, choices_of, in_quotes, quote, split_field, tokenize

_LEVEL_CYCLE = (levels.INFO, levels.WARN, levels.ERROR)


class Clause(NamedTuple):
    """One of the terms that a query joins by `and`. Name is empty unless it is a field's term."""

    text: str
    name: str = ""
    sign: str = ""
    value: str = ""
    negated: bool = False


def clauses(query: str) -> list[Clause]:
    found: list[Clause] = []
    depth, start = 0, None
    for token in tokenize(query):
        word = token.text.lower()
        if not depth and word == "or":
            return [Clause(query.strip())]
        depth += (word == "(") - (word == ")")
        if word == "and" and not depth:
            continue
        start = token.start if start is None else start
        is_prefix = word == "not" or (word == "-" and query[token.end : token.end + 1].strip())
        if not (depth or is_prefix):
            found.append(_clause(query[start : token.end], token.text))
            start = None
    return found


def _clause(text: str, word: str) -> Clause:
    prefix = text.removesuffix(word).strip().lower()
    parts = split_field(word) if prefix in ("", "-", "not") else None
    if parts is None:
        return Clause(text)
    name, sign, value = parts
    if name == "has":
        return Clause(text, value, "has", "", bool(prefix))
    return Clause(text, name, sign, value, bool(prefix))


def keep(query: str, test: Callable[[Clause], bool]) -> str:
    return " ".join(clause.text for clause in clauses(query) if test(clause))


def without(query: str, names: Collection[str]) -> str:
    return keep(query, lambda clause: clause.name not in names)


def only(query: str, names: Collection[str]) -> str:
    return keep(query, lambda clause: clause.name in names)


def field(name: str) -> str:
    """A field's name as a query must spell it."""
    plain = re.fullmatch(r"[^\W\d][\w.@-]*|@[\w.]+", name) and name != "has"
    return name if plain else in_quotes(name)


def term(name: str, values: Collection[str]) -> str:
    """The term for any of these values. The empty text stands for lacking the field."""
    named = ",".join(quote(value) for value in values if value)
    lacking = f"-has:{quote(name)}"
    if "" in values:
        return f"({field(name)}:{named} or {lacking})" if named else lacking
    return f"{field(name)}:{named}" if named else ""


def listed(query: str, name: str, negated: bool) -> list[str]:
    """The values that the query lists for a field, or excludes from it."""
    found = []
    for clause in clauses(query):
        if clause.name == name and clause.sign == "has" and clause.negated != negated:
            found.append("")
        elif clause.name == name and clause.sign in (":", "=") and clause.negated == negated:
            found += (choice.text for choice in choices_of(clause.value))
    return found


def include(query: str, name: str, values: Collection[str]) -> str:
    """Ask for just these values of the field, or for any if there are none."""
    values = [value for value in values if value] or values
    return both(without(query, [name]), term(name, values))


def toggle_excluded(query: str, name: str, value: str) -> str:
    before = listed(query, name, negated=True)
    after = [v for v in before if v != value] if value in before else [*before, value]
    wanted = [v for v in listed(query, name, negated=False) if v != value]
    rest = keep(query, lambda c: c.name != name or c.sign not in (":", "=", "has"))
    named = term(name, [v for v in after if v])
    present = f"has:{quote(name)}" * ("" in after)
    return both(rest, term(name, wanted), named and f"-{named}", present)


def toggle(query: str, clause: str) -> str:
    rest = keep(query, lambda other: other.text != clause)
    return rest if len(clauses(rest)) < len(clauses(query)) else both(query, clause)


def raise_level(query: str) -> str:
    """The next lowest level in a cycle, which ends with none."""
    floors = [c for c in clauses(query) if (c.name, c.sign, c.negated) == ("level", ">=", False)]
    rank = max((levels.rank(levels.canonical(clause.value)) for clause in floors), default=0)
    level = next((level for level in _LEVEL_CYCLE if levels.rank(level) > rank), None)
    return both(keep(query, lambda c: c not in floors), f"level>={level}" if level else "")


def between(start: int, end: int) -> str:
    """The terms for the times from `start`, up to but without `end`."""
    return limit_time(limit_time("", ">=", start), "<", end)


def limit_time(query: str, sign: str, moment: int) -> str:
    """Replace the query's limit on that side."""
    rest = keep(query, lambda c: not (c.name in TIME_FIELDS and c.sign[0] == sign[0]))
    return both(rest, f"time{sign}{rfc3339(moment)[:-1].rstrip('0').rstrip('.')}Z")
