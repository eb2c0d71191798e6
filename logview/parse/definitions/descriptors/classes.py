"""The class database: .fmt files, each merged over those that it inherits from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from logview.parse.definitions.documents import Entry, read_json
from logview.parse.definitions.folders import BUILT_IN, File, definition_paths
from logview.parse.definitions.mistakes import shortened

_WORD = re.compile(r"[\w+-]+")
_MOST_WORDS = 8


def class_words(name: str) -> list[str]:
    return name.replace(".", " ").split()


@cache
def built_in_classes() -> dict[str, str]:
    files = (File(path, False) for path in definition_paths(BUILT_IN))
    return {file.stem: file.path for file in files if file.extension == ".fmt"}


class Descriptor:
    """Files as one, the most specific first."""

    def __init__(self, layers: Sequence[Entry], families: Iterable[str]) -> None:
        self.layers = layers
        self.families = frozenset(families)  # the first words of its classes
        self._members = [layer.members() for layer in layers]

    def __getitem__(self, key: str) -> Entry:
        found = (members[key] for members in self._members if key in members)
        return next(found, None) or self.layers[0].member(key)

    def table(self, key: str) -> dict[str, Entry]:
        return {name: entries[0] for name, entries in self.stacks(key).items()}

    def stacks(self, key: str) -> dict[str, list[Entry]]:
        """What each file says of each name in the table `key`."""
        stacks: dict[str, list[Entry]] = {}
        for members in self._members:
            for part in members[key].each() if key in members else ():
                for name, entry in part.members().items():
                    stacks.setdefault(name, []).append(entry)
        return stacks


class Classes:
    """A class is only ever looked up among files already found, so no name can reach another."""

    def __init__(self, paths: Mapping[str, str]) -> None:
        self.paths = {**built_in_classes(), **paths}  # by stem
        self._documents: dict[str, Entry] = {}

    def of_file(self, stem: str) -> Descriptor:
        return self._merged([], stem.split("."))

    def named(self, name: Entry) -> Descriptor:
        words = self._words(name)
        if not self._lineage(words):
            raise name.error(f"no class is named '{shortened(name.text())}'")
        return self._merged([], words)

    def under(self, document: Entry) -> Descriptor:
        """A descriptor over the class that it declares, which it may also define itself."""
        name, own = document.member("class"), document.members()
        defines_itself = "fields" in own or "expand" in own or "placeholder" in own
        if not defines_itself:
            self.named(name)
        return self._merged([document], self._words(name))

    def _words(self, name: Entry) -> list[str]:
        text = name.text()
        words = class_words(text)
        if ".." in text or len(words) > _MOST_WORDS or not all(map(_WORD.fullmatch, words)):
            raise name.error(f"'{shortened(text)}' is not a class name, as 'apache combined' is")
        return words

    def _lineage(self, words: list[str]) -> list[str]:
        stems = (".".join(words[:length]) for length in range(len(words), 0, -1))
        return [stem for stem in stems if stem in self.paths]

    def _merged(self, layers: list[Entry], words: list[str]) -> Descriptor:
        """File names give the heritage, until a file declares a class of another family."""
        families: list[str] = []
        while lineage := self._lineage(words):
            families.append(words[0])
            documents = [self._document(stem) for stem in lineage]
            layers += documents
            names = (document.member("class") for document in documents)
            others = (n for n in names if class_words(n.text())[:1] not in ([], words[:1]))
            if (parent := next(others, None)) is None:
                break
            words = class_words(parent.text())  # it may be mere decoration, and name no file
            if words[0] in families:
                raise parent.error(f"a cycle: {' → '.join((*families, words[0]))}")
        return Descriptor(layers, families)

    def _document(self, stem: str) -> Entry:
        if stem not in self._documents:
            self._documents[stem] = read_json(self.paths[stem])
        return self._documents[stem]
