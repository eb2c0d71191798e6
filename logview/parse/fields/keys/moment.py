"""A record's time, with the parts of it that other keys hold: its date, zone or fraction."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from logview.event import Event
from logview.parse.fields.coerce import to_millis, words_of
from logview.parse.fields.setters import note, set_time
from logview.parse.format import Context
from logview.parse.times.stamps import SECOND, is_clock_alone

LIKELY = range(10**18, 4 * 10**18)  # 2001 to 2096: another number is a count or an id
_FRACTIONS = {
    name: digits
    for digits, names in {
        9: "nanos nano nsec ns nanoseconds nanoofsecond tvnsec",
        6: "micros usec us microseconds tvusec",
        3: "millis msecs msec ms milliseconds",
    }.items()
    for name in names.split()
}
_NEVER_A_SPAN = ("nanoofsecond", "nanos", "nsec", "usec", "msecs", "tvnsec", "tvusec")
_ZONES = ("tz", "timezone", "utcoffset")


class Moment(NamedTuple):
    """One way to a record's time."""

    key: str
    is_sure: bool  # else its value counts only if it is a likely time, and never warns
    date: str = ""  # the keys of its other parts, if the record has them
    zone: str = ""
    fraction: str = ""
    digits: int = 0  # of that fraction

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.key, self.date, self.zone, self.fraction)))


def moment_at(key: str, is_sure: bool, keys: Sequence[str]) -> Moment:
    parent = key.rpartition(".")[0]
    beside = {_name(other): other for other in keys if other.rpartition(".")[0] == parent}
    name = _name(key)
    date = beside.get(name.replace("time", "date"), "") if "time" in name else ""
    # By itself, a time zone may as well be a user's.
    zone = next((beside[name] for name in _ZONES[: 3 if date else 1] if name in beside), "")
    moment = Moment(key, is_sure, date, zone)
    counts_seconds = name.endswith(("sec", "second", "seconds"))
    stem = name.rpartition("sec")[0] if counts_seconds else name
    for unit, digits in _FRACTIONS.items():
        is_alone = unit in _NEVER_A_SPAN or (parent and counts_seconds)
        fraction = beside.get(stem + unit) or (is_alone and beside.get(unit))
        if fraction and fraction != key:
            return moment._replace(fraction=fraction, digits=digits)
    return moment


def is_span(value: Any) -> bool:
    """Whether it has a unit, as 1.5ms does, or is a number too small to be a likely time."""
    if type(value) is str:
        return value[-1:].islower() and to_millis(value) is not None
    return type(value) in (int, float) and value < LIKELY.start // SECOND


def take_time(event: Event, moment: Moment, context: Context) -> bool:
    """Whether the event now has its time from these keys."""
    attrs = event.attrs
    value = attrs[moment.key]
    if (moment.date or moment.zone) and type(value) is str:
        value = _completed(value, attrs.get(moment.date), attrs.get(moment.zone), context)
    if not moment.is_sure:
        stamp = None if type(value) is str and is_clock_alone(value) else context.clock.read(value)
        if stamp is None or stamp.nanos not in LIKELY:
            return False
    if context.notes:
        context.notes.place("timestamp", moment.key)
    if not set_time(event, value, context):
        return False
    if type(value) is str and value[2:3] == ":" and is_clock_alone(value):
        event.weak_time = True
    if moment.fraction and not event.timestamp % SECOND:
        _add_fraction(event, moment, context)
    return True


def _name(key: str) -> str:
    return words_of(key.rpartition(".")[2]).replace(" ", "")


def _completed(time: str, date: Any, zone: Any, context: Context) -> str:
    if date and is_clock_alone(time):
        time = f"{date} {time}"
    zoned = f"{time} {zone}"
    return zoned if zone and context.clock.read(zoned) else time


def _add_fraction(event: Event, moment: Moment, context: Context) -> None:
    count = event.attrs.get(moment.fraction)
    if type(count) is str and count.isascii() and count.isdigit() and len(count) <= moment.digits:
        count = int(count)
    if isinstance(count, int | float) and 0 <= count < 10**moment.digits:
        event.timestamp += round(count * 10 ** (9 - moment.digits))
        if context.notes:
            rule = context.notes.rules["timestamp"]
            note(context, "timestamp", f"{rule}, with the fraction in {moment.fraction}")
