"""The Textual application: the theme, the order of keys, and what happens on a failure."""

import asyncio
import contextlib
import os
import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, ClassVar

from textual import events
from textual.app import App, SystemCommand
from textual.binding import BindingType
from textual.screen import Screen
from textual.worker import WorkerFailed

from logview.screens.commands import COMMANDS
from logview.screens.main import main_screen
from logview.store.browser import Browser
from logview.widgets.keys import keys
from logview.widgets.palette import THEMES

_KEY_PATIENCE = 0.2  # seconds


class Viewer(App[None]):
    TITLE = "logview"
    CSS_PATH = "viewer.tcss"
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = keys(("ctrl+c", "quit"), ("ctrl+z", "suspend_process"))

    def __init__(self, browser: Browser, columns: Sequence[str] = ()) -> None:
        super().__init__(ansi_color=True if os.environ.get("NO_COLOR") else None)
        self.browser = browser
        self.failure: BaseException | None = None
        self.animation_level = "none"
        config = browser.readers.config
        self.main = main_screen(browser, columns or config.columns)
        for theme in THEMES:
            self.register_theme(theme)
        on_light = os.environ.get("COLORFGBG", "").rpartition(";")[2] in ("7", "15")
        name = config.theme or ("light" if on_light else "dark")
        if name not in self.available_themes:
            raise config.mistake("theme", f"there are {', '.join(sorted(self.available_themes))}")
        self.theme = name

    def get_default_screen(self) -> Screen[Any]:
        return self.main

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        for command in COMMANDS.values() if screen is self.main else ():
            labels = " or ".join(self.main.keymap.labels(command.id))
            yield SystemCommand(
                command.title, labels, partial(self.main.action_command, command.id)
            )

    def on_load(self) -> None:
        self.run_worker(self.browser.run())

    def on_mount(self) -> None:
        # After Ctrl+Z the terminal is blank, and Textual would draw only what changes.
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh(layout=True))

    async def on_event(self, event: events.Event) -> None:
        """Over ssh keys come in bursts. Each must have had its effect before the next is routed."""
        if isinstance(event, events.Key) and self._is_two_keys(event):
            await self.on_event(events.Key("escape", None))
            key = event.key.removeprefix("alt+")
            key = key[-1].upper() if key.startswith("shift+") else key
            event = events.Key(key, None)
        is_new_key = isinstance(event, events.Key | events.Paste) and not event.is_forwarded
        target = self.focused if is_new_key else None
        await super().on_event(event)
        for node in target.ancestors_with_self[:-1] if target else ():
            handled = asyncio.Event()
            if node.call_later(handled.set):
                with contextlib.suppress(TimeoutError):  # it is closing, or waits for this loop
                    await asyncio.wait_for(handled.wait(), _KEY_PATIENCE)

    def _is_two_keys(self, event: events.Key) -> bool:
        """Esc and a letter that arrive together look like Alt with the letter."""
        is_alt = re.fullmatch(r"alt\+(?:shift\+)?[a-zA-Z]", event.key) and not event.is_forwarded
        return bool(is_alt) and event.key not in self.active_bindings

    def _handle_exception(self, error: Exception) -> None:
        """Textual's own report prints local variables, which here are log lines.

        It has no public hook for this. A test on a real terminal holds the private one.
        """
        self.failure = self.failure or (error.error if isinstance(error, WorkerFailed) else error)
        self.exit()
