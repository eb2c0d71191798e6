"""An HTTP request that a message tells of, with its status."""

import re

from logview.event import Event
from logview.parse.fields import lifts
from logview.parse.fields.http import METHOD, METHODS, REQUEST, STATUS, set_level_by_status
from logview.parse.fields.lifts import Lift
from logview.parse.format import Context
from logview.parse.patterns import lazy

Span = tuple[int, int]

# Each choice starts with a letter of its own, which lets a search skip ahead.
CUE = "|".join(
    (*(rf"""{method}[\s"',|]""" for method in METHODS.split("|")), "HTTP/", r"Completed \d")
)

_REACH, _REACH_BACK = 4096, 80
_MAY_HOLD_ONE = lazy(CUE)
_TARGET = r"""["']?(?P<path>(?:/|https?://)[^\s"'|?]*)(?:\?(?P<query>[^\s"'|]*))?(?<![,:;])"""
_CODE = r"""["']?([1-5]\d\d)(?![\w/%-]|\.\d| ?(?:[mµnu]?s|bytes|[kKM]?B)\b)"""
_REQUEST_LINE = lazy(
    r'(?<!\w)(?P<method>[A-Z]{3,10}) (?P<path>[^\s"?]++)(?:\?(?P<query>[^\s"]*+))?'
    r" HTTP/(?P<version>\d(?:\.\d)?)"
)
_SHORT_REQUEST = lazy(rf"""(?<![\w/])(?P<method>{METHODS})["']?[\s|,]++{_TARGET}""")
_NAMED_METHOD = lazy(rf"""(?i:method|verb)["']?[=:] ?["']?(?P<method>{METHODS})\b""")
_NAMED_TARGET = lazy(rf"""(?i:path|ur[il])["']?[=:] ?{_TARGET}""")
_STATUS_AFTER = lazy(
    r"""["']?(?: from \S++)?[\s:,|=>(\[-]*+"""
    r"""(?:(?:HTTP[/\d.]*+|returned|(?:completed |responded )?with|responded)\W)?"""
    rf"{_CODE}|(?:\t[^\t]*+){{1,3}}?\t{_CODE}(?=\t)"
)
_NAMED_STATUS = lazy(
    rf"""(?i:(?<![a-z_])(?:http.?|response.?)?(?:status(?:.?code)?|code))["']?[=: ] ?{_CODE}"""
)
_REASON = (
    "OK|Created|Accepted|No Content|Moved|Found|See Other|Not [A-Z]|Bad [A-Z]|Forbidden"
    "|Unauthorized|Conflict|Method Not|Too Many|Unprocessable|Internal Server|Service Un|Gateway T"
)
_SPELT_STATUS = lazy(rf"\b([1-5]\d\d) (?:{_REASON})")
_COMPLETED = lazy(rf"Completed ([1-5]\d\d) (?:{_REASON})")  # Rails, some lines below the request
_STATUS_BEFORE = lazy(rf"(?<![^\s|\[]){_CODE}(?:\]:?)?(?: +\"?| *\|[^/]*)$")
_ATTRS = {"method": METHOD, "path": "url.path", "query": "url.query", "version": "http.version"}
_LIFTS = {name: lifts.attr(name) for name in (*_ATTRS.values(), STATUS)}


def find_exchange(text: str) -> dict[str, Span]:
    """Where each of its attrs stands."""
    if not _MAY_HOLD_ONE.search(text, 0, _REACH):
        return {}
    text = text[:_REACH]
    if request := _REQUEST_LINE.search(text) or _SHORT_REQUEST.search(text):
        spans = _spans(request)
        status = (
            _STATUS_AFTER.match(text, request.end())
            or _NAMED_STATUS.search(text)
            or _SPELT_STATUS.search(text, request.end())
            or _STATUS_BEFORE.search(text, max(0, request.start() - _REACH_BACK), request.start())
        )
    elif method := _NAMED_METHOD.search(text):
        spans = _spans(method) | _spans(_NAMED_TARGET.search(text))
        status = _NAMED_STATUS.search(text)
    else:
        spans, status = {}, _COMPLETED.search(text)
    return spans | {STATUS: status.span(status.lastindex or 0)} if status else spans


def _spans(match: re.Match[str] | None) -> dict[str, Span]:
    groups = match.groupdict() if match else {}
    return {_ATTRS[group]: match.span(group) for group in groups if match and groups[group]}


def _read_attrs(event: Event, text: str, start: int, context: Context) -> None:
    for name, (begin, end) in find_exchange(text).items():
        if name not in event.attrs:
            _LIFTS[name].apply(event, text[begin:end], start + begin, context)


def _read_with_level(event: Event, text: str, start: int, context: Context) -> None:
    _read_attrs(event, text, start, context)
    if not event.level and STATUS in event.attrs:
        set_level_by_status(event, context)


# The first is for records that have a level of their own.
EXCHANGE_ATTRS = Lift(_read_attrs, dict.fromkeys((*REQUEST.sets, STATUS), CUE))
EXCHANGE = Lift(_read_with_level, {**EXCHANGE_ATTRS.sets, "level": CUE})
IN_MESSAGE = (("message", EXCHANGE_ATTRS), ("message", lifts.EMBEDDED_JSON))  # for such layouts
