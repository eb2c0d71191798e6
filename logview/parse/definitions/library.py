"""The definitions in the format folders, and the formats that they give."""

import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial

from logview.errors import UsageError
from logview.parse.definitions.descriptors.classes import Classes, built_in_classes, class_words
from logview.parse.definitions.descriptors.compiler import (
    bad_entries,
    compile_descriptor,
    has_record,
    unsupported,
)
from logview.parse.definitions.directives import describe
from logview.parse.definitions.documents import Entry, read_json
from logview.parse.definitions.fields.mapping import FieldMapping
from logview.parse.definitions.folders import File, fits, log_names
from logview.parse.definitions.formats import TextFormat
from logview.parse.definitions.grok.files import file_format, line_patterns
from logview.parse.definitions.grok.patterns import Definitions, Grok, read_definitions
from logview.parse.definitions.lnav import compiler as lnav
from logview.parse.definitions.mistakes import Mistake, shortened
from logview.parse.definitions.regexes.expression import Expression
from logview.parse.format import Format
from logview.parse.formats.registry import DIALECTS, FORMATS

_PATTERN_NAME = re.compile(r"[A-Z][A-Z0-9_]*")
_MOST_FAULTS_NAMED = 3


@dataclass
class Definition:
    """A format in a folder. It is compiled when a source first calls for it."""

    name: str
    file: File
    serves: Callable[[str], bool]
    compile: Callable[[], Format]
    is_broken: bool = False

    @cached_property
    def format(self) -> Format:
        try:
            return self.compile()
        except UsageError:
            self.is_broken = True
            raise


