"""Lines cut into the same pieces, each of which is read by one lift."""

import re
from collections import deque
from collections.abc import (
    Callable,
    Sequence,
    Set,
)
from functools import cache, cached_property
from itertools import compress, repeat
from typing import Any

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns.base import (
    FIRM,
    NO_STAMP,
    Columns,
)
from logview.parse.bulk.lists import T, once_each_row
from logview.parse.fields.lifts import ALWAYS, ANY_ATTR, TIME, Lift
from logview.parse.format import Context
from logview.parse.patterns import lazy

Texts = Sequence[str | None]  # one a line; empty or None where the line lacks the piece

_NO_ATTRS = {"timestamp", "level", "service", "message", "format", WARNINGS}
_WORD = lazy(r"[^\W_]+")


class Pieces(Columns):
    """`piece(n)` gives the texts for the nth lift, and is asked only if they are needed."""

    def __init__(
        self,
        name: str,
        lifts: Sequence[Lift],
        piece: Callable[[int], Texts],
        count: int,
        context: Context,
        trait: int = 0,
    ) -> None:
        self._name, self._lifts, self.texts = name, lifts, cache(piece)
        self._count, self._context = count, context
        self._time_rules = self._bearing_on({"timestamp"})
        self.has_stamps = bool(self._time_rules)
        self.traits = [trait | FIRM * self.has_stamps] * count

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        rules = self._bearing_on(fields)
        columns = [texts for _, texts in rules]
        return once_each_row(lambda row: function(self._event(rules, row)), columns, self._count)

    def events(self) -> list[Event]:
        events = list(map(Event, repeat(self._name, self._count)))
        for number, lift in enumerate(self._lifts):
            if lift is not TIME and (texts := _with_cues(self.texts(number), lift, None)):
                own = compress(events, texts), filter(None, texts)
                deque(map(lift.apply, *own, repeat(0), repeat(self._context)), 0)
        return events

    def copies(self, name: str) -> list[Any] | None:
        match self._bearing_on({name}):
            case []:
                return [None] * self._count
            case [(Lift(values=values), texts)] if values:
                return values(texts)
        return None

    def _event(self, rules: Sequence[tuple[Lift, Texts]], row: int) -> Event:
        event = Event(self._name)
        for lift, texts in rules:
            if text := texts[row]:
                lift.apply(event, text, 0, self._context)
        return event

    @cached_property
    def stamps(self) -> list[int | None]:  # type: ignore[override]
        """Either no line has a stamp, or one that lacks a sound one is left to the parser."""
        rules = self._time_rules
        if len(rules) == 1 and rules[0][0] is TIME and all(texts := rules[0][1]):
            return self._context.clock.all_nanos(texts)  # type: ignore[arg-type]
        if not rules:
            return [NO_STAMP] * self._count
        return self.evaluate({"timestamp"}, _sound_stamp)

    def _bearing_on(self, fields: Set[str]) -> list[tuple[Lift, Texts]]:
        """The lifts that may set these fields, each with those of its texts that hold a cue."""
        rules = []
        for number, lift in enumerate(self._lifts):
            if lift.sets.keys().isdisjoint(fields) and (
                ANY_ATTR not in lift.sets or fields <= _NO_ATTRS
            ):
                continue
            if (texts := _with_cues(self.texts(number), lift, fields)) is not None:
                rules.append((lift, texts))
                if "level" in fields and self._settles_level(lift, texts):
                    fields = fields - {"level"}
        return rules

    def _settles_level(self, lift: Lift, texts: Texts) -> bool:
        if lift.sets.get("level") != ALWAYS:
            return False
        return all(self._event([(lift, [text])], 0).level for text in set(texts))


def _sound_stamp(event: Event) -> int | None:
    return (
        event.timestamp
        if event.time_source == "parsed" and not (event.warnings or event.weak_time)
        else None
    )


def _with_cues(texts: Texts, lift: Lift, fields: Set[str] | None) -> Texts | None:
    """None in place of each text of which the lift makes none of the fields, or for them all."""
    cues = {lift.sets[field] for field in fields or lift.sets if field in lift.sets}
    if ALWAYS in cues or isinstance(texts[0], tuple):  # a definition may join several groups
        return texts if any(texts) else None
    whole = "".join(filter(None, texts))
    if fields and ANY_ATTR in lift.sets and (names := fields - _NO_ATTRS):
        cues |= _cues_of_names(names, lift.sets[ANY_ATTR], whole)
    if not (cues := {cue for cue in cues if re.search(cue, whole)}):
        return None
    search = re.compile("|".join(sorted(cues))).search
    return [text if text and search(text) else None for text in texts]


def _cues_of_names(names: Set[str], cue: str, text: str) -> set[str]:
    """A text that names an attr holds a word of its name, unless an escape hides that."""
    if "duration_ms" in names or not re.search(cue, text):
        return {cue}
    return {_word_of(name) for name in names} | {r"\\u"}


def _word_of(name: str) -> str:
    """The first of its last part, since a lift may add the others, as in `syslog.sd.key_2`."""
    return "".join(_WORD.findall(name.rpartition(".")[2])[:1])
