"""A line's pattern as steps, which both capture its fields and say why it does not fit."""

import re
from bisect import bisect_left
from collections.abc import Container, Iterable, Sequence
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from logview.parse.definitions.mistakes import Mistake
from logview.parse.definitions.regexes.backtracking import compiled, cost_of, syntax_tree
from logview.parse.definitions.regexes.expression import Expression, Match
from logview.parse.format import Miss

AnyMatch = re.Match[str] | Match

_MOST_WAYS = 10**7
_LONGEST = (20_000, 4000, 1000)  # line that is matched with no time limit, by the cost's degree


class Step(NamedTuple):
    regex: str
    expected: str
    is_text: bool = False  # it is what stands between fields


class Capture(NamedTuple):
    group: str
    field: str
    type: str = ""
    pattern: str = ""  # the grok pattern that it holds
    regex: str = ""  # where it is known


class Captures(list[Capture]):
    """Gives each capture a group, since fields may repeat and may be called anything."""

    def __init__(self) -> None:
        super().__init__()
        self._groups: set[str] = set()

    def add(self, field: str, type: str = "", pattern: str = "", regex: str = "") -> str:
        """The name of a new group. Without a field it is only for referring back to."""
        is_usable = field.isascii() and field.isidentifier() and not field.startswith("_")
        group = field if is_usable and field not in self._groups else f"_{len(self._groups)}"
        self._groups.add(group)
        if field:
            self.append(Capture(group, field, type, pattern, regex))
        return group

    def around(self, regex: str, field: str, type: str = "", pattern: str = "") -> str:
        return f"(?P<{self.add(field, type, pattern, regex)}>{regex})" if field else f"(?:{regex})"


def joined(steps: Iterable[Step]) -> str:
    return "".join(step.regex for step in steps)


def numbered(name: str, taken: Container[str]) -> str:
    """A name that comes again is name2, then name3."""
    if name not in taken:
        return name
    return next(f"{name}{n}" for n in count(2) if f"{name}{n}" not in taken)


def fields_of(captures: Iterable[Capture], texts: Iterable[str | None]) -> dict[str, str]:
    found: dict[str, str] = {}
    for capture, text in zip(captures, texts, strict=True):
        if text is not None:
            field = capture.field
            found[numbered(field, found) if field in found else field] = text
    return found


class Pattern:
    def __init__(self, steps: Sequence[Step], captures: Iterable[Capture]) -> None:
        self.steps, self.captures = tuple(steps), tuple(captures)
        self._whole = Expression.checked(joined(steps))
        self._anchored = self._whole.source.startswith("^")
        self._groups = [capture.group for capture in self.captures]
        self._beginnings: dict[int, Expression] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Pattern, (self.steps, self.captures)

    @property
    def source(self) -> str:
        """As it would be matched at the start of a line."""
        return self._whole.source if self._anchored else f".*?{self._whole.source}"

    @cached_property
    def quick(self) -> re.Pattern[str] | None:
        """A regex that needs no time limit. Where it matches, it is as the whole pattern would.

        It keeps the first way in which each field and the text after it fit, as backtracking
        does whenever the rest fits too. So the costs of the fields add up, and do not multiply.
        """
        runs = ["" if self._anchored else ".*?"]
        for step in self.steps:
            runs[-1] += step.regex
            if step.is_text:
                runs.append("")
        atomic = "".join(f"(?>{run})" for run in runs if run)
        if (tree := syntax_tree(atomic)) is None:
            return None
        costs = [cost_of(run) for _, run in tree]
        if not all(c and c.ways <= _MOST_WAYS and c.degree < len(_LONGEST) for c in costs):
            return None
        longest = _LONGEST[max(cost.degree for cost in costs if cost)]
        return compiled(f"(?!.{{{longest}}}){atomic}")

    def find(self, line: str) -> AnyMatch | None:
        if self.quick and (match := self.quick.match(line)):
            return match
        return self._whole.match(line) if self._anchored else self._whole.search(line)

    def fields(self, match: AnyMatch) -> dict[str, str]:
        return fields_of(self.captures, map(match.__getitem__, self._groups))

    def spans(self, match: AnyMatch) -> dict[str, tuple[int, int]]:
        spans = (match.span(group) for group in self._groups if match[group] is not None)
        return dict(zip(self.fields(match), spans, strict=True))

    def miss(self, line: str) -> Miss:
        lengths = range(1, len(self.steps))
        fitting = bisect_left(lengths, True, key=lambda length: self._reach(length, line) is None)
        return Miss(self._reach(fitting, line) or 0, self.steps[fitting].expected)

    def _reach(self, length: int, line: str) -> int | None:
        """Where the first steps end in the line, if they fit it."""
        if length not in self._beginnings:
            self._beginnings[length] = Expression(joined(self.steps[:length]))
        try:
            match = self._beginnings[length].search(line)
        except (TimeoutError, Mistake):  # a mistake: these steps refer to a group of a later one
            return None
        return match.end() if match else None
