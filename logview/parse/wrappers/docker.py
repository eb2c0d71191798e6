"""The envelope of Docker's json-file logging driver."""

from collections.abc import Set

from logview.parse.wrappers.wrapper import JsonWrapper

_OWN_KEYS = {"log", "stream", "time", "attrs"}
# A line that is surely no unfinished piece: its text has its line end, and no other follows.
WHOLE = r'\{"log":"(?>(?:[^"\\\n]++|\\(?!n").)*)\\n",(?!.*(?:"log"|\\))'


def _has_keys(keys: Set[str]) -> bool:
    return "log" in keys and (keys <= _OWN_KEYS or {"stream", "time"} <= keys)


def _splits(keys: Set[str]) -> bool:
    """A forwarder that adds keys of its own has joined the pieces and trimmed the line end."""
    return keys <= _OWN_KEYS


DOCKER = JsonWrapper(
    "docker",
    '{"log":"ready\\n","stream":"stdout","time":"2024-03-15T12:34:56.000000001Z"}',
    signature="a JSON object with log, stream and time",
    has_keys=_has_keys,
    has_values=lambda record: type(record["log"]) is str,
    time=("time",),
    message=("log",),
    rename={"stream": "container.stream"},
    channel=("stream", "kubernetes.pod_name", "kubernetes.container_name"),
    splits=_splits,
)
