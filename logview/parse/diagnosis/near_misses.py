"""How far the formats got that were tried before the one that took a line."""

from dataclasses import dataclass

from logview.parse.fields.setters import quoted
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


def near_misses(line: str, taker: str, directives: tuple[str, ...], reader: Reader) -> list[NearMiss]:
    """Nearest first. One that fails at once counts only if the user defined or forced it."""
    context = reader.copy().context
    context.directives = directives
    nearest: dict[str, NearMiss] = {}
    for format in reader.formats:
        if format.parse(line, context) is not None:
            break
        column, expected = format.miss(line, context)
        rest = line[column : column + 40].split(None, 1)
        miss = NearMiss(format.name, column, expected, quoted(rest[0]) if rest else "the end")
        if format.name not in nearest or column > nearest[format.name].column:
            nearest[format.name] = miss
    nearest.pop(taker, None)  # another layout of the same format took it
    chosen = reader.formats if reader.settings.forced else reader.settings.custom
    asked_for = {format.name for format in chosen}
    misses = (miss for miss in nearest.values() if miss.column or miss.format in asked_for)
    return sorted(misses, key=lambda miss: (miss.format not in asked_for, -miss.column))[:_NEAREST]
