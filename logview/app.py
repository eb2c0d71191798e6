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

from logview import background
from logview.screens.commands import COMMANDS
from logview.screens.main import main_screen
from logview.store.browser import Browser
from logview.widgets.keys import keys
from logview.widgets.palette import THEMES

_KEY_PATIENCE = 0.2  # seconds
_ANSWER_PATIENCE = 0.15  # between two characters of the terminal's answer


class Viewer(App[None]):
    TITLE = "logview"
    CSS_PATH = "viewer.tcss"
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("ctrl+c", "interrupt"), ("ctrl+z", "suspend_process")
    )

    def __init__(
        self, browser: Browser, columns: Sequence[str] = (), local_time: bool = False
    ) -> None:
        super().__init__(ansi_color=True if os.environ.get("NO_COLOR") else None)
        self.browser = browser
        self.failure: BaseException | None = None
        self.animation_level = "none"
        self.HORIZONTAL_BREAKPOINTS = [(0, "narrow"), (110, "wide")]
        self.VERTICAL_BREAKPOINTS = [(0, "tiny"), (9, "low"), (15, "short"), (36, "tall")]
        config = browser.readers.config
        self.main = main_screen(browser, columns)
        self.main.table.columns.local = local_time
        self._awaits_background = not (config.theme or self.no_color)
        self._held: list[events.Key] = []  # they may be the start of the terminal's answer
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

    def action_interrupt(self) -> None:
        """A screen that is at work on something stops that. Otherwise it quits."""
        if not getattr(self.screen, "interrupt", bool)():
            self.exit()

    def on_load(self) -> None:
        self.run_worker(self.browser.run())
        # The first resize would set these too, and then style every widget a second time.
        steps = self.HORIZONTAL_BREAKPOINTS, self.VERTICAL_BREAKPOINTS
        for size, breakpoints in zip(self.size, steps, strict=True):
            self.main.add_class(
                max(step for step in breakpoints or () if step[0] <= size)[1], update=False
            )

    def on_mount(self) -> None:
        self._awaits_background &= not self.is_headless
        if self._awaits_background:
            background.ask()
        # After Ctrl+Z the terminal is blank, and Textual would draw only what changes.
        self.app_resume_signal.subscribe(self, lambda _: self.screen.refresh(layout=True))

    async def on_event(self, event: events.Event) -> None:
        if not (self._awaits_background and isinstance(event, events.Key)) or event.is_forwarded:
            await self._route(event)
            return
        self._held.append(event)
        typed = "".join(key.character or "\0" for key in self._held)
        if (is_light := background.is_light(typed)) is not None:
            self.theme = "light" if is_light else "dark"
            self._awaits_background, self._held = False, []
        elif background.may_become_answer(typed):
            self.set_timer(_ANSWER_PATIENCE, partial(self._release, event))
        else:
            await self._release(event)

    async def _release(self, last: events.Key) -> None:
        """The held keys were typed after all, unless more have come since `last`."""
        if self._held and self._held[-1] is last:
            held, self._held = self._held, []
            for key in held:
                await self._route(key)

    async def _route(self, event: events.Event) -> None:
        """Over ssh keys come in bursts. Each must have had its effect before the next is routed."""
        if isinstance(event, events.Key) and self._is_two_keys(event):
            await self._route(events.Key("escape", None))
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
