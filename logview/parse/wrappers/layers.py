"""Taking the layers off a line, and the one rule for whose field wins."""

from collections.abc import Iterator
from typing import Any

from logview.event import WARNINGS, Event
from logview.parse.fields.exchange import EXCHANGE
from logview.parse.fields.lifts import EMBEDDED_JSON
from logview.parse.fields.pairs import PAIRS
from logview.parse.folding.trace_lines import FRAME, IN_TRACE, SENTENCE
from logview.parse.format import DEEPEST_WRAPPER, Context, Parsed, Role, Wrapped
from logview.parse.framing.lines import without_terminal_codes
from logview.parse.notes import Layer, Trail
from logview.parse.patterns import lazy

# What is read out of a record's message where no format takes it.
MESSAGE_LIFTS = (EXCHANGE, EMBEDDED_JSON, PAIRS)
_FIELDS = ("timestamp", "level", "service", "message")  # an attr may have one of these names too
# A message that starts as a sentence does is no record and no part of a trace.
_GOES_ON = r"[^ =\t|]*+(?: (?![{|]|\d{4}-)|$)"  # a word, and not JSON, a bar or a date after it
_LEVEL = r"(?i:trace|debug|info|note|notice|warn|warning|err|error|fatal|panic|critical)\b"
PROSE = lazy(
    rf"{SENTENCE}(?:[a-z/]{_GOES_ON}|(?<=[a-z]{{2}}ed )|(?<=[a-z]ing )(?<![Ww]arning ))"
    r"|\([\w-]++\) (?:CMD|[a-z]++) "  # as cron starts
    rf"|(?![A-Z]{{3}}|{_LEVEL})(?=[A-Za-z][\w./()]*+(?::\w++\))?:? [a-z]{_GOES_ON})"
    rf"(?!{IN_TRACE.pattern})"
)


def peel(parsed: Parsed, context: Context) -> Iterator[Wrapped]:
    """The layers, outermost first. Each is opened only when the next is asked for."""
    for _ in range(DEEPEST_WRAPPER):
        if not isinstance(parsed, Wrapped):
            return
        _keep_trail(parsed, context)
        yield parsed
        if holds_lines(parsed.text):
            return  # each of them has layers of its own
        parsed = inside(parsed, context)


def inside(layer: Wrapped, context: Context) -> Parsed:
    """The inner text, read like any line. Of several lines, the first is the record."""
    if not layer.is_opened:
        _keep_trail(layer, context)
        layer.text = text = without_terminal_codes(layer.text)
        line = text.strip("\r\n").partition("\n")[0] if holds_lines(text) else text
        layer.inner, layer.is_opened = read_inner_line(line, layer.role, context), True
    return layer.inner


def holds_lines(text: str) -> bool:
    """Whether the text is several lines, other than those of one JSON object."""
    if "\n" not in text:
        return False
    first, end, _ = text.strip().partition("\n")
    return bool(end) and (first[0] != "{" or first.rstrip().endswith("}"))


def read_inner_line(line: str, role: Role, context: Context) -> Parsed:
    if FRAME.match(line) or (role.is_record and PROSE.match(line)):
        return None
    inner = context.detect_inside(line.lstrip(), role)
    if is_indented_prefix(inner, line) or (role.is_record and _is_no_message(inner)):
        if context.notes:
            context.notes.take()
        return None
    return inner


def is_indented_prefix(parsed: Parsed, text: str) -> bool:
    """No tool indents its prefix: this is a row of a table, or the like."""
    is_prefix = isinstance(parsed, Wrapped) and not parsed.role.is_record
    return is_prefix and text[0].isspace() and text.lstrip()[0] != "{"


def _is_no_message(inner: Parsed) -> bool:
    """Within a record, an array is no batch and `retries=3` no metric."""
    if isinstance(inner, Event):
        return inner.metric is not None and not inner.metric.tags
    return isinstance(inner, list)


def _keep_trail(layer: Wrapped, context: Context) -> None:
    if context.notes and layer.trail is None:
        layer.trail = context.notes.take()


def fields_from_outer(outer: Event, inner: Event, role: Role, inner_is_json: bool) -> list[str]:
    """The inner record wins, and the wrapper fills what it lacks.

    A role may keep the time or the service against a text record, whose stamp often has no zone
    and whose logger says less than the program's name.
    """
    keeps = () if inner_is_json else role.keeps
    has_time = inner.time_source == "parsed" and not inner.weak_time
    fields = []
    if outer.time_source == "parsed" and (not has_time or "timestamp" in keeps):
        fields.append("timestamp")
    if outer.level and not inner.level and inner.metric is None:
        fields.append("level")
    if outer.service and (not inner.service or "service" in keeps):
        fields.append("service")
    if role.is_record or (inner.format == "text" and not role.is_added):
        fields.append("format")
    return fields


def merge(event: Event, layer: Wrapped, context: Context) -> None:
    """Put the layer back around the event of its inner text."""
    outer, role, attrs = layer.outer, layer.role, event.attrs
    if context.notes and not context.notes.layers:
        context.notes.inner_format = event.format
    if role.is_record and event.format == "text":
        _read_message(event, context)
    is_json = bool(role.keeps) and layer.text.lstrip().startswith("{")  # else it is no matter
    fields, own = fields_from_outer(outer, event, role, is_json), len(attrs)
    for field in fields:
        setattr(event, field, getattr(outer, field))
    lost_stamp = None if "timestamp" in fields else layer.stamp
    add_attrs(attrs, outer.attrs, role.time_attr, lost_stamp)
    if "timestamp" in fields:
        event.time_source, event.weak_time = "parsed", outer.weak_time
    if layer.trail:
        added = list(attrs)[own:]
        if lost_stamp and role.time_attr and role.time_attr not in added:
            added.append(role.time_attr)  # it took the place of an attr of the record's
        names = (f"attrs.{key}" if key in _FIELDS else key for key in added)
        _note_layer(layer, layer.trail, [*fields, *names], context)


def add_attrs(attrs: dict[str, Any], outer: dict[str, Any], time_attr: str, stamp: Any) -> None:
    """`stamp` is the wrapper's, if it lost to the record's own."""
    if WARNINGS in attrs:
        attrs[WARNINGS] = outer.get(WARNINGS, []) + attrs[WARNINGS]
    for key in outer:
        if key not in attrs:
            attrs[key] = outer[key]
    if stamp and time_attr:
        attrs[time_attr] = stamp


def _read_message(event: Event, context: Context) -> None:
    if context.notes:
        context.notes.subject = event.message
        context.notes.place("message", (0, len(event.message)))
    for lift in MESSAGE_LIFTS:
        if event.message:
            lift.apply(event, event.message, 0, context)


def _note_layer(layer: Wrapped, trail: Trail, fields: list[str], context: Context) -> None:
    if notes := context.notes:
        name = layer.outer.format
        notes.layers.insert(0, Layer(name, layer.text))
        for field in fields:
            notes.borrow(field, trail, "timestamp" if field == layer.role.time_attr else "")
            notes.rule(field, ", ".join(filter(None, (notes.rules[field], f"from {name}"))))
