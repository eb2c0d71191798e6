"""Physical lines to parts: cleaned, out of their envelopes, with split lines joined."""

from logview.event import Event
from logview.parse.fields.setters import warn
from logview.parse.format import Context
from logview.parse.framing.directives import advance
from logview.parse.framing.documents import as_strict_json, document_stop
from logview.parse.framing.headings import with_headings
from logview.parse.framing.lines import clean, is_array_item, needs_care
from logview.parse.framing.part import MOST_LINES, Part
from logview.parse.framing.pieces import Pieces
from logview.parse.framing.tables import Table, table_in
from logview.parse.patterns import lazy
from logview.parse.wrappers.layers import is_indented_prefix
from logview.parse.wrappers.rows import read_row

# An indented line without this is no stamped record and no JSON.
MAY_BE_RECORD = lazy(r"\d[:.]\d\d[:.]\d\d|\d{10}|^\s*+\[?\{")


def read_parts(lines: list[str], context: Context, join: bool = True) -> list[Part]:
    parts: list[Part] = []
    pieces, table = Pieces(context), table_of(context)
    index = 0
    while index < len(lines):
        line = lines[index]
        stop: int | None
        if table and (row := _row(table, lines, index, join, context)):
            pieces.close()
            parts.append(row)
            stop = row.stop
        elif join and "{" in line[:80] and (stop := document_stop(lines, index, parts)):
            parts.append(_document(lines[index:stop], index, pieces, context))
        else:
            stop = index + 1
            for part in (
                _overwrites(line, index, context) if "\r" in line else [_part([line], index)]
            ):
                if not _read(part, pieces, context):
                    parts.append(part)
        if not join:
            pieces.close()
        if index and line == "{" and lines[index - 1] == "}":
            parts[-1].firm = True  # one of a series of objects
        index = stop
    pieces.close()
    return with_headings(parts, table) if table and join else parts


def table_of(context: Context) -> Table | None:
    """The table whose rows are being read. A forced format reads none."""
    return None if context.before_rows is None else table_in(context.directives)


def _row(table: Table, lines: list[str], index: int, join: bool, context: Context) -> Part | None:
    stop = table.row_stop(lines, index, MOST_LINES) if join else index + 1
    part = _part(lines[index:stop], index)
    parsed = context.detect(part.text, context.before_rows) or read_row(table, part.text, context)
    if parsed is None:
        if context.notes:
            context.notes.take()
        return None
    part.unwrap(parsed, context)
    part.firm, part.directives = True, context.directives
    return part


def _document(lines: list[str], index: int, pieces: Pieces, context: Context) -> Part:
    part = _part(lines, index)
    written, lenient = part.text, as_strict_json(part.text)
    if lenient:
        part.text = lenient[0]
    _read(part, pieces, context)
    if lenient and isinstance(part.parsed, Event):
        liberty = lenient[1]
        name, line = (
            str(liberty.lastgroup).replace("_", " "),
            written.count("\n", 0, liberty.start()),
        )
        if context.notes:
            context.notes.subject = written
        warning = f"json: {name} in the record's line {line + 1}"
        warn(part.parsed, context, warning, at=liberty.span(), expected="strict JSON")
    return part


def _read(part: Part, pieces: Pieces, context: Context) -> bool:
    """Parse a part. True if it is a piece of an earlier one."""
    text = part.text
    if text.startswith("#"):
        context.directives = advance(context.directives, part.raws)
    part.directives = context.directives
    if part.blank:
        return False
    if text[0].isspace() and not MAY_BE_RECORD.search(text):
        part.is_unread = True
        pieces.close()
        return False
    parsed = context.detect(text.lstrip())
    return pieces.take(part, None if is_indented_prefix(parsed, text) else parsed)


def part_of(text: str, context: Context) -> Part:
    """One clean line, read by itself."""
    part = Part(0, 1, [text], text)
    pieces = Pieces(context)
    _read(part, pieces, context)
    pieces.close()
    return part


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
        undecoded=b" ".join(each.undecoded for each in cleaned if each.undecoded),
        parsed_from=cleaned[0].text if is_array_item(lines[0]) else "",
    )


def _overwrites(line: str, index: int, context: Context) -> list[Part]:
    """A line with carriage returns: each record in it, with the last state of what follows."""
    groups: list[list[str]] = []
    has_text = False
    for segment in line.split("\r"):
        if not groups or (segment and has_text and part_of(clean(segment).text, context).firm):
            groups.append([])
        groups[-1].append(segment)
        has_text |= bool(segment)
    parts = [_part(["\r".join(group)], index) for group in groups]
    for part in parts:
        states = [state for state in part.text.split("\r") if state.strip()] or [""]
        is_record = len(states) > 1 and part_of(states[0], context).firm
        part.text = f"{states[0]} {states[-1]}" if is_record else states[-1]
    return parts
