"""The table of any answer: numbers have bars, and any column sorts it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

from rich.cells import cell_len
from textual.binding import BindingType

from logview.query.fields import as_text
from logview.questions.table import Column, Row, Table
from logview.widgets.answers.bars import amount, bar
from logview.widgets.keys import keys
from logview.widgets.line import Line, fit
from logview.widgets.listing import Listing
from logview.widgets.palette import palette_of

MOST_ROWS = 500
_GAP = 2
_NARROWEST_TEXT, _NARROWEST_BAR, _WIDEST_BAR = 14, 5, 24


class AnswerTable(Listing):
    """A line's value tells its row from the others, also when the numbers have changed."""

    BINDINGS: ClassVar[list[BindingType]] = keys(
        ("left,h", "column(-1)"), ("right,l", "column(1)"), ("s", "sort")
    )

    def __init__(self, titles: Mapping[str, str] | None = None) -> None:
        """With `titles`, only the columns that it names are shown."""
        super().__init__()
        self.shows_cursor = True
        self.table: Table | None = None  # as it is sorted
        self.heading = Line()
        self.column = 0  # the chosen one
        self.has_more_columns = False  # than there is room for
        self._titles = titles or {}
        self._given: Table | None = None
        self._order: tuple[int, bool] | None = None  # a column, and whether it falls
        self._rows_by_value: dict[Any, Row] = {}
        self._drawn: tuple[object, list[Line]] = (None, [])

    @property
    def row(self) -> Row | None:
        return self._rows_by_value.get(self.value) if self.table else None

    def lines_of(self, table: Table | None, width: int) -> list[Line]:
        if table is not self._given:
            self._take(table)
        if self.table is None:
            return []
        if self._drawn[0] != (look := (width, self.column)):
            self._drawn = look, self._draw(self.table, width)
        return self._drawn[1]

    def action_column(self, step: int) -> None:
        if self.table:
            shown = self._shown(self.table)
            self.column = shown[max(0, min(len(shown) - 1, shown.index(self.column) + step))]
            self.post_message(self.Moved())

    def action_sort(self) -> None:
        """Numbers fall and texts rise; then the other way; then as the answer came."""
        if self.table:
            falls = self.table.columns[self.column].is_numeric
            cycle = {(self.column, falls): (self.column, not falls), (self.column, not falls): None}
            self._order = cycle.get(self._order or (-1, falls), (self.column, falls))
            self._take(self._given)
            self.show(self.lines_of(self._given, self.size.width - 1), keep_place=False)
            self.post_message(self.Moved())

    def _take(self, table: Table | None) -> None:
        if table and (self._given is None or table.columns != self._given.columns):
            shown = self._shown(table)
            self.column = next((n for n in shown[:4] if table.columns[n].is_numeric), shown[0])
            self._order = None
        self._given = self.table = table
        self._drawn = None, []
        if table and self._order:
            self.table = replace(table, rows=_sorted(table, *self._order))

    def _shown(self, table: Table) -> list[int]:
        names = [column.name for column in table.columns]
        return [n for n, name in enumerate(names) if name in (self._titles or names)]

    def _draw(self, table: Table, width: int) -> list[Line]:
        palette, columns, rows = palette_of(self.app), table.columns, table.rows[:MOST_ROWS]
        cells = {
            n: [columns[n].readable(row[n])[:width] for row in rows] for n in self._shown(table)
        }
        titles = {n: self._title(n, columns[n]) for n in cells}
        widths = {n: max(map(cell_len, (titles[n], *cells[n]))) for n in cells}
        widths = _fitted(widths, columns, self.column, width)
        bars = _bar_widths(widths, columns, self.column, width)
        self._rows_by_value = dict(zip(_identities(table, rows), rows, strict=True))
        self.heading, lines = Line(), [Line(value=value) for value in self._rows_by_value]
        for n, room in widths.items():
            align = str.rjust if columns[n].is_numeric else fit
            style = palette.accent + palette.bold if n == self.column else palette.dim
            self.heading.add(align(titles[n], room), style).add(" " * (_GAP + bars.get(n, 0)))
            amounts = [amount(row[n]) for row in rows] if n in bars else []
            most = 1 if columns[n].kind == "share" else max(amounts, default=0) or 1
            for y, line in enumerate(lines):
                line.add(align(cells[n][y], room), palette.dim if rows[y][n] is None else None)
                if n in bars:
                    tint = palette.accent if n == self.column else palette.bars[0]
                    line.add(" ").add(bar(amounts[y] / most, bars[n] - 1), tint)
                line.add(" " * _GAP)
        self.has_more_columns = len(widths) < len(cells)
        return lines

    def _title(self, number: int, column: Column) -> str:
        mark = "↑↓"[self._order[1]] if self._order and self._order[0] == number else ""
        return self._titles.get(column.name, column.title)[:60] + mark


def _sorted(table: Table, column: int, falls: bool) -> list[Row]:
    """Rows without a value come last."""

    def key(row: Row) -> tuple[bool, Any]:
        is_number = type(row[column]) in (int, float)
        return not is_number, row[column] if is_number else as_text(row[column])

    filled = sorted((row for row in table.rows if row[column] is not None), key=key, reverse=falls)
    return filled + [row for row in table.rows if row[column] is None]


def _identities(table: Table, rows: Sequence[Row]) -> list[Any]:
    telling = [n for n, column in enumerate(table.columns) if column.is_key]
    telling += [0] * bool(table.step)
    keys = [tuple(as_text(row[n]) for n in telling) for row in rows]
    return keys if len(set(keys)) == len(keys) else list(range(len(rows)))


def _fitted(
    widths: dict[int, int], columns: Sequence[Column], chosen: int, room: int
) -> dict[int, int]:
    """The widest texts give way first. Then columns go off the left until the chosen one shows."""
    room -= _NARROWEST_BAR * any(columns[n].is_numeric for n in widths)
    for most in range(room, _NARROWEST_TEXT - 1, -1):
        fitted = {n: min(w, most) if columns[n].kind == "text" else w for n, w in widths.items()}
        if sum(fitted.values()) + _GAP * (len(fitted) - 1) <= room:
            return fitted
    fitted = {n: min(w, room // 2) if columns[n].kind == "text" else w for n, w in widths.items()}
    while min(fitted) < chosen and sum(w + _GAP for n, w in fitted.items() if n <= chosen) > room:
        del fitted[min(fitted)]
    while max(fitted) > chosen and sum(fitted.values()) + _GAP * (len(fitted) - 1) > room:
        del fitted[max(fitted)]  # the start of a number would look like another number
    return fitted


def _bar_widths(
    widths: dict[int, int], columns: Sequence[Column], chosen: int, room: int
) -> dict[int, int]:
    """For every number if there is room, or else for the chosen one."""
    spare = room - sum(widths.values()) - _GAP * (len(widths) - 1)
    numeric = [n for n in widths if columns[n].is_numeric]
    for barred in (numeric, [chosen] if chosen in numeric else numeric[:1]):
        if barred and spare // len(barred) >= _NARROWEST_BAR:
            return dict.fromkeys(barred, min(_WIDEST_BAR, spare // len(barred)))
    return {}
