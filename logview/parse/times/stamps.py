"""The spellings of a date and time, and what their parts mean."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cache
from typing import NamedTuple

from logview.config import DATE_ORDERS
from logview.parse.patterns import lazy
from logview.parse.times.months import ANY_MONTH, ANY_WEEKDAY, WEEKDAY, month_number
from logview.parse.times.zones import ZONE, ZONE_NAME, zone_named

SECOND = 1_000_000_000
DAY = 86_400 * SECOND
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_FUTURE_ALLOWANCE = 7 * DAY

_WEEKDAY = rf"(?:{WEEKDAY},? )?"
_ANY_WEEKDAY = rf"(?:{ANY_WEEKDAY},? )?"
_NAMED = rf"(?P<b>{ANY_MONTH})\.?"
_YEAR = r"(?P<Y>(?:19|20)\d\d)"
_MONTH_DAY = r"(?P<m>0[1-9]|1[0-2])(?P<d>0[1-9]|[12]\d|3[01])"
_FRACTION = r"(?:[.,](?P<f>\d{3}(?:\.\d{3}){1,2}(?![\d.])|\d+)|:(?P<ms>\d{1,3})(?!\d))?"
_HALF = r"(?: ?(?P<half>[AP]M|[ap]m)\b)?"
_CLOCK = rf"(?P<H>\d\d?):(?P<M>\d\d?):(?P<S>\d\d?){_FRACTION}{_HALF}"
_NO_SECONDS = r"(?<=:\d\d)(?!:\d)"
_LOOSE_CLOCK = (
    rf"(?P<H>\d\d?)[:.-](?P<M>\d\d?)(?:[:.-](?P<S>\d\d?){_FRACTION}|{_NO_SECONDS}){_HALF}"
)
_PACKED_CLOCK = r"(?P<H>[01]\d|2[0-3])(?P<M>[0-5]\d)(?P<S>[0-5]\d)(?:[.,]?(?P<f>\d{3,9}))?"
_THEN = r'(?:[Tt_:@\t|;/-]|,? {1,2}| --? |,|\] ?\[| \| |",")'  # between a date and its clock

# Groups: Y or y is the year, m or b the month, d the day; p, q and r are those in no fixed order.
_SPELLINGS = {
    "ISO 8601": (
        rf"{_WEEKDAY}(?P<Y>\d{{4}})(?:[-/._年]|:(?=\d\d:\d\d[- ]))(?P<m>\d\d?)[-/._:月]"
        rf"(?P<d>\d\d?)日?{_THEN}{_LOOSE_CLOCK}"
    ),
    "day and month name": (
        rf"{_ANY_WEEKDAY}(?P<d>\d\d?)(?:[-/ ]|\. ?| de |(?:st|nd|rd|th) )?{_NAMED}"
        r"(?:(?:[-/ ]|, | de )?(?P<Y>\d{4})|[-/ ]?(?P<y>\d\d)(?=[ _]|:\d\d:\d\d:))?"
        rf"(?:::|{_THEN}){_CLOCK}"
    ),
    "month name and day": (
        rf"{_ANY_WEEKDAY}{_NAMED}(?: {{1,2}}|[-/])?(?P<d>\d\d?)(?:st|nd|rd|th)?"
        r"(?:(?:,? |[-/])(?P<Y>\d{4})|-(?P<y>\d\d))?"
        rf"(?:,? {{1,2}}| at | @ | - |[:_]){_CLOCK}(?: (?P<late>(?:19|20)\d\d)\b)?"
    ),
    "date(1) time": rf"{_ANY_WEEKDAY}{_NAMED} {{1,2}}(?P<d>\d\d?) {_CLOCK}{ZONE} {_YEAR}",
    "day and month name, year last": (
        rf"{_ANY_WEEKDAY} ?(?P<d>\d\d?)\.? {_NAMED} {_CLOCK}{ZONE} {_YEAR}"
    ),
    "zone, month name and day": rf"(?P<zone>{ZONE_NAME}) {_NAMED} {{1,2}}(?P<d>\d\d?) {_CLOCK}",
    "year and month name": rf"{_YEAR}[-/ ]{_NAMED}[-/ ] ?(?P<d>\d\d?){_THEN}{_CLOCK}",
    "compact date": rf"(?:{_YEAR}|(?P<y>\d\d)){_MONTH_DAY}{_THEN}{_CLOCK}",
    "compact date and time": (
        rf"(?:{_YEAR}|(?P<y>\d\d)(?=\d{{4}}\D)){_MONTH_DAY}[T _:-]?{_PACKED_CLOCK}"
    ),
    "date and compact time": rf"{_YEAR}-(?P<m>\d\d)-(?P<d>\d\d)[T_]{_PACKED_CLOCK}",
    "Chromium time": rf"{_MONTH_DAY}/(?=\d{{6}}\.\d{{3}}){_PACKED_CLOCK}",
    "numeric date": (
        rf"{_WEEKDAY}(?!\d\d/\d\d-\d\d:)(?P<p>\d\d?)(?P<mark>[-/.])(?P<q>\d\d?)[-/.]"
        rf"(?:(?P<Y>\d{{4}})|(?P<r>\d\d)){_THEN}{_LOOSE_CLOCK}"
    ),
    "numeric date without a year": (
        rf"(?P<p>[0-3]\d)(?P<mark>[-/.])(?P<q>[0-3]\d)(?:\.?[ T|]|(?<=/\d\d)-){_CLOCK}"
    ),
    "clock, then date": rf"{_CLOCK},? {_YEAR}[-/.](?P<m>\d\d)[-/.](?P<d>\d\d)",
    "clock, then numeric date": (
        rf"{_CLOCK},? (?P<p>\d\d?)(?P<mark>[-/.])(?P<q>\d\d?)[-/.]{_YEAR}"
    ),
    "klog time": rf"{_MONTH_DAY} {_CLOCK}",
}
_YEAR_LAST = ("date(1) time", "day and month name, year last")
_NUMERIC = [name for name, spelling in _SPELLINGS.items() if _NAMED not in spelling]
_NAMED_FIRST = sorted(_SPELLINGS, key=_NUMERIC.__contains__)  # no text has a spelling of each kind
_WORD_BEFORE_A_CLOCK = lazy(r"[^\W\d_]{3}.*:\d")
MAY_HOLD_STAMP = lazy(r"\d[:.-]\d\d?[:.-]\d|\d{6}|\d:\d\d")
_CLOCK_ALONE = lazy(_CLOCK + ZONE, re.ASCII)
_TAI64N = lazy(r"@4000000([0-9a-f]{9})([0-3][0-9a-f]{7})")
_DOTNET_DATE = lazy(r"/Date\((\d{13})(?:[+-]\d{4})?\)/")  # as PowerShell's JSON has it
_TAI_AHEAD = 10  # seconds, as daemontools and runit write it on a clock that keeps UTC


class Stamp(NamedTuple):
    nanos: int
    rule: str  # the spelling, and what had to be assumed
    doubt: str = ""  # a warning, where the text could mean another time too


class _Date(NamedTuple):
    year: int | None
    month: int
    day: int
    order: str = ""  # how its numbers were read, where that is a choice


def _spelling(name: str) -> str:
    return _SPELLINGS[name] + ("" if "(?P<zone>" in _SPELLINGS[name] else ZONE)


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(_spelling(name), re.ASCII)


def any_stamp(with_month_names: bool = True) -> str:
    """A pattern without groups, for finding a stamp that no format has marked out, less its zone.

    The spellings with a month's name take most of the time that it needs to compile.
    """
    # Longer spellings go first. Four digits before a clock are a date only to klog.
    names = dict.fromkeys((*_YEAR_LAST, *_SPELLINGS)) if with_month_names else _NUMERIC
    others = "|".join(_SPELLINGS[name] for name in names if name != "klog time")
    others = others.replace("(?:19|20)", "(?:19|20|11)")  # in a line's shape, a year is 1111
    return re.sub(r"\(\?P<\w+>", "(?:", f"(?:{others})")


def with_plain_spaces(text: str) -> str:
    """Locale-aware formatters and pasted text have no-break spaces. The columns stay the same."""
    return text if text.isascii() else text.replace("\xa0", " ").replace("\u202f", " ")


def read_stamp(text: str, zone: tzinfo, now: int, order: str = "") -> Stamp | None:
    """`order` is one of `DATE_ORDERS`, and settles a date that reads in several."""
    text = with_plain_spaces(text)
    if label := text.startswith("@") and _TAI64N.fullmatch(text):
        nanos = (int(label[1], 16) - _TAI_AHEAD) * SECOND + int(label[2], 16)
        return Stamp(nanos, "TAI64N") if is_storable(nanos) else None
    if date := text.startswith("/") and _DOTNET_DATE.fullmatch(text):
        return read_epoch(date[1])
    if not MAY_HOLD_STAMP.search(text):  # each spelling that is tried takes 3 to 8 ms to compile
        return None
    for name in _NAMED_FIRST if _WORD_BEFORE_A_CLOCK.search(text) else _NUMERIC:
        if match := _pattern(name).fullmatch(text):
            return _from_parts(name, match.groupdict(), zone, now, order)
    return None


def is_clock_alone(text: str) -> bool:
    return ":" in text[1:3] and bool(_CLOCK_ALONE.fullmatch(with_plain_spaces(text)))


def read_clock_alone(text: str, zone: tzinfo, latest: int) -> Stamp | None:
    """A clock without a date, at its last occurrence up to `latest`."""
    match = _CLOCK_ALONE.fullmatch(with_plain_spaces(text))
    for days in (1, 0, -1, -2) if match else ():
        day = datetime.fromtimestamp((latest + days * DAY) // SECOND, UTC)
        date = {"Y": str(day.year), "m": str(day.month), "d": str(day.day)}
        name = f"a clock without a date, date assumed {day.date()}"
        stamp = match and _from_parts(name, match.groupdict() | date, zone, latest, "")
        if stamp is None or stamp.nanos // SECOND <= latest // SECOND:
            return stamp
    return None


def read_epoch(text: str) -> Stamp | None:
    """Seconds, milliseconds, microseconds or nanoseconds, told by magnitude."""
    if text.endswith("e+09") and text[1:2] == ".":  # as Go prints seconds
        digits_only = text[0] + text[2:-4].ljust(9, "0")
        text = f"{digits_only[:10]}.{digits_only[10:]}"
    whole, _, fraction = text.partition(".")
    if not (text.isascii() and whole.isdigit() and len(whole) < 20 and (fraction or "0").isdigit()):
        return None
    unit = min(3, max(0, (len(whole.lstrip("0")) - 9) // 3))
    digits = 9 - 3 * unit
    nanos = int(whole + fraction[:digits].ljust(digits, "0"))
    name = ("seconds", "milliseconds", "microseconds", "nanoseconds")[unit]
    return Stamp(nanos, f"epoch {name}") if is_storable(nanos) else None


def is_storable(nanos: int) -> bool:
    """Times are 64-bit, which spans the years 1678 to 2261."""
    return abs(nanos) < 9_200_000_000 * SECOND


def to_nanos(moment: datetime) -> int:
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000


def fraction_nanos(digits: str) -> int:
    return int(digits.replace(".", "")[:9].ljust(9, "0"))


def _from_parts(
    name: str, parts: dict[str, str], default_zone: tzinfo, now: int, order: str
) -> Stamp | None:
    named = parts["zone"]
    zone, doubt = zone_named(named, default_zone) if named else (default_zone, "")
    hour, minute, second = int(parts["H"]), int(parts["M"]), int(parts["S"] or 0)
    if (half := parts.get("half")) and hour <= 12:
        hour = hour % 12 + 12 * (half in ("PM", "pm"))
    if zone is None or second > 60:
        return None
    readings: dict[int, _Date] = {}
    ordered = DATE_ORDERS.get(order)
    for date in sorted(_dates(parts), key=lambda date: date.order != ordered):
        if (nanos := _instant(date, hour, minute, second, zone, now)) is not None:
            readings.setdefault(nanos, date)
    readings = {n: d for n, d in readings.items() if d.order == ordered} or readings
    if parts.get("r"):  # any of the three could be the year: the latest past date is likeliest
        past = [nanos for nanos in readings if nanos <= now + _FUTURE_ALLOWANCE]
        readings = {nanos: readings[nanos] for nanos in past} or readings
        readings = dict(sorted(readings.items(), key=lambda item: -(item[1].year or 0)))
    if not readings:
        return None
    nanos, date = next(iter(readings.items()))
    rule = [name, date.order, "" if named else f"zone assumed {zone}"]
    if date.year is None:
        rule.append(f"year assumed {datetime.fromtimestamp(nanos // SECOND, zone).year}")
    if len(readings) > 1 and not _has_customary_order(parts):
        doubt = f"ambiguous date: read as {date.order}"
    fraction = int(parts["ms"]) * 10**6 if parts.get("ms") else fraction_nanos(parts["f"] or "")
    return Stamp(nanos + fraction, ", ".join(filter(None, rule)), doubt)


def _has_customary_order(parts: dict[str, str]) -> bool:
    """Nobody means April by 04.03.2024, nor March by the 04-03 that is cut from an ISO date."""
    return not parts.get("r") and parts["mark"] == ("." if parts.get("Y") else "-")


def _dates(parts: dict[str, str]) -> list[_Date]:
    """The dates that the parts could mean, the likeliest first."""
    written = parts.get("Y") or parts.get("late") or parts.get("y") or parts.get("r")
    year = _full_year(written) if written else None
    if "p" not in parts:
        month = month_number(parts["b"]) if "b" in parts else int(parts["m"])
        return [_Date(year, month, int(parts["d"]))] if month else []
    first, second = int(parts["p"]), int(parts["q"])
    dates = [_Date(year, first, second, "month first"), _Date(year, second, first, "day first")]
    if year and parts["mark"] != "/":
        dates.reverse()
    if parts.get("r") and len(parts["p"]) == 2:
        dates.append(_Date(_full_year(parts["p"]), second, int(parts["r"]), "year first"))
    return dates


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) > 2 else year + (1900 if year >= 69 else 2000)


def _instant(
    date: _Date, hour: int, minute: int, second: int, zone: tzinfo, now: int
) -> int | None:
    """A date without a year is in the latest one that puts it at most a week ahead."""
    if date.year is None:
        this_year = datetime.fromtimestamp(now // SECOND, UTC).year
        for year in range(this_year + 1, this_year - 9, -1):
            nanos = _instant(date._replace(year=year), hour, minute, second, zone, now)
            if nanos is not None and nanos <= now + _FUTURE_ALLOWANCE:
                return nanos
        return None
    try:
        moment = datetime(date.year, date.month, date.day, hour, minute, tzinfo=zone)
    except ValueError:
        return None  # no such day
    nanos = to_nanos(moment) + second * SECOND
    return nanos if is_storable(nanos) else None
