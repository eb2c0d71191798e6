"""One run of a statement: the events wait in a file without a name, and a process reads them."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Set
from dataclasses import replace
from typing import IO

from logview.errors import UsageError
from logview.questions.question import Answer
from logview.questions.sql.columns import Batch, common_type
from logview.questions.stats.numbers import is_quantity
from logview.questions.table import Column, Table

MOST_COLUMNS = 1000
MEMORY_BYTES = 2**30
OUT_OF_MEMORY = (
    f"SQL: it needs over {MEMORY_BYTES // 2**30} GB of memory: "
    "name fewer columns, or filter the events first"
)


class Run(Answer):
    def __init__(self, text: str, always: Iterable[str], aliases: Set[str]) -> None:
        self._text, self._aliases = text, aliases
        self._types: dict[str, set[str]] = {name: set() for name in always}
        self._has_more_columns = False
        self._batches: IO[bytes] | None = None
        self._engine: subprocess.Popen[bytes] | None = None
        self._is_closed = False

    def add(self, part: Batch) -> None:
        for name, values in part.columns.items():
            if name in self._types or len(self._types) < MOST_COLUMNS:
                self._types.setdefault(name, set()).add(values.type)
            else:
                self._has_more_columns = True
        if part.rows:
            self._keep(part)

    def table(self) -> Table:
        types = {name: common_type(name, seen) for name, seen in self._types.items()}
        batches = self._keep(None)
        batches.seek(0)
        command = [sys.executable, "-P", "-m", "logview.questions.sql.engine"]
        pipe, quiet, handle = subprocess.PIPE, subprocess.DEVNULL, batches.fileno()
        engine = self._engine = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=quiet, pass_fds=[handle], process_group=0
        )
        with engine:
            assert engine.stdin and engine.stdout
            try:
                if self._is_closed:
                    raise EOFError
                pickle.dump((self._text, types, handle), engine.stdin)
                engine.stdin.flush()
                outcome: Table | str = pickle.load(engine.stdout)
            except (EOFError, BrokenPipeError, pickle.UnpicklingError):
                outcome = "SQL: DuckDB ended without an answer, perhaps for lack of memory"
            finally:
                engine.kill()
        if isinstance(outcome, str):
            raise UsageError(outcome)
        return self._described(outcome)

    def close(self) -> None:
        self._is_closed = True
        if self._engine:
            self._engine.kill()
        if self._batches:
            self._batches.close()

    def _keep(self, batch: Batch | None) -> IO[bytes]:
        """None ends them."""
        try:
            self._batches = self._batches or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            data = memoryview(pickle.dumps(batch))
            while data:
                data = data[self._batches.write(data) :]
        except OSError as error:
            cause = f"{error.strerror} in the temporary folder (TMPDIR)"
            raise UsageError(f"SQL: the events cannot be kept: {cause}") from None
        return self._batches

    def _described(self, table: Table) -> Table:
        if self._has_more_columns:
            table.notes.append(f"logs has only the first {MOST_COLUMNS:,} fields as columns")
        keys = self._types.keys() - {name for name in self._types if name.lower() in self._aliases}
        return replace(table, columns=[_key(c) if c.name in keys else c for c in table.columns])


def _key(column: Column) -> Column:
    """For a field of the events. A code, such as a status, gets no bar."""
    if column.kind == "time":
        return column
    return Column(column.name, column.kind if is_quantity(column.name) else "text", is_key=True)
