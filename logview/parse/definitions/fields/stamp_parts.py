"""Times that a definition spells out: strftime formats, and dates captured part by part."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import lru_cache

from logview.parse.definitions.descriptors.classes import Classes
from logview.parse.definitions.descriptors.record import Records
from logview.parse.definitions.grok.patterns import Grok
from logview.parse.definitions.regexes.pattern import Pattern
from logview.parse.times.months import MONTHS, month_number

FRACTIONS = {"tm_frac": 0, "usec_frac": 6, "msec_frac": 3}  # and how many digits each has
_SECONDS = re.compile(r"\d\d:\d\d:\d\d(?![\d:.,])|^\d{9,10}$")


@lru_cache(maxsize=256)
def time_pattern(format: str) -> Pattern:
    classes = Classes({})
    return Records(classes, Grok()).pattern(classes.of_file("strftime"), format)


def checked_formats(formats: Iterable[str]) -> tuple[str, ...]:
    """Compiles each now, so that a mistake shows with its definition and not with a line."""
    formats = tuple(formats)
    for format in formats:
        time_pattern(format)
    return formats


def spellings(text: str, formats: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each format that fits the text, with the time in a spelling that the clock reads."""
    for format in formats:
        pattern = time_pattern(format)
        if (match := pattern.find(text)) and (spelled := spell(pattern.fields(match))):
            yield format, spelled


def variants(day: str) -> tuple[str, ...]:
    """The formats of a stamp with this order of day, month and year, however it is punctuated."""
    days = (day.replace("/", mark).replace("%Y", year) for mark in "/-." for year in ("%Y", "%y"))
    return tuple(f"{day} {clock}" for day in days for clock in ("%T", "%T.%f", "%T,%f"))


def with_fraction(text: str, parts: Mapping[str, str]) -> str:
    """A stamp in whole seconds, with the fraction that was captured apart from it."""
    fraction = _fraction(parts)
    return _SECONDS.sub(lambda seconds: seconds[0] + fraction, text, 1) if fraction else text


def spell(parts: Mapping[str, str]) -> str:
    """The time of `tm_` fields, in a spelling that the clock reads. Empty if they lack a date."""
    try:
        if "tm_hexepoch" in parts:
            return str(int(parts["tm_hexepoch"], 16))
        if "tm_epoch" in parts:
            return with_fraction(parts["tm_epoch"], parts)
        day = parts.get("tm_date") or _day(parts)
        return day and f"{day} {_time_of_day(parts)} {parts.get('tm_tz', '')}".rstrip()
    except (ValueError, OverflowError):
        return ""  # a part is no number, which the caller reports as a stamp it cannot read


def _day(parts: Mapping[str, str]) -> str:
    year, month, day = (parts.get(name, "") for name in ("tm_year", "tm_mon", "tm_mday"))
    if "tm_mdy" in parts:
        month, day, year = parts["tm_mdy"].split("/")
    if len(year) == 2:
        year = parts.get("tm_cent", "19" if year >= "69" else "20") + year
    if year and not month and "tm_yday" in parts:
        return str(date(int(year), 1, 1) + timedelta(int(parts["tm_yday"]) - 1))
    if not (month and day):
        return ""
    number = month_number(month) or int(month)
    if year:
        return f"{year}-{number:02}-{int(day):02}"
    return f"{MONTHS[number - 1].title()} {int(day):02}" if 1 <= number <= 12 else ""


def _time_of_day(parts: Mapping[str, str]) -> str:
    if "tm_time" in parts:
        return with_fraction(parts["tm_time"], parts)
    hour = int(parts.get("tm_hour", 0))
    if half := parts.get("tm_ampm"):
        hour = hour % 12 + 12 * (half[0] in "Pp")
    minute, second = parts.get("tm_min", "0"), parts.get("tm_sec", "0")
    return f"{hour:02}:{minute:0>2}:{second:0>2}{_fraction(parts)}"


def _fraction(parts: Mapping[str, str]) -> str:
    for name, digits in FRACTIONS.items():
        if name in parts:
            return "." + parts[name].partition(".")[0].zfill(digits)
    return ""
