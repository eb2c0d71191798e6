"""The W3C extended log format of IIS and others, whose `#Fields:` header names the columns."""

import re
from functools import lru_cache

from logview.event import WARNINGS, Event
from logview.parse.fields import lifts
from logview.parse.fields.coerce import set_duration
from logview.parse.fields.http import RESPONSE
from logview.parse.fields.lifts import ALWAYS, Lift
from logview.parse.fields.setters import note, set_time, warn_of_break
from logview.parse.format import Context, Format, Miss
from logview.parse.formats.layout import Layout
from logview.parse.patterns import lazy

# What IIS writes unless it is told otherwise, for rows that are parted from their header.
_DEFAULT = (
    "#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query s-port cs-username c-ip "
    "cs(User-Agent) cs(Referer) sc-status sc-substatus sc-win32-status time-taken"
)
_NAMES = {
    "c-ip": "client.ip",
    "s-ip": "server.ip",
    "s-port": "server.port",
    "s-computername": "host.name",
    "cs-username": "user.name",
    "cs-method": "http.request.method",
    "cs-uri-stem": "url.path",
    "cs-uri-query": "url.query",
    "cs-host": "url.domain",
    "cs-bytes": "http.request.body.bytes",
    "cs(user-agent)": "user_agent.original",
    "cs(referer)": "http.request.referrer",
    "sc-bytes": "http.response.bytes",
}
_OF_THE_MESSAGE = ("http.request.method", "url.path", "url.query", "cs-uri")
_IN_UTC = "W3C date and time, which are in UTC"
_ADDRESS, _NUMBER = r"-|\S*?[.:]\S*+", r"-|[\d.]++"
_SHAPES = {
    "date": r"\d{2,4}-\d\d-\d\d",
    "time": r"\d\d?:\d\d[\d:.]*+",
    **dict.fromkeys(("c-ip", "s-ip"), _ADDRESS),
    **dict.fromkeys(("s-port", "sc-status", "sc-bytes", "cs-bytes", "time-taken"), _NUMBER),
}
_BY_DEFAULT = lazy(r"[\d-]{10} [\d:]{8} \S++ [A-Z]++ /", re.ASCII)
_VALUE = lazy(r'"((?>(?:[^"]|"")*))"(?!\S)|(\S++)')

Row = dict[str, re.Match[str]]


@lru_cache(maxsize=16)
def _columns(header: str) -> list[str]:
    return header.lower().split()[1:]


def _header(name: str, context: Context) -> str:
    return next((line for line in context.directives if line.startswith(name)), "")


def _misfits(row: Row) -> list[str]:
    return [c for c in row if c in _SHAPES and not re.fullmatch(_SHAPES[c], _text(row[c]))]


def _text(value: re.Match[str]) -> str:
    return value[value.lastindex or 0]


class W3c(Format):
    name = "w3c"
    example = "2024-03-15 12:34:56 10.0.0.5 GET /cart id=7 443 - 203.0.113.9 curl/8.5 - 404 0 2 31"
    free_text = False

    def cue_in(self, context: Context) -> re.Pattern[str] | None:
        """Under a header it may take any line, if only as a damaged row."""
        return None if self.layout_in(context) else _BY_DEFAULT

    def layout_in(self, context: Context) -> Layout | None:
        """That of the sound, plainly written rows under the header in force."""
        header = _header("#Fields:", context) if context.directives else ""
        return _layout(header) if header else None

    def parse(self, line: str, context: Context) -> Event | None:
        layout = self.layout_in(context)
        event = layout.parse(line, context) if layout else None
        if event and not event.warnings:
            return event
        event = None
        if context.directives and line[:1] != "#" and (header := _header("#Fields:", context)):
            event = self._read(line, _columns(header), context)
        if (event is None or event.warnings) and _BY_DEFAULT.match(line):
            return self._read(line, _columns(_DEFAULT), context, only_sound=True) or event
        return event

    def _read(
        self, line: str, columns: list[str], context: Context, only_sound: bool = False
    ) -> Event | None:
        values = [v for v, _ in zip(_VALUE.finditer(line), [*columns, ""], strict=False)]
        row = dict(zip(columns, values, strict=False))
        misfits, is_whole = _misfits(row), len(values) == len(columns)
        fits = sum(column in _SHAPES for column in row) - len(misfits)
        # Enough columns of the right shape tell a damaged row from another program's line.
        is_sound = is_whole and not misfits and fits > 0
        if not (is_sound or (not only_sound and fits >= 4 and len(misfits) <= 1)):
            return None
        event = self._build(row, context)
        if len(values) < len(columns):
            warn_of_break(event, context, "cut short", len(line), f"the {columns[len(values)]}")
        elif not is_whole:
            expected = "as many values as #Fields names"
            warn_of_break(event, context, "extra value", values[-1].start(), expected)
        return event

    def miss(self, line: str, context: Context) -> Miss:
        columns = _columns(_header("#Fields:", context))
        row = dict(zip(columns, _VALUE.finditer(line), strict=False))
        if misfits := _misfits(row):
            return Miss(row[misfits[0]].start(), f"the {misfits[0]} that #Fields names")
        return Miss(0, f"{len(columns)} values" if columns else "a #Fields header above the line")

    def _build(self, row: Row, context: Context) -> Event:
        event = Event(self.name)
        if "time" in row:
            _read_time(event, row, context)
        for column, value in row.items():
            if _text(value) and not (column in ("date", "time") and "time" in row):
                _lift_of(column).apply(
                    event, _text(value), value.start(value.lastindex or 0), context
                )
        _read_message(event, next(iter(row.values())).string, 0, context)
        return event


