"""The parts of an HTTP exchange that many formats log."""

import re

from logview import levels
from logview.event import Event
from logview.parse.fields import lifts
from logview.parse.fields.lifts import ALWAYS, Lift
from logview.parse.format import Context
from logview.parse.patterns import lazy

METHOD, STATUS = "http.request.method", "http.response.status_code"
METHODS = "GET|HEAD|POST|PUT|DELETE|PATCH|OPTIONS|CONNECT"
_REQUEST = lazy(r"([A-Za-z]++) ([^?]*?)(?:\?(.*?))?(?: HTTPS?/([\d.]{1,8}))?", re.DOTALL)
_REQUEST_ATTRS = (METHOD, "url.path", "url.query", "http.version")
_ESCAPES = lazy(r'(?:\\x[\dA-Fa-f]{2})+|\\["\\]')


def unescaped(text: str) -> str:
    """nginx writes a quote as \\x22, and Apache with a backslash. What is no text stays escaped."""

    def plain(escape: re.Match[str]) -> str:
        if escape[0][1] != "x":
            return escape[0][1]
        decoded = bytes.fromhex(escape[0].replace("\\x", "")).decode(errors="surrogateescape")
        return decoded if decoded.isprintable() else escape[0]

    return _ESCAPES.sub(plain, text) if "\\" in text else text


def read_request(event: Event, request: str, context: Context, start: int | None = None) -> None:
    """Fill attrs from a request line, which stands at `start` in the text being parsed."""
    if parts := _REQUEST.fullmatch(request):
        for group, name in enumerate(_REQUEST_ATTRS, 1):
            if value := parts[group]:
                event.attrs[name] = value.upper() if group == 1 else value
                if context.notes and start is not None:
                    context.notes.place(
                        name, (start + parts.start(group), start + parts.end(group))
                    )


def set_level_by_status(event: Event, context: Context) -> None:
    status = event.attrs.get(STATUS)
    if type(status) is int:
        event.level = levels.of_status(status)
        if notes := context.notes:
            notes.rule("level", f"from the status, {status}")
            if STATUS in notes.places:
                notes.places["level"] = notes.places[STATUS]


def _request(event: Event, text: str, start: int, context: Context) -> None:
    read_request(event, text, context, start)


def _status(event: Event, text: str, start: int, context: Context) -> None:
    _STATUS_ATTR.apply(event, text, start, context)
    if not event.level:
        set_level_by_status(event, context)


_STATUS_ATTR = lifts.attr(STATUS)
REQUEST = Lift(_request, dict.fromkeys(_REQUEST_ATTRS, ALWAYS))
RESPONSE = Lift(_status, {**_STATUS_ATTR.sets, "level": ALWAYS})  # a status code, and its level
ACCESS = (("message", REQUEST), ("status", RESPONSE))  # for layouts with those groups
