"""The prefixes that container tools put before a program's lines: CRI, Compose and kubectl."""

from collections.abc import Mapping, Sequence

from logview.parse.format import Context, Format, Miss, Wrapped
from logview.parse.formats.layout import DIGITS, Layout, Step

_DATE = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d"
_ZONE = r"(?:Z|[+-]\d\d:\d\d)"
# With --timestamps both Docker and kubectl write all nine digits, which few programs do.
_NANO_TIME = rf"(?P<time>{_DATE}\.\d{{9}}{_ZONE})(?: |$)"
# A name without a replica's number, then one plain word or number, is a row of a table.
_TABLE_CELL = r" ++\| ++(?:[A-Za-z][a-z_]*+|[\d.]++) *+(?:\||$)"
# These belong with the stamp before them: a padded or lower-case level, or a host and a program.
_REST_OF_A_HEADER = r" (?:INFO|WARN) |(?:debug|info|warn) |[a-z][\w.-]*+ [\w./-]++\[\d++\]: "
_A_TIME = "a time such as 2024-03-15T12:34:56.123456789Z"


class Prefix(Format):
    """An envelope that is all before the line it holds. Its attrs tell the channels apart."""

    def __init__(
        self, name: str, steps: Sequence[Step], example: str, starts: str, attrs: Mapping[str, str]
    ) -> None:
        self.name, self.example, self.starts = name, example, starts
        self._layout = Layout(name, steps, example)
        self._attrs = attrs

    def parse(self, line: str, context: Context) -> Wrapped | None:
        match = self._layout.pattern.match(line)
        if match is None:
            return None
        groups = match.groupdict()
        attrs = {name: groups[group] for group, name in self._attrs.items()}
        if context.notes:
            for group, name in {"time": "timestamp", "service": "service", **self._attrs}.items():
                if groups.get(group):
                    context.notes.place(name, match.span(group))
        return Wrapped(
            self.name,
            line[match.end() :],
            time=groups.get("time"),
            service=groups.get("service", ""),
            attrs=attrs,
            channel=" ".join(attrs.values()),
            partial=groups.get("tag") == "P",
        )

    def miss(self, line: str, context: Context) -> Miss:
        return self._layout.miss(line, context)


CRI = Prefix(
    "cri",
    [
        (rf"(?P<time>{_DATE}(?:\.\d++)?{_ZONE}) ", _A_TIME),
        (r"(?P<stream>stdout|stderr) ", "stdout or stderr"),
        (r"(?P<tag>[FP])(?: |$)", "F or P"),
    ],
    "2024-03-15T12:34:56.123456789Z stderr F cache is cold",
    DIGITS,
    {"stream": "container.stream"},
)

COMPOSE = Prefix(
    "compose",
    [
        (
            r"(?!(?:trace|debug|info|warn|warning|error|fatal) )(?P<service>[a-z][\w.-]{0,127}+)"
            rf"(?:(?<=[-_]\d)|(?<=[-_]\d\d)| (?!{_TABLE_CELL})) ++\|(?: |$)",
            "a container's name and a bar",
        ),
        (rf"(?:{_NANO_TIME})?", _A_TIME),
    ],
    "web-1  | cache is cold",
    "abcdefghijklmnopqrstuvwxyz",
    {"service": "container.name"},
)

KUBECTL = Prefix(
    "kubectl",
    [
        (r"\[pod/(?P<pod>[^\s/\]]++)/(?P<service>[^\s\]]++)\](?: |$)", "[pod/NAME/CONTAINER]"),
        (rf"(?:(?P<time>{_DATE}\.\d++{_ZONE})(?: |$))?", _A_TIME),
    ],
    "[pod/shop-7d9f/web] 2024-03-15T12:34:56.123456789Z cache is cold",
    "[",
    {"pod": "k8s.pod.name", "service": "container.name"},
)

TIMESTAMPS = Prefix(
    "timestamps",
    [(_NANO_TIME, _A_TIME), (f"(?!{_REST_OF_A_HEADER})", "a line that is whole without the time")],
    "2024-03-15T12:34:56.123456789Z cache is cold",
    DIGITS,
    {},
)
