"""One field's values for many rows of a page."""

from collections.abc import Sequence, Set
from functools import partial
from typing import Any

from logview.event import MARK, PARTIAL, WARNINGS
from logview.parse.bulk.page import Page
from logview.query.fields import EVENT_FIELDS, IN_COLUMNS, PATTERN_FIELD, SHORT_NAMES, value_of


def fields_behind(name: str) -> Set[str] | None:
    """The fields of an event that `values_of` looks at for a name. None takes the whole event."""
    if name in (*IN_COLUMNS, "message", "source"):
        return {name} - {"source"}
    if name == PATTERN_FIELD:
        return {"message"}
    if name == "status_class":
        return {name, *SHORT_NAMES["status"]}
    attr = name.removeprefix("attrs.")
    if attr in EVENT_FIELDS or attr in (WARNINGS, MARK, PARTIAL):
        return None
    return set(SHORT_NAMES.get(name, (name, attr)))


def sole_attr(name: str) -> str | None:
    """The attr that a name means, if it can mean no other field."""
    fields = fields_behind(name) or ()
    is_attr = name not in (*EVENT_FIELDS, PATTERN_FIELD) and len(fields) == 1
    return next(iter(fields)) if is_attr else None


def columns_of(page: Page, names: Sequence[str], rows: Sequence[int]) -> list[list[Any]]:
    """For each name, `value_of` each row's event: None where it lacks the field."""
    return [column_of(page, name, rows) for name in names]


def column_of(page: Page, name: str, rows: Sequence[int]) -> list[Any]:
    value = partial(value_of, name=name)
    if attr := sole_attr(name):
        return page.attr(attr, value, rows)
    return page.evaluate(fields_behind(name), value, rows)
