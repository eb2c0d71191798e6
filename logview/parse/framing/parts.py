"""Physical lines to parts: cleaned, out of their envelopes, with split lines joined."""

from dataclasses import dataclass, field

from logview.event import MAX_LINE_BYTES, Event
from logview.parse import jsontext
from logview.parse.format import Context, Parsed, Wrapped
from logview.parse.framing.directives import advance
from logview.parse.framing.lines import clean, is_array_item, needs_care, without_terminal_codes

MOST_LINES = 10_000  # in one event
JOIN_REACH = 8  # how far below a partial line its next piece may be
_MOST_ENVELOPES = 4


@dataclass(slots=True)
class Part:
    """A line as the program wrote it."""

    first: int  # index of its first physical line
    stop: int  # and one past its last
    raws: list[str]
    text: str
    parsed: Event | list[Event] | None = None
    envelopes: list[Wrapped] = field(default_factory=list)  # outermost first
    warnings: tuple[str, ...] = ()
    cbor: bytes | None = None
    directives: tuple[str, ...] = ()

    @property
    def blank(self) -> bool:
        return not self.text or self.text.isspace()

    @property
    def channel(self) -> tuple[str, ...]:
        """A bare stamp names none: it may be the program's own, with a plain trace below."""
        return tuple(envelope.channel for envelope in self.envelopes if envelope.channel)

    @property
    def firm(self) -> bool:
        return is_firm(self.parsed, self.text)


def is_firm(parsed: Parsed, text: str) -> bool:
    """Whether a line starts an event whatever is above it: it has a stamp, or is a JSON record."""
    if isinstance(parsed, Event):
        return text[0] == "{" or (parsed.time_source == "parsed" and not text[0].isspace())
    return isinstance(parsed, list)


def read_parts(lines: list[str], context: Context, join: bool = True) -> list[Part]:
    parts: list[Part] = []
    chains: dict[str, _Chain] = {}
    index = 0
    while index < len(lines):
        line = lines[index]
        document = _document(lines, index, parts) if join and "{" in line[:80] else None
        if document:
            stop = document
            pieces = [_part(lines[index:stop], index)]
        else:
            stop = index + 1
            pieces = _overwrites(line, index, context) if "\r" in line else [_part([line], index)]
        index = stop
        for part in pieces:
            if part.text.startswith("#"):
                context.directives = advance(context.directives, [line])
            parsed = None if part.blank else context.detect(part.text.lstrip())
            if isinstance(parsed, Wrapped) and part.text[0].isspace() and parsed.format != "docker":
                parsed = None  # no tool indents its prefix: this is a table, or the like
            part.directives = context.directives
            if isinstance(parsed, Wrapped):
                if _continue_chain(chains, part, parsed, context, join):
                    continue
            else:
                part.parsed = parsed
                if not part.blank:
                    _close(chains, context)
            parts.append(part)
    _close(chains, context)
    return parts


def _part(lines: list[str], first: int) -> Part:
    stop = first + len(lines)
    if not any(map(needs_care, lines)):
        return Part(first, stop, lines, "\n".join(lines))
    cleaned = [clean(line) for line in lines]
    return Part(
        first,
        stop,
        [each.raw for each in cleaned],
        "\n".join(each.text for each in cleaned),
        warnings=tuple(warning for each in cleaned for warning in each.warnings),
        cbor=cleaned[0].cbor,
    )


def _overwrites(line: str, index: int, context: Context) -> list[Part]:
    """A line with carriage returns: each record in it, with the last state of what follows."""
    groups: list[list[str]] = []
    for segment in line.split("\r"):
        text = clean(segment).text
        starts_record = bool(text) and is_firm(context.detect(text), text)
        if not groups or (starts_record and any(groups[-1])):
            groups.append([])
        groups[-1].append(segment)
    parts = [_part(["\r".join(group)], index) for group in groups]
    for part in parts:
        states = [state for state in part.text.split("\r") if state.strip()] or [""]
        is_record = len(states) > 1 and is_firm(context.detect(states[0]), states[0])
        part.text = f"{states[0]} {states[-1]}" if is_record else states[-1]
    return parts


def _document(lines: list[str], index: int, above: list[Part]) -> int | None:
    """Where the pretty-printed JSON object that starts at `index` stops, if one does."""
    opening = lines[index].lstrip()
    indent = len(lines[index]) - len(opening)
    if not opening.startswith(("{", "[{")) or opening.rstrip().endswith(("}", "},", "]")):
        return None
    if is_array_item(opening):
        return None
    if indent and above:  # indented, it is an array's element or else the record's own text
        before = above[-1].text.strip()
        if not (before == "[" or (before.startswith("{") and before.endswith(","))):
            return None
    size = 0
    for stop in range(index + 1, min(len(lines), index + 10 * MOST_LINES)):
        line = lines[stop]
        size += len(line)
        body = line.lstrip()
        if size > MAX_LINE_BYTES:
            break
        if body and len(line) - len(body) <= indent and body.rstrip() != "}, {":
            if not body.startswith("}"):
                break
            text = _part(lines[index : stop + 1], index).text.rstrip().removesuffix(",")
            return stop + 1 if jsontext.load(text) is not jsontext.INVALID else None
    return None


@dataclass
class _Chain:
    """A line that an envelope has split, as far as it has come."""

    part: Part
    envelope: Wrapped
    texts: list[str]
    size: int


def _continue_chain(
    chains: dict[str, _Chain], part: Part, envelope: Wrapped, context: Context, join: bool
) -> bool:
    """Take a wrapped line. True if it joined an earlier part."""
    for channel in [c for c, chain in chains.items() if part.first - chain.part.stop >= JOIN_REACH]:
        _open_up(chains.pop(channel), context)
    chain = chains.pop(envelope.channel, None)
    if chain is None:
        chain = _Chain(part, envelope, [], 0)
    else:
        chain.part.stop = part.stop
        chain.part.raws += part.raws
        chain.part.warnings += part.warnings
    chain.texts.append(envelope.text)
    chain.size += len(part.text)
    if envelope.partial and join:
        if chain.size < MAX_LINE_BYTES and len(chain.texts) < MOST_LINES:
            chains[envelope.channel] = chain
            return chain.part is not part
        chain.part.warnings += ("event cut: its partial lines go on past the limit",)
    _open_up(chain, context)
    return chain.part is not part


def _close(chains: dict[str, _Chain], context: Context) -> None:
    while chains:
        _open_up(chains.popitem()[1], context)


def _open_up(chain: _Chain, context: Context) -> None:
    """Parse what the envelopes hold."""
    part = chain.part
    chain.envelope.text = "".join(chain.texts)
    parsed: Parsed = chain.envelope
    while isinstance(parsed, Wrapped) and len(part.envelopes) < _MOST_ENVELOPES:
        part.envelopes.append(parsed)
        part.text = without_terminal_codes(parsed.text)
        parsed = context.detect_inside(part.text.strip())
    part.parsed = None if isinstance(parsed, Wrapped) else parsed
