"""What every definition is compiled to: a format for lines of text, or one for JSON records."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from logview.event import Event
from logview.parse import jsontext
from logview.parse.definitions.conversion import TYPES
from logview.parse.definitions.meaning import Meaning
from logview.parse.definitions.mistakes import Mistake
from logview.parse.definitions.moments import variants
from logview.parse.definitions.pattern import Pattern, numbered
from logview.parse.definitions.plan import candidates
from logview.parse.definitions.vocabulary import DATE_ORDERS, TELLING_PATTERNS
from logview.parse.fields.setters import warn
from logview.parse.format import Context, Format, Miss, Parsed
from logview.parse.formats.json.dialect import DEPTH


class TextFormat(Format):
    """The first pattern that fits a line reads it."""

    def __init__(
        self, name: str, patterns: Sequence[Pattern], meaning: Meaning, free_text: bool = True
    ) -> None:
        self.name, self.free_text = name, free_text
        self._readings = [(pattern, _with_captures(meaning, pattern)) for pattern in patterns]
        self._messages = frozenset(candidates("message", meaning.aliases))

    def parse(self, line: str, context: Context) -> Parsed:
        try:
            return self._read(line, context)
        except TimeoutError:
            return _timed_out(self, line, context)

    def _read(self, line: str, context: Context) -> Event | None:
        for pattern, meaning in self._readings:
            if match := pattern.find(line):
                if context.notes:
                    for key, span in pattern.spans(match).items():
                        context.notes.place(key, span)
                fields = {
                    key: value
                    for key, text in pattern.fields(match).items()
                    if ((value := text.strip()) and value != "-") or key in self._messages
                }
                return meaning.event(self.name, fields, line, context)
        return None

    def miss(self, line: str, context: Context) -> Miss:
        misses = (pattern.miss(line) for pattern, _ in self._readings)
        return max(misses, key=lambda miss: miss.column)


@dataclass(eq=False)
class JsonFormat(Format):
    """Reads the records that have a key of each of its `marks`."""

    name: str
    meaning: Meaning
    marks: tuple[tuple[str, ...], ...]
    starts: str | None = "{"
    free_text: bool = False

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
            return self.meaning.event(self.name, fields, line, context)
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


def _with_captures(meaning: Meaning, pattern: Pattern) -> Meaning:
    """Add what the captures themselves declare: their types, and what their grok patterns tell."""
    types, seen = dict(meaning.types), set[str]()
    for capture in pattern.captures:
        if capture.type not in TYPES:
            raise Mistake(f"{capture.field}: no type is named '{capture.type}'; try int or float")
        key = numbered(capture.field, seen)
        seen.add(key)
        if TYPES[capture.type]:
            types[key] = TYPES[capture.type]
            types.setdefault(capture.field, types[key])  # the first may be in another branch
    guesses = {
        name: tuple(
            capture.field
            for capture in pattern.captures
            if telling.fullmatch(capture.pattern)
            and capture.field not in candidates(name, meaning.aliases)
        )
        for name, telling in TELLING_PATTERNS.items()
    }
    fields = {key: type for key, type in types.items() if key in seen or meaning.containers}
    orders = [DATE_ORDERS[c.pattern] for c in pattern.captures if c.pattern in DATE_ORDERS]
    timing = replace(meaning.timing, tiebreaks=variants(orders[0])) if orders else meaning.timing
    return replace(meaning, types=fields, guesses=guesses, timing=timing)


def _timed_out(format: Format, line: str, context: Context) -> Parsed:
    """The line as the formats after this one read it, with a warning."""
    formats = context.candidates[line[:1]]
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
