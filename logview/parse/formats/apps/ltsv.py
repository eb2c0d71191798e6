"""Labelled tab-separated values. The labels mean what they would in JSON."""

import re
from collections.abc import Mapping

from logview.event import Event
from logview.parse.fields.http import STATUS
from logview.parse.fields.pairs import place_by_key
from logview.parse.format import Context, Format, Miss
from logview.parse.formats.json.dialect import Dialect
from logview.parse.patterns import lazy

_FIELD = lazy(r"([A-Za-z_][\w.-]*+):(?! |//)(?:\[([^\t\[\]]*+)\](?![^\t])|([^\t]*+))(?:\t|$)")
_LEAST_FIELDS = 3
_LABELS = Dialect("ltsv")
_OF_A_REQUEST = Dialect(  # the labels that the format recommends for access logs
    "ltsv",
    rename={
        "host": "client.ip",
        "status": STATUS,
        "size": "http.response.bytes",
        "method": "http.request.method",
        "ua": "user_agent.original",
        "reqtime": "request_time",
    },
)


class Ltsv(Format):
    name = "ltsv"
    example = "time:[15/Mar/2024:12:34:56 +0000]\thost:203.0.113.9\treq:GET / HTTP/1.1\tstatus:200"
    free_text = False
    signs = ("\t",)
    cue = lazy(r"[A-Za-z_][^\s:]*+:[^\t]*+\t", re.ASCII)

    def parse(self, line: str, context: Context) -> Event | None:
        line = line.rstrip(" ")
        if (attrs := values_of(line)) is None:
            return None
        event = dialect_of(attrs).from_attrs(attrs, context)
        if context.notes:
            place_by_key(event, _spans(line)[0], context)
        event.message = event.message or line
        return event

    def miss(self, line: str, context: Context) -> Miss:
        return Miss(_spans(line)[1] if "\t" in line else 0, "label:value fields between tabs")


def values_of(line: str) -> dict[str, str] | None:
    """None if the line is no record. A dash is no value."""
    spans, end = _spans(line) if "\t" in line else ({}, 0)
    if end < len(line) or len(spans) < _LEAST_FIELDS:
        return None
    return {label: text for label, span in spans.items() if (text := line[slice(*span)]) != "-"}


def dialect_of(values: Mapping[str, object]) -> Dialect:
    is_request = "status" in values and (values.get("req") or values.get("uri"))
    return _OF_A_REQUEST if is_request else _LABELS


def _spans(line: str) -> tuple[dict[str, tuple[int, int]], int]:
    """Where each label's value stands, and how far the fields reach."""
    spans, end = {}, 0
    while field := _FIELD.match(line, end):
        spans[field[1]], end = field.span(field.lastindex or 0), field.end()
    return spans, end


LTSV = Ltsv()
