"""A source whose older lines stay on a server until they are wanted."""

from bisect import bisect_left

from browsers import after, go_to, here, moment, notes, numbers, running
from driver import at_rest, in_loop
from logs import record

from logview.sources.base import Data, Excerpt, Past, Source, Stream
from logview.store.view import order

PAGE = 200


class Server(Source):
    """Events 0 to 9,999, of which the last hundred are given at once."""

    name, state = "server", "following"

    def __init__(self):
        self.times = [moment(n) for n in range(9900)]
        self.start, self.end = moment(-1_000_000), moment(9900)
        self.served, self.failures = 0, 0
        stream, newest = Stream("server", "server"), "".join(map(record, range(9900, 10_000)))
        self._messages = [Past(stream, self), Data(stream, newest.encode())]

    def poll(self, limit=0):
        messages, self._messages = self._messages, []
        return messages

    def close(self):
        self.done = True

    def _between(self, start, end):
        return range(bisect_left(self.times, start), bisect_left(self.times, end))

    def read(self, start, end, forward):
        if self.failures:
            self.failures -= 1
            raise OSError("server: connection refused")
        found = self._between(start, end)
        if len(found) > PAGE:
            start, end = (start, moment(found[PAGE])) if forward else (moment(found[-PAGE]), end)
        found = self._between(start, end)
        self.served += len(found)
        return Excerpt("".join(map(record, found)).encode(), start, end)

    def skip(self, start, end, forward, query):
        if not query.startswith('"'):
            return start if forward else end - 1
        hits = [moment(n) for n in self._between(start, end) if query.strip('"') in f"#{n}."]
        return hits[0 if forward else -1] if hits else None


@in_loop
async def test_older_lines_are_fetched_only_as_one_moves_up_and_each_comes_once():
    async with running(server := Server()) as browser:
        await at_rest(browser)
        assert (server.served, browser.coverage) == (0, "from 03-15 14:45:00 UTC")
        await after(browser, browser.move, -50)
        for _ in range(8):
            before = here(browser)
            await after(browser, browser.move, -250)
            assert here(browser) == before - 250
        shown = numbers(browser)
        assert shown == list(range(shown[0], shown[-1] + 1))
        assert server.served < 3000


@in_loop
async def test_going_to_a_time_or_the_start_fetches_only_that_part():
    async with running(server := Server()) as browser:
        await at_rest(browser)
        for n in (5000, 4500, 5000):
            await go_to(browser, n)
            shown = numbers(browser)
            assert here(browser) == n and shown == list(range(shown[0], shown[-1] + 1))
        await after(browser, browser.go, order.START)
        assert here(browser) == 0 and server.served < 4000


@in_loop
async def test_a_search_skips_what_the_server_rules_out_and_keeps_marks_and_context():
    async with running(server := Server()) as browser:
        await at_rest(browser)
        await after(browser, browser.set_filter, '"777."')
        assert numbers(browser) == list(range(777, 10_000, 1000))
        assert server.served <= 10 * PAGE and browser.view.is_whole
        await go_to(browser, 2777)
        browser.toggle_mark()
        await after(browser, browser.set_context, 2)
        assert numbers(browser) == [n + m for n in range(777, 10_000, 1000) for m in range(-2, 3)]
        await after(browser, browser.set_filter, "")
        assert here(browser) == 2777 and browser.view.row in browser.marks


@in_loop
async def test_a_search_that_the_server_cannot_help_stops_when_the_screen_has_enough():
    async with running(server := Server()) as browser:
        await at_rest(browser)
        await after(browser, browser.set_filter, "level:info")
        assert 300 <= len(numbers(browser)) < 700 and server.served < 1000
        assert browser.coverage.startswith("from 03-15 14:")


@in_loop
async def test_an_outage_is_shown_and_leaves_no_gap():
    async with running(server := Server()) as browser:
        await at_rest(browser)
        server.failures = 1
        await after(browser, browser.move, -1)
        assert notes(browser) == "server: connection refused; trying again"
        assert numbers(browser)[-300:] == list(range(9700, 10_000))
