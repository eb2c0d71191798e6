"""Pictures of some journeys. After a change, look at them: pytest --snapshot-update."""

import pytest
from driver import Person, viewer


@pytest.mark.parametrize("size", [(80, 24), (200, 50)], ids=["small", "large"])
@pytest.mark.parametrize(
    "keys",
    [
        ["k", "pageup", "g", "pagedown", "j"],
        ["s", "slash", *"level>=warn refused", "enter"],
        ["w", "k", "enter"],
        [*("h", *"token", "enter", "w", "C", "i"), *("k", "semicolon", *"look", "enter")],
    ],
    ids=["browsing", "filtering", "inspecting", "watching"],
)
def test_journey(snap_compare, keys, size):
    async def travel(pilot):
        await Person(pilot).rest()
        await Person(pilot).press(*keys)
        await pilot.pause(1)  # the timeline and the facets are counted after the rows
        await Person(pilot).rest()

    assert snap_compare(viewer("--demo"), terminal_size=size, run_before=travel)


def test_a_small_pane(snap_compare):
    async def rest(pilot):
        await Person(pilot).rest()

    assert snap_compare(viewer("--demo"), terminal_size=(80, 6), run_before=rest)
