"""Events counted by their fields, and the linter's findings counted by rule."""

from collections import Counter
from collections.abc import Sequence

from logview import stderr
from logview.output.text import visible
from logview.printing.console import Console
from logview.printing.sinks.base import Sink
from logview.query.fields import EVENT_FIELDS
from logview.sources.base import Source


class Counts(Sink):
    def __init__(self, console: Console, names: Sequence[str]) -> None:
        self._console, self._names = console, names
        self._counts: Counter[tuple[str, ...]] = Counter()

    def ask_servers(self, sources: list[Source]) -> None:
        """Take the counts that servers can give. Such a source then gives notes, and no lines."""
        for source in sources if len(self._names) == 1 else ():
            counts = source.counts(self._names[0]) or Counter()
            self._counts.update({(value,): count for value, count in counts.items()})

    def write(self, items: Sequence[Counter[tuple[str, ...]]]) -> None:
        for counts in items:
            self._counts.update(counts)

    def finish(self) -> int:
        self._console.write(_ranked(self._counts).encode(errors="replace"))
        for index, name in enumerate(self._names if self._counts else ()):
            if name not in EVENT_FIELDS and not any(values[index] for values in self._counts):
                self._console.note(f"no event has the field '{name}'")
        return 0


class Findings(Sink):
    def __init__(self, console: Console) -> None:
        self._console = console
        self._counts: Counter[tuple[str, ...]] = Counter()

    def write(self, items: Sequence[list[tuple[str, str]]]) -> None:
        findings = [finding for item in items for finding in item]
        self._counts.update((rule,) for rule, _ in findings)
        self._console.write("".join(f"{line}\n" for _, line in findings).encode(errors="replace"))

    def finish(self) -> int:
        stderr.write(_ranked(self._counts))
        return int(any(rule.startswith("error") for rule, *_ in self._counts))


def _ranked(counts: Counter[tuple[str, ...]]) -> str:
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    return "".join("\t".join((str(count), *map(visible, row))) + "\n" for row, count in ranked)
