"""The file's name that grep puts before each line when it searches several logs."""

from string import ascii_letters

from logview.parse.formats.layout import DIGITS, Layout
from logview.parse.wrappers.wrapper import TextWrapper

_ENDING = r"(?:[._](?:log|out|jsonl?|ndjson|txt)|(?<![\w.-])(?:syslog|messages|secure))"
_ROTATION = r"(?:[.-][\d_-]{1,20}+)?(?:\.(?:gz|bz2|xz|zst))?"
# A clock, an IPv6 address and a line of Redis also start with digits and a colon.
_NO_LINE_NUMBER = r"\d\d:\d\d:\d\d[\s.,]|[\da-f:]{1,30}?::|(?:[\da-f]{1,4}:){7}|\d++:[MCSX] \d"

GREP = TextWrapper(
    Layout(
        "grep",
        [
            # One space after the colon shows a program that speaks of a file.
            (
                rf"(?=[\w./@-]{{1,300}}+:)(?P<log>[^:]*{_ENDING}{_ROTATION}):"
                r"(?!:|(?:\d++:)? (?!at |-+>)\S)",
                "a log's name and a colon",
            ),
            (rf"(?:(?!{_NO_LINE_NUMBER})(?P<number>[1-9]\d{{0,11}}):)?", "a line number"),
        ],
        "logs/shop.log:cache is cold",
        f"{ascii_letters}{DIGITS}./_",
        attrs={"log": "log.file.path", "number": "log.file.line"},
    ),
    channel=("log",),
)
