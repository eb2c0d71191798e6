"""The filters that were typed before: a text file, one a line, oldest first."""

import os
from functools import cached_property, partial

from logview.config import state_folder

_KEPT = 200


class History:
    def __init__(self) -> None:
        self._path = os.path.join(state_folder(), "history")
        self._is_writable = True

    @cached_property
    def entries(self) -> list[str]:
        return self._read()

    def add(self, text: str) -> None:
        """Raises OSError the first time that it cannot be written; it then lasts for this run."""
        text = text.strip()
        if not text or not text.isprintable():
            return
        before = (
            self._read() if self._is_writable else self.entries
        )  # another viewer may have added
        self.entries = [*(entry for entry in before if entry != text), text][-_KEPT:]
        if self._is_writable:
            self._is_writable = False
            os.makedirs(os.path.dirname(self._path), mode=0o700, exist_ok=True)
            with open(
                self._path, "w", encoding="utf-8", opener=partial(os.open, mode=0o600)
            ) as file:
                file.writelines(f"{entry}\n" for entry in self.entries)
            self._is_writable = True

    def _read(self) -> list[str]:
        if not (os.path.isfile(self._path) and os.access(self._path, os.R_OK)):
            return []
        with open(self._path, encoding="utf-8", errors="replace") as file:
            return [line.strip() for line in file if line.strip().isprintable() and line.strip()]
