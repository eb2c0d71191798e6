"""The container's name and the bar that `docker compose logs` puts before each line."""

from string import ascii_lowercase

from logview.parse.formats.layout import Layout
from logview.parse.wrappers.prefixes.timestamps import A_TIME, NANO_TIME
from logview.parse.wrappers.wrapper import TextWrapper

# A name without a replica's number, then one plain word or number, is a row of a table.
_TABLE_CELL = r" ++\| ++(?:[A-Za-z][a-z_]*+|[\d.]++) *+(?:\||$)"

COMPOSE = TextWrapper(
    Layout(
        "compose",
        [
            (
                r"(?!(?:trace|debug|info|warn|warning|error|fatal) )"
                r"(?P<service>[a-z][\w.@-]{0,127}+)"
                rf"(?:(?<=[-_]\d)|(?<=[-_]\d\d)| (?!{_TABLE_CELL})) ++\|(?: |$)",
                "a container's name and a bar",
            ),
            (rf"(?:{NANO_TIME})?", A_TIME),
        ],
        "web-1  | cache is cold",
        ascii_lowercase,
        attrs={"service": "container.name"},
    ),
    channel=("service",),
)
