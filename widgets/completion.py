"""Tab in a field: the first completion, and then each of the others in turn."""

from collections.abc import Callable

from logview.widgets.field import Field

Options = tuple[int, list[str]]  # where the text to replace starts, and its replacements


class Completion:
    def __init__(self, field: Field, complete: Callable[[str], Options]) -> None:
        """`complete` is given what stands before the caret."""
        self._field, self._complete = field, complete
        self._cycle: tuple[str, Options] = "", (0, [])  # what Tab last made, and from what

    def options(self) -> Options:
        made, options = self._cycle
        if made and made == self._field.value:
            return options
        return self._complete(self._field.value[: self._field.cursor_position])

    def take_next(self) -> None:
        field, (start, options) = self._field, self.options()
        if options:
            field.value = field.value[:start] + options[0] + field.value[field.cursor_position :]
            field.cursor_position = start + len(options[0])
            if len(options) > 1:
                self._cycle = field.value, (start, [*options[1:], options[0]])
