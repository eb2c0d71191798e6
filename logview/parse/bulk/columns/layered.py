"""Lines in one wrapper: the columns of what it says itself, around those of the texts it holds."""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from itertools import repeat
from operator import is_, ne
from typing import Any

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns.base import (
    FIRM,
    FREE_TEXT,
    JSON,
    NO_STAMP,
    REWRITTEN,
    WEAK_TIME,
    WRAPPED,
    Columns,
    set_time,
)
from logview.parse.bulk.columns.envelopes import Envelopes
from logview.parse.bulk.columns.pieces import Pieces
from logview.parse.bulk.lists import T, once_each, once_each_row, where
from logview.parse.fields import setters
from logview.parse.format import Context, Role, Wrapped
from logview.parse.wrappers.layers import fields_from_outer, merge


class Layered(Columns):
    """`written_stamps` gives the wrapper's stamps as they stand, for where they become an attr."""

    def __init__(
        self,
        outer: Pieces | Envelopes,
        inner: Columns,
        role: Role,
        texts: list[str],
        written_stamps: Callable[[], Sequence[Any]],
        trait: int,
        context: Context,
    ) -> None:
        self._outer, self._inner, self._role = outer, inner, role
        self._texts, self._written_stamps, self._context = texts, written_stamps, context
        self._has_stamp = outer.has_stamps
        has_inner_stamp = map(ne, inner.stamps, repeat(NO_STAMP))
        keeps_own = once_each_row(
            self._keeps_own_time, [inner.traits, has_inner_stamp], len(inner.stamps)
        )
        if True in keeps_own and False in keeps_own:
            pairs = zip(keeps_own, outer.stamps, inner.stamps, strict=True)
            self.stamps = [own if keeps else other for keeps, own, other in pairs]
        else:
            self.stamps = (outer if keeps_own[0] else inner).stamps.copy()
        self.leave(inner.left())
        if role.is_added and "\x1b" in "".join(texts):  # raw would lose its colours
            self.leave(where("\x1b" in text for text in texts))
        trait |= FIRM * (role.is_record or role.is_whole) | REWRITTEN * role.is_added
        self.traits = once_each(lambda bits: self._kept(bits) | trait | WRAPPED, inner.traits)

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        outers = self._outer.evaluate(fields, _itself)
        if WARNINGS in fields:
            outers = self._with_time_warnings(outers)
        inners = self._inner.evaluate(fields, _itself)
        stamps = self._written_stamps() if self._role.time_attr in fields else None

        def merged(row: int) -> Any:
            if inners[row] is None:
                return None
            event, outer = self._timed(row, inners[row], outers[row])
            text = "{" if self._inner.traits[row] & JSON else ""
            merge(event, Wrapped(outer, text, self._role, stamps and stamps[row]), self._context)
            return function(event)

        if stamps:
            return list(map(merged, range(len(stamps))))
        varied = [map(id, events) for events in (outers, inners) if not _all_same(events)]
        return once_each_row(merged, varied, len(self.stamps))

    def events(self) -> list[Event]:
        events, role, context = self._inner.events(), self._role, self._context
        inner, time_source = self._inner, "parsed" if self._has_stamp else "observed"
        layers = map(
            Wrapped,
            self._with_time_warnings(self._outer.events()),
            self._texts,
            repeat(role),
            self._written_stamps(),
        )
        for event, layer, stamp, trait in zip(
            events, layers, inner.stamps, inner.traits, strict=True
        ):
            if stamp is not None:
                set_time(event, stamp, trait)
                layer.outer.time_source = time_source
                merge(event, layer, context)
        return events

    def held_texts(self) -> list[str]:
        return self._texts

    def _kept(self, trait: int) -> int:
        """What is still true of an inner text, once it is in this wrapper."""
        is_envelope = not (self._role.is_record or self._role.is_whole or trait & WRAPPED)
        lost = JSON | REWRITTEN | FREE_TEXT * (not is_envelope) | WEAK_TIME * self._has_stamp
        return trait & ~lost

    def _with_time_warnings(self, outers: list[Event]) -> list[Event]:
        """A stamp that lost to the inner one is read only now, as all it can do is warn."""
        for row in self._outer.left():
            outers[row] = outer = replace(outers[row], attrs=dict(outers[row].attrs))
            if (stamp := self._written_stamps()[row]) and stamp != "-":
                setters.set_time(outer, stamp, self._context)
        return outers

    def _keeps_own_time(self, row: int) -> bool:
        inner, outer = self._timed(row, Event(), Event())
        is_json = bool(self._inner.traits[row] & JSON)
        return "timestamp" in fields_from_outer(outer, inner, self._role, is_json)

    def _timed(self, row: int, inner: Event, outer: Event) -> tuple[Event, Event]:
        """A copy of the inner event, which rows share, and the outer, with their kinds of time."""
        event = Event(inner.format, inner.message, dict(inner.attrs), inner.level, inner.service)
        set_time(event, self._inner.stamps[row] or 0, self._inner.traits[row])
        outer.time_source = "parsed" if self._has_stamp else "observed"
        return event, outer


def _itself(event: Event) -> Event:
    return event


def _all_same(events: list[Event]) -> bool:
    return all(map(is_, events, repeat(events[0])))
