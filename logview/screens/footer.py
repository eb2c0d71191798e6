"""Which commands the footer hints at. It shows as many as fit, and `?` has the rest."""

from logview.screens.keymap import Keymap
from logview.store.browser import Browser
from logview.widgets.bar import Hint

_USUAL = {
    "filter": "filter",
    "detail": "detail",
    "level": "level",
    "warnings": "warnings",
    "facets": "facets",
    "compare": "why",
    "ask": "ask",
    "patterns": "patterns",
    "columns": "columns",
    "context": "context",
    "trace": "trace",
    "find": "find",
    "highlight": "highlight",
    "mark": "mark",
    "copy": "copy",
    "sources": "sources",
    "help": "help",
    "quit": "quit",
}
_IN_DETAIL = {"back": "close", "next_pane": "fields", "zoom": "enlarge", "format": "format"}


def hints(browser: Browser, keymap: Keymap, is_in_detail: bool) -> list[Hint]:
    """What suits the moment comes first."""
    labels = {}
    if is_in_detail:
        labels = {**_IN_DETAIL}
    elif browser.detours:
        labels = {"back": "back"}
    elif browser.view.is_searching:
        labels = {"back": "stop"}
    elif browser.hidden and not (browser.text or browser.finding):
        labels = {"back": "show all"}
    if browser.finding:
        labels |= {"next_match": "next", "previous_match": "previous"}
    if not (browser.view.is_following or is_in_detail):
        labels["end"] = "follow"
    keys = keymap.keys
    return [Hint(keys[name][0], label) for name, label in (labels | _USUAL).items() if keys[name]]
