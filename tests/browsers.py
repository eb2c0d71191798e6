"""What the tests of the store share: event numbers, and browsers on sources of their own."""

import asyncio
from contextlib import asynccontextmanager

from driver import at_rest, shown_events
from logs import START
from support import NOW

from logview.parse.definitions.catalog import Catalog
from logview.readers import Readers
from logview.sources.base import Options
from logview.store.browser import Browser
from logview.store.view import order

SECOND = 10**9


def moment(n):
    """When event n of an orderly log happened."""
    return (int(START.timestamp()) + n) * SECOND


def number(event):
    return int(event.message[7:-1])


def numbers(browser):
    return list(map(number, shown_events(browser)))


def here(browser):
    return number(browser.event)


def rows(browser):
    return list(browser.view.order.walk(order.START))


def append(path, text):
    with path.open("a") as file:
        file.write(text)


def notes(browser):
    return "\n".join(note.text for note in browser.ring.notes)


async def after(browser, action, *arguments, **options):
    action(*arguments, **options)
    await at_rest(browser)


async def go_to(browser, n):
    await after(browser, browser.go_to_time, moment(n))


@asynccontextmanager
async def running(*sources, capacity=1000):
    """It does not wait for the sources to be read."""
    readers = Readers(Catalog((), ""), now=NOW)
    browser = Browser(sources, Options(), readers, readers.query(""), capacity)
    try:
        async with asyncio.TaskGroup() as tasks:
            task = tasks.create_task(browser.run())
            yield browser
            task.cancel()
    finally:
        browser.close()
