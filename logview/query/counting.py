"""Counting a page's rows by a field."""

from collections import Counter
from itertools import compress

from logview.event import Event, rfc3339
from logview.parse.bulk.sheet import Page, is_whole
from logview.query.fields import IN_COLUMNS, TIME_FIELDS, as_text, value_of


def count_rows(page: Page, flags: bytes, name: str) -> Counter[str]:
    """Rows that lack the field count under the empty text."""
    sheet = page.sheet
    counts: Counter[str] = Counter()
    if name == "source":
        return +Counter({page.reader.origin.source: flags.count(1)})
    if name in IN_COLUMNS and all(is_whole(getattr(kind, name)) for kind in sheet.kinds):
        for code, count in Counter(compress(sheet.codes, flags)).items():
            counts[getattr(sheet.kinds[code], name)] += count
        return counts
    for event in page.events(list(compress(range(len(sheet)), flags))):
        counts.update(texts_of(event, name))
    return counts


def texts_of(event: Event, name: str) -> list[str]:
    """A list counts once for each of its members, as a query finds it by any of them."""
    if name in TIME_FIELDS:
        return [rfc3339(event.timestamp)]
    value = value_of(event, name)
    if type(value) is list and value:
        return list(dict.fromkeys(map(as_text, value)))
    return ["" if value is None else as_text(value)]
