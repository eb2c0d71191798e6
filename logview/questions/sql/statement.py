"""A statement, the columns of `logs` that it can see, and a page's events as those columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import orjson

from logview.errors import UsageError
from logview.event import Event
from logview.parse.bulk.page import Page
from logview.query.columns import columns_of
from logview.query.fields import DERIVED_FIELDS, EVENT_FIELDS, SHORT_NAMES, name_of_attr
from logview.questions.sql.columns import Batch, batch_of
from logview.questions.sql.run import Run

_KNOWN = {*EVENT_FIELDS, *DERIVED_FIELDS, *SHORT_NAMES}
_STARRED = [name for name in EVENT_FIELDS if name != "time"]
# What can reach a column without naming it.
_SEES_ALL = {"STAR", "POSITIONAL_REFERENCE", "NATURAL", "SHOW_REF", "PIVOT", "TABLE_FUNCTION"}


@dataclass(frozen=True)
class Statement:
    text: str
    names: tuple[str, ...]  # that may be of columns
    aliases: frozenset[str]  # names that it gives, in lower case
    sees_all: bool

    @classmethod
    def of(cls, text: str) -> "Statement":
        if find_spec("duckdb") is None:
            raise UsageError("SQL needs DuckDB: pip install 'logview-tui[sql]'")
        nodes = list(_nodes(_syntax_tree(text)))
        mentioned = [
            name
            for node in nodes
            for name in (*node.get("column_names", ()), *node.get("using_columns", ()))
        ]
        tables = [node for node in nodes if node.get("table_name", "").lower() == "logs"]
        as_rows = {"logs", *(node.get("alias", "").lower() for node in tables)}
        sees_all = any(
            _SEES_ALL.intersection((node.get("type", ""), node.get("ref_type", "")))
            or node.get("schema_name")
            or node.get("column_name_alias")
            or ".".join(node.get("column_names", ())).lower() in as_rows - {""}
            for node in nodes
        )
        names = (name.lower() if name.lower() in _KNOWN else name for name in mentioned)
        aliases = frozenset(node["alias"].lower() for node in nodes if node.get("alias"))
        return cls(text, tuple(dict.fromkeys(names)), aliases, sees_all)

    def measure(self, page: Page, rows: Sequence[int]) -> Batch:
        """Only the columns that it names are read, unless it can see them all."""
        names = list(dict.fromkeys((*_STARRED * self.sees_all, *self.names)))
        columns = dict(zip(names, columns_of(page, names, rows), strict=True))
        if self.sees_all:
            columns |= _attrs(page.events(rows), columns)
        return batch_of(columns, len(rows))

    def answer(self) -> Run:
        always = [name for name in self.names if name in _KNOWN and name not in self.aliases]
        return Run(self.text, [*_STARRED * self.sees_all, *always], self.aliases)


def _syntax_tree(text: str) -> Any:
    from logview.questions.sql.engine import connect

    with connect() as database:
        serialize = "select json_serialize_sql(?, skip_null := true, skip_empty := true)"
        [(tree,)] = database.execute(serialize, [text.encode(errors="replace").decode()]).fetchall()
    try:
        tree = orjson.loads(tree)
    except orjson.JSONDecodeError:
        raise UsageError("SQL: the statement nests too deep") from None
    if tree.get("error_type") == "parser":
        raise UsageError(f"SQL: {tree['error_message']}")
    if len(tree.get("statements", ())) != 1:
        raise UsageError("SQL: write one select statement, such as: select count(*) from logs")
    return tree


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    waiting = [tree]
    for node in waiting:
        if type(node) is dict:
            yield {key: value for key, value in node.items() if type(value) is not dict}
        if type(node) in (dict, list):
            waiting += node.values() if type(node) is dict else node


def _attrs(events: list[Event], taken: dict[str, list[Any]]) -> dict[str, list[Any]]:
    keys = dict.fromkeys(key for event in events for key in event.attrs)
    return {
        name: [event.attrs.get(key) for event in events]
        for key in keys
        if (name := name_of_attr(key)) not in taken
    }
