"""What every definition is compiled to: a format for lines of text, or one for JSON records."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from logview.event import Event
from logview.parse import jsontext
from logview.parse.definitions.fields.mapping import FieldMapping, RuleCache
from logview.parse.definitions.pattern_reader import PatternReader, QuickLayout
from logview.parse.definitions.regexes.backtracking import compiled, syntax_tree
from logview.parse.definitions.regexes.pattern import Pattern
from logview.parse.fields.setters import warn
from logview.parse.format import Context, Format, Miss, Parsed
from logview.parse.formats.json.dialect import DEPTH

_GROUP_NAME = re.compile(r"(?<!\\)\(\?P<\w+>")
_LONG_LINE = 1000


class TextFormat(Format):
    """The first pattern that fits a line reads it."""

    def __init__(
        self, name: str, patterns: Sequence[Pattern], mapping: FieldMapping, free_text: bool = True
    ) -> None:
        self.name, self.free_text = name, free_text
        self._readers = [PatternReader(name, pattern, mapping) for pattern in patterns]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("layout", "cue")}

    @cached_property
    def layout(self) -> QuickLayout | None:
        """For the bulk reader: most lines of the first pattern, if it can be read by column."""
        return self._readers[0].layout(self.free_text)

    def layout_in(self, context: Context) -> QuickLayout | None:
        return self.layout

    @cached_property
    def cue(self) -> re.Pattern[str] | None:  # type: ignore[override]
        """Only for PCRE2 to run, as `re` has no limit to its steps.

        PCRE2's limit does not count the characters that it scans, so any long line passes.
        """
        source = "|".join(_GROUP_NAME.sub("(?:", each.pattern.source) for each in self._readers)
        return compiled(f"(?=.{{{_LONG_LINE}}})|{source}") if syntax_tree(source) else None

    def parse(self, line: str, context: Context) -> Parsed:
        try:
            for reader in self._readers:
                if match := reader.pattern.find(line):
                    return reader.event(match, context)
        except TimeoutError:
            return _timed_out(self, line, context)
        return None

    def miss(self, line: str, context: Context) -> Miss:
        misses = (reader.pattern.miss(line) for reader in self._readers)
        return max(misses, key=lambda miss: miss.column)


@dataclass(eq=False)
class JsonFormat(Format):
    """Reads the records that have a key of each of its `marks`."""

    name: str
    mapping: FieldMapping
    marks: tuple[tuple[str, ...], ...]
    starts: str | None = "{"
    free_text: bool = False
    _rules: RuleCache = field(init=False)

    def __post_init__(self) -> None:
        self._rules = RuleCache(self.mapping)

    def parse(self, line: str, context: Context) -> Parsed:
        record = jsontext.load(line)
        if type(record) is not dict:
            return None
        fields = jsontext.flatten(record, DEPTH)
        if any(fields.keys().isdisjoint(keys) for keys in self.marks):
            return None
        if context.notes:
            for key in fields:
                context.notes.place(key, key)
        try:
            return self._rules.event(self.name, fields, line, context)
        except TimeoutError:
            return _timed_out(self, line, context)

    def miss(self, line: str, context: Context) -> Miss:
        if not line.startswith("{"):
            return Miss(0, "a JSON object")
        scan = jsontext.scan(line)
        if scan.slip:
            return Miss(scan.slip.position, scan.slip.expected)
        lacking = next((keys for keys in self.marks if scan.spans.keys().isdisjoint(keys)), ())
        return Miss(0, f"a JSON object with the key {' or '.join(lacking[:3])}")


def _timed_out(format: Format, line: str, context: Context) -> Parsed:
    """The line as the formats after this one read it, with a warning."""
    formats = context.candidates.of(line)
    later = formats[formats.index(format) + 1 :] if format in formats else ()
    readings = (other.parse(line, context) for other in later)
    parsed = next((each for each in readings if each is not None), Event(message=line.strip()))
    if isinstance(parsed, Event):
        warn(
            parsed,
            context,
            f"{format.name}: pattern timed out",
            at=(0, len(line)),
            expected="a pattern that fits or fails without long backtracking",
            remedy="anchor it with ^, and replace nested repeats and runs of .* or DATA",
        )
    return parsed
