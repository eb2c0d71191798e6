"""What a JSON wrapper says itself, on lines that have the same keys."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Set
from functools import cached_property
from itertools import repeat
from typing import Any

from logview.event import WARNINGS, Event
from logview.parse.bulk.columns.base import LEFT, NO_STAMP, STAMPED
from logview.parse.bulk.columns.keyed import Keyed, Values
from logview.parse.bulk.lists import T, where, where_not
from logview.parse.bulk.stamps import Stamps
from logview.parse.fields.coerce import coercions_for
from logview.parse.fields.keys.moment import Moment
from logview.parse.format import Context
from logview.parse.formats.json.dialect import Record
from logview.parse.wrappers.wrapper import JsonWrapper


class Envelopes(Keyed):
    """`texts` are those that it holds."""

    def __init__(self, wrapper: JsonWrapper, values: Values, count: int, context: Context) -> None:
        super().__init__(values, count, context)
        self._wrapper = wrapper
        self._text_key = next(key for key in wrapper.message if key in values)
        self._time_key = time = next((key for key in wrapper.time if key in values), None)
        self.written_stamps = values[time] if time else [""] * count
        self.has_stamps = time is not None
        self.texts = self._as_texts(self._text_key)

    @cached_property
    def traits(self) -> bytearray:  # type: ignore[override]
        """Its stamps are seldom needed where the records inside have their own."""
        traits = bytearray([STAMPED * self.has_stamps]) * self._count
        if not self.has_stamps:
            return traits
        for row in self._stamps.unreadable():
            traits[row] = LEFT
        return bytearray([LEFT]) * self._count if self._stamps.may_warn else traits

    @cached_property
    def _stamps(self) -> Stamps:
        return self._plain_stamps(Moment(self._time_key or "", True))

    def stamps(self) -> list[Any]:
        return self._stamps.times if self.has_stamps else [NO_STAMP] * self._count

    def unplain(self) -> Iterator[int]:
        """The lines with a list for a field, as the journal repeats one, or an odd value."""
        wrapper = self._wrapper
        if not self.texts_of(self._text_key):
            yield from where(type(value) is not str for value in self._values[self._text_key])
        for key in self._values.keys() & {*wrapper.level, *wrapper.service, *wrapper.rename}:
            if not self.texts_of(key):
                yield from where(type(value) is list for value in self._values[key])
        if self._time_key:
            texts = self.texts_of(self._time_key)
            if not texts or texts.contains("\n\n") or texts.contains("\n-\n"):
                yield from where_not(map(_may_be_a_stamp, self.written_stamps))

    def channel_columns(self) -> list[Iterable[Hashable]]:
        keys = list(filter(self._values.__contains__, self._wrapper.channel))
        return [repeat((self._wrapper.name, *keys)), *map(self._by_value, keys)]

    def evaluate(self, fields: Set[str], function: Callable[[Event], T]) -> list[T]:
        keys = {key for field in fields for key in self._keys_for(field)}
        return self._of_keys(self._only(keys), fields, function)

    def events(self) -> list[Event]:
        """Rows may share one, as a wrapper's event is only read."""
        wrapper, values = self._wrapper, self._values
        own = {*wrapper.time, *wrapper.message, *wrapper.rename, *wrapper.rename.values()}
        own.update(*map(self._keys_for, ("level", "service", WARNINGS, "duration_ms")))
        plain = (key for key in values.keys() - own if list not in map(type, values[key]))
        copied = self._are_copied(plain)
        deciding = values.keys() - {*copied, self._text_key, self._time_key}
        examples = self._examples(list(map(self._by_value, deciding)))
        return self._like(examples, copied) if copied else examples

    def _read(self, attrs: Record) -> Event:
        return self._wrapper.from_record({**attrs, self._text_key: ""}, self._context).outer

    def _keys_for(self, field: str) -> set[str]:
        wrapper = self._wrapper
        if field in ("level", "service"):
            return set(getattr(wrapper, field))
        names = {field}
        if field in (WARNINGS, "duration_ms"):
            integers, duration = coercions_for(wrapper.rename.get(k, k) for k in self._values)
            names |= {*integers, duration, *(wrapper.rename.keys() & self._values.keys())}
        names |= {new for old, new in wrapper.rename.items() if old == field}
        names |= {old for old, new in wrapper.rename.items() if new in names}
        rivals = (wrapper.time, wrapper.level, wrapper.service)  # one of each leaves the attrs
        return names.union(*(keys for keys in rivals if not names.isdisjoint(keys)))


def _may_be_a_stamp(value: Any) -> bool:
    return type(value) in (str, int, float) and value not in ("", "-", 0)
