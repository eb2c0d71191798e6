"""Ways into the product that many tests share."""

import json
import subprocess
import sys
from datetime import UTC, datetime

from logview.output.event_json import as_record
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.lines import split_lines
from logview.parse.reader import Reader, Settings, place

NOW_TEXT = "2024-06-01T00:00:00Z"
NOW = int(datetime(2024, 6, 1, tzinfo=UTC).timestamp()) * 10**9
LOGVIEW = [sys.executable, "-m", "logview"]


def reader(origin=None, **settings):
    return Reader(Settings(**{"now": NOW, **settings}), origin)


def events(text, origin=None, **settings):
    data = text if isinstance(text, bytes) else text.encode()
    return reader(origin, **settings).events(Chunk(data, observed=NOW))


def plain_events(data, origin=None, **settings):
    """Front to back, with no shortcut."""
    chunk, lines = Chunk(data, observed=NOW), split_lines(data).texts
    found = [span.event for span in reader(origin, **settings).spans(lines, 0, len(lines), chunk)]
    place(found, chunk)
    return found


def event(text, origin=None, **settings):
    (only,) = events(text, origin, **settings)
    return only


def record(text, **settings):
    """The one event of `text`, as `-o json` prints it."""
    return as_record(event(text, **settings))


def logview(*arguments, input=b"", **options):
    """Run the command to its end, with a fixed clock."""
    command = [*LOGVIEW, "--now", NOW_TEXT, *map(str, arguments)]
    return subprocess.run(command, input=input, capture_output=True, timeout=120, **options)


def printed(*arguments, **options):
    done = logview("-o", "json", *arguments, **options)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]
