"""Where definitions are found, and which of them serve a source.

Every start comes through here, so the compilers are imported only once there is work for them.
"""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from logview.parse.definitions import folders
from logview.parse.definitions.folders import File
from logview.parse.format import Format

if TYPE_CHECKING:
    from logview.parse.definitions.library import Library


class Catalog:
    """What the user named raises UsageError when it is broken. Other faults go to `notes`."""

    def __init__(self, named_folders: Sequence[str], config_folder: str) -> None:
        self.notes: list[str] = []
        self._noted: set[str] = set()
        self._named = [file for folder in named_folders for file in folders.named_files(folder)]
        self._config_folder = config_folder
        self._beside: dict[str, Format | None] = {}
        self._by_name: dict[str, Format | None] = {}
        self._files = self._find_files()
        if self._named:
            _ = self._library

    def for_path(self, path: str, local: bool = True) -> tuple[Format, ...]:
        """The formats to try first on a source. `path` is empty for stdin and commands."""
        own = self._format_beside(path) if path and local else None
        serving = self._library.serving(path) if self._files else ()
        return (own, *serving) if own else tuple(serving)

    def named(self, name: str) -> tuple[Format, ...]:
        # Only a class with a variant or a grok pattern can be meant, unless there are files.
        if not self._files and name.isalnum() and name.islower():
            return ()
        if name not in self._by_name:
            self._by_name[name] = self._library.named(name)
        format = self._by_name[name]
        return (format,) if format else ()

    def grok(self, pattern: str) -> Format:
        from logview.parse.definitions.mistakes import blaming

        with blaming("--grok"):
            return self._library.typed({"class": "grok", "record": pattern})

    def draft(self, text: str) -> Format:
        """The format of a directive, a record string or a grok pattern."""
        from logview.parse.definitions.directives import describe

        return self._library.typed(describe(text))

    def save(self, text: str, name: str, path: str) -> str:
        """Keep a draft for the log at `path`, and give the file that holds it."""
        from logview.parse.definitions import saving
        from logview.parse.definitions.directives import describe

        self.draft(text)
        document = {**describe(text), "glob": [saving.glob_for(path)]}
        folder = os.path.join(self._config_folder, "formats")
        file = saving.write(document, folder, name, self._library.knows)
        self._files = self._find_files()
        self._by_name.clear()
        del self._library
        return file

    def listing(self) -> list[tuple[str, str]]:
        """Each format's or class's name, and where it came from."""
        return self._library.listing()

    @cached_property
    def _library(self) -> "Library":
        from logview.parse.definitions.library import Library

        return Library(self._files, self._note)

    def _note(self, text: str) -> None:
        if text not in self._noted:
            self._noted.add(text)
            self.notes.append(text)

    def _find_files(self) -> list[File]:
        # A format saved later is meant to replace one saved before.
        own = sorted(self._paths_in(self._config_folder), key=os.path.getmtime, reverse=True)
        named = {os.path.realpath(file.path) for file in self._named}
        others = (
            p for p in own + self._paths_in(folders.SYSTEM) if os.path.realpath(p) not in named
        )
        return [*self._named, *(File(path, False) for path in others)]

    def _paths_in(self, folder: str) -> list[str]:
        try:
            return folders.definition_paths(folder)
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            self._note(f"{folder}: {error.strerror}")
            return []

    def _format_beside(self, path: str) -> Format | None:
        files = (name + ending for name in folders.log_names(path) for ending in (".fmt", ".grok"))
        file = next(filter(os.path.isfile, files), None)
        if file is None:
            return None
        if file not in self._beside:
            self._beside[file] = self._library.beside(File(file, False))
        return self._beside[file]
