"""The envelope of Docker's json-file logging driver."""

from collections.abc import Set

from logview.parse import jsontext
from logview.parse.format import Context, Wrapped
from logview.parse.formats.json.dialect import DEPTH, Dialect, Record

_OWN_KEYS = {"log", "stream", "time", "attrs"}


def _has_keys(keys: Set[str]) -> bool:
    return "log" in keys and (keys <= _OWN_KEYS or {"stream", "time"} <= keys)


def _unwrap(record: Record, context: Context) -> Wrapped:
    text: str = record["log"]
    stream = str(record.get("stream") or "")
    rest = {key: value for key, value in record.items() if key not in ("log", "stream", "time")}
    attrs = {"container.stream": stream} if stream else {}
    if context.notes:
        context.notes.place("container.stream", "stream")
        context.notes.place("timestamp", "time")
    return Wrapped(
        "docker",
        text.removesuffix("\n").removesuffix("\r"),
        time=record.get("time"),
        attrs={**attrs, **jsontext.flatten(rest, DEPTH)},
        channel=stream,
        # A forwarder that adds keys of its own has joined the pieces and trimmed the line end.
        partial=not text.endswith("\n") and record.keys() <= _OWN_KEYS,
    )


DOCKER = Dialect(
    "docker",
    '{"log":"ready\\n","stream":"stdout","time":"2024-03-15T12:34:56.000000001Z"}',
    signature="a JSON object with log, stream and time",
    has_keys=_has_keys,
    has_values=lambda record: type(record["log"]) is str,
    read=_unwrap,
)
