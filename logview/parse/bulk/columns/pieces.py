"""Lines cut into the same pieces, each of which is read by one lift."""

from collections import deque
from collections.abc import Callable, Sequence, Set
from functools import cache, cached_property, partial
from itertools import compress, repeat
from typing import Any

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns.base import FIRM, NO_STAMP, STAMPED, Columns
from logview.parse.bulk.lists import T, once_each_row, where
from logview.parse.bulk.stamps import Stamps
from logview.parse.bulk.text_column import TextColumn
from logview.parse.fields.lifts import ALWAYS, ANY_ATTR, TIME, Lift
from logview.parse.format import Context
from logview.parse.patterns import lazy

Texts = list[Any]  # one a line; empty where the line lacks the piece

_NO_ATTRS = {"timestamp", "level", "service", "message", "format", WARNINGS}
_DOUBTFUL_TIME = TIME._replace(sets={**TIME.sets, WARNINGS: ALWAYS})
_WORD = lazy(r"[^\W_]+")


class Pieces(Columns):
    """`piece(n)` gives the texts for the nth lift, and is asked only if they are needed.

    `whole` holds at least the lines that they are cut from.
    """

    def __init__(
        self,
        name: str,
        lifts: Sequence[Lift],
        piece: Callable[[int], Texts],
        whole: TextColumn,
        count: int,
        context: Context,
        trait: int = 0,
    ) -> None:
        self._name, self._lifts, self.texts = name, lifts, cache(piece)
        self._holds, self._count, self._context = cache(whole.holds), count, context
        self._time_rules = self._bearing_on({"timestamp"})
        self.has_stamps = bool(self._time_rules)
        self.traits = bytearray([trait | (FIRM | STAMPED) * self.has_stamps]) * count
        if self._plain_stamps:
            self.leave(self._plain_stamps.unreadable())
            if self._plain_stamps.may_warn:
                self._lifts = [_DOUBTFUL_TIME if lift is TIME else lift for lift in lifts]
        elif self.has_stamps and None in self.stamps():
            self.leave(where(stamp is None for stamp in self.stamps()))

    def stamps(self) -> list[Any]:
        """Either no line has a stamp, or one that lacks a sound one is left to the parser."""
        if self._plain_stamps:
            return self._plain_stamps.times
        return self._lifted_stamps if self.has_stamps else [NO_STAMP] * self._count

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        rules = self._bearing_on(fields)
        columns = [texts for _, texts in rules]
        return once_each_row(lambda row: function(self._event(rules, row)), columns, self._count)

    def events(self) -> list[Event]:
        events = list(map(Event, repeat(self._name, self._count)))
        for lift, texts in self._all_but_time():
            own = compress(events, texts), filter(None, texts)
            deque(map(lift.apply, *own, repeat(0), repeat(self._context)), 0)
        return events

    def shared_events(self) -> list[Event]:
        rules = self._all_but_time()
        return once_each_row(partial(self._event, rules), [t for _, t in rules], self._count)

    def copies(self, name: str) -> list[Any] | None:
        match self._bearing_on({name}):
            case []:
                return [None] * self._count
            case [(Lift(values=values), texts)] if values:
                return values(texts)
        return None

    def _all_but_time(self) -> list[tuple[Lift, Texts]]:
        lifts = ((number, lift) for number, lift in enumerate(self._lifts) if lift is not TIME)
        return [(lift, texts) for n, lift in lifts if (texts := self._with_cues(n, lift, None))]

    def _event(self, rules: Sequence[tuple[Lift, Texts]], row: int) -> Event:
        event = Event(self._name)
        for lift, texts in rules:
            if text := texts[row]:
                lift.apply(event, text, 0, self._context)
        return event

    @cached_property
    def _plain_stamps(self) -> Stamps | None:
        match self._time_rules:
            case [(lift, texts)] if lift is TIME:
                return Stamps(texts, self._context.clock)
        return None

    @cached_property
    def _lifted_stamps(self) -> list[int | None]:
        return self.evaluate({"timestamp"}, _sound_stamp)

    def _bearing_on(self, fields: Set[str]) -> list[tuple[Lift, Texts]]:
        """The lifts that may set these fields, each with those of its texts that hold a cue."""
        rules = []
        for number, lift in enumerate(self._lifts):
            if lift.sets.keys().isdisjoint(fields) and (
                ANY_ATTR not in lift.sets or fields <= _NO_ATTRS
            ):
                continue
            if (texts := self._with_cues(number, lift, fields)) is not None:
                rules.append((lift, texts))
                if "level" in fields and self._settles_level(lift, texts):
                    fields = fields - {"level"}
        return rules

    def _settles_level(self, lift: Lift, texts: Texts) -> bool:
        if lift.sets.get("level") != ALWAYS:
            return False
        return all(self._event([(lift, [text])], 0).level for text in set(texts))

    def _with_cues(self, number: int, lift: Lift, fields: Set[str] | None) -> Texts | None:
        """Less the texts of which the lift makes none of the fields. None if that is all."""
        cues = {lift.sets[field] for field in fields or lift.sets if field in lift.sets}
        if fields and ANY_ATTR in lift.sets and (names := fields - _NO_ATTRS):
            cues |= self._cues_of_names(names, lift.sets[ANY_ATTR])
        if ALWAYS in cues:
            return self.texts(number) if any(self.texts(number)) else None
        if not (found := sorted(cue for cue in cues if self._holds(lazy(cue)))):
            return None
        texts, cued = self.texts(number), [""] * self._count
        if isinstance(texts[0], tuple):  # a definition may join several groups
            return texts
        for row in (rows := TextColumn(texts).holding(lazy("|".join(found)))):
            cued[row] = texts[row]
        return cued if rows else None

    def _cues_of_names(self, names: Set[str], cue: str) -> set[str]:
        """A text that names an attr holds a word of its name, unless an escape hides that."""
        if "duration_ms" in names or (cue and not self._holds(lazy(cue))):
            return {cue}
        return {_word_of(name) for name in names} | {r"\\u"}


def _sound_stamp(event: Event) -> int | None:
    return (
        event.timestamp
        if event.time_source == "parsed" and not (event.warnings or event.weak_time)
        else None
    )


def _word_of(name: str) -> str:
    """The first of its last part, since a lift may add the others, as in `syslog.sd.key_2`."""
    return "".join(_WORD.findall(name.rpartition(".")[2])[:1])
