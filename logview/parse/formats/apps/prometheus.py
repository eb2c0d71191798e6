"""Samples in the Prometheus text format, and lines that are just `name=12`."""

import re

from logview.event import Event, Metric
from logview.parse.fields.coerce import to_number
from logview.parse.fields.lifts import TIME
from logview.parse.fields.setters import note, quoted, warn
from logview.parse.format import Context
from logview.parse.formats.layout import Layout
from logview.parse.patterns import lazy

_NAME = r"(?P<name>[A-Za-z_:][\w:]*+)"
_LABEL = lazy(r'\s*+(\w++|"[^"]*+")\s*+=\s*+"((?>(?:[^"\\]|\\.)*))"\s*,?')
_ESCAPE = lazy(r'\\([\\"n])')
_SPECIAL = ("nan", "inf", "+inf", "-inf", "infinity", "+infinity", "-infinity")
_FAMILY_SUFFIX = lazy(r"_(?:bucket|sum|count|total|created|info)$")
_DECLARED = {"TYPE": "metric.type", "HELP": "metric.help"}


def _unescape(text: str) -> str:
    return _ESCAPE.sub(lambda escape: "\n" if escape[1] == "n" else escape[1], text)


def _declared(name: str, directives: tuple[str, ...]) -> dict[str, str]:
    for family in (name, _FAMILY_SUFFIX.sub("", name)):
        found = {}
        for directive in directives:
            words = directive[1:].split(None, 2) if family in directive else []
            if len(words) > 1 and words[1] == family and words[0] in _DECLARED:
                found[_DECLARED[words[0]]] = _unescape("".join(words[2:]).strip())
        if found:
            return found
    return {}


def _read_stamp(event: Event, text: str, start: int, context: Context) -> None:
    """A small number is milliseconds too. OpenMetrics' seconds have a fraction, or ten digits."""
    if "." in text or (len(text) == 10 and text.isdigit()) or len(text) > 12:
        TIME.apply(event, text, start, context)
    else:
        event.timestamp, event.time_source = int(text) * 10**6, "parsed"
        note(context, "timestamp", "epoch milliseconds", (start, start + len(text)))


def _read_sample(event: Event, match: re.Match[str], context: Context) -> bool:
    name, text, labels = match["name"], match["value"], match["labels"]
    value = float(text) if text and text.lower() in _SPECIAL else to_number(text or "")
    declared = _declared(name, context.directives)
    named_like_one = ("_" in name or ":" in name) and name[-1] != ":" and value is not None
    if labels is None and not (named_like_one or (declared and text)):
        return False
    event.attrs.update(declared)
    for key in declared:
        note(context, key, "from the # line that declares it")
    tags = {key.strip('"'): _unescape(text) for key, text in _LABEL.findall(labels or "")}
    event.metric = Metric(name, value or 0.0, tags)
    note(context, "metric_name", "", match.span("name"))
    note(context, "metric_value", "", match.span("value") if text else None)
    if stamp := match["stamp"]:
        _read_stamp(event, stamp, match.start("stamp"), context)
    if value is None:
        warning = f"float coercion failed: metric_value = {quoted(text or '')}"
        at = match.span("value") if text else (match.end(), match.end())
        warn(event, context, warning, at=at, expected="a number, NaN, +Inf or -Inf")
    return True


def _read_assignment(event: Event, match: re.Match[str], context: Context) -> bool:
    value = to_number(match["value"])
    if value is not None:
        event.metric = Metric(match["name"], value, {})
    return value is not None


_LABELS = rf"(?P<labels>(?>(?:{_LABEL.pattern})*))\s*+\}}"
_SAMPLE = [
    (r"(?>(?:[ \t]++(?P<value>\S++))?)", "a value"),
    (r"(?:[ \t]++(?P<stamp>-?\d[\d.]*+))?(?: # .*)?\s*$", "a time, or the end of the line"),
]

PROMETHEUS = Layout(
    "prometheus",
    [
        (_NAME, "a metric name"),
        (rf"(?: ?\{{{_LABELS})?", 'labels such as {code="200"}'),
        *_SAMPLE,
    ],
    'http_requests_total{code="200"} 1027 1710506096789',
    resembles=r"[A-Za-z]*+(?:_|:\w| ?\{)",
    free_text=False,
    finish=_read_sample,
)

# A name with dots or other letters stands in quotes, among the labels.
QUOTED_NAME = Layout(
    "prometheus",
    [(r'\{"(?P<name>[^"]++)",?', "a metric name in quotes"), (_LABELS, "labels"), *_SAMPLE],
    '{"http.requests", "peer.zone"="a"} 1027',
    starts="{",
    free_text=False,
    finish=_read_sample,
)

ASSIGNMENT = Layout(
    "metric",
    [(r"(?P<name>[A-Za-z_][\w.:]*+)=", "a name and ="), (r"(?P<value>\S+)\s*$", "one number")],
    "queue_depth=12",
    free_text=False,
    finish=_read_assignment,
)
