"""Runs the browser, or the whole viewer, as the command would, and waits for it to come to rest."""

import asyncio
import functools
from contextlib import asynccontextmanager

from support import NOW_TEXT
from textual.events import Key, Paste

from logview.app import Viewer
from logview.arguments import parse_arguments
from logview.cli import open_browser
from logview.store.view.order import START

PATIENCE = 60  # seconds; only a hang takes this long


def in_loop(test):
    @functools.wraps(test)
    def run(*arguments, **options):
        asyncio.run(test(*arguments, **options))

    return run


def _arguments(words):
    return parse_arguments(["--now", NOW_TEXT, *map(str, words)])


def viewer(*words):
    return Viewer(open_browser(_arguments(words)), _arguments(words).columns or ())


async def until(condition, describe=str):
    deadline = asyncio.get_running_loop().time() + PATIENCE
    while not condition():
        assert asyncio.get_running_loop().time() < deadline, describe()
        await asyncio.sleep(0.01)


async def at_rest(browser):
    ring = browser.ring
    while True:
        await until(
            lambda: (
                not browser.is_loading
                and browser.view.is_settled
                and browser.view.is_waiting
                and not (ring.is_filling or ring.is_counting or browser.jobs.latest)
            )
        )
        seen = ring.updates.count
        await asyncio.sleep(0.05)
        if seen == ring.updates.count:
            return


@asynccontextmanager
async def browsing(*words):
    browser = open_browser(_arguments(words))
    try:
        async with asyncio.TaskGroup() as tasks:
            running = tasks.create_task(browser.run())
            await at_rest(browser)
            yield browser
            running.cancel()
    finally:
        browser.close()


def shown_events(browser):
    return [browser.events.of(row) for row in browser.view.order.walk(START)]


class Person:
    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app
        self.main, self.browser = pilot.app.main, pilot.app.browser

    @property
    def lines(self):
        return [strip.text.rstrip() for strip in self.app.screen._compositor.render_strips()]

    @property
    def screen(self):
        return "\n".join(self.lines)

    @property
    def cursor_line(self):
        return next((line for line in self.lines if "▌" in line), "")

    async def rest(self):
        await self.pilot.pause()
        await at_rest(self.browser)
        self.main.paint()
        await self.pilot.pause()
        assert self.app.failure is None, repr(self.app.failure)

    async def press(self, *keys):
        for key in keys:
            await self.pilot.press(key)
            await self.rest()

    async def burst(self, *keys):
        """As over ssh: all the keys are there before the first has been answered."""
        for key in keys:
            self.app.post_message(Key(key, None))
        await self.rest()

    async def type(self, text, *keys):
        self.app.post_message(Paste(text))
        await self.rest()
        await self.press(*keys)

    async def filter(self, text):
        await self.press("slash", "ctrl+u")
        await self.type(text, "enter")

    async def sees(self, *texts):
        await until(
            lambda: all(text in self.screen for text in texts), lambda: f"{texts} in\n{self.screen}"
        )

    async def is_on(self, text):
        await until(lambda: text in self.cursor_line, lambda: f"cursor on {text} in\n{self.screen}")

    def where(self, text):
        y = next(y for y, line in enumerate(self.lines) if text in line)
        return self.lines[y].index(text), y

    def style_of(self, text):
        return self.app.screen.get_style_at(*self.where(text))

    async def click(self, text, **options):
        await self.pilot.click(offset=self.where(text), **options)
        await self.rest()


@asynccontextmanager
async def viewing(*words, size=(120, 30)):
    app = viewer(*words)
    try:
        async with app.run_test(size=size) as pilot:
            person = Person(pilot)
            await person.rest()
            yield person
            app.workers.cancel_all()  # as a real exit does, before it takes the screens apart
    finally:
        app.browser.close()
    if app.failure:
        raise app.failure
