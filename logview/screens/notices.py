"""The line above the footer: what is being done, what has just happened, or what might help."""

import time
from collections.abc import Callable

from logview.screens.keymap import Keymap
from logview.sources.base import Note
from logview.store.browser import Browser
from logview.store.suggestions import Suggestions
from logview.widgets.line import Line, abridged
from logview.widgets.palette import Palette

_SOON, _NOTE_LASTS, _OFFER_LASTS = 0.1, 6.0, 30.0  # seconds


class Notices:
    def __init__(self, browser: Browser, keymap: Keymap, wake: Callable[[float], object]) -> None:
        """`wake` has the line asked for again after so many seconds."""
        self._browser, self._keymap, self._wake = browser, keymap, wake
        self._suggestions = Suggestions()
        self._note: tuple[Note | None, float] = (None, 0.0)
        self._offered_until: dict[str, float] = {}  # by command

    def line(self, palette: Palette, width: int, has_room: bool) -> Line | None:
        browser = self._browser
        if job := browser.jobs.latest:
            return Line().add(f" {job}… Esc stops it", palette.accent)
        if note := self._recent_note():
            style = palette.error if note.error else palette.accent
            return Line().add(
                f" {abridged(browser.readers.mask(note.text), max(40, width - 1))}", style
            )
        if has_room and (offer := self._offer()):
            command, text = offer
            line = Line(" ").add(f" {self._keymap.how_to(command)} ", palette.badge)
            return line.add(f" {browser.readers.mask(text)}")
        return None

    def look_for_offers(self) -> None:
        if not self._browser.is_loading:
            before = self._offers()
            self._suggestions.look(self._browser.ring, self._browser.readers)
            if self._offers() != before:
                self._wake(_SOON)

    def decline_offer(self) -> None:
        if offer := self._offer():
            self._offered_until[offer[0]] = 0

    def _recent_note(self) -> Note | None:
        notes = self._browser.ring.notes
        if notes and notes[-1] is not self._note[0]:
            self._note = notes[-1], self._until(_NOTE_LASTS)
        return self._note[0] if time.monotonic() < self._note[1] else None

    def _offer(self) -> tuple[str, str] | None:
        """A command that would help, and how. Each is offered once, for a while."""
        for command, text in self._offers().items():
            if command not in self._offered_until:
                self._offered_until[command] = self._until(_OFFER_LASTS)
            if time.monotonic() < self._offered_until[command]:
                return command, text
        return None

    def _offers(self) -> dict[str, str]:
        found = self._suggestions
        offers = (
            ("local_stamps", "applies --tz local: the stamps of {} seem local", found.local_stamps),
            (
                "last_filter",
                "brings back your last filter: {}",
                self._browser.offered_filter,
            ),
            ("fold", "folds lines without a stamp into their records in {}", found.folding),
        )
        return {command: words.format(subject) for command, words, subject in offers if subject}

    def _until(self, seconds: float) -> float:
        self._wake(seconds + _SOON)
        return time.monotonic() + seconds
