"""A line's pattern as steps, which both capture its fields and say why it does not fit."""

from bisect import bisect_left
from collections.abc import Container, Iterable, Sequence
from itertools import count
from typing import NamedTuple

from logview.parse.definitions.expression import Expression, Match
from logview.parse.definitions.mistakes import Mistake
from logview.parse.format import Miss


class Step(NamedTuple):
    regex: str
    expected: str


class Capture(NamedTuple):
    group: str
    field: str
    type: str = ""
    pattern: str = ""  # the grok pattern that it holds


class Captures(list[Capture]):
    """Gives each capture a group, since fields may repeat and may be called anything."""

    def __init__(self) -> None:
        super().__init__()
        self._groups: set[str] = set()

    def add(self, field: str, type: str = "", pattern: str = "") -> str:
        """The name of a new group. Without a field it is only for referring back to."""
        is_usable = field.isascii() and field.isidentifier() and not field.startswith("_")
        group = field if is_usable and field not in self._groups else f"_{len(self._groups)}"
        self._groups.add(group)
        if field:
            self.append(Capture(group, field, type, pattern))
        return group

    def around(self, regex: str, field: str, type: str = "", pattern: str = "") -> str:
        return f"(?P<{self.add(field, type, pattern)}>{regex})" if field else f"(?:{regex})"


def joined(steps: Iterable[Step]) -> str:
    return "".join(step.regex for step in steps)


def numbered(name: str, taken: Container[str]) -> str:
    """A name that comes again is name2, then name3."""
    if name not in taken:
        return name
    return next(f"{name}{n}" for n in count(2) if f"{name}{n}" not in taken)


class Pattern:
    def __init__(self, steps: Sequence[Step], captures: Iterable[Capture]) -> None:
        self.steps, self.captures = tuple(steps), tuple(captures)
        self._whole = Expression.checked(joined(steps))
        self._anchored = self._whole.source.startswith("^")
        self._beginnings: dict[int, Expression] = {}

    def find(self, line: str) -> Match | None:
        return self._whole.match(line) if self._anchored else self._whole.search(line)

    def fields(self, match: Match) -> dict[str, str]:
        found: dict[str, str] = {}
        for group, field, _, _ in self.captures:
            if (value := match[group]) is not None:
                found[numbered(field, found) if field in found else field] = value
        return found

    def spans(self, match: Match) -> dict[str, tuple[int, int]]:
        spans = (match.span(c.group) for c in self.captures if match[c.group] is not None)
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
