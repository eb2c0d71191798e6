"""A search of the bytes or the columns finds what asking each event finds."""

import random

import pytest
from logs import QUERIES
from misleading import SEEDS, WRAPPERS, encoded, misleading_log
from support import NOW, reader

from logview.parse.bulk.page import Page, skim
from logview.parse.framing.chunk import Chunk
from logview.parse.origin import Origin
from logview.query.editing import term
from logview.query.fields import SHORT_NAMES, as_text, value_of
from logview.query.query import Query
from logview.query.syntax import in_quotes
from logview.redact.redactor import Redactor

FILTERS = {"plain": (), "redacted": (Redactor(secrets=True, privacy_mask=False),)}


def queries_for(event, rng):
    """Some that are made of what the event holds."""
    start = rng.randrange(len(event.message) + 1)
    for text in (event.message[start : start + 9], event.message[:200]):
        if text.strip():
            yield in_quotes(text.swapcase())
    for name in (*event.attrs, *SHORT_NAMES, "message", "level", "service", "status_class"):
        if (value := value_of(event, name)) is not None and len(as_text(value)) < 200:
            yield term(name, [as_text(value)])


def parsed(text, own):
    try:
        return [Query(text, own.clock)]
    except ValueError:  # a changed line can give a field a name or a value that is no query
        return []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("filters", FILTERS)
@pytest.mark.parametrize("wrapper", ["bare", "docker", "syslog", "loki"])
def test_a_line_is_found_by_all_that_its_event_holds(wrapper, filters, seed):
    rng, own = random.Random(seed), reader(Origin("file:/a.log"), filters=FILTERS[filters])
    for line in misleading_log(seed, WRAPPERS[wrapper], copies=1):
        chunk = Chunk(encoded([line]), observed=NOW)
        page, events = Page.of(chunk, own), own.events(chunk)
        for text in queries_for(events[0], rng) if events else ():
            for query in parsed(text, own):
                flags = bytes(map(query.matches, events))
                assert query.select(page) == flags, (text, line)
                assert 1 not in flags or query.may_match(chunk, own), (text, line)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("wrapper", ["bare", "cri", "journald"])
def test_a_query_takes_the_same_rows_of_a_fresh_page_and_a_kept_one(wrapper, seed):
    own = reader(Origin("file:/srv/app.log"))
    chunk = Chunk(encoded(misleading_log(seed, WRAPPERS[wrapper], copies=2)), observed=NOW)
    events, pages = own.events(chunk), (Page.of(chunk, own), Page(chunk, skim(chunk, own), own))
    for text in QUERIES:
        query = Query(text, own.clock)
        expected = bytes(map(query.matches, events))
        assert [query.select(page) for page in pages] == [expected, expected], text
