"""Going to a line or a time that was typed."""

from logview.config import read_zone
from logview.parse.times.clock import Clock
from logview.parse.times.stamps import DAY, SECOND
from logview.query.times import read_moment
from logview.store.browser import Browser
from logview.store.order import END, START, Place
from logview.store.track import Track
from logview.store.view import View, place_of_line

_EPOCH_DIGITS = 10
_MINUTE = 60 * SECOND


def go_to(browser: Browser, text: str, is_local: bool) -> None:
    """A time is read in the table's zone. Raises UsageError if it is neither."""
    row = browser.view.row
    if not (text and row):
        return
    number = text.replace(",", "")
    if number.isascii() and number.isdigit() and len(number) < _EPOCH_DIGITS:
        browser.travel(f"going to line {text}", _go_to_line(browser, row.track, int(number)))
        return
    zone = read_zone("local" if is_local else "UTC")
    clock = Clock(zone, browser.readers.now, browser.readers.date_order)
    moments = [read_moment(text, clock, row.time + days * DAY) for days in (0, -1, 1)]
    browser.go(Place(next((m for m in moments if _may_be_in(browser.view, m)), moments[0])))


def _may_be_in(view: View, moment: int) -> bool:
    """A time without a date may be across midnight from the cursor."""
    first, last = view.order.nearest(START), view.order.nearest(END)
    is_early = first and moment < first.time - _MINUTE and not view.window.edge(False)
    return not (is_early or (last and moment > last.time and not view.window.edge(True)))


async def _go_to_line(browser: Browser, track: Track, line: int) -> None:
    if place := await place_of_line(browser.ring, track, line):
        browser.go(place)
    else:
        browser.ring.note(f"line {line:,} can no longer be read", error=True)
