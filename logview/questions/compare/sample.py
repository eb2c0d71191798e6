"""An even sample of any number of events, gathered from pages in any order.

Each event draws a lot from 0 to 1, and the sample is those with the lowest. An event whose lot is
already too high is never parsed.
"""

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from logview.event import WARNINGS, Event
from logview.parse.bulk.page import Page
from logview.query.counting import members_of
from logview.query.fields import as_text, name_of_attr
from logview.query.templates import template

_MOST_FIELDS = 200  # of one event
_LONGEST_VALUE = 200


class Traits(NamedTuple):
    """What an event can be told from others by."""

    lot: float
    time: int
    template: str
    values: list[tuple[str, str]]  # by field name


class Drawn(NamedTuple):
    events: int
    traits: list[Traits]


def draw(page: Page, rows: Sequence[int], highest_lot: float) -> Drawn:
    if not rows:
        return Drawn(0, [])
    lot = Random(
        hash((page.times[rows[0]], len(page.sheet), rows[0], page.chunk.first_line))
    ).random
    lots = {row: drawn for row in rows if (drawn := lot()) < highest_lot}
    events = page.events(list(lots))
    return Drawn(len(rows), list(map(_traits, lots.values(), events)))


def _traits(lot: float, event: Event) -> Traits:
    values = [pair for pair in _values(event) if 0 < len(pair[1]) <= _LONGEST_VALUE]
    return Traits(lot, event.placed, template(event), values[:_MOST_FIELDS])


def _values(event: Event) -> Iterator[tuple[str, str]]:
    yield from (("service", event.service), ("level", event.level))
    for key, value in event.attrs.items():
        if value is not None and key != WARNINGS:
            name = name_of_attr(key)
            yield from ((name, text) for v in members_of(value) if "\n" not in (text := as_text(v)))
    if event.metric:
        yield "metric_value", as_text(event.metric.value)
        yield from ((f"metric_tags.{tag}", value) for tag, value in event.metric.tags.items())
    yield from (("source", event.source), ("format", event.format))


class Sample:
    def __init__(self, size: int, expected: int = 0) -> None:
        """It saves parsing to know about how many events will come."""
        self.events, self.size = 0, size
        self.highest_lot = min(1.0, size / expected) if expected else 1.0
        self._traits: list[Traits] = []

    def add(self, drawn: Drawn) -> None:
        self.events += drawn.events
        self._traits += (each for each in drawn.traits if each.lot < self.highest_lot)
        if len(self._traits) > 1.2 * self.size:
            self._trim()

    def traits(self) -> list[Traits]:
        """In the order of time."""
        self._trim()
        return sorted(self._traits, key=lambda each: each.time)

    def _trim(self) -> None:
        if len(self._traits) > self.size:
            self._traits.sort(key=lambda each: each.lot)
            self.highest_lot = self._traits[self.size].lot
            del self._traits[self.size :]
