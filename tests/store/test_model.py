"""Random use of a browser with a small ring, held to a plain model."""

import random

import pytest
from browsers import append, moment, number, rows
from driver import at_rest, browsing, in_loop, until
from logs import record

from logview.store.view import order

FILTERS = {
    "": lambda n, marked: True,
    "level:error": lambda n, marked: n % 10 == 7,
    "needle": lambda n, marked: n % 97 == 0,
    "needle or has:_mark": lambda n, marked: n % 97 == 0 or n in marked,
    "has:_mark": lambda n, marked: n in marked,
}


class Model:
    """Two logs: event n is in the one numbered n % 2."""

    def __init__(self, folder):
        self.paths = [folder / "even.log", folder / "odd.log"]
        self.count = self.hidden = self.context = 0
        self.filter, self.marked = "", set()

    def grow(self, pairs):
        new = range(self.count, self.count + 2 * pairs)
        for own, path in enumerate(self.paths):
            append(path, "".join(record(n, x="needle" * (n % 97 == 0)) for n in new[own::2]))
        self.count = new.stop

    def rows(self):
        """Each shown event, and whether it is only context."""
        shown = range(self.hidden, self.count)
        hits = {n for n in shown if FILTERS[self.filter](n, self.marked)}
        near = {n + 2 * step for n in hits for step in range(-self.context, self.context + 1)}
        return [(n, n not in hits) for n in shown if n in near]


async def act(rng, browser, model):
    match rng.choice(("grow", "filter", "filter", "context", "move", "go", "mark", "hide", "look")):
        case "grow":
            model.grow(rng.choice((1, 30, 300)))
            await until(lambda: browser.ring.arrived == model.count)
        case "filter":
            model.filter = rng.choice(list(FILTERS))
            browser.set_filter(model.filter)
        case "context":
            model.context = rng.choice((0, 1, 4, 30))
            browser.set_context(model.context)
        case "move":
            browser.move(rng.choice((-250, -1, 40)))
        case "go":
            browser.go_to_time(moment(rng.randrange(model.count)))
        case "mark" if browser.event:
            model.marked ^= {number(browser.event)}
            browser.toggle_mark()
        case "hide" if model.hidden:
            model.hidden = 0
            browser.show_hidden()
        case "hide":
            model.hidden = model.count
            browser.hide_so_far()
        case "look" if browser.event:
            browser.show_context()
            browser.go(rng.choice((order.START, order.END)))
            browser.come_back()


@pytest.mark.parametrize("seed", range(3))
@in_loop
async def test_the_rows_that_are_known_are_always_those_of_the_model(tmp_path, seed):
    rng, model = random.Random(seed), Model(tmp_path)
    model.grow(1000)
    async with browsing(*model.paths, "--buffer", 200) as browser:
        for _ in range(25):
            await act(rng, browser, model)
            await at_rest(browser)
            search = browser.view.search
            first, last = search.edge(False) or order.START, search.edge(True) or order.END
            # Near an edge, a match that has not been looked at yet may have more context.
            known = range(
                first.key + (2 * model.context + 2) * 10**9, last.key - 2 * model.context * 10**9
            )
            found = [(number(browser.events.of(row)), row.is_context) for row in rows(browser)]
            assert [row for row in found if moment(row[0]) in known] == [
                row for row in model.rows() if moment(row[0]) in known
            ]
            assert found or not model.rows()
