"""The parts of an HTTP exchange that many formats log."""

import re

from logview import levels
from logview.event import Event
from logview.parse.fields.setters import note
from logview.parse.format import Context
from logview.parse.patterns import lazy

STATUS = "http.response.status_code"
_REQUEST = lazy(r"([A-Za-z]++) ([^?]*?)(?:\?(.*?))?(?: HTTPS?/([\d.]{1,8}))?", re.DOTALL)
_REQUEST_ATTRS = ("http.request.method", "url.path", "url.query", "http.version")
_EXCHANGE = lazy(r'"([A-Z]{3,10} [^\s"]++ HTTP/[\d.]{1,3})"(?: (?:status: )?([1-5]\d\d)\b)?')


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


def read_access(event: Event, context: Context, start: int | None = None) -> None:
    """For an event whose message is a request line, and whose status gives its level."""
    read_request(event, event.message, context, start)
    set_level_by_status(event, context)


def lift_exchange(event: Event, context: Context, start: int) -> None:
    """Read a quoted request line and its status in the message, which stands at `start`."""
    found = _EXCHANGE.search(event.message) if " HTTP/" in event.message else None
    if found is None:
        return
    read_request(event, found[1], context, start + found.start(1))
    if found[2]:
        event.attrs[STATUS] = int(found[2])
        note(context, STATUS, "after the request", (start + found.start(2), start + found.end(2)))
        if not event.level:
            set_level_by_status(event, context)
