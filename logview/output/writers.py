"""The output formats, by name."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import NamedTuple

from logview.event import Event
from logview.output.event_json import event_line

# Each of these is a module here with a `write`, imported only when it is asked for.
_MODULES = (
    "otel",
    "otlp",
    "logsource",
    "cbor",
    "ecs",
    "hec",
    "signalfx",
    "gateway",
    "gateway-cbor",
)
OUTPUTS = ("text", "raw", "json", "csv", *_MODULES)


class Writer(NamedTuple):
    """`write` keeps no state: chunks are written in several processes at once."""

    write: Callable[[Event], bytes]
    header: bytes = b""


def writer_for(output: str, columns: Sequence[str] = (), local_time: bool = False) -> Writer:
    if output == "json":
        return Writer(event_line)
    if output == "raw":
        return Writer(lambda event: event.raw.encode(errors="replace") + b"\n")
    if output in _MODULES:
        return Writer(import_module(f"logview.output.{output.replace('-', '_')}").write)
    if output == "csv":
        from logview.output import csv

        names = columns or csv.COLUMNS
        return Writer(lambda event: csv.write(event, names), csv.row(names))
    from logview.output.text import text_line

    return Writer(
        lambda event: text_line(event, columns, local_time).encode(errors="replace") + b"\n"
    )
