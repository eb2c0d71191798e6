"""Which labels an entry keeps, so that a push stays far below Loki's limits."""

from collections.abc import Callable

from logview.loki.envelopes import NO_SERVICE

Labels = tuple[tuple[str, str], ...]

_MOST_LABELS, _LONGEST_VALUE = 14, 1024  # Loki adds a label of its own; bytes
_MOST_VALUES = 250
_STREAMS, _MORE_STREAMS, _MOST_STREAMS = 1000, 250, 2500  # more for each label that is stopped
_MOST_METADATA, _LONGEST_METADATUM = 40, 256  # characters, of up to four bytes
_NO_LABELS = (("service_name", NO_SERVICE),)  # a stream needs one; this is Loki's own


class Streams:
    """A label that cannot be kept becomes structured metadata, by which Loki can still filter."""

    def __init__(self, note: Callable[[str], None]) -> None:
        self._note = note
        self._known: set[Labels] = {_NO_LABELS}
        self._values: dict[str, set[str]] = {}
        self._stopped: set[str] = set()
        self._room = _STREAMS

    def split(self, wanted: dict[str, str]) -> tuple[Labels, dict[str, str]]:
        """The stream's labels, and the rest."""
        if (labels := _as_labels(wanted)) in self._known and self._stopped.isdisjoint(wanted):
            return labels, {}
        fitting = [pair for pair in wanted.items() if self._admits(*pair)]
        kept = dict(fitting[:_MOST_LABELS])
        while len(self._known) >= self._room and _as_labels(kept) not in self._known:
            widest = max(kept, key=lambda name: len(self._values.get(name, ())))
            del kept[widest]
            if self._room < _MOST_STREAMS and widest in self._values:
                self._stop(widest, f"the labels make {self._room:,} streams")
                self._room += _MORE_STREAMS
        self._known.add(labels := _as_labels(kept))
        for name, value in kept.items():
            self._values.setdefault(name, set()).add(value)
        rest = [(name, value) for name, value in wanted.items() if name not in kept]
        return labels, {name: value[:_LONGEST_METADATUM] for name, value in rest[:_MOST_METADATA]}

    def _admits(self, name: str, value: str) -> bool:
        values = self._values.get(name, ())
        if len(values) >= _MOST_VALUES and value not in values:
            self._stop(name, f"it has over {_MOST_VALUES} values")
        return name not in self._stopped and len(value.encode()) <= _LONGEST_VALUE

    def _stop(self, name: str, reason: str) -> None:
        if name not in self._stopped:
            self._stopped.add(name)
            self._note(f"the label {name} is sent as metadata from here on: {reason}")


def _as_labels(labels: dict[str, str]) -> Labels:
    return tuple(sorted(labels.items())) or _NO_LABELS
