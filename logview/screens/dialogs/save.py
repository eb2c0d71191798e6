"""Saving the selection, or all that the filter shows."""

import asyncio
import os
from collections.abc import Iterable, Sequence
from typing import Any, BinaryIO, ClassVar, NamedTuple

from textual.binding import BindingType

from logview.errors import Unwritable
from logview.output.writers import OUTPUTS
from logview.screens.dialogs.dialog import CLOSE, LiveDialog
from logview.store.browser import Browser
from logview.store.view.events import export
from logview.store.view.order import START, Row
from logview.widgets.bar import Hint
from logview.widgets.field import Prompt
from logview.widgets.keys import keys
from logview.widgets.line import Line, plural

REPORT = "markdown"  # a timeline of the marks
_BY_SUFFIX = {
    ".md": REPORT,
    ".json": "json",
    ".jsonl": "json",
    ".csv": "csv",
    ".cbor": "cbor",
    ".txt": "text",
}


def _is_same_file(path: str, other: str) -> bool:
    """Also if it is not there yet."""
    if os.path.exists(path) and os.path.exists(other):
        return os.path.samefile(path, other)
    return os.path.realpath(path) == os.path.realpath(other)


class Target(NamedTuple):
    file: BinaryIO  # open for writing
    output: str


class SaveAs(LiveDialog[Target]):
    """Asks for a file and one of the formats. It never overwrites a source, or unasked."""

    DEFAULT_CLASSES = "small"
    HINTS: Sequence[Hint] = (Hint("enter", "save"), CLOSE)

    def __init__(self, browser: Browser, outputs: Sequence[str], heading: str = "") -> None:
        super().__init__(browser)
        self.HEADING, self._outputs = heading, outputs
        self.HINTS = [Hint("down", "format")] * (len(outputs) > 1) + [*self.HINTS]
        self.prompt = Prompt("file: ", placeholder="type a name")
        self._is_chosen = False  # until it is, the file's suffix chooses the format
        self._warning = ("", "")
        self._may_overwrite = ""

    def header_line(self) -> Line:
        name, text = self._warning
        return self.said(text, True) if name == self.typed else Line()

    def lines(self) -> list[Line]:
        return [Line(f"as {output}", value=output) for output in self._outputs]

    def on_listing_moved(self) -> None:
        self._is_chosen = True
        self.paint()

    def on_input_changed(self) -> None:
        if not self._is_chosen:
            output = _BY_SUFFIX.get(os.path.splitext(self.typed)[1])
            self.listing.select(output if output in self._outputs else self._outputs[0])

    def choose(self, output: Any) -> None:
        path = os.path.expanduser(self.typed)
        try:
            if not (objection := self._objection(path)):
                file = open(path, "wb" if self._may_overwrite == path else "xb")  # noqa: SIM115
                self.finish(Target(file, output))
                return
        except (OSError, ValueError) as error:
            objection = str(getattr(error, "strerror", None) or error)
        self._warning = self.typed, objection
        self.paint()

    def _objection(self, path: str) -> str:
        if not path:
            return "Type the name of a file."
        paths = [track.stream.path for track in self.browser.ring.tracks if not track.stream.host]
        paths += (source.name for source in self.browser.intake.sources)
        if any(_is_same_file(path, other) for other in paths if other):
            return "That is an open source: it is never written to."
        if not os.path.exists(path):
            return ""
        if not os.path.isfile(path):
            return "That is not a regular file."
        if self._may_overwrite != path:
            self._may_overwrite = path
            return "It exists. Press Enter again to overwrite it."
        return ""


class Save(SaveAs):
    """For events: the selection, or all the rows in the table."""

    BINDINGS: ClassVar[list[BindingType]] = keys(("tab", "scope"))
    HINTS = (Hint("tab", "selection or all"), Hint("enter", "save"), CLOSE)

    def __init__(self, browser: Browser) -> None:
        super().__init__(
            browser, list(dict.fromkeys(("raw", *OUTPUTS, *[REPORT] * bool(browser.marks))))
        )
        self._only_selected = bool(browser.selection)

    def heading(self) -> str:
        if self.listing.value == REPORT:
            return f"Save a timeline of the {plural(len(self.browser.marks), 'mark')}"
        if self._only_selected:
            return f"Save {'the loaded part of ' * self.browser.selection.is_partial}the selection"
        return f"Save the {plural(len(self.browser.view.order), 'event')} in the table"

    def action_scope(self) -> None:
        self._only_selected = not self._only_selected
        self.paint()

    def rows(self) -> Iterable[Row]:
        browser = self.browser
        return browser.selection.rows() if self._only_selected else browser.view.order.walk(START)


def start_saving(
    browser: Browser, target: Target, rows: Iterable[Row], columns: Sequence[str]
) -> None:
    browser.selection.start = None
    browser.jobs.start(f"saving {target.file.name}", _write(browser, target, rows, columns))


async def _write(
    browser: Browser, target: Target, rows: Iterable[Row], columns: Sequence[str]
) -> None:
    ring, (file, output) = browser.ring, target
    browser.unfinished.add(file.name)
    try:
        with file:
            if output == REPORT:
                count = len(browser.marks)
                file.write((await browser.timeline_report()).encode(errors="replace"))
            else:
                count = await export(ring, rows, output, columns, file.write)
        browser.unfinished.discard(file.name)
        ring.note(f"saved {plural(count, 'event')} to {os.path.abspath(file.name)} as {output}")
    except OSError as error:
        ring.note(f"{file.name} is incomplete: {error.strerror}", error=True)
    except Unwritable as error:
        ring.note(f"{file.name} is incomplete: {error}", error=True)
    except asyncio.CancelledError:
        ring.note(f"{file.name} is incomplete: saving was stopped", error=True)
        raise
