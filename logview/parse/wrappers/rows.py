"""A row of a table: its cells mean what keys would in JSON, and one may hold a record."""

from datetime import datetime, timedelta
from functools import lru_cache

from logview.event import Event
from logview.levels import of_word, rank
from logview.parse import jsontext
from logview.parse.fields.coerce import to_number
from logview.parse.fields.pairs import place_by_key
from logview.parse.fields.setters import note, quoted, set_level, set_time, warn, warn_of_break
from logview.parse.format import Context, Wrapped
from logview.parse.formats.json.dialect import Dialect, Record
from logview.parse.framing.tables import Table
from logview.parse.patterns import lazy
from logview.parse.times.stamps import SECOND
from logview.parse.wrappers.shipper import TEXT_KEYS, carried
from logview.parse.wrappers.wrapper import CARRIER

CSV, TSV = Dialect("csv"), Dialect("tsv")
ROW = CARRIER._replace(is_whole=True)
DAY_NUMBERS = range(36_526 * SECOND, 73_051 * SECOND)  # of this century, if read as seconds

_DAY_ZERO = datetime(1899, 12, 30)
_DATE_COLUMN = lazy(r"(?i)^date|timestamp|^time$")
PROGRAM_COLUMNS = ("Source", "ProviderName")  # Windows' words
_MESSAGE_COLUMNS = ("message", "msg", "text", "content", "description")
_TIME_COLUMNS = ("timestamp", "time", "date", "ts")
_LONGEST_STAMP = 60
_SPLIT_STAMP = lazy(r"[\d/-]++[ T]\d\d:\d\d:\d\d,\d{3},")  # Python's comma before the milliseconds
_AFTER_STAMP = lazy(r"(?i)level|severity|name|logger|message")
_OWN_ATTRS = "attrs"  # the column in which logview's own CSV has them, as JSON
_GUARDED_FORMULA = lazy(r"'\s*+[-=+@\t\r\n]")  # so that a spreadsheet does not run it


@lru_cache(maxsize=64)
def keys_of(table: Table) -> tuple[str, ...]:
    """One for each column. Date and time are spelt so that the two are read together."""
    keys: dict[str, None] = {}
    has_both = {"date", "time"} <= {name.lower() for name in table.names}
    for number, name in enumerate(table.names, 1):
        key = name.lower() if has_both and name.lower() in ("date", "time") else name
        keys[key if key and key not in keys else f"{key or 'column'}_{number}"] = None
    return tuple(keys)


def read_row(table: Table, text: str, context: Context) -> Event | Wrapped | None:
    """None for a line that is no row: it has no stamp, and is indented or of another width."""
    cells = table.cells([text if '"' in text else text.replace("\r", " ")])[0]
    missing = len(table.names) - len(cells)
    if len(cells) < 2 or table.is_header(text) or table.is_filler(text):
        return None
    if context.notes:
        context.notes.subject = text
    fields = _fields(table, _rejoined(table, cells, text) if missing < 0 else cells)
    written = dict(fields)
    event = (TSV if table.separator == "\t" else CSV).from_attrs(fields, context)
    if event.time_source != "parsed" and not event.warnings and _is_foreign(table):
        _take_by_value(event, context)
    if event.timestamp < DAY_NUMBERS.stop:
        _take_day_number(event, written, context)
    if (missing or text[0] == " ") and event.time_source != "parsed":
        return None
    if context.notes:
        _place_by_column(event, written, text, context)
    if missing > 0:
        expected = f"a cell for {table.names[len(cells)]}"
        warn_of_break(event, context, "cut short", len(text), expected)
    elif text.count('"') % 2 and not table.cells([text], strict=True)[0]:
        warn_of_break(event, context, "open quote", text.rfind('"'), "a closing quote")
    _take_program(event, context)
    if not event.message:
        key = next((key for key in keys_of(table) if _holds_text(key, written.get(key))), None)
        if key is None:
            event.message = "" if _has_message(table) else text
            return event
        event.message = written[key]
        event.attrs.pop(key, None)
    return carried(event, event.message, ROW, context)


