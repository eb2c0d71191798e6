"""Asking for the next page while the last is being worked on."""

import threading
from collections.abc import Iterator
from concurrent.futures import Future

from logview.loki.reading.paging import EntryPage


def prefetched(pages: Iterator[EntryPage]) -> Iterator[EntryPage]:
    """The same pages, and the same failure after them. At most one is held."""
    coming = _next_of(pages)
    while (page := coming.result()) is not None:
        coming = _next_of(pages)
        yield page


def _next_of(pages: Iterator[EntryPage]) -> Future[EntryPage | None]:
    """Not by an executor, which would hold up the exit until Loki has answered."""
    future: Future[EntryPage | None] = Future()

    def fetch() -> None:
        try:
            future.set_result(next(pages, None))
        except Exception as error:  # raised again where the result is awaited
            future.set_exception(error)

    threading.Thread(target=fetch, daemon=True).start()
    return future