class Library:
    def __init__(self, files: Sequence[File], note: Callable[[str], None]) -> None:
        self._files, self._note = files, note
        self.definitions: list[Definition] = []
        self._grok_faults: list[UsageError] = []
        self._has_good_pattern = False
        descriptors = {file.stem: file for file in reversed(files) if file.extension == ".fmt"}
        self.classes = Classes({stem: file.path for stem, file in descriptors.items()})
        self._pattern_files = dict(self._read_pattern_files())
        self.grok = Grok(*self._pattern_files.values())
        for file in files:
            with self.reporting(file):
                if file in self._pattern_files:
                    self._add_patterns(file)
                elif file.extension == ".json":
                    self._add_lnav(file)
                elif descriptors.get(file.stem) == file:
                    self._add_class(file)
        self._check_named()

    def _check_named(self) -> None:
        """A bad grok pattern is only a note, unless the user named nothing that works."""
        named = [definition for definition in self.definitions if definition.file.named]
        for definition in named:
            try:
                _ = definition.format
            except UsageError as error:
                if definition.file not in self._pattern_files:
                    raise
                self._grok_faults.append(error)
        works = any(not each.is_broken for each in named) if named else self._has_good_pattern
        if self._grok_faults and not works:
            raise self._grok_faults[0]
        for fault in self._grok_faults:
            self._note(str(fault))

    @contextmanager
    def reporting(self, file: File) -> Iterator[None]:
        """A fault stops logview if the user named the file. Otherwise it is a note."""
        try:
            yield
        except UsageError as error:
            if file.named:
                raise
            self._note(str(error))

    def serving(self, path: str) -> Iterator[Format]:
        for definition in self.definitions:
            with self.reporting(definition.file):
                if not definition.is_broken and definition.serves(path):
                    yield definition.format

    def named(self, name: str) -> Format | None:
        words = class_words(name)
        for definition in self.definitions:
            if class_words(definition.name) == words:
                return definition.format
        stem = ".".join(words)
        for file in self._files:
            if (file.stem, file.extension) == (name, ".json"):
                read_json(file.path)  # one too broken to give its formats' names says why
        # The bare name of a built-in class stands for the built-in format of that program.
        if stem in self.classes.paths and stem not in (
            "",
            *filter(str.isalpha, built_in_classes()),
        ):
            descriptor = self.classes.of_file(stem)
            return compile_descriptor(" ".join(words), descriptor, self.classes, self.grok)
        if name in self.grok.definitions:
            return TextFormat(name, [self.grok.pattern(f"%{{{name}}}")], FieldMapping())
        return None

    def knows(self, name: str) -> bool:
        """Whether a new file of this name would hide a class or a format."""
        names = (*self.classes.paths, *(definition.name for definition in self.definitions))
        return name in names or _is_built_in(name)

    def listing(self) -> list[tuple[str, str]]:
        rows = [(definition.name, definition.file.path) for definition in self.definitions]
        listed = {path for _, path in rows}
        for file in self._files:
            if file.path not in listed and file.path == self.classes.paths.get(file.stem):
                rows.append((" ".join(class_words(file.stem)), f"{file.path} (class)"))
            elif file.path not in listed and file in self._pattern_files:
                rows.append((file.stem, f"{file.path} (grok patterns)"))
        in_use = (
            stem for stem, path in built_in_classes().items() if self.classes.paths[stem] == path
        )
        return rows + [(stem.replace(".", " "), "built-in class") for stem in in_use]

    def beside(self, file: File) -> Format | None:
        """The format of a descriptor or a .grok file that lies beside its log."""
        with self.reporting(file):
            if file.extension == ".grok":
                own = read_definitions(file.path)
                return file_format(file, own, self.grok.under(own), self._note)
            document = read_json(file.path)
            for remark in unsupported(document):
                self._note(remark)
            return self.described(document)
        return None

    def typed(self, description: dict[str, str]) -> Format:
        """The format of a descriptor that is in no file, and is little but its record."""
        try:
            return self.described(Entry("", "", description))
        except UsageError as error:
            raise Mistake(str(error).removeprefix("record: ")) from None

    def described(self, document: Entry) -> Format:
        """The format of a descriptor. Without a class, the look of its record gives one."""
        if not document.members().keys() & {"class", "fields", "expand", "placeholder"}:
            with (record := document.member("record")).blamed():
                document = document._replace(value=document.value | describe(record.text()))
        descriptor = self.classes.under(document)
        name = " ".join(class_words(document.member("class").text())) or "custom"
        return compile_descriptor(_distinct(name), descriptor, self.classes, self.grok)

    def _read_pattern_files(self) -> Iterator[tuple[File, Definitions]]:
        for file in self._files:
            if file.extension in (".fmt", ".json"):
                continue
            # A file with no extension may be anything, so it is not for it to stop logview.
            with self.reporting(file if file.extension else file._replace(named=False)):
                found = read_definitions(file.path)
                capitalized = sum(bool(_PATTERN_NAME.fullmatch(name)) for name in found)
                if file.extension or 2 * capitalized > len(found):
                    yield file, found

    def _add_patterns(self, file: File) -> None:
        own = self._pattern_files[file]
        grok = self.grok.under(own)
        for name, entry in own.items() if file.named else ():
            if fault := grok.fault(name):
                self._grok_faults.append(fault)
            else:
                self._has_good_pattern = True
            for unknown in grok.unknown_names(entry):
                self._note(entry.remark(f"no grok pattern is named {unknown}"))
        if file.extension == ".grok" and line_patterns(own):
            compile = partial(file_format, file, own, grok, self._note)
            self.definitions.append(Definition(file.stem, file, lambda path: True, compile))

    def _add_lnav(self, file: File) -> None:
        found = lnav.definitions(read_json(file.path))
        whole = {name: entry for name, entry in found.items() if lnav.is_whole(entry)}
        if others := ", ".join(name for name in found if name not in whole):
            problem = "not an lnav format with a regex or of the JSON kind"
            self._note(f"{file.path}: {problem}: {shortened(others)}")
        for name, entry in whole.items():
            with self.reporting(file):
                serves = partial(_has_name, entry, lnav.file_pattern(entry))
                compile = partial(self._compile_lnav, name, entry)
                self.definitions.append(Definition(name, file, serves, compile))

    def _compile_lnav(self, name: str, entry: Entry) -> Format:
        format = lnav.compile_lnav(name, entry)
        for remark in lnav.remarks(entry, format):
            self._note(remark)
        return format

    def _add_class(self, file: File) -> None:
        descriptor = self.classes.of_file(file.stem)
        for remark in unsupported(descriptor.layers[0]):
            self._note(remark)
        if file.named and (faults := list(bad_entries(descriptor.layers[0], self.grok))):
            if "grok" not in descriptor.families:
                raise faults[0]
            # Grok records are read by logview's own patterns, so these entries are never used.
            for fault in faults[:_MOST_FAULTS_NAMED]:
                self._note(str(fault))
            if len(faults) > _MOST_FAULTS_NAMED:
                self._note(f"{file.path}: {len(faults) - _MOST_FAULTS_NAMED} more bad entries")
        if has_record(descriptor):
            name = " ".join(class_words(file.stem))
            serves = partial(fits, descriptor["glob"].texts())
            compile = partial(compile_descriptor, name, descriptor, self.classes, self.grok)
            self.definitions.append(Definition(name, file, serves, compile))


def _is_built_in(name: str) -> bool:
    return any(format.name == name for format in (*FORMATS, *DIALECTS))


def _distinct(name: str) -> str:
    return f"{name} custom" if _is_built_in(name) else name


def _has_name(entry: Entry, pattern: Expression | None, path: str) -> bool:
    with entry.member("file-pattern").blamed():
        names = log_names(os.path.abspath(path)) if path else []
        return pattern is None or any(map(pattern.search, names))
