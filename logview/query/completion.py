"""What the word under the caret could become."""

import re
from collections import Counter
from collections.abc import Iterable

from logview import levels
from logview.event import WARNINGS, Event
from logview.query.counting import texts_of
from logview.query.editing import field
from logview.query.fields import DERIVED_FIELDS, SHORT_NAMES, values_of
from logview.query.syntax import quote, split_field

_FIRST = ("level", "service", "source", "format", "message", "time", "has")
_MOST = 30
_LONGEST = 80


def field_names(events: list[Event]) -> list[str]:
    """The fields that these events have, the most usual first."""
    known = (*SHORT_NAMES, *DERIVED_FIELDS)
    short = [name for name in known if any(values_of(event, name) for event in events)]
    keys = Counter(key for event in events for key in event.attrs if len(key) < _LONGEST)
    return list(dict.fromkeys((*short, *(key for key, _ in keys.most_common(2000)))))


def fitting(options: Iterable[str], typed: str) -> list[str]:
    """The options that go on from what was typed, in any case and with or without a quote."""
    start = typed.lstrip('"').casefold()
    found = (o for o in options if o.lstrip('"').casefold().startswith(start) and o != typed)
    return list(dict.fromkeys(found))[:_MOST]


class Completer:
    def __init__(self, events: list[Event], services: Iterable[str], named: Iterable[str]) -> None:
        self._events, self._services = events, list(services)
        self._names = [*_FIRST, *field_names(events)]
        self._named = [f"@{name}" for name in named]

    def complete(self, before: str) -> tuple[int, list[str]]:
        """Where the text to replace starts in what is before the caret, and its replacements."""
        word = re.split(r"[\s(]", before)[-1].removeprefix("-")
        if parts := split_field(word):
            typed = parts[2].rpartition(",")[2]
            options = [
                quote(value) for value in self._values(parts[0]) if 0 < len(value) < _LONGEST
            ]
        else:
            typed = word
            options = [f"{name if name == 'has' else field(name)}:" for name in self._names]
            options += self._named
        return len(before) - len(typed), fitting(options, typed)

    def _values(self, name: str) -> list[str]:
        if name == "has":
            return [WARNINGS, *self._names[len(_FIRST) :]]
        if name == "time":
            return ["15m", "1h", "today"]
        counts = Counter(text for event in self._events for text in texts_of(event, name))
        known = {"level": levels.LEVELS, "service": self._services}.get(name, [])
        return [*known, *(value for value, _ in counts.most_common())]
