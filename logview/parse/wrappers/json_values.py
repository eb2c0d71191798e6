"""What an exported JSON array holds where its elements are no objects."""

import re

from logview.event import Event
from logview.parse import jsontext
from logview.parse.format import Context, Format, Miss, Parsed, Role, Wrapped
from logview.parse.formats.json.dialect import Dialect
from logview.parse.patterns import lazy
from logview.parse.wrappers.shipper import carried
from logview.parse.wrappers.sure import core_of, signs_of_a_record
from logview.parse.wrappers.wrapper import CARRIER

_FIELDS = Dialect("insights")


class JsonString(Format):
    """A record as `jq` prints it without `-r`. Other text in quotes stays as it is written."""

    name = "json-string"
    example = r'"{\"level\":\"warn\",\"msg\":\"cache is cold\"}",'
    starts = '"'

    def parse(self, line: str, context: Context) -> Parsed:
        text = jsontext.load(line.rstrip().removesuffix(","))
        if type(text) is not str or not text.strip():
            return None
        layer = Wrapped(Event(self.name), text.rstrip("\r\n"), Role(is_whole=True))
        inner, text = core_of(layer, context)
        is_record = signs_of_a_record(inner, text) if isinstance(inner, Event) else inner
        return layer if is_record else None

    def miss(self, line: str, context: Context) -> Miss:
        return Miss(0, "a record in a JSON string")


class InsightsRow(Format):
    """A result of CloudWatch Logs Insights: a list of fields, each with its name and its value."""

    name = _FIELDS.name
    example = (
        '[{"field":"@timestamp","value":"2024-03-15 12:34:56.000"},'
        '{"field":"@message","value":"cache is cold"}]'
    )
    starts = "["
    free_text = False
    cue = lazy(r'\[\s*+\{\s*+"field"', re.ASCII)

    def parse(self, line: str, context: Context) -> Parsed:
        row = jsontext.load(line.rstrip().removesuffix(",")) if self.cue.match(line) else None
        if type(row) is not list or not all(map(_is_field, row)):
            return None
        event = _FIELDS.from_attrs({cell["field"]: cell["value"] for cell in row}, context)
        return carried(event, event.message, CARRIER._replace(is_whole=True), context)

    def miss(self, line: str, context: Context) -> Miss:
        return Miss(0, "a list of fields and values")


def _is_field(cell: object) -> bool:
    return type(cell) is dict and cell.keys() == {"field", "value"} and type(cell["field"]) is str


JSON_STRING, INSIGHTS_ROW = JsonString(), InsightsRow()
