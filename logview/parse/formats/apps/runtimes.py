"""The logs that come with a language: Ruby's Logger, PHP's error log and Erlang's reports."""

from logview.levels import ERROR, FATAL, INFO, WARN
from logview.parse.fields.exchange import IN_MESSAGE
from logview.parse.formats.layout import DIGITS, MESSAGE, Layout

RUBY = Layout(
    "ruby",
    [
        (r"[DIWEFA], ", "a severity letter and a comma"),
        (r"\[(?P<time>[\dT:.-]++) ++#(?P<pid>\d++)\] ++", "a time and a process id in brackets"),
        (r"(?P<level>[A-Z]++) -- ", "a level and --"),
        (r"(?P<service>\S*?): ?", "a program name and a colon"),
        MESSAGE,
    ],
    "W, [2024-03-15T12:34:56.789012 #811]  WARN -- shop: stock is low",
    starts="DIWEFA",
    lifts=IN_MESSAGE,
)

PHP = Layout(
    "php",
    [
        (
            r"\[(?P<time>\d\d-\w{3}-\d{4} [^\]]{8,50})\] ",
            "a time such as [15-Mar-2024 12:34:56 UTC]",
        ),
        (
            r"(?=PHP (?P<level>Fatal error|Parse error|Recoverable fatal error|Warning|Notice"
            r"|Deprecated):)",
            "PHP and a kind of error",
        ),
        MESSAGE,
    ],
    "[15-Mar-2024 12:34:56 Europe/Berlin] PHP Warning:  Undefined variable $cart",
    starts="[",
    levels={
        "Fatal error": FATAL,
        "Parse error": FATAL,
        "Recoverable fatal error": ERROR,
        "Deprecated": WARN,
    },
)

_REPORT = (r"=(?P<message>(?P<level>[A-Z]++) REPORT)====", "a heading such as =INFO REPORT====")
_REPORT_LEVELS = {"CRASH": ERROR, "SUPERVISOR": ERROR, "PROGRESS": INFO}

ERLANG = Layout(
    "erlang",
    [
        _REPORT,
        (r" (?P<time>\S++(?: \d\S++)?) ===", "a time such as 15-Mar-2024::12:34:56"),
    ],
    "=WARNING REPORT==== 15-Mar-2024::12:34:56 ===",
    starts="=",
    levels=_REPORT_LEVELS,
)

ERLANG_CRASH_LOG = Layout(
    "erlang",
    [(r"(?P<time>\d{4}-[\d-]{5} [\d:]{8}) ", "a time such as 2024-03-15 12:34:56"), _REPORT],
    "2024-03-15 12:34:56 =CRASH REPORT====",
    starts=DIGITS,
    levels=_REPORT_LEVELS,
)
