"""One column of a table over time: as tall bars, or as a line of them for each group."""

import math
from collections import defaultdict

from logview.questions.table import Row, Table
from logview.widgets.answers.bars import amount
from logview.widgets.line import Line, fit
from logview.widgets.palette import Palette
from logview.widgets.timeline import BLOCKS

_WIDEST_LABEL, _WIDEST_SLICE = 22, 6


def chart(
    table: Table, chosen: int, here: Row | None, size: tuple[int, int], palette: Palette
) -> list[Line]:
    """Where several slices share a cell, it shows the greatest. `here` is the cursor's row."""
    numeric = [n for n, column in enumerate(table.columns) if column.is_numeric]
    (width, height), plotted = size, chosen if chosen in numeric else min(numeric, default=0)
    if not (table.step and table.rows and plotted and height > 1):
        return []
    column, series = table.columns[plotted], _series(table, plotted)
    tallest = max(max(values.values()) for values in series.values())
    if not tallest:
        return []
    if list(series) == [""]:
        labels = [column.readable(tallest), *[""] * (height - 3), "0"][: height - 1]
        bands = [(series[""], floor, height - 1) for floor in reversed(range(height - 1))]
    else:
        labels = sorted(series, key=lambda name: -sum(series[name].values()))[: height - 1]
        bands = [(series[name], 0, 1) for name in labels]
    margin = min(_WIDEST_LABEL, width // 3, max(map(len, labels)))
    first, last = min(row[0] for row in table.rows), max(row[0] for row in table.rows)
    slices, room = (last - first) // table.step + 1, width - margin - 1
    cells, wide = min(slices, room), max(1, min(_WIDEST_SLICE, room // slices))

    def cell_of(time: int) -> int:
        return int((time - first) // table.step * cells // slices)

    lines, marked = [], cell_of(here[0]) if here else None
    for label, (values, floor, rows) in zip(labels, bands, strict=True):
        heights = [0] * cells
        for time, value in values.items():
            eighths = math.ceil(8 * rows * (value / tallest)) - 8 * floor
            heights[cell_of(time)] = max(heights[cell_of(time)], min(8, eighths))
        line = Line().add(fit(label, margin) + " ", palette.dim)
        for x, eighths in enumerate(heights):
            style = palette.accent + palette.resting_cursor if x == marked else palette.bars[3]
            line.add(BLOCKS[eighths] * (wide - (wide > 2)), style).add(" " * (wide > 2))
        lines.append(line)
    about = f"{column.name}, up to {column.readable(tallest)}"
    about += f"; {len(labels)} of {len(series):,} groups" * (len(series) > len(labels))
    start, end = (table.columns[0].readable(time) for time in (first, last + table.step))
    end = end.removeprefix(start[:11])
    return [*lines, Line().add(fit(f"{start} to {end}: {about}", width), palette.dim)]


def _series(table: Table, plotted: int) -> dict[str, dict[int, float]]:
    """By group, then by time."""
    keys = [(n, column) for n, column in enumerate(table.columns) if column.is_key]
    series: defaultdict[str, dict[int, float]] = defaultdict(dict)
    for row in table.rows:
        name = " ".join(column.readable(row[n]) for n, column in keys)
        series[name][row[0]] = amount(row[plotted])
    return series
