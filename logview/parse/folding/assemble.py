"""Parts to events. This is the plain front-to-back way, which every shortcut must agree with."""

from collections.abc import Iterator
from typing import NamedTuple

from logview.event import Event
from logview.parse.fields.setters import warn
from logview.parse.folding.bodies import may_have_body
from logview.parse.folding.evidence import opens_block
from logview.parse.folding.fold import Fold, Rules
from logview.parse.folding.trace_lines import FRAME, may_open_trace
from logview.parse.format import Context
from logview.parse.framing.part import MOST_LINES, Part
from logview.parse.framing.parts import read_parts
from logview.parse.wrappers.layers import merge

_CUT = f"event cut: it goes on past {MOST_LINES:,} lines or 1 MB"


class Span(NamedTuple):
    """An event and the lines that give it. The event's `line` counts from `first`."""

    event: Event
    first: int
    stop: int


def assemble(lines: list[str], context: Context, rules: Rules) -> Iterator[Span]:
    parts = read_parts(lines, context, rules.multiline)
    start = 0
    while start < len(parts):
        part = parts[start]
        if part.blank and not part.layers and not "".join(part.raws).strip():
            start += 1
            continue
        part.read(context)
        fold = Fold(parts, start, context, rules)
        may_fold = rules.multiline and not _plainly_alone(parts, start, rules)
        events = fold.gather() if may_fold else fold.record()
        _finish(events, parts[start : fold.stop], fold.head - start, fold.is_cut, context)
        for event in events:
            yield Span(event, part.first, parts[fold.stop - 1].stop)
        start = fold.stop


def _plainly_alone(parts: list[Part], index: int, rules: Rules) -> bool:
    """Most parts are, and this is far quicker to see than by trying each way of folding."""
    part = parts[index]
    if part.blank:
        return True
    if not part.firm and _has_odd_start(part.text):
        return False
    if index + 1 == len(parts) or parts[index + 1].firm:
        return part.is_stamped_or_json or not may_open_trace(part.text)
    below, parsed = parts[index + 1], part.parsed
    if rules.fold_unstamped or _has_odd_start(below.text) or len(below.layers) < len(part.layers):
        return False
    if may_open_trace(part.text) or opens_block(part.text):
        return False
    if isinstance(parsed, Event):
        return parsed.format in rules.self_contained and not may_have_body(parsed)
    return parsed is None


def _has_odd_start(text: str) -> bool:
    """Whether a line starts as a blank line, a frame, a comment or an array's bracket may."""
    return text[:1] in "#[]>" or text[0].isspace() or bool(FRAME.match(text))


def _finish(
    events: list[Event], parts: list[Part], head_index: int, is_cut: bool, context: Context
) -> None:
    """Give the events their lines, and what the layers around their record know."""
    head = parts[head_index]
    warnings = [warning for part in parts for warning in part.warnings] + [_CUT] * is_cut
    is_batch = events is head.parsed
    for event in events:
        if not is_batch:
            event.raw = "\n".join([raw for part in parts for raw in part.raws])
            event.parsed_from = head.parsed_from
        if event.format == "w3c":  # a row is known by its own line, not by its header's
            event.line = head.first - parts[0].first
        event.line += head.heading
        event.cbor, event.directives = head.cbor, head.directives
        for layer in reversed(head.layers):
            merge(event, layer, context)
        for warning in dict.fromkeys(warnings):
            warn(event, context, warning)
        if warnings:
            event.undecoded = next((part.undecoded for part in parts if part.undecoded), b"")
    if is_batch and (below := [raw for part in parts[head_index + 1 :] for raw in part.raws]):
        events[-1].raw = "\n".join((events[-1].raw, *below))
