"""What the commands do that open no dialog."""

from collections.abc import Callable
from datetime import UTC
from itertools import islice
from typing import Any

from logview.config import read_zone
from logview.query import editing
from logview.query.counting import texts_of
from logview.query.fields import TIME_FIELDS
from logview.query.query import Query
from logview.screens.panes import Panes
from logview.store.view.events import export
from logview.widgets.line import plural

_MOST_COPIED = 10_000  # events


def move(screen: Panes, rows: int) -> None:
    screen.table.expect_move(rows)
    screen.browser.move(rows)


def scroll(screen: Panes, rows: int) -> None:
    screen.table.expect_move(0)
    screen.browser.move(rows)


def edit_filter(screen: Panes, change: Callable[..., str], *details: Any) -> None:
    screen.browser.set_filter(change(screen.browser.view.query.text, *details))


def limit_time(screen: Panes, sign: str) -> None:
    if row := screen.browser.view.row:
        edit_filter(screen, editing.limit_time, sign, row.time)


def filter_column(screen: Panes, name: str) -> None:
    if name in TIME_FIELDS or " " in name:
        screen.set_focus(screen.timeline)
    elif name in ("message", "raw"):
        screen.set_focus(screen.filter_bar.field)
    else:
        screen.show_facet(name)


def use_field(screen: Panes, name: str, how: str) -> None:
    """Copy a field of the cursor's event, or make a column, a facet or a filter of it."""
    event = screen.browser.event
    if event is None:
        return
    values = texts_of(event, name)
    if how == "copy":
        screen.browser.jobs.start("copying", _copy(screen, "\n".join(values), name))
    elif how == "column":
        screen.table.columns.add("time" if name in TIME_FIELDS else name)
    elif how == "facet":
        filter_column(screen, name)
    elif name in TIME_FIELDS:
        limit_time(screen, ">=" if how == "include" else "<")
    elif how == "include":
        edit_filter(screen, editing.include, name, values)
    else:
        edit_filter(screen, editing.toggle_excluded, name, values[0])


def toggle_range(screen: Panes) -> None:
    selection, row = screen.browser.selection, screen.browser.view.row
    selection.start = row.place if row and not selection.start else None
    if selection.start:
        screen.browser.go(selection.start)


def toggle_context(screen: Panes) -> None:
    browser = screen.browser
    screen.last_context = browser.context or screen.last_context
    set_context(screen, 0 if browser.context else screen.last_context)


def set_context(screen: Panes, rows: int) -> None:
    browser = screen.browser
    browser.set_context(max(0, rows))
    if rows > 0 and not browser.view.query:
        browser.ring.note("context goes around the matches of a filter, and there is none yet")


def restore_filter(screen: Panes) -> None:
    if screen.browser.offered_filter:
        screen.browser.set_filter(screen.browser.offered_filter)
    else:
        screen.browser.ring.note("no filter is left from your last visit to these logs")


def toggle_local_stamps(screen: Panes) -> None:
    browser, local = screen.browser, read_zone("local")
    if browser.readers.clock.zone != local:
        zone, name = local, "local time"
    else:
        zone = UTC if screen.given_zone == local else screen.given_zone
        name = str(zone)
    browser.reread(zone=zone)
    browser.ring.note(f"stamps without a zone are read as {name}")


def toggle_folding(screen: Panes) -> None:
    browser = screen.browser
    if browser.readers.multiline:
        browser.reread(fold_unstamped=not browser.readers.fold_unstamped)
    else:
        browser.ring.note("with --no-multiline, each line stays an event of its own")


def switch_theme(screen: Panes) -> None:
    screen.app.theme = "light" if screen.app.current_theme.dark else "dark"


def back(screen: Panes) -> None:
    """Undo the most recent kind of thing that is open."""
    browser = screen.browser
    if browser.jobs.latest:
        browser.jobs.stop_latest()
    elif screen.focused is screen.timeline:
        screen.set_focus(screen.table)
    elif browser.selection.start:
        browser.selection.start = None
    elif screen.detail.display and screen.focused is not screen.facets:
        screen.toggle_detail()
    elif screen.facets.display and (screen.focused is screen.facets or not browser.detours):
        screen.toggle_facets()
    elif browser.detours:
        browser.come_back()
    elif browser.view.is_searching:
        browser.view.is_stopped = True
    elif browser.finding:
        browser.finding = Query()
    elif browser.text:
        remember_filter(screen, browser.view.query.text)
        browser.set_filter("")
    elif browser.hidden:
        browser.show_hidden()
    elif browser.line:
        browser.clear_line()
    else:
        screen.notices.decline_offer()


def remember_filter(screen: Panes, text: str) -> None:
    try:
        screen.history.add(screen.browser.readers.mask(text))
    except OSError as error:
        screen.browser.ring.note(f"the filter history cannot be kept: {error.strerror}")


def copy_events(screen: Panes, output: str) -> None:
    browser = screen.browser
    rows = list(islice(browser.selection.rows(), _MOST_COPIED + 1))
    remark = ", the loaded part of the range," * browser.selection.is_partial

    async def copy() -> None:
        pieces: list[bytes] = []
        count = await export(browser.ring, rows, output, (), pieces.append)
        text = b"".join(pieces).decode().removesuffix("\n")
        await _copy(screen, text, plural(count, "event") + remark)

    if len(rows) > _MOST_COPIED:
        browser.ring.note(f"at most {_MOST_COPIED:,} events can be copied: S saves more", True)
    elif rows:
        browser.selection.start = None
        browser.jobs.start("copying", copy())


async def _copy(screen: Panes, text: str, what: str) -> None:
    from logview.clipboard import copy

    screen.browser.ring.note(await copy(text, what, screen.app.copy_to_clipboard))
