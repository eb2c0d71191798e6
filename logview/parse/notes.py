"""What the parser writes down about its own work, when an explanation is asked for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

# Within the text being parsed: a span of characters, or the dotted path of a JSON value.
At = tuple[int, int] | str


class Place(NamedTuple):
    subject: str
    at: At


class Fault(NamedTuple):
    place: Place | None
    field: str  # whose place stands in, when it has none of its own
    expected: str
    remedy: str


class Trail(NamedTuple):
    """How the fields of one line or one layer were got."""

    rules: dict[str, str]
    places: dict[str, Place]


class Layer(NamedTuple):
    format: str
    holds: str


@dataclass(eq=False, repr=False)
class Attempt:
    kept: bool = False


@dataclass(eq=False, repr=False)
class Notes:
    """Fields are `timestamp`, `level`, `service`, `message`, or a key of attrs."""

    subject: str = ""
    rules: dict[str, str] = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    faults: dict[str, Fault] = field(default_factory=dict)  # by warning
    record: str = ""  # the line that the formats were tried on, out of its wrappers
    layers: list[Layer] = field(default_factory=list)  # outermost first
    inner_format: str = ""  # of the text inside them

    def rule(self, name: str, rule: str) -> None:
        self.rules[name] = rule

    def place(self, name: str, at: At) -> None:
        self.places[name] = Place(self.subject, at)

    def take(self) -> Trail:
        """Hand over what was noted so far, and start afresh."""
        trail = Trail(self.rules, self.places)
        self.rules, self.places = {}, {}
        return trail

    def resume(self, trail: Trail) -> None:
        self.rules, self.places = dict(trail.rules), dict(trail.places)

    def borrow(self, name: str, trail: Trail, its_name: str = "") -> None:
        """The field has the value that another layer gave."""
        self.rules[name] = trail.rules.get(its_name or name, "")
        self.places.pop(name, None)
        if place := trail.places.get(its_name or name):
            self.places[name] = place

    @contextmanager
    def attempt(self, subject: str) -> Iterator[Attempt]:
        """Notes made inside are about `subject`, and are taken back unless the attempt is kept."""
        outer, before = self.subject, (dict(self.rules), dict(self.places))
        self.subject, attempt = subject, Attempt()
        yield attempt
        self.subject = outer
        if not attempt.kept:
            self.rules, self.places = before
