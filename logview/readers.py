"""How each stream is read: what the options, the config file and the definitions add up to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, tzinfo
from typing import TYPE_CHECKING

from logview.config import Config, SourceSettings
from logview.errors import UsageError
from logview.parse.definitions.catalog import Catalog
from logview.parse.format import Format
from logview.parse.origin import origin_of
from logview.parse.reader import Filter, Reader, Settings, formats_named
from logview.parse.times.clock import Clock
from logview.query.query import Query
from logview.sources.base import Stream
from logview.sources.names import live_name

if TYPE_CHECKING:
    from logview.redact.redactor import Redactor


@dataclass(frozen=True)
class Readers:
    """An option outranks the config file."""

    catalog: Catalog
    config: Config = field(default_factory=Config)
    zone: tzinfo | None = None
    now: int | None = None
    multiline: bool = True
    encoding: str = ""
    date_order: str = ""
    forced: str = ""
    first: tuple[Format, ...] = ()  # tried first on every stream
    drafts: Mapping[str, Format] = field(default_factory=dict)  # and these on one source
    redact: bool = False
    privacy_mask: bool = False
    lint: bool = False
    fold_unstamped: bool = False

    @property
    def clock(self) -> Clock:
        return Clock(self.zone or self.config.zone or UTC, self.now, self.date_order)

    def query(self, text: str) -> Query:
        return Query(text, self.clock, self.config.queries)

    def check(self) -> None:
        """Refuse an unknown format or a broken named query before any stream is read."""
        self._named(self.forced)
        for source in self.config.sources:
            try:
                self._named(source.format)
            except UsageError as error:
                raise self.config.mistake("source.format", str(error), source.format) from None
        queries = [(f"queries.{name}", text) for name, text in self.config.queries.items()]
        for key, text in (*queries, *(("highlights", text) for text in self.config.highlights)):
            try:
                self.query(text)
            except UsageError as error:
                raise self.config.mistake(key, str(error)) from None

    def encoding_for(self, path: str) -> str | None:
        return self.encoding or self._own(path).encoding or None

    def for_stream(self, stream: Stream) -> Reader:
        own = self._own(stream.path or stream.label)
        custom = (*self.first, *self.catalog.for_path(stream.path, local=not stream.host))
        forced, named = self._named(self.forced or own.format, custom)
        if draft := self.drafts.get(stream.source):
            forced, named = "", (draft, *named)
        settings = Settings(
            self.zone or own.zone or self.config.zone or UTC,
            self.now,
            self.multiline,
            custom=(*named, *custom),
            forced=forced,
            filters=self._filters(),
            date_order=self.date_order or own.date_order,
            fold_unstamped=self.fold_unstamped or own.fold_unstamped,
        )
        origin = origin_of(self.mask(stream.source), stream.path, stream.host, own.service)
        if stream.member:  # the bundle is no folder that a service is named by
            folder = origin_of("", stream.member).folder
            origin = replace(origin, folder=folder, path="", last_write=stream.last_write)
        return Reader(settings, origin)

    def mask(self, text: str) -> str:
        """Loose text, such as a command line, with what is being redacted taken out."""
        return self._redactor().text(text) if self.redact or self.privacy_mask else text

    def _own(self, path: str) -> SourceSettings:
        """A log's settings serve its rotations too."""
        return self.config.for_paths(path, live_name(path))

    def _named(self, name: str, custom: tuple[Format, ...] = ()) -> tuple[str, tuple[Format, ...]]:
        """The name to force, and the definitions that it needs."""
        if not name or any(format.name == name for format in (*custom, *self.first)):
            return name, ()
        if defined := self.catalog.named(name):
            return defined[0].name, defined
        formats_named(name)
        return name, ()

    def _filters(self) -> tuple[Filter, ...]:
        filters: list[Filter] = []
        if self.lint:  # first, so that it sees the secrets that it must report
            from logview.lint.gateway import AddFindings

            filters.append(AddFindings())
        if self.redact or self.privacy_mask:
            filters.append(self._redactor())
        return tuple(filters)

    def _redactor(self) -> "Redactor":
        from logview.redact.redactor import Redactor

        return Redactor(self.redact, self.privacy_mask, self.config.redact_keys)
