"""A few lines that take just the room that they need."""

from textual.strip import Strip
from textual.widget import Widget

from logview.widgets.line import Line, finish


class Panel(Widget):
    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[Line, int, int]] = []
        self.display = False

    def show(self, lines: list[Line], width: int) -> None:
        """Longer lines wrap."""
        rows = [(line, start, end) for line in lines for start, end in line.rows(width)]
        if rows != self._rows:
            self._rows, self.display, self.styles.height = rows, bool(rows), len(rows)
            self.refresh()

    def render_line(self, y: int) -> Strip:
        segments = [s for line, *ends in self._rows[y : y + 1] for s in line.segments(*ends)]
        return finish(segments, self.size.width, self.rich_style)
