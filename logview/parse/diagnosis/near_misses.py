"""How far the formats got that were tried before the one that took a line."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from logview.event import Event
from logview.parse.fields.setters import quoted
from logview.parse.format import Context, Format
from logview.parse.framing.lines import without_terminal_codes
from logview.parse.reader import Reader

_NEAREST = 3


@dataclass(frozen=True)
class NearMiss:
    format: str
    column: int
    expected: str
    found: str

    def __str__(self) -> str:
        reach = f"matched to column {self.column}" if self.column else "no match at column 1"
        return f"{self.format}: {reach}; expected {self.expected}, found {self.found}"


def near_misses(event: Event, inner_text: str, taker: str, reader: Reader) -> list[NearMiss]:
    """Nearest first. A format that the user defined or forced always counts, and leads.

    Such a one may be meant for the line with its wrappers, so it is tried on that too.
    """
    context = reader.copy().context
    context.directives = event.directives
    chosen = reader.formats if reader.settings.forced else reader.settings.custom
    whole_line = without_terminal_codes(event.raw.partition("\n")[0])
    misses = [*_misses(inner_text, reader.formats, context)]
    if inner_text != whole_line and inner_text in whole_line:
        misses += _misses(whole_line, chosen, context)
    asked_for = {format.name for format in chosen}
    nearest: dict[str, NearMiss] = {}
    for miss in sorted(misses, key=lambda miss: (miss.format not in asked_for, -miss.column)):
        # Another layout of the same format may have taken the line.
        if miss.format != taker and (miss.column or miss.format in asked_for):
            nearest.setdefault(miss.format, miss)
    return list(nearest.values())[:_NEAREST]


def _misses(line: str, formats: Sequence[Format], context: Context) -> Iterator[NearMiss]:
    line = line.strip()
    for format in formats:
        if format.parse(line, context) is not None:
            break
        column, expected = format.miss(line, context)
        rest = line[column : column + 40].split(None, 1)
        yield NearMiss(format.name, column, expected, quoted(rest[0]) if rest else "the end")
