"""The command: read the options, open the sources, then print or open the viewer."""

import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from types import FrameType
from typing import TYPE_CHECKING

from logview import stderr
from logview.arguments import completion_script, notes_on, parse_arguments
from logview.config import check_encoding, config_folder, load_config, read_zone
from logview.errors import UsageError
from logview.output.text import visible
from logview.parse.definitions.catalog import Catalog
from logview.query.query import Query
from logview.query.syntax import both, quote
from logview.query.times import read_moment
from logview.readers import Readers
from logview.sources.base import Options, Source
from logview.sources.opening import open_sources

if TYPE_CHECKING:
    from logview.store.browser import Browser

_RING_EVENTS = 1_000_000


def main(words: Sequence[str] | None = None) -> int:
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _leave)
    stderr.reserve()
    if sys.stdout is None:
        return _fail("stdout is closed")
    try:
        status = _run(parse_arguments(sys.argv[1:] if words is None else words))
        sys.stdout.flush()
        return status
    except UsageError as error:
        return _fail(str(error))
    except BrokenPipeError:  # as with `| head`: the reader has all that it wants
        _drop_output()
        return 0
    except OSError as error:
        _drop_output()
        return _fail(f"{error.filename or 'cannot write the output'}: {error.strerror or error}")


def _leave(number: int, _: FrameType | None) -> None:
    """Unwind, so that child processes are ended."""
    raise SystemExit(128 + number)


def _fail(cause: str) -> int:
    stderr.note(cause)
    return 2


def _drop_output() -> None:
    """Or Python would try to flush it again on leaving, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


def _run(arguments: Namespace) -> int:
    has_screen = stderr.can_draw_on(1)
    if arguments.completion or arguments.list_formats:
        for note in notes_on(arguments, "completion" if arguments.completion else "list_formats"):
            stderr.note(note)
    if arguments.completion:
        print(completion_script(arguments.completion))
    elif arguments.list_formats:
        _list_formats(_readers(arguments).catalog)
    elif arguments.output or arguments.report or not has_screen:
        return _print(arguments)
    else:
        from logview.terminal import run_viewer

        return run_viewer(
            open_browser(arguments), arguments.columns or (), bool(arguments.local_time)
        )
    return 0


def _readers(arguments: Namespace) -> Readers:
    config, catalog = load_config(), Catalog(arguments.formats, config_folder())
    readers = Readers(
        catalog,
        config,
        zone=read_zone(arguments.tz) if arguments.tz else None,
        multiline=not (arguments.no_multiline or arguments.lint),  # the linter judges lines
        encoding=check_encoding(arguments.encoding) if arguments.encoding else "",
        date_order=arguments.date_order or "",
        forced=arguments.format or "",
        first=tuple(map(catalog.grok, arguments.grok)),
        redact=arguments.redact,
        privacy_mask=arguments.privacy_mask,
        fold_unstamped=arguments.fold_unstamped,
    )
    if arguments.now:
        readers = replace(readers, now=read_moment(arguments.now, readers.clock))
    readers.check()
    return readers


def _query(arguments: Namespace, readers: Readers) -> Query:
    """Time limits become terms, so that the filter bar holds all that filters."""
    for text in arguments.query:
        readers.query(text)  # its columns are as it was typed
    limits = (("time>=", arguments.since), ("time<=", arguments.until))
    terms = (sign + quote(time) for sign, time in limits if time is not None)
    return readers.query(both(*arguments.query, *terms))


def _list_formats(catalog: Catalog) -> None:
    from logview.parse.formats.registry import DIALECTS, FORMATS

    built_in = dict.fromkeys(format.name for format in (*FORMATS, *DIALECTS))
    rows = [*((name, "built in") for name in built_in), *catalog.listing()]
    for name, origin in rows:
        print(visible(f"{name:24} {origin}"))
    for note in catalog.notes:
        stderr.note(note)


def _options(arguments: Namespace, readers: Readers, query: Query) -> Options:
    def open_loki(spec: str, options: Options) -> Source | None:
        if not spec.startswith(("loki:", "loki+https:")) or os.path.exists(spec):
            return None
        from logview.loki.source import LokiSource

        return LokiSource(spec, options, readers, query, with_neighbours=bool(arguments.context))

    return Options(arguments.follow, encoding_for=readers.encoding_for, opener=open_loki)


def _open(arguments: Namespace, readers: Readers, options: Options) -> list[Source]:
    specs = arguments.sources
    if not (specs or arguments.exec or arguments.demo or os.isatty(0)):
        specs = ["-"]
    sources = open_sources(specs, arguments.exec, options)
    if arguments.demo:
        from logview.demo import Demo

        sources.append(Demo(readers.clock.now(), live=options.follow and readers.now is None))
    return sources


def _print(arguments: Namespace) -> int:
    from logview.printing.run import print_logs

    readers = _readers(arguments)
    query = _query(arguments, readers)
    for note in notes_on(arguments, arguments.report or arguments.output or "text"):
        stderr.note(readers.mask(note))
    try:
        options = _options(arguments, readers, query)
        return print_logs(arguments, readers, query, options, partial(_open, arguments, readers))
    except BrokenPipeError:
        if not arguments.lint:
            raise
        _drop_output()
        return 1  # it had findings to write, and a gate that was cut short must not pass


def open_browser(arguments: Namespace) -> "Browser":
    from logview.store.browser import Browser

    readers = _readers(arguments)
    query = _query(arguments, readers)
    options = replace(_options(arguments, readers, query), follow=True, from_end=True)
    sources = _open(arguments, readers, options)
    capacity = arguments.buffer or _RING_EVENTS
    browser = Browser(
        sources, options, readers, query, capacity, arguments.context or 0, arguments.tail
    )
    for note in notes_on(arguments, "viewer"):
        browser.ring.note(note)
    return browser
