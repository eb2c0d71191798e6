"""Going to a line or a time that was typed."""

from itertools import islice

from logview.config import read_zone
from logview.parse.times.clock import Clock
from logview.parse.times.stamps import DAY
from logview.query.times import read_moment
from logview.store.browser import Browser

_EPOCH_DIGITS = 10
_NEIGHBOURS = 100


def go_to(browser: Browser, text: str, is_local: bool) -> None:
    """A time is read in the table's zone. Raises UsageError if it is neither."""
    row = browser.view.row
    if not (text and row):
        return
    number = text.replace(",", "")
    if number.isascii() and number.isdigit() and len(number) < _EPOCH_DIGITS:
        browser.go_to_line(row.track, int(number))
        return
    zone = read_zone("local" if is_local else "UTC")
    clock = Clock(zone, browser.readers.now, browser.readers.date_order)
    # A time without a date may be across midnight from the cursor, whose own stamp may be wrong.
    above = islice(browser.view.order.walk(row.place, forward=False), _NEIGHBOURS)
    day = next((each.time for each in (row, *above) if each.time < clock.now() + DAY), row.time)
    moments = [read_moment(text, clock, day + days * DAY) for days in (0, -1, 1)]
    browser.go_to_time(next(filter(browser.may_hold, moments), moments[0]))
