"""The sources screen, adding a source, and the picker for when none was named."""

import os
import time
from dataclasses import replace
from typing import Any, ClassVar

from textual.binding import BindingType

from logview.errors import UsageError
from logview.query import editing
from logview.screens.dialogs.dialog import CLOSE, Dialog, LiveDialog
from logview.screens.dialogs.prompts import Question
from logview.sources.base import Source
from logview.sources.opening import open_sources
from logview.sources.picker import recent_logs
from logview.store.browser import Browser
from logview.store.coverage import size_text
from logview.store.ring.track import Track
from logview.widgets.bar import Hint
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line, fit, fit_end

_NOTES_SHOWN = 30
_WHAT_TO_ADD = "A file, folder, glob, ssh:// or loki:// address; or ! and a command: !journalctl -f"


def _add(browser: Browser, specs: list[str], commands: list[str]) -> None:
    options = replace(browser.options, may_prompt=False)
    opened = open_sources(specs, commands, options)
    known = {os.path.realpath(each.name) for each in browser.intake.sources if not each.done}
    for source in opened:
        if specs and os.path.realpath(source.name) in known:  # each line would show twice
            source.close()
            browser.ring.note(f"{source.name} is already open")
        else:
            browser.intake.sources.append(source)


def _fit_name(name: str, width: int) -> str:
    """A remote log keeps its host in sight."""
    if len(name) <= width or not name.startswith("ssh://"):
        return fit_end(name, width)
    host, slash, path = name.removeprefix("ssh://").partition("/")
    host = fit(host, min(len(host), width * 2 // 3))
    return f"{host}:{fit_end(slash + path, width - len(host) - 1)}"


class Sources(LiveDialog[str]):
    """Returns the filter for the chosen source's lines."""

    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("o", "close"), ("a", "add"), ("h,space", "hide"), ("d", "drop"), ("r", "restart")
    )
    HEADING = "Sources"
    HINTS = (
        Hint("a", "add"),
        Hint("h", "hide"),
        Hint("d", "close it"),
        Hint("r", "restart"),
        CLOSE,
    )
    WRAPS = True

    def header_line(self) -> Line:
        name, state, _ = self._widths()
        return self.said(f"  {'SOURCE':{name}}  {'STATE':{state}}     EVENTS       ⚠  FORMATS")

    def _widths(self) -> tuple[int, int, int]:
        free = self.room - 27
        return free * 45 // 100, free * 27 // 100, free * 28 // 100

    def lines(self) -> list[Line]:
        mask, palette = self.browser.readers.mask, self.palette
        name, state, formats = self._widths()
        hidden = set(editing.listed(self.browser.view.query.text, "source", negated=True))
        tracks: dict[Source, list[Track]] = {}
        for track in self.browser.ring.tracks:
            tracks.setdefault(track.source, []).append(track)
        lines = []
        for source in self.browser.intake.sources:
            blocks = [block for track in tracks.get(source, ()) for block in track.blocks]
            found = {kind.format for block in blocks for kind in block.sheet.kinds}
            is_hidden = any(t.reader.origin.source in hidden for t in tracks.get(source, ()))
            line = Line(value=source).add("✗ " if is_hidden else "  ", palette.error)
            line.add(f"{_fit_name(mask(source.name), name)}  {fit(mask(source.state), state)}")
            line.add(f"{sum(len(block.sheet) for block in blocks):>11,}")
            line.add(f"{sum(block.warned for block in blocks) or '':>8}  ", palette.warning)
            lines.append(line.add(fit(", ".join(sorted(found)), formats), palette.dim))
            if source.detail:
                lines.append(Line(hang=4).add(f"    {mask(source.detail)}", palette.dim))
            if source.last_error:
                lines.append(Line("    ", hang=4).extend(self.said(mask(source.last_error), True)))
        notes = list(self.browser.ring.notes)[: -_NOTES_SHOWN - 1 : -1]
        lines += [Line(), Line().add("Notes, newest first", palette.bold)] * bool(notes)
        return lines + [self.said(mask(note.text), note.error) for note in notes]

    def choose(self, source: Source) -> None:
        if source.state == "no selector":
            from logview.screens.dialogs.labels import pick_labels

            self.call_later(pick_labels, self, source)
        else:
            text = self.browser.view.query.text
            self.finish(editing.include(text, "source", self._names(source)))

    def _names(self, source: Source) -> list[str]:
        tracks = (track for track in self.browser.ring.tracks if track.source is source)
        return list(dict.fromkeys(track.reader.origin.source for track in tracks))

    async def action_add(self) -> None:
        await Question("Add a source", _WHAT_TO_ADD, "open", self._add_typed).open(self)

    def _add_typed(self, text: str) -> None:
        if text.startswith("!"):
            _add(self.browser, [], [text[1:].strip()])
        elif text and text != "-":  # stdin is the keyboard by now
            _add(self.browser, [os.path.expanduser(text)], [])

    def action_hide(self) -> None:
        for name in self._names(self.listing.value):
            text = self.browser.view.query.text
            self.browser.set_filter(editing.toggle_excluded(text, "source", name))
        self.paint()

    def action_drop(self) -> None:
        if self.listing.value:
            self.browser.intake.remove(self.listing.value)
            self.paint()

    def action_restart(self) -> None:
        if self.listing.value and not self.listing.value.restart():
            self.browser.ring.note("only a command that has ended can be restarted")
        self.paint()


class Picker(Dialog[list[str]]):
    BINDINGS: ClassVar[list[BindingType]] = keys(("tab", "mark"))
    HEADING = "Which logs? These are here and under /var/log"
    HINTS = (Hint("enter", "open"), Hint("tab", "mark several"), CLOSE, Hint("ctrl+c", "quit"))

    def __init__(self) -> None:
        super().__init__()
        self.prompt = Prompt("> ", placeholder="type to narrow, or any path")
        self._logs = _described_logs()
        self._marked: list[str] = []

    def lines(self) -> list[Line]:
        lines = []
        for path, facts in self._logs.items():
            if self.typed.lower() in path.lower():
                line = Line(value=path).add(
                    "✓ " if path in self._marked else "  ", self.palette.good
                )
                lines.append(line.add(fit_end(path, self.room - 30)).add(facts, self.palette.dim))
        advice = "No readable log was found. Type a path, or try: logview --demo"
        return lines or [self.said("Enter opens this path." if self.typed else advice)]

    def action_mark(self) -> None:
        if path := self.listing.value:
            self._marked = [p for p in self._marked if p != path] + [path] * (
                path not in self._marked
            )
            self.listing.action_move(1)
            self.paint()

    def choose(self, path: Any) -> None:
        typed = os.path.expanduser(self.typed)
        is_path = os.sep in typed and os.path.exists(typed)
        if paths := self._marked or list(filter(None, [typed if is_path else path or typed])):
            self.finish(paths)


def open_picked(browser: Browser, paths: list[str]) -> None:
    try:
        _add(browser, paths, [])
    except UsageError as error:
        browser.ring.note(str(error), error=True)


def _described_logs() -> dict[str, str]:
    described = {}
    for path in recent_logs():
        if os.path.exists(path):
            facts = os.stat(path)
            changed = time.strftime("%F %H:%M", time.localtime(facts.st_mtime))
            described[path] = f"{size_text(facts.st_size):>9}  {changed}"
    return described
