"""Setting an event's time from the fields that a definition captured."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

from logview.event import Event
from logview.parse.definitions.fields import stamp_parts
from logview.parse.definitions.fields.attrs import Rule, trace
from logview.parse.definitions.fields.vocabulary import TIME_PARTS
from logview.parse.fields.lifts import ALWAYS
from logview.parse.fields.setters import set_time
from logview.parse.format import Context

_NUMBER = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")
# A date and then a time of day, or an epoch number.
_WHOLE_STAMP = re.compile(r"(?!\d\d?:).{6,40}?\d:\d\d|\d{10}")
# A date or a length of time: it is no stamp, and nothing is wrong with it.
_NO_STAMP = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{1,8}(?:\.\d+)?")
NO_STAMPS = ("7", "12.5", "2024-03-15", "15/03/2024", "03/15/2024")  # some such texts
_DAYS, _CLOCKS = {"date", "day", "monthday"}, {"time", "hour"}
_VAGUE = ("date", "time")  # a piece of the stamp, all of it or neither, as only the value tells


@dataclass(frozen=True)
class StampReader:
    formats: tuple[str, ...] = ()  # the definition's own, in strftime's notation
    tiebreaks: tuple[str, ...] = ()  # for a date that could be read in several orders
    divisor: float = 1  # of an epoch number, to make seconds
    whole: frozenset[str] = frozenset()  # the fields whose regexes take none of NO_STAMPS

    def keys_among(self, keys: Sequence[str], named: Sequence[str]) -> list[str]:
        """The fields that may make up the time. Those that it is `named` by come first."""
        parts = _parts_among(keys, next(iter(named), ""))
        pieces = [f"{key}{number}" for key in named for number in range(2, 10)] if parts else []
        return list(dict.fromkeys((*named, *parts, *(key for key in pieces if key in keys))))

    def rules(
        self, keys: list[str], guessed: list[str], stored: Callable[[str], Rule]
    ) -> list[Rule]:
        """What is left of `keys` is stored. A `guessed` field is stored by another rule."""
        every = tuple(dict.fromkeys((*keys, *guessed)))
        stores = {key: stored(key) for key in keys}
        if len(every) == 1 and every[0] in self.whole and not self.formats and self.divisor == 1:
            read_one = partial(self._read_one, every[0], stores, guessed)
            return [Rule(every[0], read_one, {"timestamp": ALWAYS}, is_plain_stamp=True)]
        sets = dict.fromkeys(("timestamp", *(n for r in stores.values() for n in r.sets)), ALWAYS)
        return [Rule(every, partial(self._read_all, stores, guessed), sets)] if every else []

    def _read_one(
        self,
        key: str,
        stores: Mapping[str, Rule],
        guessed: list[str],
        event: Event,
        text: str,
        context: Context,
    ) -> None:
        if not context.notes and (nanos := context.clock.nanos(text)) is not None:
            _set(event, nanos, text)
        else:
            self._read_all(stores, guessed, event, {key: text}, context)

    def _read_all(
        self,
        stores: Mapping[str, Rule],
        guessed: list[str],
        event: Event,
        fields: Mapping[str, Any],
        context: Context,
    ) -> None:
        key, parts = _choose(fields, [key for key in fields if key in stores], guessed)
        if context.notes and (key or parts):
            trace("timestamp", key or next(iter(parts)), context)
        texts = {
            part: str(fields[name]) for name, part in parts.items() if fields[name] is not None
        }
        used = {name for name, part in parts.items() if key and name == part}
        if self._read(event, key, fields.get(key), texts, context):
            pieces = (f"{key}{number}" for number in range(2, 10) if parts)
            used = {key, *parts, *(piece for piece in pieces if not _is_whole(fields.get(piece)))}
        for name, value in fields.items():
            if name in stores and name not in used:
                stores[name].apply(event, value, context)

    def _read(
        self, event: Event, key: str, value: Any, parts: Mapping[str, str], context: Context
    ) -> bool:
        """Take the time from a stamp, from its parts, or from both. False if there is none."""
        for rule, spelled in self._spellings(key, value, parts):
            if (nanos := context.clock.nanos(spelled)) is None:
                continue
            if notes := context.notes:
                set_time(event, spelled, context)
                if rule:
                    notes.rule("timestamp", f"{rule}, as {notes.rules['timestamp']}")
            _set(event, nanos, str(spelled))
            return True
        if value is None or _NO_STAMP.fullmatch(str(value)):
            value = stamp_parts.spell(parts)
        return value != "" and set_time(event, value, context)  # which says what is wrong

    def _spellings(
        self, key: str, value: Any, parts: Mapping[str, str]
    ) -> Iterator[tuple[str, Any]]:
        if parts and (spelled := stamp_parts.spell(parts)):
            if "tm_date" not in parts:  # which would still be in the log's own spelling
                yield "put together from its parts", spelled
                return
            value, parts = spelled, {}
        if value is None:
            return
        text = str(value)
        for format, spelled in stamp_parts.spellings(text, self.formats):
            yield f"read by {format}", spelled
        if self.divisor != 1 and _NUMBER.fullmatch(text):
            yield f"divided by {self.divisor:g}", f"{Decimal(text) / Decimal(self.divisor):f}"
        if key not in self.whole and _NO_STAMP.fullmatch(text):
            return
        yield "", stamp_parts.with_fraction(text, parts) if parts else value
        for format, spelled in stamp_parts.spellings(text, self.tiebreaks):
            yield f"read by {format}", stamp_parts.with_fraction(spelled, parts)


def _set(event: Event, nanos: int, text: str) -> None:
    event.timestamp, event.time_source = nanos, "parsed"
    event.weak_time = ":" in text[1:3]  # a clock without a date


def _parts_among(keys: Sequence[str], stamp: str) -> dict[str, str]:
    """Each field that is a part of the time, with the part that it is."""
    parts = {key: key for key in keys if _is_part(key) and key not in TIME_PARTS}
    if stamp in ("", *_VAGUE) and not (_DAYS.isdisjoint(keys) or _CLOCKS.isdisjoint(keys)):
        parts |= {key: TIME_PARTS[key] for key in keys if key in TIME_PARTS}
    return parts


def _choose(
    fields: Mapping[str, Any], own: list[str], guessed: list[str]
) -> tuple[str, dict[str, str]]:
    """The field that is the stamp, if one is, and those that are parts of the time."""
    key = next((each for each in own if each in _VAGUE or not _is_part(each)), "")
    parts = _parts_among(own, key)
    if key not in ("", *_VAGUE):
        return key, parts
    strict = {name: part for name, part in parts.items() if name not in TIME_PARTS}
    others = (key, "date") if parts != strict else (key, *guessed)
    whole = next((each for each in others if _is_whole(fields.get(each))), "")
    return (whole, strict) if whole else ("" if key in parts else key, parts)


def _is_part(key: str) -> bool:
    return key.startswith("tm_") or key in stamp_parts.FRACTIONS or key in TIME_PARTS


def _is_whole(value: Any) -> bool:
    return bool(_WHOLE_STAMP.match(str(value)))
