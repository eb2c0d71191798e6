"""Physical lines to parts: cleaned, out of their envelopes, with split lines joined."""

from itertools import dropwhile

from logview.event import MAX_LINE_BYTES
from logview.parse import jsontext
from logview.parse.format import Context
from logview.parse.framing.directives import advance
from logview.parse.framing.lines import clean, is_array_item, needs_care
from logview.parse.framing.part import MOST_LINES, Part
from logview.parse.framing.pieces import Pieces
from logview.parse.framing.tables import TITLE_LINES, Table, table_in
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
        if table and (row := _row(table, lines, index, join, context)):
            pieces.close()
            parts.append(row)
            index = row.stop
            continue
        if join and "{" in line[:80] and (stop := _document(lines, index, parts)):
            found = [_part(lines[index:stop], index)]
        else:
            found = _overwrites(line, index, context) if "\r" in line else [_part([line], index)]
        for part in found:
            if not _read(part, pieces, context):
                parts.append(part)
            if not join:
                pieces.close()
        if index and line == "{" and lines[index - 1] == "}":
            found[0].firm = True  # one of a series of objects
        index = found[0].stop
    pieces.close()
    return _with_headings(parts, table) if table and join else parts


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


def _with_headings(parts: list[Part], table: Table) -> list[Part]:
    """A header and its title belong to the row below, and an empty row to the row above."""
    kept: list[Part] = []
    heading = None  # where in `kept` the lines start that wait for a row
    for part in parts:
        if table.is_header(part.text):
            is_title = part.first < TITLE_LINES and not any(map(_is_record, kept))
            heading = 0 if is_title else len(kept) if heading is None else heading
        elif part.blank or table.is_filler(part.text):
            if heading is None and not part.blank and kept and kept[-1].firm:
                kept[-1].raws += part.raws
                kept[-1].stop = part.stop
                continue
        elif heading is not None:
            above = kept[heading:]
            del kept[heading:]
            part.raws[:0] = (raw for each in dropwhile(_is_blank, above) for raw in each.raws)
            part.warnings += tuple(warning for each in above for warning in each.warnings)
            first = next(each.first for each in above if not each.blank)
            part.heading, part.first, heading = part.first - first, first, None
        kept.append(part)
    return kept


def _is_record(part: Part) -> bool:
    return bool(part.layers or part.heading) or part.is_stamped_or_json


def _is_blank(part: Part) -> bool:
    return part.blank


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


def starts_event(text: str, context: Context) -> bool:
    """Whether this one clean line starts an event whatever is above it."""
    part = Part(0, 1, [text], text)
    pieces = Pieces(context)
    _read(part, pieces, context)
    pieces.close()
    return part.firm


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
        parsed_from=cleaned[0].text if is_array_item(lines[0]) else "",
    )


def _overwrites(line: str, index: int, context: Context) -> list[Part]:
    """A line with carriage returns: each record in it, with the last state of what follows."""
    groups: list[list[str]] = []
    for segment in line.split("\r"):
        text = clean(segment).text
        if not groups or (any(groups[-1]) and starts_event(text, context)):
            groups.append([])
        groups[-1].append(segment)
    parts = [_part(["\r".join(group)], index) for group in groups]
    for part in parts:
        states = [state for state in part.text.split("\r") if state.strip()] or [""]
        is_record = len(states) > 1 and starts_event(states[0], context)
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
