"""Turns a batch of changes into as few SQLite statements as possible, and runs them."""

import sqlite3
from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import chain
from typing import Any

from sqlalchemy import Table, bindparam, delete
from sqlalchemy.dialects import sqlite

from db.rows import Change
from db.tables import TABLES, latest_changes, upsert

Statement = tuple[str, list[Any]]

_ROWS_A_STATEMENT = 128  # keeps under the 999 parameters that older SQLite allows


def statements(changes: Iterable[Change]) -> list[Statement]:
    """The statements that store `changes`. Of several changes to one row, the last counts."""
    batch: list[Statement] = []
    for kind, by_key in latest_changes(changes).items():
        batch += [(_delete(TABLES[kind]), list(key)) for key, row in by_key.items() if row is None]
        rows = [row for row in by_key.values() if row is not None]
        for start in range(0, len(rows), _ROWS_A_STATEMENT):
            some = rows[start : start + _ROWS_A_STATEMENT]
            batch.append((_upsert(TABLES[kind], len(some)), list(chain.from_iterable(some))))
    return batch


def execute_batch(connection: sqlite3.Connection, batch: list[Statement]) -> None:
    """Run the statements as one transaction."""
    if len(batch) == 1:  # which is a transaction by itself
        connection.execute(*batch[0])
        return
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        for statement in batch:
            connection.execute(*statement)


@lru_cache(maxsize=512)
def _upsert(table: Table, count: int) -> str:
    # Compiling a statement of many rows takes milliseconds, so one row is compiled and then repeated.
    one_row = f"({', '.join('?' * len(table.columns))})"
    return _upsert_one(table).replace(one_row, ", ".join([one_row] * count))


@cache
def _upsert_one(table: Table) -> str:
    return str(upsert(sqlite.insert(table)).compile(dialect=sqlite.dialect()))


@cache
def _delete(table: Table) -> str:
    matches = (column == bindparam(column.name) for column in table.primary_key)
    return str(delete(table).where(*matches).compile(dialect=sqlite.dialect()))
