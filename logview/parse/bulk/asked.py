"""Columns that take a pass over the lines, got in as few passes as can be foreseen."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Generic

from logview.parse.bulk.lists import T

_TIMES_REMEMBERED = 64
_MOST_PASSES = 6  # the last of which gives every column


class Asked(Generic[T]):
    """A log's chunks are asked the same as those before them, and one pass can give all that.

    `cut` gives a column of marks and then those that it is asked for. `history` outlives the chunk.
    """

    def __init__(
        self,
        cut: Callable[[Sequence[T]], list[list[Any]]],
        every: Callable[[], Iterable[T]],
        history: Counter[T],
    ) -> None:
        self._cut, self._every, self._history = cut, every, history
        names = [name for name, times in history.items() if times > 0]
        history.subtract(names)
        self.marks, *columns = cut(names)
        self._columns = dict(zip(names, columns, strict=True))
        self._passes = 1

    def column(self, name: T) -> list[Any]:
        self._history[name] = _TIMES_REMEMBERED
        if name not in self._columns:
            self._passes += 1
            names = [name] if self._passes < _MOST_PASSES else [*self._every()]
            self._columns.update(zip(names, self._cut(names)[1:], strict=True))
        return self._columns[name]
