"""Setting an event's time from the fields that a definition captured."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from logview.event import Event
from logview.parse.definitions import moments
from logview.parse.fields.setters import set_time
from logview.parse.format import Context

_NUMBER = re.compile(r"[0-9]{1,20}(?:\.[0-9]{1,20})?")
# A date and then a time of day, or an epoch number.
WHOLE_STAMP = re.compile(r"(?!\d\d?:).{6,40}?\d:\d\d|\d{10}")
# A time of day, a date or a length of time: it is no stamp, and nothing is wrong with it.
NO_STAMP = re.compile(
    r"\d\d?:\d\d(?::\d\d(?:[.,:]\d+)?)?(?: ?[APap][Mm])?"
    r"|\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{1,8}(?:\.\d+)?"
)


@dataclass(frozen=True)
class Timing:
    formats: tuple[str, ...] = ()  # the definition's own, in strftime's notation
    tiebreaks: tuple[str, ...] = ()  # for a date that could be read in several orders
    divisor: float = 1  # of an epoch number, to make seconds

    def read(self, event: Event, value: Any, parts: Mapping[str, str], context: Context) -> bool:
        """Take the time from a stamp, from its parts, or from both. False if there is none."""
        for rule, spelled in self._spellings(value, parts):
            if (nanos := context.clock.nanos(spelled)) is None:
                continue
            if notes := context.notes:
                set_time(event, spelled, context)
                if rule:
                    notes.rule("timestamp", f"{rule}, as {notes.rules['timestamp']}")
            event.timestamp, event.time_source = nanos, "parsed"
            return True
        if value is None or NO_STAMP.fullmatch(str(value)):
            value = moments.spell(parts)
        return value != "" and set_time(event, value, context)  # which says what is wrong

    def _spellings(self, value: Any, parts: Mapping[str, str]) -> Iterator[tuple[str, Any]]:
        if parts and (spelled := moments.spell(parts)):
            if "tm_date" not in parts:  # which would still be in the log's own spelling
                yield "put together from its parts", spelled
                return
            value, parts = spelled, {}
        if value is None:
            return
        text = str(value)
        for format, spelled in moments.spellings(text, self.formats):
            yield f"read by {format}", spelled
        if self.divisor != 1 and _NUMBER.fullmatch(text):
            yield f"divided by {self.divisor:g}", f"{Decimal(text) / Decimal(self.divisor):f}"
        if NO_STAMP.fullmatch(text):
            return
        yield "", moments.with_fraction(text, parts) if parts else value
        for format, spelled in moments.spellings(text, self.tiebreaks):
            yield f"read by {format}", moments.with_fraction(spelled, parts)
