"""The parser and the query language, as a library."""

import os
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, tzinfo

from logview.event import Event, Metric
from logview.parse.framing.chunk import Chunk
from logview.parse.framing.cuts import Cutter
from logview.parse.origin import origin_of
from logview.parse.reader import Reader, Settings
from logview.parse.times.stamps import to_nanos
from logview.query.query import Query
from logview.sources.base import Data, End, Found, Note, Options, Source, Stream, wait
from logview.sources.decoding.json_arrays import ArrayLines
from logview.sources.opening import open_sources

__all__ = ["Event", "Metric", "matcher", "parse_text", "read_file"]


def _settings(tz: tzinfo, now: datetime | None) -> Settings:
    return Settings(tz, None if now is None else to_nanos(now.astimezone(UTC)))


def parse_text(text: str | bytes, *, tz: tzinfo = UTC, now: datetime | None = None) -> list[Event]:
    """The events of some lines. No text makes it raise: what is broken has `warnings`."""
    data = text if isinstance(text, bytes) else text.encode(errors="surrogatepass")
    data = ArrayLines().feed(data, final=True)
    reader = Reader(_settings(tz, now))
    return reader.events(Chunk(data, observed=reader.clock.now()))


def read_file(
    path: str | os.PathLike[str], *, tz: tzinfo = UTC, now: datetime | None = None
) -> Iterator[Event]:
    """The events of a file, which may be compressed, as they are read. Raises OSError."""
    sources = open_sources([os.path.abspath(path)], [], Options())
    try:
        for source in sources:  # which grows, if the path is a folder's
            yield from _events(source, _settings(tz, now), sources)
    finally:
        for source in sources:
            source.close()


def matcher(query: str) -> Callable[[Event], bool]:
    """A test for events, from a query. Raises ValueError if the text is no query."""
    return Query(query).matches


def _events(source: Source, settings: Settings, found: list[Source]) -> Iterator[Event]:
    cutters: dict[Stream, Cutter] = {}
    previous: dict[Stream, int] = {}
    while not source.done:
        messages = source.poll()
        if not (messages or source.done):
            wait([source], 0.05)
        for message in messages:
            if isinstance(message, Found):
                found.append(message.source)
            elif isinstance(message, Data | End):
                stream = message.stream
                if stream not in cutters:
                    cutters[stream] = Cutter(
                        Reader(settings, origin_of(stream.source, stream.path))
                    )
                cutter = cutters[stream]
                chunk = cutter.feed(message.data) if isinstance(message, Data) else cutter.rest()
                events = (
                    cutter.reader.events(chunk._replace(previous=previous.get(stream)))
                    if chunk
                    else []
                )
                previous.update((stream, e.timestamp) for e in events if e.time_source == "parsed")
                yield from events
        for message in messages:
            if isinstance(message, Note) and message.error:
                raise OSError(message.text)
