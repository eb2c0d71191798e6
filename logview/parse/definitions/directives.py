"""Text pasted from a program's configuration: the record string in it, and whose it is."""

import re
from typing import NamedTuple

from logview.parse.definitions.mistakes import Mistake

_STRING = r"""(?:"(?>(?:[^"\\]|\\.)*)"|'(?>(?:[^'\\]|\\.)*)')"""
_NGINX = re.compile(r"log_format\s+\S+\s+(?:escape=\w+\s+)?(.*)", re.DOTALL)
_NGINX_WORD = re.compile(rf"{_STRING}|#.*|;|[^\s;]+")
_DATE_FORMAT = re.compile(rf"""(?:datefmt["']?\s*[=:]|Formatter\(\s*{_STRING}\s*,)\s*({_STRING})""")
_QUOTING = {
    "apache error": re.compile(rf"(?i:ErrorLogFormat)\s+(?:\w+\s+)?({_STRING})"),
    "apache": re.compile(rf"(?i:LogFormat|(?:Custom|Global)Log\s+(?:{_STRING}|\S+))\s+({_STRING})"),
    "syslog": re.compile(rf"(?:\$template\s+\w+\s*,|template\(.*\bstring\s*=)\s*({_STRING})"),
    "grok": re.compile(rf"""(?:grok\s*{{\s*)?match\s*=>.*?(?:=>|,)[\s\[]*({_STRING})""", re.DOTALL),
    "python": re.compile(
        rf"""(?:[\w.]*Formatter\(|(?:[\w.]+\(.*?)?["']?\b(?i:\w*format|fmt)["']?\s*[=:])"""
        rf"""\s*(?:fmt=)?({_STRING})(?=\s*(?:[,)]|$))""",
        re.DOTALL,
    ),
}
# As logging.conf and YAML have them, without quotes.
_INI_FORMAT = re.compile(r"^ *+format *+[=:] *+(?!['\"])(.*%\(message\).*)", re.MULTILINE)
_INI_DATES = re.compile(r"^ *+datefmt *+[=:](.*)", re.MULTILINE)
_PYTHON_NAMES = "asctime|levelname|message"
_LOOKS = {
    "grok": re.compile(r"%\{[A-Z][A-Z0-9_]*(?::|\}(?![A-Za-z^])|$)|\(\?P?<[^=!]"),
    "python": re.compile(rf"%\(\w+\)|\{{(?:{_PYTHON_NAMES})\b|\$(?:{_PYTHON_NAMES})\b"),
    "nginx": re.compile(r"\$\{?[a-z_]"),
    "syslog": re.compile(r"(?i)%(?:msg|hostname|syslogtag|timestamp|timereported)[%:]"),
    "apache error": re.compile(r"(?<![^\s\]:])%M\b(?![^{]*\})"),
    "apache": re.compile(r"%[<>!\d,]*[A-Za-z{^]"),
}
_ESCAPES = {"t": "\t", "n": "\n", '"': '"', "'": "'", "\\": "\\"}


class Directive(NamedTuple):
    record: str
    class_name: str = ""  # empty for a bare record string
    time_format: str = ""


def read_directive(text: str) -> Directive:
    whole = text.strip()
    if nginx := _NGINX.fullmatch(whole):
        return Directive(_nginx_strings(nginx[1]), "nginx")
    for name, quoting in _QUOTING.items():
        if found := quoting.match(whole.replace("\\\n", "")):
            if name == "grok":  # its backslashes are the regex's own
                return Directive(found[1][1:-1], name)
            dates = _DATE_FORMAT.search(whole) if name == "python" else None
            record = _unquoted(found[1])
            if name != "python" or _LOOKS[name].search(record):
                return Directive(record, name, _unquoted(dates[1]) if dates else "")
    if setting := _INI_FORMAT.search(whole):
        dates = _INI_DATES.search(whole)
        return Directive(setting[1].rstrip(), "python", dates[1].strip() if dates else "")
    if re.match(r"(?i:(?:Error)?LogFormat)\s", whole):
        raise Mistake("the directive's format string must stand in quotes")
    return Directive(text)


def describe(text: str) -> dict[str, str]:
    """The descriptor of a directive, a record string or a grok pattern, told by its look."""
    record, name, time_format = read_directive(text)
    name = name or next((name for name, look in _LOOKS.items() if look.search(record)), "")
    if not name:
        raise Mistake("no placeholder yet: try $status, %h, %(message)s or %{WORD:name}")
    return {"class": name, "record": record} | ({"time_format": time_format} if time_format else {})


def _nginx_strings(text: str) -> str:
    strings = []
    for word in _NGINX_WORD.findall(text):
        if word == ";":
            break
        if word[0] in "\"'" and not re.fullmatch(_STRING, word):
            raise Mistake(f"a {word[0]} in the directive is not closed")
        if not word.startswith("#"):
            strings.append(_unquoted(word) if word[0] in "\"'" else word)
    return "".join(strings)


def _unquoted(string: str) -> str:
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[0]), string[1:-1])
