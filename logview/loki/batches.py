"""Entries gathered into request bodies."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import orjson

from logview.loki.reading.paging import LINE_KEY, SOURCE_KEY
from logview.loki.streams import Labels, Streams
from logview.parse.times.stamps import DAY, SECOND

_BODY_BYTES = 900_000  # Loki fails on a few MB, and a proxy before it on one
_ENTRY_BYTES = 50  # that a body needs beyond the entry as it was written
_LONGEST_WAIT = 0.5  # seconds
_A_NANOSECOND = 1000  # entries: no query can page within one

# Loki's usual limits. It is for Loki to say, but what breaks one travels apart from the rest,
# since a refusal does not always tell how many entries it is about.
_OLDEST, _NEWEST, _LONGEST_LINE = 7 * DAY, 600 * SECOND, 262_144

_Value = tuple[str, str, dict[str, str]]


class Body(NamedTuple):
    data: bytes
    entries: int
    streams: int
    oldest: int
    is_doubtful: bool  # each of its entries breaks the same one of the usual limits


class Batches:
    """Takes what `records.write` gives, and hands each full body to `send`."""

    def __init__(self, send: Callable[[Body], None], note: Callable[[str], None]) -> None:
        self._send, self._streams = send, Streams(note)
        self._waiting: dict[str, dict[Labels, list[_Value]]] = {}  # by the limit that they break
        self.taken = 0  # entries, ever
        self._size, self._due = 0, 0.0
        self._stamp, self._at_stamp = "", 0
        self._places: Counter[tuple[str, str]] = Counter()

    def write(self, texts: Sequence[bytes]) -> None:
        now, entries = time.time_ns(), b"".join(texts).splitlines()
        self.taken += len(entries)
        for text in entries:
            if self._size + len(text) > _BODY_BYTES:
                self.flush()
            if not self._size:
                self._due = time.monotonic() + _LONGEST_WAIT
            self._size += len(text) + _ENTRY_BYTES
            stamp, wanted, line, source, number = orjson.loads(text)
            labels, metadata = self._streams.split(wanted)
            moment, place = self._told_apart(stamp, source, number)
            streams = self._waiting.setdefault(_broken_limit(moment - now, line), {})
            streams.setdefault(labels, []).append((str(moment), line, metadata | place))

    def flush_if_due(self) -> None:
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        """The oldest go first, since Loki refuses what is far behind its stream's newest."""
        waiting, self._waiting, self._size = self._waiting, {}, 0
        bodies = [_body(streams, bool(limit)) for limit, streams in waiting.items()]
        for body in sorted(bodies, key=lambda body: body.oldest):
            self._send(body)

    def _told_apart(self, stamp: str, source: str, number: str) -> tuple[int, dict[str, str]]:
        """Loki stores equal entries once. The records of a batch share even their line."""
        if stamp != self._stamp:
            self._stamp, self._at_stamp = stamp, 0
        later, rank = divmod(self._at_stamp, _A_NANOSECOND)
        if not rank:
            self._places.clear()
        self._at_stamp += 1
        self._places[source, number] += 1
        place = {SOURCE_KEY: source[-1000:], LINE_KEY: number}
        if (repeat := self._places[source, number]) > 1:
            place["logview_repeat"] = str(repeat)
        return int(stamp) + later, place


def _broken_limit(ahead: int, line: str) -> str:
    if not -_OLDEST <= ahead <= _NEWEST:
        return "too old" if ahead < 0 else "too new"
    return "too long" if len(line.encode()) > _LONGEST_LINE else ""


def _body(streams: dict[Labels, list[_Value]], is_doubtful: bool) -> Body:
    for values in streams.values():
        values.sort(key=lambda value: int(value[0]))
    listed = [{"stream": dict(labels), "values": values} for labels, values in streams.items()]
    oldest = min(int(values[0][0]) for values in streams.values())
    entries = sum(map(len, streams.values()))
    return Body(orjson.dumps({"streams": listed}), entries, len(streams), oldest, is_doubtful)