def _rejoined(table: Table, cells: list[str], text: str) -> list[str]:
    """A program that writes rows without a library leaves the separators in them unquoted."""
    keys = keys_of(table)
    if '"' in text and table.separator.join(cells) != text:
        return cells
    cells = text.split(table.separator)
    if table.separator == "," and _SPLIT_STAMP.match(text) and _AFTER_STAMP.search(keys[1]):
        cells[:2] = [",".join(cells[:2])]
    if keys[-1].lower() in _MESSAGE_COLUMNS:
        cells[len(keys) - 1 :] = [table.separator.join(cells[len(keys) - 1 :])]
    return [cell.lstrip(" ") for cell in cells]


def _fields(table: Table, cells: list[str]) -> Record:
    keys = keys_of(table)
    if len(cells) == len(keys) + 1 and not _has_message(table):
        keys += ("message",)  # as Event Viewer writes it
    keys += tuple(f"column_{number + 1}" for number in range(len(keys), len(cells)))
    fields: Record = {}
    for key, cell in zip(keys, cells, strict=False):
        if cell := cell.rstrip():
            fields[key] = cell[1:] if cell[0] == "'" and _GUARDED_FORMULA.match(cell) else cell
    if _OWN_ATTRS in fields and type(own := jsontext.load(fields[_OWN_ATTRS])) is dict:
        del fields[_OWN_ATTRS]
        fields |= {key: value for key, value in own.items() if key not in keys}
    return fields


def _holds_text(key: str, cell: object) -> bool:
    """A column named `line` may as well hold a line's number."""
    return key.lower() in TEXT_KEYS and type(cell) is str and not cell.isdigit()


def _has_message(table: Table) -> bool:
    return any(name.lower().lstrip("@") in _MESSAGE_COLUMNS for name in table.names)


@lru_cache(maxsize=64)
def _is_foreign(table: Table) -> bool:
    """Whether no name is a usual one for a time, so that an empty cell is not what is lacking."""
    return not any(name.lower().lstrip("@_") in _TIME_COLUMNS for name in table.names)


def _take_by_value(event: Event, context: Context) -> None:
    """Under names in another language, the first stamp and the first level word count."""
    for key, value in list(event.attrs.items()):
        if type(value) is not str or len(value) > _LONGEST_STAMP:
            continue
        if event.time_source != "parsed" and ":" in value and context.clock.read(value):
            note(context, "timestamp", "", key)
            set_time(event, event.attrs.pop(key), context)
        elif not event.level and len(value) > 3 and rank(of_word(value)):
            note(context, "level", "", key)
            set_level(event, event.attrs.pop(key), context, {value: of_word(value)})


def _take_day_number(event: Event, written: Record, context: Context) -> None:
    """A spreadsheet counts days where a log would count seconds. No log is from 1970."""
    key = next(filter(_DATE_COLUMN.search, written), "")
    days = to_number(str(written.get(key, "")))
    if days is None or int(days * SECOND) not in DAY_NUMBERS:
        return
    moment = _DAY_ZERO + timedelta(milliseconds=round(days * 86_400_000))
    note(context, "timestamp", "", key)
    set_time(event, moment.isoformat(), context)
    warning = f"ambiguous date: {quoted(written[key])} is read as a spreadsheet's day number"
    remedy = "format the column as a date and time before saving"
    warn(event, context, warning, field="timestamp", expected="a date and a time", remedy=remedy)


def _take_program(event: Event, context: Context) -> None:
    for key in PROGRAM_COLUMNS:
        name = event.attrs.get(key)
        if not event.service and type(name) is str and "/" not in name:
            event.service = name
            note(context, "service", f'column "{key}"')


def _place_by_column(event: Event, written: Record, text: str, context: Context) -> None:
    spans, position = {}, 0
    for key, value in written.items():
        cell = str(value) if str(value) in text else str(value).replace('"', '""')
        if (start := text.find(cell, position)) >= 0:
            spans[key] = start, (position := start + len(cell))
    place_by_key(event, spans, context)
