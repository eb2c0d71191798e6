"""The keys of a record that is about an HTTP request, known by their last words."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from logview.event import Event
from logview.parse.fields import http
from logview.parse.fields.coerce import words_of
from logview.parse.fields.keys.likely import matching
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.patterns import lazy

_LONGEST_KEY = 80
_OTHER_PARTY = lazy(
    r"\b(?:upstream|origin|backend|cache|refer\w+|headers?|grpc|rpc|smtp|dns|exit|file|auth"
    r"|params?|query|args)\b(?! user agent)"
)
_METHOD = lazy(rf"(?i:{http.METHODS})")
_LINE = lazy(rf"(?:{http.METHODS}) \S++(?: HTTP/\S++)?")
_TARGET = lazy(r"(?:/|https?://)\S*")
_ADDRESS = lazy(r"[\d.]{7,15}|[\da-fA-F]*:[\da-fA-F.]*:[\da-fA-F:.]+")
_DIGITS = lazy(r"[0-9]{1,18}")


def _ending(*endings: str) -> tuple[re.Pattern[str], ...]:
    return tuple(lazy(rf"(?:.* )?(?:{ending})") for ending in endings)


_METHOD_KEYS = _ending("method", "verb")
_LINE_KEYS = _ending("request|req|request line")
_TARGET_KEYS = _ending("uri|path and query", "path|uri stem", "url|http target|endpoint", "request")
_SURE_STATUS_KEYS = _ending("(?:http|response|res|resp|downstream|sc) (?:status|status code|code)")
_STATUS_KEYS = (*_SURE_STATUS_KEYS, *_ending("status ?code", "status", "code|response"))


def _text(pattern: re.Pattern[str]) -> Callable[[Any], str | None]:
    return lambda value: value if type(value) is str and pattern.fullmatch(value) else None


def _count(value: Any) -> int | None:
    if type(value) is float and value.is_integer():
        value = int(value)
    return int(value) if type(value) in (int, str) and _DIGITS.fullmatch(str(value)) else None


def _status(value: Any) -> int | None:
    code = _count(value)
    return code if code and 100 <= code <= 599 else None


_DETAILS = {
    "client.ip": (_ending("(?:client|remote|c) (?:ip|addr|address)"), _text(_ADDRESS)),
    "user_agent.original": (_ending("user ?agent"), _text(lazy(r"(?!-$).+"))),
    "http.response.bytes": (
        _ending("bytes sent|(?:response|res|resp|sc) (?:bytes|size|length|content length)"),
        _count,
    ),
}
ATTRS = frozenset({*http.REQUEST.sets, http.STATUS, *_DETAILS})
_as_method, _as_line, _as_target = _text(_METHOD), _text(_LINE), _text(_TARGET)


class RequestKeys(NamedTuple):
    """For each part, the keys that may hold it, the best first."""

    status: tuple[str, ...]
    method: tuple[str, ...]
    target: tuple[str, ...]
    line: tuple[str, ...]  # method, target and version in one
    details: Mapping[str, tuple[str, ...]]  # by the attr that they give

    def keys_for(self, name: str) -> tuple[str, ...]:
        if name == http.STATUS:
            return self.status
        return self.details.get(name) or (*self.method, *self.target, *self.line)


def request_keys(keys: Sequence[str], rename: Mapping[str, str]) -> RequestKeys | None:
    """None unless the names show a request: a plain `status` or `path` could be anything's."""
    short = (key for key in keys if len(key) <= _LONGEST_KEY)
    words = {key: text for key in short if (text := _own_words(rename.get(key, key)))}
    method, target, line = (matching(words, k) for k in (_METHOD_KEYS, _TARGET_KEYS, _LINE_KEYS))
    is_request = bool(method and target)
    status = matching(words, _STATUS_KEYS if is_request else _STATUS_KEYS[:-1])
    if not (is_request or (status and (method or target or line))):
        status = matching(words, _STATUS_KEYS[:2])
        if not (status or line):
            return None
    details = {name: matching(words, patterns) for name, (patterns, _) in _DETAILS.items()}
    details = {name: found for name, found in details.items() if found and (status or is_request)}
    return RequestKeys(status, method, target, line, details)


@lru_cache(maxsize=4096)
def _own_words(key: str) -> str:
    """Nothing for a key that is about another exchange, such as `upstream_status`."""
    words = words_of(key)
    return "" if _OTHER_PARTY.search(words) else words


def read_request(event: Event, keys: RequestKeys, context: Context) -> str:
    """Add the HTTP attrs that the event lacks, and give the request in a few words."""
    attrs, found = event.attrs, Event()
    sources = {}
    key, request = _first(attrs, keys.line, _as_line)
    method_key, method = _first(attrs, keys.method, _as_method)
    if method and not request:
        key, target = _first(attrs, keys.target, _as_target)
        request = f"{method.upper()} {target or ''}".rstrip()
        found.attrs[http.METHOD], sources[http.METHOD] = method.upper(), method_key
    if request:
        http.read_request(found, request, context)
    sources[http.STATUS], found.attrs[http.STATUS] = _first(attrs, keys.status, _status)
    for name, candidates in keys.details.items():
        sources[name], found.attrs[name] = _first(attrs, candidates, _DETAILS[name][1])
    for name, value in found.attrs.items():
        if value is not None and name not in attrs:
            attrs[name] = value
            if context.notes:
                note(context, name, f"from {sources.get(name, key)}", sources.get(name, key))
    return request or ""


def _first(
    attrs: dict[str, Any], keys: tuple[str, ...], convert: Callable[[Any], Any]
) -> tuple[str, Any]:
    for key in keys:
        if (value := convert(attrs.get(key))) is not None:
            return key, value
    return "", None
