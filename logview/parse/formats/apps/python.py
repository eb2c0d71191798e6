"""The usual layouts of Python's logging module."""

from logview.parse.fields.exchange import IN_MESSAGE
from logview.parse.fields.services import NO_SERVICE
from logview.parse.formats.layout import DIGITS, MESSAGE, Layout

_TIME = (
    r"(?P<time>\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(?:[,.]\d{3})?)",
    "a time such as 2024-03-15 12:34:56,789",
)
_LEVEL = r"(?P<level>DEBUG|INFO|WARNING|WARN|ERROR|CRITICAL|FATAL)"
_LOGGER = r"(?P<service>[A-Za-z_][\w.-]*+)"
_PLACE = (
    r"(?P<file>[\w./-]+\.py):(?P<lineno>\d{1,9})"
    r"(?:(?::| ++(?:- ++)?(?=[\w<>]++(?:\(\)| *+\])))(?P<function>[\w<>]++)(?:\(\))? *)?"
)

DASHED = Layout(
    "python",
    [
        _TIME,
        (rf" - {_LOGGER} +- ", "a logger between dashes"),
        (rf"{_LEVEL} +-(?: |$)", "a level"),
        (rf"(?:\[?{_PLACE}\]? - )?", "a file and line"),
        MESSAGE,
    ],
    "2024-03-15 12:34:56,789 - shop.db - WARNING - slow query",
    starts=DIGITS,
    lifts=IN_MESSAGE,
)

SPACED = Layout(
    "python",
    [
        _TIME,
        (rf" \[?{_LEVEL}\]? ++", "a level"),
        # One capitalized word before a colon is prose.
        (
            rf"(?=\S{{1,300}}+(?<=:) )(?![A-Z][a-z]*+:|{NO_SERVICE}:){_LOGGER}: ",
            "a logger and a colon",
        ),
        MESSAGE,
    ],
    "2024-03-15 12:34:56,789 ERROR shop.api: down",
    starts=DIGITS,
    lifts=IN_MESSAGE,
)

BASIC = Layout(
    "python",
    [(rf"{_LEVEL}:", "a level and a colon"), (rf"{_LOGGER}:", "a logger and a colon"), MESSAGE],
    "INFO:root:ready",
    starts="DIWECF",
    lifts=IN_MESSAGE,
)
