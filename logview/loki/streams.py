"""Which labels an entry keeps, so that a push stays far below Loki's limits."""

from collections.abc import Callable
from functools import cache

from logview.loki.reading.envelopes import NO_SERVICE

Labels = tuple[tuple[str, str], ...]

_MOST_LABELS, _LONGEST_VALUE = 14, 1024  # Loki adds a label of its own; bytes
_MOST_VALUES = 250
_STREAMS, _MORE_STREAMS, _MOST_STREAMS = 1000, 250, 2500  # more for each label that is dropped
_MOST_METADATA, _LONGEST_METADATUM = 40, 256  # characters, of up to four bytes
_NO_LABELS = (("service_name", NO_SERVICE),)  # a stream needs one; this is Loki's own


class Streams:
    """A label that cannot be kept becomes structured metadata, by which Loki can still filter."""

    def __init__(self, note: Callable[[str], None]) -> None:
        self._tell = cache(note)  # each thing once
        self._known: set[Labels] = {_NO_LABELS}
        self._values: dict[str, set[str]] = {}
        self._stopped: set[str] = set()

    def split(self, wanted: dict[str, str]) -> tuple[Labels, dict[str, str]]:
        """The stream's labels, and the rest."""
        if (labels := _as_labels(wanted)) in self._known and self._stopped.isdisjoint(wanted):
            return labels, {}
        fitting = [pair for pair in wanted.items() if self._admits(*pair)]
        kept = dict(fitting[:_MOST_LABELS])
        while _as_labels(kept) not in self._known and not self._has_room(len(wanted) - len(kept)):
            del kept[max(reversed(kept), key=self._variety)]
            self._tell(f"past {_STREAMS:,} streams, the labels that vary most are sent as metadata")
        self._known.add(labels := _as_labels(kept))
        for name, value in kept.items():
            self._values.setdefault(name, set()).add(value)
        rest = [(name, value) for name, value in wanted.items() if name not in kept]
        return labels, {name: value[:_LONGEST_METADATUM] for name, value in rest[:_MOST_METADATA]}

    def _admits(self, name: str, value: str) -> bool:
        values = self._values.get(name, ())
        if len(values) >= _MOST_VALUES and value not in values:
            self._stopped.add(name)
            self._tell(f"the label {name} is sent as metadata past its {_MOST_VALUES} values")
        return name not in self._stopped and len(value.encode()) <= _LONGEST_VALUE

    def _has_room(self, labels_dropped: int) -> bool:
        return len(self._known) < min(_MOST_STREAMS, _STREAMS + labels_dropped * _MORE_STREAMS)

    def _variety(self, name: str) -> int:
        """A name that is new when room runs out may itself be what varies."""
        return len(self._values.get(name, ())) or _MOST_VALUES


def _as_labels(labels: dict[str, str]) -> Labels:
    return tuple(sorted(labels.items())) or _NO_LABELS
