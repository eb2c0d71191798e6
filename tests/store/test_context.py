"""Context around every match, held to a plain model."""

import random

import pytest
from browsers import after, append, number, numbers, rows
from driver import at_rest, browsing, in_loop, until
from logs import orderly, record

from logview.store.view.context import Overhang, with_context


def expected(hits, count, reach):
    """Each shown event, whether it is context, and whether a group starts with it."""
    shown = {n for hit in hits for n in range(max(0, hit - reach), min(count, hit + reach + 1))}
    return [(n, n not in hits, n - 1 not in shown) for n in sorted(shown)]


def found(browser):
    return [(number(browser.events.of(r)), r.is_context, r.starts_group) for r in rows(browser)]


def log(numbers, hits):
    return "".join(record(n, note="needle" if n in hits else "hay") for n in numbers)


@pytest.mark.parametrize("seed", range(40))
def test_blocks_that_pass_their_overhang_on_give_the_context_of_one_block(seed):
    rng = random.Random(seed)
    reach = rng.randrange(1, 12)
    blocks = [bytes(rng.random() < 0.07 for _ in range(rng.randrange(9))) for _ in range(12)]
    crossings = [Overhang()] * (len(blocks) + 1)
    for _ in blocks:
        roles = []
        for n, hits in enumerate(blocks):
            own, out = with_context(hits, reach, Overhang(crossings[n].down, crossings[n + 1].up))
            crossings[n] = crossings[n]._replace(up=out.up)
            crossings[n + 1] = crossings[n + 1]._replace(down=out.down)
            roles.append(own)
    assert b"".join(roles) == with_context(b"".join(blocks), reach, Overhang())[0]


@pytest.mark.parametrize(("seed", "reach"), [(0, 1), (1, 3), (2, 45)])
@in_loop
async def test_context_crosses_blocks_in_the_ring_and_outside_it(tmp_path, seed, reach):
    path, count = tmp_path / "app.log", 10_500
    hits = set(random.Random(seed).sample(range(100, count), 120 // reach + 3))
    path.write_text(log(range(count), hits))
    async with browsing(path, "--buffer", 900, "-q", "needle") as browser:
        await after(browser, browser.set_context, reach)
        assert browser.ring.tracks[0].first_held > 100
        assert found(browser) == expected(hits, count, reach)
        assert browser.view.match_count == len(hits)


@in_loop
async def test_context_grows_as_lines_arrive(tmp_path):
    path, rng = tmp_path / "app.log", random.Random(3)
    hits, count = set(rng.sample(range(10, 300), 25)), 0
    path.write_text("")
    async with browsing(path, "--buffer", 400, "-q", "needle", "-C", 2) as browser:
        while count < 300:
            count, before = count + rng.randrange(1, 50), count
            append(path, log(range(before, count), hits))
            await until(lambda count=count: browser.ring.arrived == count)
            await at_rest(browser)
            assert found(browser) == expected({n for n in hits if n < count}, count, 2)


@in_loop
async def test_neighbours_are_those_in_the_same_source(tmp_path):
    even, odd = tmp_path / "even.log", tmp_path / "odd.log"
    even.write_text(orderly(20, 0, 2))
    odd.write_text(orderly(20, 1, 2))
    async with browsing(even, odd, "-q", '"#10."', "-C", 1) as browser:
        assert numbers(browser) == [8, 10, 12]
        await after(browser, browser.set_filter, "")
        assert not any(row.is_context or row.starts_group for row in rows(browser))


@in_loop
async def test_a_change_of_context_during_a_detour_holds_after_it(tmp_path):
    path = tmp_path / "app.log"
    path.write_text(orderly(20))
    async with browsing(path, "-q", '"#10."') as browser:
        await after(browser, browser.show_context)
        await after(browser, browser.set_context, 1)
        assert len(numbers(browser)) == 20
        await after(browser, browser.come_back)
        assert numbers(browser) == [9, 10, 11]


@pytest.mark.parametrize(("hits", "first"), [({10, 3000, 3500}, 2000), ({2990, 3000, 3500}, 2991)])
@in_loop
async def test_the_last_matches_have_their_context_up_to_a_hidden_match(tmp_path, hits, first):
    (path := tmp_path / "app.log").write_text(log(range(4000), hits))
    async with browsing(path, "-q", "needle", "-n", 2, "-C", 1000, "--buffer", 5000) as browser:
        await until(lambda: browser.hidden)
        await at_rest(browser)
        assert [n for n, _, _ in found(browser)] == list(range(first, 4000))
