"""Facets: each field's values, counted under all of the filter but that field's own terms."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from logview import levels
from logview.event import Event
from logview.query import editing
from logview.query.fields import SHORT_NAMES, as_text
from logview.query.query import Query
from logview.query.syntax import both
from logview.store.browser import Browser
from logview.store.counts import ranges
from logview.store.counts.coverage import Coverage
from logview.store.counts.measures import COARSE_KINDS, KINDS, OTHER, ValueCounts, values
from logview.store.counts.tally import Counting, Counts, Measure
from logview.store.view.volume import ServerCounts

BUILT_IN = ("level", "service", "source", "format")
_MANY_KINDS = 5000

_Kinds = list[tuple[tuple[str, ...], int]]


class Value(NamedTuple):
    text: str  # as a query would name it
    events: int
    state: str  # "in", "out", or empty when the filter does not name the field
    terms: str = ""  # for a range of numbers, whose text is only a label


class Facet(NamedTuple):
    name: str
    values: list[Value]
    coverage: Coverage
    has_more: bool = False
    percentiles: Sequence[tuple[str, str]] = ()  # if its values are ranges of numbers
    note: str = ""  # if it was counted otherwise than the rest

    @property
    def progress(self) -> float:
        return self.coverage.progress


class FacetCounts:
    def __init__(self, browser: Browser) -> None:
        self._browser = browser
        self._kinds, self._coarse = self._counting(KINDS), self._counting(COARSE_KINDS)
        self._attrs: dict[str, Counting[Counts[Any]]] = {}
        self._numeric: set[str] = set()
        self._servers = ServerCounts(browser.jobs)
        self._has_host = False

    def add(self, name: str) -> None:
        if name not in BUILT_IN and name not in self._attrs:
            self._attrs = {name: Counting(self._browser, values(name), ValueCounts), **self._attrs}
            self._browser.ring.updates.notify()

    def drop(self, name: str) -> None:
        if name in self._attrs:
            self._attrs.pop(name).stop()
            self._numeric.discard(name)

    def stop(self) -> None:
        for counting in (self._kinds, self._coarse, *self._attrs.values()):
            counting.stop()

    def facets(self) -> list[Facet]:
        if not self._has_host and any(track.stream.host for track in self._browser.ring.tracks):
            self._has_host = True
            self.add("host")
        return [self._facet(name) for name in (*self._attrs, *BUILT_IN)]

    def toggle(self, name: str, value: str, exclude: bool) -> None:
        text = self._browser.view.query.text
        if name in self._numeric:
            self._toggle_range(name, value, exclude)
            return
        if exclude or value in editing.listed(text, name, negated=True):
            self._browser.set_filter(editing.toggle_excluded(text, name, value))
            return
        chosen = [each.text for each in self._facet(name).values if each.state == "in"]
        chosen = [each for each in chosen if each != value] if value in chosen else [*chosen, value]
        self._browser.set_filter(editing.include(text, name, chosen if value else chosen[-1:]))

    def _counting(self, measure: Measure[Any]) -> Counting[Counts[Any]]:
        return Counting(self._browser, measure, Counts)

    def _toggle_range(self, name: str, label: str, exclude: bool) -> None:
        text = self._browser.view.query.text
        for value in (each for each in self._facet(name).values if each.text == label):
            if exclude:
                self._browser.set_filter(editing.toggle(text, f"-({value.terms})"))
            else:
                is_chosen = editing.only(text, [name]) == value.terms
                rest = editing.without(text, [name])
                self._browser.set_filter(rest if is_chosen else both(rest, value.terms))

    def _facet(self, name: str) -> Facet:
        text = self._browser.view.query.text
        if name in BUILT_IN:
            return self._of_values(name, *self._built_in(name, text))
        wider = editing.without(text, [name])
        if counts := self._servers.values(self._browser.view, name, wider):
            return self._of_values(name, counts, Coverage(1))._replace(note="in Loki")
        counts, coverage = self._attrs[name].of(wider)
        if name in self._numeric:
            return self._of_ranges(name, counts, coverage)
        if not ranges.is_numeric(name, counts):
            return self._of_values(name, counts, coverage)
        self._attrs[name].stop()
        self._attrs[name] = self._counting(ranges.numbers(name))
        self._numeric.add(name)
        return self._facet(name)

    def _of_ranges(self, name: str, counts: Counter[Any], coverage: Coverage) -> Facet:
        asking = self._browser.query(editing.only(self._browser.view.query.text, [name]))
        found, percentiles = ranges.ranges(name, counts)
        listed = [
            Value(label, events, _state(name, as_text(low), label, asking, []), terms)
            for label, events, low, terms in found
        ]
        return Facet(name, listed, coverage, percentiles=percentiles)

    def _of_values(self, name: str, counts: Counter[str], coverage: Coverage) -> Facet:
        text = self._browser.view.query.text
        ranked = [item for item in counts.most_common(1000) if item[0] != OTHER]
        ranked.sort(key=lambda item: (-levels.rank(item[0]) * (name == "level"), -item[1], item[0]))
        wanted = editing.keep(text, lambda c: c.name == name and c.negated == (c.sign == "has"))
        asking, excluded = self._browser.query(wanted), editing.listed(text, name, negated=True)
        names = _short_names(list(counts)) if name == "source" else {}
        found = []
        for value, count in ranked:
            short = names.get(value, value)
            found.append(Value(short, count, _state(name, value, short, asking, excluded)))
        has_more, note = len(counts) > len(ranked), "at least" * (OTHER in counts)
        return Facet(name, found, coverage, has_more, note=note)

    def _built_in(self, name: str, text: str) -> tuple[Counter[str], Coverage]:
        """One tally serves all four, unless there are too many services for it to tell apart."""
        names = set(BUILT_IN)
        counted, coverage = self._kinds.of(editing.without(text, names))
        if name != "service" and (len(counted) > _MANY_KINDS or _lacks_services(counted)):
            names.remove("service")
            counted, coverage = self._coarse.of(editing.without(text, names))
        kinds = list(counted.items())
        for other in names - {name}:
            kinds = _narrowed(kinds, other, self._browser.query(editing.only(text, [other])))
        counts, place = dict[str, int](), BUILT_IN.index(name)
        for kind, count in kinds:
            counts[kind[place]] = counts.get(kind[place], 0) + count
        return Counter(counts), coverage


def _lacks_services(kinds: Counter[Any]) -> bool:
    return any(service == OTHER for _, service, _, _ in kinds)


def _narrowed(kinds: _Kinds, name: str, query: Query) -> _Kinds:
    passes, place = cache(lambda value: query.matches(_event({name: value}))), BUILT_IN.index(name)
    return [item for item in kinds if passes(item[0][place])] if query else kinds


def _event(fields: dict[str, str]) -> Event:
    """Enough of an event for the terms on these fields to be asked of."""
    event = Event("", attrs={_key(k): v for k, v in fields.items() if k not in BUILT_IN and v})
    for name in (*BUILT_IN, "message"):
        setattr(event, name, fields.get(name, ""))
    return event


def _key(name: str) -> str:
    return SHORT_NAMES.get(name, [name])[0]


def _state(name: str, value: str, short: str, asking: Query, excluded: list[str]) -> str:
    if short in excluded:
        return "out"
    return "in" if asking and asking.matches(_event({name: value})) else ""


def _short_names(sources: list[str]) -> dict[str, str]:
    """A file goes by its name alone unless another has the same."""
    names = {source: source.partition(":")[2].rpartition("/")[2] or source for source in sources}
    uses = Counter(names.values())
    return {source: name if uses[name] == 1 else source for source, name in names.items()}
