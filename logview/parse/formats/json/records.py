"""JSON records: a line's object goes to the dialect that knows it, whole or salvaged."""

import re
from collections.abc import Sequence

from logview.event import Event
from logview.parse import jsontext
from logview.parse.fields.setters import warn
from logview.parse.format import Context, Format, Miss, Parsed
from logview.parse.formats.json.dialect import DEPTH, Dialect, Record, remember
from logview.parse.patterns import lazy

GENERIC = Dialect("json", '{"time":"2024-03-15T12:34:56Z","level":"info","msg":"paid","order":7}')

_SETS_OUT_AS_JSON = lazy(r"""\{\s*(?:["']|\w+:\s*["'\d]|$)|\[\s*\{\s*\"|\[\[""")
_QUOTED_METRIC = lazy(r'\{"[^"]++"(?:,[^}=]++=[^}]*+\}|\}(?= ))(?: [\w.+-]++){0,2}$')
_BACK_TO_BACK = lazy(r"\}\s*+\{")
_LARGEST_BATCH = 100_000


class Json(Format):
    name = GENERIC.name
    example = GENERIC.example
    starts = "{["
    free_text = False
    cue: re.Pattern[str] = lazy(rf"\{{|\[\s*\{{|\[{{{jsontext.DEEPEST}}}", re.ASCII)

    def __init__(self, dialects: Sequence[Dialect]) -> None:
        self._dialects = dialects
        self._by_keys: dict[tuple[str, ...], list[Dialect]] = {}

    def parse(self, line: str, context: Context) -> Parsed:
        if not (line.startswith("{") or self.cue.match(line)):
            return None
        value = jsontext.load(line)
        if value is jsontext.INVALID and line.rstrip().endswith(","):
            value = jsontext.load(line.rstrip()[:-1])  # an array written one record a line
        if type(value) is dict:
            return self.dialect_of(value).from_record(value, context)
        if type(value) is list:
            return self._batch(value, context)
        if run := self._run_of_records(line):
            return self._batch(run, context)
        if _SETS_OUT_AS_JSON.match(line) and not _QUOTED_METRIC.match(line.rstrip()):
            return self._salvage(line, context)
        return None

    def miss(self, line: str, context: Context) -> Miss:
        return GENERIC.miss(line, context)

    def dialect_of(self, record: Record) -> Dialect:
        keys = tuple(record)
        dialects = self._by_keys.get(keys)
        if dialects is None:
            dialects = [dialect for dialect in self._dialects if dialect.has_keys(record.keys())]
            remember(self._by_keys, keys, dialects)
        for dialect in dialects:
            if dialect.has_values is None or dialect.has_values(record):
                return dialect
        return GENERIC

    def _run_of_records(self, line: str) -> list[Record]:
        """The objects that stand back to back, where their dialect batches them so."""
        run = jsontext.load_run(line) if _BACK_TO_BACK.search(line) else []
        is_batch = all(type(each) is dict and self.dialect_of(each).runs_together for each in run)
        return run if is_batch else []

    def _batch(self, records: list[Record], context: Context) -> list[Event] | None:
        if len(records) > _LARGEST_BATCH or any(type(record) is not dict for record in records):
            return None
        events = []
        for record in records:
            raw = jsontext.dump(record).decode()
            parsed = self.dialect_of(record).from_record(record, context)
            if isinstance(parsed, list):
                events += parsed
            else:
                if not isinstance(parsed, Event):
                    parsed = GENERIC.from_attrs(jsontext.flatten(record, DEPTH), context)
                parsed.raw = raw
                events.append(parsed)
        return events

    def _salvage(self, line: str, context: Context) -> Event | None:
        found = jsontext.scan(line)
        if found.slip is None:
            return None
        record = found.value if type(found.value) is dict else {}
        dialect = self.dialect_of(record)
        event = (GENERIC if dialect.read else dialect).from_attrs(
            jsontext.flatten(record, DEPTH), context
        )
        event.message = event.message or line
        name, position, expected = found.slip
        warning = f"json: {name} at column {position + 1}"
        warn(event, context, warning, at=(position, position + 1), expected=expected)
        return event
