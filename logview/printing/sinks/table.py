"""A question's table, printed once all events have been measured."""

from collections.abc import Sequence
from itertools import islice

from logview.printing.console import Console
from logview.printing.render import Item
from logview.printing.sinks.base import Sink
from logview.questions.question import Question
from logview.questions.table import write_table

_LINES_A_WRITE = 1000


class TableSink(Sink):
    def __init__(self, console: Console, question: Question, output: str) -> None:
        self._console, self._output = console, output
        self._answer = question.answer()

    def write(self, items: Sequence[Item]) -> None:
        for part in items:
            self._answer.add(part)

    def finish(self) -> int:
        table = self._answer.table()
        lines = write_table(table, self._output, self._console.is_terminal)
        while data := b"".join(islice(lines, _LINES_A_WRITE)):
            self._console.write(data)
        for note in table.notes:
            self._console.note(note)
        return 0

    def close(self) -> None:
        self._answer.close()
