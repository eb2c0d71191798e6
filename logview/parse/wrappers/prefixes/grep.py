"""The file's name that grep puts before each line when it searches several logs."""

from string import ascii_letters

from logview.parse.formats.layout import DIGITS, Layout
from logview.parse.wrappers.wrapper import TextWrapper

_ENDING = r"(?:[._](?:log|out|jsonl?|ndjson|txt)|(?<![\w.-])(?:syslog|messages|secure))"
_PATH = rf"(?=[\d./_-]*+[A-Za-z])(?!\d{{4}}-\d\d-\d\dT)[\w./@-]{{0,300}}{_ENDING}"
_PACKED = r"(?:\.(?:gz|bz2|xz|zst))?"
# One space after the colon shows a program that speaks of a file.
_OF_A_MATCH = rf"(?:[.-][\d_-]{{1,20}}+)?{_PACKED}(?=:(?!:|(?:\d++:)? (?!at |-+>)\S))"
# The lines around a match, from -A, -B or -C, have dashes for colons. So has a dated file's name.
_OF_CONTEXT = rf"(?:\.\d{{1,3}})?{_PACKED}(?=-(?!\d{{8}}(?![ T-]\d)|[a-z]++(?: |$)))"
# A clock, an IPv6 address and a line of Redis also start with digits and a colon.
_NO_LINE_NUMBER = (
    r"\d\d:\d\d:\d\d[\s.,]|[\da-f:]{1,30}?::|(?:[\da-f]{1,4}:){7}|\d++:[MCSX] \d"
    r"|\d{1,4}-\w{2,3}-\d\d|\d{8}-\d\d:"
)

GREP = TextWrapper(
    Layout(
        "grep",
        [
            (
                rf"(?P<log>{_PATH}(?:{_OF_A_MATCH}|{_OF_CONTEXT}))(?P<mark>[:-])",
                "a log's name and a colon",
            ),
            (
                rf"(?:(?!{_NO_LINE_NUMBER})(?P<number>[1-9]\d{{0,11}})(?P=mark))?",
                "a line number",
            ),
        ],
        "logs/shop.log:cache is cold",
        f"{ascii_letters}{DIGITS}./_",
        attrs={"log": "log.file.path", "number": "log.file.line"},
    ),
    channel=("log",),
)
