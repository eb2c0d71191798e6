"""Cutting a record string into literal text and placeholders, by the rules of its class."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from logview.parse.definitions.descriptors.classes import Descriptor
from logview.parse.definitions.documents import Entry
from logview.parse.definitions.mistakes import Mistake
from logview.parse.definitions.regexes.expression import Expression, Match, filled

_LONGEST_RECORD = 8000
_SHAPE = ("rx", "grok", "if_quoted", "class", "record")
_CASELESS = re.compile(r"(?<=%)\{[\w-]{2,}\}|^%[\w-]{2,}%$")
_BRACED_VARIABLE = re.compile(r"\$\{(\w+)\}")


class Placeholder(NamedTuple):
    text: str
    rules: dict[str, Entry]  # what its class says of it: id, rx and so on
    match: Match | None = None  # whose groups its rules may use

    def get(self, key: str) -> str:
        text = self.rules[key].text() if key in self.rules else ""
        return filled(text, self.match) if self.match else text

    def has(self, flag: str) -> bool:
        return flag in self.rules and bool(self.rules[flag].value)

    @property
    def field(self) -> str:
        if "id" in self.rules:
            return self.get("id")
        groups = self.match.groups() if self.match else ()
        return re.sub(r"\W", "", next(filter(None, groups), self.text)).lower()


def rules_of(entries: Sequence[Entry]) -> dict[str, Entry]:
    """One placeholder's entries as one. A regex replaces every inherited kind of regex."""
    rules: dict[str, Entry] = {}
    for entry in reversed(entries):
        own = {"rx": entry} if isinstance(entry.value, str) else entry.members()
        if own.keys() & {"rx", "grok", "class"}:
            rules = {key: rule for key, rule in rules.items() if key not in _SHAPE}
        rules |= own
    return rules


def checked(entry: Entry, source: str) -> Expression:
    with entry.blamed():
        return Expression.checked(source)


class Syntax:
    def __init__(self, descriptor: Descriptor) -> None:
        self._rewrites = [
            (checked(entry, source), entry) for source, entry in descriptor.table("rewrite").items()
        ]
        self._finders = [
            (checked(entries[0], source), entries[0], rules_of(entries))
            for source, entries in descriptor.stacks("expand").items()
        ]
        if source := (entry := descriptor["placeholder"]).text():
            self._finders.append((checked(entry, source), entry, {}))
        self._fields: dict[str, list[Entry]] = {}
        for text, entries in descriptor.stacks("fields").items():
            self._fields.setdefault(_spelling(self.rewritten(text)), []).extend(entries)
        self._keys = sorted(filter(None, self._fields), key=len, reverse=True)

    def rewritten(self, record: str) -> str:
        for expression, entry in self._rewrites:
            if len(record) > _LONGEST_RECORD:
                break
            with entry.blamed():
                changed = expression.replace(entry.text(), record)
            # Rules that only escape are for readers that take the record for a regex.
            if len(changed) <= len(record) or changed.replace("\\", "") != record.replace("\\", ""):
                record = changed
        if len(record) > _LONGEST_RECORD:
            raise Mistake(f"longer than {_LONGEST_RECORD} characters")
        return record

    def split(self, record: str) -> Iterator[str | Placeholder]:
        """Literal text and placeholders by turns, beginning and ending with text."""
        start = position = 0
        while position < len(record):
            if placeholder := self._at(record, position):
                yield record[start:position]
                yield placeholder
                start = position = position + len(placeholder.text)
            else:
                position += 1
        yield record[start:]

    def _at(self, record: str, position: int) -> Placeholder | None:
        """The longest one here. Between equals, a field comes before an expansion."""
        key = next((key for key in self._keys if record.startswith(key, position)), "")
        found = Placeholder(key, {})
        for expression, entry, rules in self._finders:
            with entry.blamed():
                match = expression.match(record, position)
            if match and len(match[0]) > len(found.text):
                found = Placeholder(match[0], rules, match)
        if variable := _BRACED_VARIABLE.fullmatch(found.text):  # ${name} is $name
            bare = self._at(f"${variable[1]}", 0)
            if bare and bare.rules and not found.rules:
                found = bare._replace(text=found.text)
        if entries := self._fields.get(_spelling(found.text)):
            found = Placeholder(found.text, rules_of(entries))
        return found if found.text else None


def _spelling(text: str) -> str:
    """The names of headers and of rsyslog's properties have no case."""
    return _CASELESS.sub(lambda name: name[0].lower(), text)
