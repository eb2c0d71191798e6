"""A .fmt descriptor, merged with its classes, compiled to a format."""

from collections.abc import Iterator

from logview.errors import UsageError
from logview.levels import canonical
from logview.parse.definitions.descriptors.classes import Classes, Descriptor
from logview.parse.definitions.descriptors.placeholders import checked, rules_of
from logview.parse.definitions.descriptors.record import Records, check_regex, grok_reference
from logview.parse.definitions.directives import read_directive
from logview.parse.definitions.documents import Entry
from logview.parse.definitions.fields.mapping import Container, FieldMapping
from logview.parse.definitions.fields.stamp_parts import checked_formats
from logview.parse.definitions.fields.stamps import StampReader
from logview.parse.definitions.formats import JsonFormat, TextFormat
from logview.parse.definitions.grok.patterns import Grok
from logview.parse.definitions.regexes.pattern import Captures
from logview.parse.format import Format

_KEYS = {
    *("class", "record", "alt", "separator", "placeholder", "rewrite", "fields", "expand"),
    *("alias", "container", "glob", "grok", "time_format", "levels"),
    *("padded", "omits_empty", "self_contained"),
}
_FIELD_KEYS = {"id", "rx", "grok", "type", "if_quoted", "class", "record", "spaces", "optional"}


def has_record(descriptor: Descriptor) -> bool:
    return bool(descriptor["record"].value) or "json" in descriptor.families


def compile_descriptor(name: str, descriptor: Descriptor, classes: Classes, grok: Grok) -> Format:
    if not has_record(descriptor):
        raise descriptor["record"].error("missing: give the format string that writes the log")
    mapping = _mapping(descriptor)
    if not descriptor["record"].value:
        fields = tuple(field for fields in mapping.aliases.values() for field in fields)
        return JsonFormat(name, mapping, (fields,) if fields else ())
    grok = grok.under(descriptor.table("grok"))
    # Python's datefmt also says how much of the line the stamp is.
    formats = mapping.stamps.formats
    stamps = {"asctime": formats[0]} if len(formats) == 1 else {}
    record, alternative = descriptor["record"], descriptor["alt"]
    patterns = []
    for entry in (*record.each(), *(alternative.each() if alternative.file == record.file else ())):
        with entry.blamed():
            text = read_directive(entry.text()).record
            if "grok" in descriptor.families:
                patterns.append(grok.pattern(text))
            else:
                patterns.append(Records(classes, grok, stamps).pattern(descriptor, text))
    with record.blamed():
        return TextFormat(name, patterns, mapping, not descriptor["self_contained"].value)


def _mapping(descriptor: Descriptor) -> FieldMapping:
    # A specific file's choice comes first, and what it inherits still serves without it.
    aliases = {
        name: tuple(field for entry in entries for field in entry.texts())
        for name, entries in descriptor.stacks("alias").items()
    }
    containers = (
        _container(field, entry)
        for field, entries in descriptor.table("container").items()
        for entry in entries.each()
    )
    return FieldMapping(
        aliases,
        stamps=StampReader(_time_formats(descriptor)),
        levels={word: canonical(to.text()) for word, to in descriptor.table("levels").items()},
        containers=tuple(containers),
    )


def _time_formats(descriptor: Descriptor) -> tuple[str, ...]:
    """Its own, or else the one in a directive that stands as its record."""
    with (own := descriptor["time_format"]).blamed():
        if formats := checked_formats(own.texts()):
            return formats
    with (record := descriptor["record"]).blamed():
        directives = map(read_directive, record.texts())
        return checked_formats(each.time_format for each in directives if each.time_format)


def _container(field: str, entry: Entry) -> Container:
    rx = entry.member("rx")
    if not rx.text():
        raise rx.error("missing")
    name, value = entry.member("id").text("$1"), entry.member("value").text("$2")
    return Container(field, checked(rx, rx.text()), name, value)


def unsupported(document: Entry) -> Iterator[str]:
    """A note of the keys in one file that mean nothing to logview."""
    keys = [entry.key for key, entry in document.members().items() if key not in _KEYS]
    for entry in _placeholders(document):
        keys += [rule.key for key, rule in rules_of([entry]).items() if key not in _FIELD_KEYS]
    if keys:
        yield document.remark(f"not supported: {', '.join(keys)}")


def bad_entries(document: Entry, grok: Grok) -> Iterator[UsageError]:
    """The faults in one file's regexes, whether or not a record uses them."""
    whole = Descriptor([document], ())
    grok = grok.under(whole.table("grok"))
    sources = [(entry, key) for t in ("rewrite", "expand") for key, entry in whole.table(t).items()]
    sources.append((whole["placeholder"], whole["placeholder"].text()))
    for entry, source in sources:
        try:
            checked(entry, source)
        except UsageError as error:
            yield error
    for entry in _placeholders(document):
        try:
            _check_rules(rules_of([entry]), grok)
        except UsageError as error:
            yield error


def _check_rules(rules: dict[str, Entry], grok: Grok) -> None:
    for key, rule in rules.items():
        with rule.blamed():
            if key in ("rx", "if_quoted"):
                if "\b" in rule.text():
                    raise rule.error(r"a backspace character: in JSON, a word boundary is \\b")
                check_regex(rule.text())
            elif key == "grok" and "rx" not in rules and "$" not in rule.text():
                grok.steps(grok_reference(rule.text(), ""), Captures())


def _placeholders(document: Entry) -> Iterator[Entry]:
    whole = Descriptor([document], ())
    for table in ("fields", "expand"):
        yield from whole.table(table).values()