@lru_cache(maxsize=16)
def _layout(header: str) -> Layout:
    columns = _columns(header)
    is_usual = columns[:2] == ["date", "time"] and len(set(columns)) == len(columns)
    steps = [
        rf"(?=(?P<row>.*))(?P<stamp>{_SHAPES['date']} {_SHAPES['time']})" if is_usual else "(?!)"
    ]
    rules = [("stamp", Lift(_read_stamp, {"timestamp": ALWAYS}))]
    for number, column in enumerate(columns[2:]):
        shape = rf"(?=(?:{_SHAPES[column]})(?!\S))" if column in _SHAPES else ""
        steps.append(rf' {shape}(?P<_{number}>[^\s"]\S*+)')
        rules.append((f"_{number}", _lift_of(column)))
    rules.append(("row", Lift(_read_message, {"message": ALWAYS})))
    described = [(step, "a value") for step in (*steps, " *+$")]
    return Layout(W3c.name, described, free_text=False, lifts=rules, flags=re.DOTALL)


@lru_cache(maxsize=1024)
def _lift_of(column: str) -> Lift:
    if column == "sc-status":
        return RESPONSE
    if column == "time-taken":
        return Lift(_read_duration, {column: ALWAYS, "duration_ms": ALWAYS, WARNINGS: r"\D"})
    name = _NAMES.get(column, column)
    lift = lifts.attr(name, _with_spaces if name == "user_agent.original" else str)
    return lift._replace(sets={**lift.sets, "message": ALWAYS}) if name in _OF_THE_MESSAGE else lift


def _with_spaces(text: str) -> str:
    return text.replace("+", " ")


def _read_duration(event: Event, text: str, start: int, context: Context) -> None:
    """Seconds by the standard, but whole milliseconds from IIS."""
    if text != "-":
        lifts.attr("time-taken").apply(event, text, start, context)
        set_duration(event, "time-taken", context, "s" if "." in text else "ms")


def _read_message(event: Event, text: str, start: int, context: Context) -> None:
    method, path, query, target = map(event.attrs.get, _OF_THE_MESSAGE)
    target = "?".join(filter(None, (path, query))) or target
    event.message = " ".join(filter(None, (method, target))) or text
    note(context, "message", "the method and the target, or else the row")


def _read_stamp(event: Event, text: str, start: int, context: Context) -> None:
    set_time(event, f"{text}Z", context)
    note(context, "timestamp", _IN_UTC, (start, start + len(text)))


def _read_time(event: Event, row: Row, context: Context) -> None:
    clock = row["time"]
    dates = [_text(row["date"])] if "date" in row else _header("#Date:", context).split()[1:2]
    if not dates:
        event.attrs["time"] = _text(clock)
        return
    set_time(event, f"{dates[0]} {_text(clock)}Z", context)
    span = min(row.get("date", clock).start(), clock.start()), clock.end()
    note(context, "timestamp", _IN_UTC, span)


W3C = W3c()
