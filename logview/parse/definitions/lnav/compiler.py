"""lnav's JSON definitions, of both the regex and the JSON kind."""

from collections.abc import Iterator

from logview import levels
from logview.event import Event
from logview.parse.definitions.documents import Entry
from logview.parse.definitions.fields.conversion import TYPES
from logview.parse.definitions.fields.mapping import FieldMapping
from logview.parse.definitions.fields.stamp_parts import checked_formats, variants
from logview.parse.definitions.fields.stamps import StampReader
from logview.parse.definitions.formats import JsonFormat, TextFormat
from logview.parse.definitions.regexes.expression import Expression
from logview.parse.definitions.regexes.pattern import Captures, Pattern, joined
from logview.parse.definitions.regexes.translation import translate
from logview.parse.format import Context, Format
from logview.parse.times.clock import Clock

# Each key that names a field, what logview calls that field, and lnav's default for it.
_FIELDS = {
    "timestamp-field": ("timestamp", "timestamp"),
    "level-field": ("level", "level"),
    "body-field": ("message", "body"),
    "duration-field": ("duration_ms", ""),
    "src-file-field": ("code.filepath", ""),
    "src-line-field": ("code.lineno", ""),
    "thread-id-field": ("thread", ""),
    "opid-field": ("opid", ""),
}
_KEYS = {
    *_FIELDS,
    *("title", "description", "url", "sample", "regex", "json", "file-type", "file-pattern"),
    *("timestamp-format", "timestamp-divisor", "duration-divisor", "level", "value", "multiline"),
}
# The last three only shape lnav's SQL tables and colours.
_VALUE_KEYS = {"kind", "description", "identifier", "foreign-key", "collate"}
_UNITS = {1: "s", 1e3: "ms", 1e6: "us", 1e9: "ns"}
_INITIALS = {name[0].upper(): name for name in ("trace", *levels.LEVELS)} | {"C": levels.FATAL}
_TIEBREAKS = ("%y/%m/%d %T", "%y/%m/%d %T.%f", *variants("%m/%d/%Y"))


def definitions(document: Entry) -> dict[str, Entry]:
    return {name: entry for name, entry in document.members().items() if name != "$schema"}


def is_whole(entry: Entry) -> bool:
    """lnav also takes additions to its own formats, which logview does not have."""
    return isinstance(entry.value, dict) and bool({"regex", "json", "file-type"} & {*entry.value})


def file_pattern(definition: Entry) -> Expression | None:
    entry = definition.member("file-pattern")
    return _expression(entry) if entry.text() else None


def compile_lnav(name: str, definition: Entry) -> Format:
    kind = definition.member("file-type")
    mapping = _mapping(definition)
    if kind.text() == "json" or definition.member("json").value:
        stamp, body = mapping.aliases["timestamp"], mapping.aliases["message"]
        values = [_dotted(key) for key in definition.member("value").members()]
        others = tuple(key for key in (*body, *values) if key not in stamp)
        is_described = values or definition.member("body-field").value
        return JsonFormat(name, mapping, (stamp, others) if is_described else (stamp,))
    if kind.text("text") != "text":
        raise kind.error(f"'{kind.text()}' is not supported")
    regexes = definition.member("regex").members().values()
    patterns = [_pattern(e.member("pattern")) for e in regexes if not _is_module(e)]
    if not patterns:
        raise definition.member("regex").error("it has no pattern for whole lines")
    with definition.blamed():
        free_text = definition.member("multiline").value is not False
        return TextFormat(name, patterns, mapping, free_text)


def remarks(definition: Entry, format: Format) -> Iterator[str]:
    """What logview passes over in a definition, and the samples that it cannot read."""
    keys = [key for key in definition.members() if key not in _KEYS]
    for value in definition.member("value").members().values():
        keys += [f"value.*.{key}" for key in value.members() if key not in _VALUE_KEYS]
        if (kind := value.member("kind").text()) not in TYPES:
            keys.append(f"values of kind {kind}")
    if any(map(_is_module, definition.member("regex").members().values())):
        keys.append("module-format")
    if _divisor(definition.member("duration-divisor")) not in _UNITS:
        keys.append("duration-divisor")
    if keys:
        yield definition.remark(f"not supported: {', '.join(dict.fromkeys(keys))}")
    context = Context(Clock(), (), ())
    for number, sample in enumerate(definition.member("sample").each(), 1):
        event = format.parse(sample.member("line").text().partition("\n")[0], context)
        if not isinstance(event, Event) or event.warnings:
            problem = event.warnings[0] if isinstance(event, Event) else "no pattern fits it"
            yield definition.remark(f"sample {number}: {problem}")


def _is_module(regex: Entry) -> bool:
    return bool(regex.member("module-format").value)


def _pattern(entry: Entry) -> Pattern:
    captures = Captures()
    with entry.blamed():
        if not (steps := translate(entry.text(), captures)):
            raise entry.error("missing")
        return Pattern(steps, captures)


def _expression(entry: Entry) -> Expression:
    with entry.blamed():
        return Expression.checked(joined(translate(entry.text(), Captures())))


def _mapping(definition: Entry) -> FieldMapping:
    aliases = {
        name: (_dotted(field),)
        for key, (name, default) in _FIELDS.items()
        if (field := definition.member(key).text(default))
    }
    values = definition.member("value").members()
    kinds = {_dotted(key): TYPES.get(value.member("kind").text()) for key, value in values.items()}
    by_level = definition.member("level").members()
    divisor = _divisor(definition.member("timestamp-divisor"))
    return FieldMapping(
        aliases,
        types={key: kind for key, kind in kinds.items() if kind},
        stamps=StampReader(
            _time_formats(definition.member("timestamp-format")), _TIEBREAKS, divisor
        ),
        levels=_INITIALS,
        level_patterns=tuple((_level_pattern(e), _level(name)) for name, e in by_level.items()),
        duration_unit=_UNITS.get(_divisor(definition.member("duration-divisor")), ""),
    )


def _time_formats(entry: Entry) -> tuple[str, ...]:
    with entry.blamed():
        formats = checked_formats(entry.texts())
    # lnav reads a fraction after the seconds without being told to.
    whole_seconds = (format for format in formats if format.endswith(("%S", "%T")))
    return (*formats, *(f"{format}{mark}%f" for format in whole_seconds for mark in ".,"))


def _level_pattern(entry: Entry) -> Expression:
    return Expression(f"^{entry.value}$") if type(entry.value) is int else _expression(entry)


def _level(name: str) -> str:
    return levels.INFO if name == "stats" else levels.canonical(name.rstrip("2345"))


def _divisor(entry: Entry) -> float:
    if entry.value is None:
        return 1
    if type(entry.value) not in (int, float) or not 1e-9 <= entry.value <= 1e18:
        raise entry.error("expected a positive number")
    return float(entry.value)


def _dotted(path: str) -> str:
    """lnav writes a/b for a nested key, and a# for the items of an array."""
    return path.removesuffix("#").removeprefix("/").replace("/", ".").replace("~1", "/")
