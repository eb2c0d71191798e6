"""The zones that stamps name: offsets and abbreviations."""

from datetime import datetime, timedelta, timezone, tzinfo

_NAMES_BY_HOURS = {
    -10: "HST",
    -9: "AKST HDT",
    -8: "PST AKDT",
    -7: "PDT MST",
    -6: "MDT CST",
    -5: "CDT EST COT PET",
    -4: "EDT AST CLT VET",
    -3.5: "NST",
    -3: "ADT BRT ART CLST UYT",
    -2.5: "NDT",
    -2: "BRST",
    0: "Z UTC GMT WET",
    1: "CET MEZ BST WEST WAT MET",
    2: "CEST MESZ EET SAST CAT MEST",
    3: "EEST MSK IDT EAT TRT",
    3.5: "IRST",
    4: "GST AZT SAMT",
    5: "PKT UZT YEKT",
    5.5: "IST",
    5.75: "NPT",
    7: "WIB ICT NOVT KRAT",
    8: "HKT SGT AWST MYT PHT WITA",
    9: "JST KST WIT",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
_HOURS = {name: hours for hours, names in _NAMES_BY_HOURS.items() for name in names.split()}
_LONG_NAMES = {
    "Coordinated Universal Time": "UTC",
    "Greenwich Mean Time": "GMT",
    "British Summer Time": "BST",
    "Central European Time": "CET",
    "Central European Standard Time": "CET",
    "Central European Summer Time": "CEST",
    "India Standard Time": "+0530",
    "China Standard Time": "+0800",
    "Japan Standard Time": "JST",
    **{
        f"{area} {season} Time": f"-0{hours - (season == 'Daylight')}00"
        for hours, area in enumerate(("Eastern", "Central", "Mountain", "Pacific"), 5)
        for season in ("Standard", "Daylight")
    },
}
_SHARED_NAMES = ("CST", "IST", "AST")  # each is in wide use in places that are hours apart

# After a space, two digits with a sign are more often a number than a zone.
_OFFSET = (
    r"(?:(?:UTC|GMT)(?:[+-]\d\d?(?::?\d\d)?| [+-]\d\d:?\d\d)|[+-]\d\d?:\d\d(?!:)|[+-]\d{4}"
    r"|(?<=\.\d{6})[+-]\d{3}|(?<! )[+-]\d\d|[+-][01]\d(?= [\[|A-Z]|[\]:]|$))"
)
ZONE_NAME = "|".join(_HOURS)
_PLACE = (
    r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US)"
    r"(?:/[A-Z][A-Za-z_]++){1,2}"
)
_NAME = rf"(?:{ZONE_NAME}|{_PLACE}|{'|'.join(_LONG_NAMES)})"
# Go, Java and JavaScript name the zone again after its offset.
_ECHO = (
    rf" (?:{ZONE_NAME})\b| [+-]\d\d+$| \((?:{ZONE_NAME}|[A-Z][A-Za-z ]+ Time)\)"
    rf"|\[(?:UTC|GMT|{_PLACE})\]"
)
_WRITTEN = rf"{_OFFSET}|(?<! )z|{_NAME}|[(\[](?:{ZONE_NAME}|(?:UTC|GMT)?[+-]\d\d:?\d\d)[)\]]"
_ENDS = r"(?:(?<=[)\]])|(?![\w]|[-.][A-Za-z]))"  # EST-db1 is a host
ZONE = rf"(?: ?(?P<zone>{_WRITTEN}){_ENDS}(?:{_ECHO})?)?"
ANY_ZONE = ZONE.replace("(?P<zone>", "(?:")  # for a layout to put after its clock


def zone_named(text: str, default: tzinfo) -> tuple[tzinfo | None, str]:
    """The zone, if there is such a one, and a warning if the name could mean another."""
    text = text.strip("()[]")
    if "/" in text:
        return _place(text), ""
    name = _LONG_NAMES.get(text, text).upper()
    if name not in _HOURS:
        in_minutes = len(name) == 4 and name[1:].isdigit()  # as Db2 and WMI write it
        return _offset(name.lstrip("UTCGM "), in_minutes), ""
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


def _offset(text: str, in_minutes: bool) -> tzinfo | None:
    digits = text[1:].replace(":", "")
    hours, minutes = divmod(int(digits), 100) if len(digits) > 2 else (int(digits), 0)
    if in_minutes:
        hours, minutes = divmod(int(digits), 60)
    offset = timedelta(hours=hours, minutes=minutes)
    if offset.days or minutes > 59:
        return None
    return timezone(-offset if text[0] == "-" else offset)
