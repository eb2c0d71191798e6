"""A time as a person types it."""

import re
from datetime import datetime, timedelta

from logview.errors import UsageError
from logview.parse.times.clock import Clock
from logview.parse.times.stamps import SECOND, is_storable, to_nanos

_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800}
_AMOUNT = (
    r"(\d{1,9}(?:\.\d+)?) ?(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:(?:ou)?rs?)?|d(?:ays?)?"
    r"|w(?:eeks?)?) ?"
)
_DAYS_AGO = {"today": 0, "yesterday": 1}


def read_length(text: str) -> int | None:
    """The nanoseconds of a length of time such as `1h30m`. None if it is not one."""
    if not re.fullmatch(rf"(?:{_AMOUNT})+", words := text.lower()):
        return None
    amounts = re.findall(_AMOUNT, words)
    return round(sum(float(number) * _UNITS[unit[0]] for number, unit in amounts) * SECOND)


def read_moment(text: str, clock: Clock, day: int | None = None) -> int:
    """A date, a time or an age. A time without a date is on the day of `day`, or else today."""
    words = text.strip().lower()
    if words == "now":
        return clock.now()
    if (age := read_length(words.removeprefix("-").removesuffix("ago"))) is not None:
        return max(clock.now() - age, 1 - 2**63)
    is_short_number = words.isdigit() and (len(words) < 9 or len(words) == 14)
    is_clock = re.match(r"\d\d?:\d\d", words)  # its day is chosen below
    if not (is_short_number or is_clock) and (stamp := clock.read(text.strip())):
        if stamp.doubt:
            raise UsageError(f"'{text}' reads two ways: write it as YYYY-MM-DD")
        return stamp.nanos
    first, _, rest = words.partition(" ")
    anchor = clock.now() if day is None or first in _DAYS_AGO else day
    midnight = datetime.fromtimestamp(anchor // SECOND, clock.zone).replace(
        hour=0, minute=0, second=0
    ) - timedelta(days=_DAYS_AGO.get(first, 0))
    if first in _DAYS_AGO and not rest:
        return to_nanos(midnight)
    return _read_date(rest if first in _DAYS_AGO else text, midnight)


def _read_date(text: str, midnight: datetime) -> int:
    import warnings

    from dateutil import parser

    default = midnight.replace(month=1, day=1) if re.fullmatch(r"\d{4}(-\d\d)?", text) else midnight
    try:
        with warnings.catch_warnings(action="error"):  # an unknown zone name is only a warning
            moment = parser.parse(text, default=default)
            swapped = parser.parse(text, default=default, dayfirst=True)
        nanos = to_nanos(moment)
    except (ValueError, OverflowError, Warning):
        hint = "try 15m, 14:30 or 2024-03-15T14:30"
        raise UsageError(f"'{text}' is not a date, a time or an age: {hint}") from None
    if moment != swapped and re.search(r"(?<![\d./-])\d\d?[./-]\d\d?(?!\d|:)", text):
        raise UsageError(f"'{text}' reads two ways: write it as YYYY-MM-DD")
    if not is_storable(nanos):
        raise UsageError(f"'{text}' is outside the years 1678 to 2261")
    return nanos
