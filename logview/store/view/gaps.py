"""The time between one row and the next."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from logview.parse.bulk.sheet import NO_STAMP
from logview.parse.times.stamps import SECOND
from logview.store.view.order import Row

_LONG = 10  # times the usual gap


class Gap(NamedTuple):
    nanos: int  # negative for a row that is out of order
    is_long: bool


def gaps(rows: Sequence[Row]) -> list[Gap | None]:
    """For each row, the gap since the stamped row above it. None without a stamp, or such a row."""
    stamped = [n for n, row in enumerate(rows) if row.block.sheet.stamps[row.number] != NO_STAMP]
    lengths = {n: rows[n].time - rows[above].time for above, n in pairwise(stamped)}
    ranked = sorted(map(abs, lengths.values()))
    usual = ranked[(len(ranked) - 1) // 2] if ranked else 0
    # Stamps in whole seconds make most gaps 0, and one second is then no silence.
    least = max(_LONG * usual, 2 * SECOND)
    return [
        Gap(lengths[n], lengths[n] >= least) if n in lengths else None for n in range(len(rows))
    ]
