"""The zones that stamps name: offsets and abbreviations."""

from datetime import datetime, timedelta, timezone, tzinfo

_NAMES_BY_HOURS = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "PDT MST",
    -6: "MDT CST",
    -5: "CDT EST",
    -4: "EDT AST",
    -3: "ADT BRT",
    0: "Z UTC GMT WET",
    1: "CET MEZ BST WEST",
    2: "CEST MESZ EET SAST",
    3: "EEST MSK IDT",
    5: "PKT",
    5.5: "IST",
    7: "WIB ICT",
    8: "HKT SGT AWST",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
_HOURS = {name: hours for hours, names in _NAMES_BY_HOURS.items() for name in names.split()}
_SHARED_NAMES = ("CST", "IST", "AST")  # each is in wide use in places that are hours apart

# After a space, two digits with a sign are more often a number than a zone.
_OFFSET = r"(?:(?:UTC|GMT)[+-]\d\d?(?::?\d\d)?|[+-]\d\d:?\d\d|(?<! )[+-]\d\d|[+-]\d\d(?= \[|$))"
ZONE_NAME = "|".join(_HOURS)
_PLACE = r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)(?:/[A-Z][A-Za-z_]++){1,2}"
_ECHO = rf" \(?(?:{ZONE_NAME}|[+-]\d\d+$)\b\)?"  # Go and JavaScript name the zone after its offset
ZONE = rf"(?: ?(?P<zone>{_OFFSET}|(?<! )z|{ZONE_NAME}|{_PLACE})\b(?:{_ECHO})?)?"


def zone_named(text: str, default: tzinfo) -> tuple[tzinfo | None, str]:
    """The zone, if there is such a one, and a warning if the name could mean another."""
    if "/" in text:
        return _place(text), ""
    name = text.upper()
    if name not in _HOURS:
        return _offset(name.lstrip("UTCGM")), ""
    for month in (1, 7):
        local = datetime(2024, month, 1, tzinfo=default)
        if local.tzname() == name:
            return timezone(local.utcoffset() or timedelta()), ""
    zone = timezone(timedelta(hours=_HOURS[name]))
    return zone, f"ambiguous zone: {name} read as {zone}" if name in _SHARED_NAMES else ""


def _place(name: str) -> tzinfo | None:
    from zoneinfo import ZoneInfo, ZoneInfoNotFoundError  # slow to import, and rarely needed

    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, OSError, ValueError):
        return None


def _offset(text: str) -> tzinfo | None:
    digits = text[1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
    offset = timedelta(hours=int(hours), minutes=int(minutes))
    if offset.days or int(minutes) > 59:
        return None
    return timezone(-offset if text[0] == "-" else offset)
