"""What an empty table says: why it is empty, and what to do."""

from logview.store.browser import Browser
from logview.widgets.line import Line
from logview.widgets.palette import Palette

_MOST_SOURCES = 6
_REMOTE = "Only the end of a large remote file is read here: -o text searches all of it."


def why_empty(browser: Browser, palette: Palette) -> list[Line]:
    title, *advice = _reasons(browser)
    return [Line().add(title, palette.bold), Line(), *(Line().add(t, palette.dim) for t in advice)]


def _reasons(browser: Browser) -> list[str]:
    view, ring, intake = browser.shown, browser.ring, browser.intake
    if not intake.sources:
        return ["No source is open", "Press o to add a file or a command."]
    if browser.hidden and view.is_settled:
        return ["Waiting for new events", "The earlier ones are hidden: Esc shows them again."]
    if ring.events and view.query:
        if view.is_searching or not (view.is_settled and intake.is_caught_up):
            return ["Searching…", browser.coverage, "Esc stops it."]
        if not view.is_whole:
            return ["Search stopped", browser.coverage, "Press ↑ to go on."]
        gone = [track.loss for track in ring.tracks if track.loss][:1]
        title = "No matches in what can still be read" if gone else "No matches"
        remote = [_REMOTE] * any(track.stream.is_only_the_end for track in ring.tracks)
        return [title, *gone, *remote, "Press / to change the filter, or Esc to clear it."]
    if ring.events or ring.is_filling or not intake.is_caught_up:
        return ["Reading…"]
    states = [
        browser.readers.mask(source.last_error or f"{source.name}: {source.state}")
        for source in intake.sources[:_MOST_SOURCES]
    ]
    if all(source.done for source in intake.sources):
        return ["Nothing was read", *states, "Press o to add a source, or q to quit."]
    return ["No lines yet", *states, "New lines appear here as they are written."]
