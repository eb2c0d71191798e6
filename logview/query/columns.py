"""One field's values for many rows of a page."""

from collections.abc import Sequence
from typing import Any

from logview.parse.bulk.sheet import Page
from logview.query.fields import value_of


def columns_of(page: Page, names: Sequence[str], rows: Sequence[int]) -> list[list[Any]]:
    """For each name, `value_of` each row's event: None where it lacks the field."""
    events = page.events(rows)
    return [[value_of(event, name) for event in events] for name in names]
