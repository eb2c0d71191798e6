"""The logs to offer when none was named."""

import os
import re
import time
from itertools import takewhile

from logview.sources.decoding.sniff import is_binary
from logview.sources.files.folder import files_under
from logview.sources.files.handle import Handle
from logview.sources.names import DESCRIPTORS, live_name

_SYSTEM_LOGS = "/var/log"
_SECONDS_PER_FOLDER = 0.25
_MOST = 500
_LOG_NAME = re.compile(
    r"(?:^|/)logs?/|(?:[._-]log|\.(?:jsonl|ndjson|out|err|cbor|prom)|(?:^|/)(?:sys)?log)\Z", re.I
)


def _logs_under(folder: str) -> dict[str, float]:
    deadline = time.monotonic() + _SECONDS_PER_FOLDER
    paths = files_under(folder, on_error=lambda _: None)  # what cannot be read is not on offer
    found = {}
    for path in takewhile(lambda _: time.monotonic() < deadline, paths):
        if _LOG_NAME.search(live_name(os.path.abspath(path))) and not path.endswith(DESCRIPTORS):
            try:
                handle = Handle(path)
                if (head := handle.head()).strip(b"\0") and not is_binary(head, None):
                    found[os.path.normpath(path)] = handle.status().st_mtime
            except OSError:
                continue
    return found


def recent_logs() -> list[str]:
    here = _logs_under(".")
    named = set(map(os.path.abspath, here))
    found = here | {path: at for path, at in _logs_under(_SYSTEM_LOGS).items() if path not in named}
    return sorted(found, key=found.__getitem__, reverse=True)[:_MOST]
