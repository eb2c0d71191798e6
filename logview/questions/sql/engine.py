"""The process that runs a statement. It can be ended at any moment, and takes nothing with it."""

import os
import pickle
import resource
import sys
import threading
from collections.abc import Iterable, Iterator
from typing import Any

import duckdb

from logview.parse import jsontext
from logview.questions.sql.columns import Batch
from logview.questions.sql.run import MEMORY_BYTES, OUT_OF_MEMORY
from logview.questions.table import Column, Table
from logview.workers import core_count

MOST_CELLS = 5_000_000
_SEALED = {
    "enable_external_access": False,  # files and the network
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "allow_community_extensions": False,
    "python_enable_replacements": False,
    "temp_directory": "",
    "memory_limit": f"{MEMORY_BYTES}B",
}
_CREATE = "create table logs as select unnest(columns(*)) from (select unnest(from_json('{}', ?)))"
_ADVICE = {  # by a piece of DuckDB's message
    "Referenced table": 'quote a dotted name, as in "http.response.bytes"',
    "Referenced column": "no field is spelt so; `select * from (describe logs)` lists them",
    "(VARCHAR)": "not all its values are numbers: use try_cast(NAME as double)",
    "TIMESTAMP_NS": "use the column time, which is in microseconds",
}


def connect() -> duckdb.DuckDBPyConnection:
    database = duckdb.connect(config={**_SEALED, "threads": core_count()})  # type: ignore[dict-item]
    for setting in ("TimeZone = 'UTC'", "enable_progress_bar = false", "lock_configuration = true"):
        database.execute(f"set {setting}")
    return database


def answer(text: str, types: dict[str, str], batches: Iterable[Batch]) -> Table | str:
    """The table, or else what is wrong."""
    try:
        with connect() as database:
            _load(database, types or {"line": "BIGINT"}, batches)
            return _table(database.sql(text))
    except (duckdb.OutOfMemoryException, MemoryError):
        return OUT_OF_MEMORY
    except duckdb.PermissionException:
        return "SQL: it can read only the table logs: no files, network or extensions"
    except duckdb.Error as error:
        said = str(error).partition("\n")[0][:300]
        return "; ".join([f"SQL: {said}", *(_ADVICE[cue] for cue in _ADVICE if cue in said)])


def _load(
    database: duckdb.DuckDBPyConnection, types: dict[str, str], batches: Iterable[Batch]
) -> None:
    """Values and the names of fields both go in as parameters."""
    shape = dict(zip(_told_apart(types), ([kind] for kind in types.values()), strict=True))
    database.execute(_CREATE, [jsontext.dump(shape).decode()])
    for batch in batches:
        cells = (
            f"unnest(from_json(?, '[\"{kind}\"]'))" if name in batch.columns else "null"
            for name, kind in types.items()
        )
        lists = [batch.columns[name].json.decode() for name in types if name in batch.columns]
        # The range gives the batch its length, also if none of its events has any of the fields.
        rows = f"select unnest(range({batch.rows})) as _, {', '.join(cells)}"
        database.execute(f"insert into logs select * exclude (_) from ({rows})", lists)


def _told_apart(names: Iterable[str]) -> list[str]:
    """SQL takes names that differ only in case for one."""
    unique: dict[str, str] = {}
    for name in names:
        name = name.replace("\0", "\ufffd") or "_"
        while name.lower() in unique:
            name += "_"
        unique[name.lower()] = name
    return list(unique.values())


def _table(result: duckdb.DuckDBPyRelation) -> Table:
    forms = [_form(str(kind.id)) for kind in result.types]
    plain = result.project(", ".join(sql.format(f"#{n}") for n, (sql, _) in enumerate(forms, 1)))
    most = MOST_CELLS // len(forms)
    rows: list[Any] = plain.limit(most + 1).fetchall()
    notes = [f"only the first {most:,} rows are given"] * (len(rows) > most)
    if nested := {n for n, (sql, _) in enumerate(forms) if "to_json" in sql}:
        rows = [
            [jsontext.load(v) if n in nested and v else v for n, v in enumerate(r)] for r in rows
        ]
    names = _told_apart(result.columns)
    return Table(
        [Column(n, kind) for n, (_, kind) in zip(names, forms, strict=True)], rows[:most], notes
    )


def _form(kind: str) -> tuple[str, Any]:
    """How a value of this type is fetched, and the kind of its column."""
    if kind.endswith(("int", "integer")) or kind in ("double", "float"):
        return "{}", "number"
    if kind == "decimal":
        return "{}::double", "number"
    if kind.startswith("timestamp"):
        return "epoch_ns({})", "time"
    if kind in ("list", "array", "struct", "map"):
        return "to_json({})", "text"
    return "{}" if kind == "boolean" else "{}::varchar", "text"


def _batches(handle: int) -> Iterator[Batch]:
    with open(handle, "rb") as file:
        yield from iter(lambda: pickle.load(file), None)


def _end_with_the_parent() -> None:
    os.read(0, 1)
    os._exit(1)


def _serve() -> None:
    # DuckDB's own limit leaves out single values and the result.
    most, hard = 3 * MEMORY_BYTES, resource.getrlimit(resource.RLIMIT_DATA)[1]
    if hard == resource.RLIM_INFINITY or hard > most:
        resource.setrlimit(resource.RLIMIT_DATA, (most, most))
    text, types, handle = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    pickle.dump(answer(text, types, _batches(handle)), sys.stdout.buffer)
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
