"""The fields of an HTTP request, left as the built-in access format leaves them."""

from logview.event import Event
from logview.parse.definitions.vocabulary import METHOD, REQUEST_LINE, TARGET
from logview.parse.fields.http import read_request, set_level_by_status
from logview.parse.fields.setters import note
from logview.parse.format import Context

_PREFIXES = (("url.query", "?"), ("http.version", "HTTP/"))


def read_http(event: Event, context: Context) -> None:
    attrs = event.attrs
    request = attrs.pop(REQUEST_LINE) if isinstance(attrs.get(REQUEST_LINE), str) else ""
    target = attrs.get(TARGET)
    if request:
        read_request(event, request, context)
    elif isinstance(target, str) and target.startswith("/"):
        path, _, query = target.partition("?")
        attrs.setdefault("url.path", path)
        if query:
            attrs.setdefault("url.query", query)
    for key, prefix in _PREFIXES:
        if isinstance(value := attrs.get(key), str):
            attrs[key] = value.removeprefix(prefix)
    if not event.message:
        words = (attrs.get(METHOD), target or attrs.get("url.path"))
        event.message = request or (" ".join(map(str, words)) if all(words) else "")
        if event.message:
            note(context, "message", "the request")
    if not event.level:
        set_level_by_status(event, context)
