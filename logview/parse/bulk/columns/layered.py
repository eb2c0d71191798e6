"""Lines in one wrapper: the columns of what it says itself, around those of the texts it holds."""

from collections.abc import Callable, Hashable, Iterable, Sequence, Set
from dataclasses import replace
from functools import partial
from itertools import repeat
from operator import attrgetter, is_
from typing import Any

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns.base import (
    FIRM,
    JSON,
    LEFT,
    PROSE,
    REWRITTEN,
    STAMPED,
    WEAK_TIME,
    WRAPPED,
    Columns,
    set_time,
)
from logview.parse.bulk.columns.envelopes import Envelopes
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.columns.records import Records
from logview.parse.bulk.lists import T, once_each_row, where
from logview.parse.bulk.text_column import TextColumn
from logview.parse.fields import setters
from logview.parse.format import Context, Role, Wrapped
from logview.parse.wrappers.layers import add_attrs, fields_from_outer, merge
from logview.parse.wrappers.wrapper import ENVELOPE


class Layered(Columns):
    """`written_stamps` gives the wrapper's stamps as they stand, for where they become an attr.

    `channel_columns` gives what tells apart the programs whose lines are mixed, if that is known.
    """

    def __init__(
        self,
        outer: Pieces | Envelopes | Records,
        inner: Columns,
        role: Role,
        texts: TextColumn,
        written_stamps: Callable[[], Sequence[Any]],
        trait: int,
        context: Context,
        channel_columns: Callable[[], list[Iterable[Hashable]]] | None = None,
    ) -> None:
        self._outer, self._inner, self._role = outer, inner, role
        self._texts, self._written_stamps, self._context = texts.texts, written_stamps, context
        self._has_stamp, self._channel_columns = outer.has_stamps, channel_columns
        trait |= FIRM * (role.is_record or role.is_whole) | REWRITTEN * role.is_added
        self._kinds = kinds = inner.kinds()
        self._keeping = set(filter(self._keeps_own_time, kinds))  # the inner traits for which
        traits = bytearray([LEFT]) * 256
        for kind in kinds:
            traits[kind] = self._kept(kind) | trait | WRAPPED | STAMPED * self._has_stamp
        self.traits = inner.traits.translate(traits)
        if self._keeping:
            self.leave(row for row in outer.left() if inner.traits[row] in self._keeping)
        if role.is_added and "\x1b" in texts.joined:  # raw would lose its colours
            self.leave(where("\x1b" in text for text in self._texts))

    def stamps(self) -> list[Any]:
        traits, keeping = self._inner.traits, self._keeping
        if not keeping or keeping == self._kinds:
            return (self._outer if keeping else self._inner).stamps()
        rows = zip(traits, self._outer.stamps(), self._inner.stamps(), strict=True)
        return [own if trait in keeping else other for trait, own, other in rows]

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        outers = self._outer.evaluate(fields, _itself)
        if WARNINGS in fields:
            outers = self._with_time_warnings(outers)

        def merged(trait: int, outer: Event, stamp: Any, inner: Event) -> Any:
            if trait == LEFT:
                return None
            event, outer = self._timed(trait, inner, outer)
            text = "{" if trait & JSON else ""
            merge(event, Wrapped(outer, text, self._role, stamp), self._context)
            return function(event)

        traits, needs_stamps = self._inner.traits, self._role.time_attr in fields
        if len(self._kinds) == 1 and _all_same(outers) and not needs_stamps:
            return self._inner.evaluate(fields, partial(merged, min(self._kinds), outers[0], None))
        inners = self._inner.evaluate(fields, _itself)
        if needs_stamps:
            return list(map(merged, traits, outers, self._written_stamps(), inners))
        varied = [map(id, events) for events in (outers, inners) if not _all_same(events)]
        return once_each_row(
            lambda row: merged(traits[row], outers[row], None, inners[row]),
            [traits, *varied],
            len(traits),
        )

    def events(self) -> list[Event]:
        events, role, context = self._inner.events(), self._role, self._context
        # Headers seldom agree, and envelopes nearly always do.
        outers = self._outer.events() if role.is_record else self._outer.shared_events()
        outers, stamps = self._with_time_warnings(outers), self._written_stamps()
        if self._adds_only_attrs(outers):
            for event, outer, stamp in zip(events, outers, stamps, strict=True):
                if event:
                    add_attrs(event.attrs, outer.attrs, role.time_attr, stamp)
            return events
        time_source = "parsed" if self._has_stamp else "observed"
        layers = map(Wrapped, outers, self._texts, repeat(role), stamps)
        for event, layer, trait in zip(events, layers, self._inner.traits, strict=True):
            if trait != LEFT:
                set_time(event, 0, trait)
                layer.outer.time_source = time_source
                merge(event, layer, context)
        return events

    def inner_texts(self, lines: list[str]) -> list[str]:
        return self._texts

    def channels(self) -> list[object]:
        if self._role != ENVELOPE or self._channel_columns is None:
            return [None] * len(self.traits)
        rows = zip(self._inner.traits, zip(*self._channel_columns(), strict=False), strict=False)
        return [None if trait & WRAPPED else channel for trait, channel in rows]

    def _adds_only_attrs(self, outers: list[Event]) -> bool:
        """Whether it has no field for even the emptiest of its records."""
        if self._keeping or self._role.is_record:
            return False
        level, service = (max(map(attrgetter(name), outers)) for name in ("level", "service"))
        is_prose = any(kind & PROSE for kind in self._kinds)
        fullest, emptiest = Event(level=level, service=service), Event("text" if is_prose else "")
        return not fields_from_outer(fullest, emptiest, self._role, False)

    def _kept(self, trait: int) -> int:
        """What is still true of an inner text, once it is in this wrapper."""
        return trait & ~(JSON | REWRITTEN | WEAK_TIME * self._has_stamp)

    def _with_time_warnings(self, outers: list[Event]) -> list[Event]:
        """A stamp that lost to the inner one is read only now, as all it can do is warn."""
        for row in self._outer.left():
            outers[row] = outer = replace(outers[row], attrs=dict(outers[row].attrs))
            if (stamp := self._written_stamps()[row]) and stamp != "-":
                setters.set_time(outer, stamp, self._context)
        return outers

    def _keeps_own_time(self, trait: int) -> bool:
        inner, outer = self._timed(trait, Event(), Event())
        return "timestamp" in fields_from_outer(outer, inner, self._role, bool(trait & JSON))

    def _timed(self, trait: int, inner: Event, outer: Event) -> tuple[Event, Event]:
        """A copy of the inner event, which rows share, and the outer, with their kinds of time."""
        event = Event(inner.format, inner.message, dict(inner.attrs), inner.level, inner.service)
        set_time(event, 0, trait)
        outer.time_source = "parsed" if self._has_stamp else "observed"
        return event, outer


def _itself(event: Event) -> Event:
    return event


def _all_same(events: list[Event]) -> bool:
    return all(map(is_, events, repeat(events[0])))
