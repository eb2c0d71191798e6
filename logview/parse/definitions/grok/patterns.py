"""Grok: named patterns that refer to each other, and the files that hold them."""

import os
import re
from collections import ChainMap
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache

from logview.errors import UsageError
from logview.parse.definitions.documents import Entry, read_text
from logview.parse.definitions.folders import BUILT_IN
from logview.parse.definitions.mistakes import Mistake
from logview.parse.definitions.regexes.expression import Expression
from logview.parse.definitions.regexes.pattern import Captures, Pattern, Step, joined
from logview.parse.definitions.regexes.tokens import GROK_TOKEN
from logview.parse.definitions.regexes.translation import Token, field_name, translate

Definitions = Mapping[str, Entry]

_DEFINITION = re.compile(r"([A-Za-z_]\w*)[ \t]+(.+)")
_WRAPPED = re.compile(r"%\{GROK:((?>(?:[^{}]|\{[^{}]*\})+))\}")
_BEGINS_WITH_ANYTHING = re.compile(r"%\{(?:GREEDY)?DATA\b|\.\*(?!\+)")
_TOO_LARGE = "the pattern is too large once its references are filled in"
_MOST_REFERENCES, _DEEPEST = 3000, 40


def read_definitions(file: str) -> dict[str, Entry]:
    """`NAME pattern` lines. One with no name is called after its number."""
    definitions = {}
    for number, line in enumerate(read_text(file).splitlines(), 1):
        if (line := line.strip()) and not line.startswith("#"):
            named = _DEFINITION.fullmatch(line)
            name, text = named.groups() if named else (f"line {number}", line)
            definitions[name] = Entry(file, name, text)
    return definitions


@cache
def base_definitions() -> Definitions:
    return read_definitions(os.path.join(BUILT_IN, "base.grok"))


def references(text: str) -> list[str]:
    return [token["pattern"] for token in GROK_TOKEN.finditer(text) if token["reference"]]


class Grok:
    """The base patterns, under those that the user has defined."""

    def __init__(self, *layers: Definitions) -> None:
        self._layers = layers
        self.definitions: Definitions = ChainMap(*map(dict, (*layers, base_definitions())))

    def under(self, definitions: Definitions) -> "Grok":
        return Grok(definitions, *self._layers) if definitions else self

    def pattern(self, text: str, anchored: bool = False) -> Pattern:
        captures = Captures()
        steps = self.steps(_WRAPPED.sub(r"\1", text), captures)
        if not steps:
            raise Mistake("the pattern is empty")
        # What begins with "anything" would only fail again from each later column.
        anchored = anchored or (bool(_BEGINS_WITH_ANYTHING.match(text)) and len(steps) > 1)
        return Pattern([Step("^", "")] * anchored + steps, captures)

    def steps(self, text: str, captures: Captures) -> list[Step]:
        return _Expansion(self.definitions, captures).steps(text)

    def fault(self, name: str) -> UsageError | None:
        """A bad regex or a cycle in it or in what it refers to, short of compiling it whole."""
        try:
            self._check((name,), set())
        except UsageError as error:
            return error
        return None

    def _check(self, path: tuple[str, ...], sound: set[str]) -> None:
        entry = self.definitions[path[-1]]
        with entry.blamed():
            if len(path) > _DEEPEST:
                raise Mistake(_TOO_LARGE)
            _check_regex(entry.text())
            for other in references(entry.text()):
                if other in path:
                    raise Mistake(f"a cycle: {' → '.join((*path, other))}")
                if other not in sound and other in self.definitions:
                    self._check((*path, other), sound)
        sound.add(path[-1])

    def unknown_names(self, entry: Entry) -> Iterator[str]:
        return (name for name in references(entry.text()) if name not in self.definitions)


@lru_cache(maxsize=1024)
def _check_regex(text: str) -> None:
    captures = Captures()

    def hollow(token: Token) -> list[Step]:
        return [Step(captures.around("x", token["field"] or ""), "")]

    Expression.checked(joined(translate(text, captures, hollow)))


class _Expansion:
    def __init__(self, definitions: Definitions, captures: Captures) -> None:
        self._definitions, self._captures = definitions, captures
        self._within: list[str] = []
        self._references = 0

    def steps(self, text: str) -> list[Step]:
        return translate(text, self._captures, self._resolve)

    def _resolve(self, token: Token) -> list[Step]:
        name, field = token["pattern"], field_name(token["field"] or "")
        captured = len(self._captures)
        steps = self._steps_of(name)
        if not field and len(steps) > 1 and len(self._captures) > captured:
            return steps  # a whole line's pattern is explained by its parts
        regex = self._captures.around(joined(steps), field, token["type"] or "", name)
        return [Step(regex, token[0])]

    def _steps_of(self, name: str) -> list[Step]:
        if name in self._within:
            raise Mistake(f"a cycle: {' → '.join((*self._within, name))}")
        if name not in self._definitions:
            raise self._unknown(name)
        self._references += 1
        if self._references > _MOST_REFERENCES or len(self._within) > _DEEPEST:
            raise Mistake(_TOO_LARGE)
        entry = self._definitions[name]
        self._within.append(name)
        with entry.blamed():
            if not entry.file.startswith(BUILT_IN):
                _check_regex(entry.text())
            steps = self.steps(entry.text())
        self._within.pop()
        return steps

    def _unknown(self, name: str) -> UsageError:
        from difflib import get_close_matches

        near = get_close_matches(name.upper(), list(self._definitions), 1)
        hint = f"; did you mean {near[0]}?" if near else ""
        return Mistake(f"no grok pattern is named {name}{hint}")
