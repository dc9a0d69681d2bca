"""Turns a batch of changes into one PostgreSQL statement, which is one transaction and one round trip.

Each column's values travel as one array, so the limit on parameters does not limit the size of a batch.
"""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Any

from sqlalchemy import (
    ARRAY,
    BigInteger,
    Column,
    Integer,
    Table,
    bindparam,
    delete,
    func,
    select,
    tuple_,
    update,
)
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.dialects.postgresql.asyncpg import dialect

from db.postgres_rows import LONG_KEYS, OWNERSHIP, as_arrays, encode
from db.rows import Change
from db.tables import TABLES, latest_changes, upsert

DIALECT = dialect()  # type: ignore[no-untyped-call]

_Part = tuple[Table, bool]  # a table, and whether rows are deleted from it or written to it


def statement(changes: Iterable[Change], number: int | None) -> tuple[str, list[Any]]:
    """The statement that stores `changes`, and notes that this is the owner's commit `number`.

    A node gives no number, or all nodes would wait for each other at that one row.
    """
    rows: dict[_Part, list[Sequence[Any]]] = {}
    long_keys: dict[bool, list[Sequence[Any]]] = {False: [], True: []}
    for kind, by_key in latest_changes(changes).items():
        table = TABLES[kind]
        for key, row in by_key.items():
            deletes = row is None
            rows.setdefault((table, deletes), []).append(encode(table, row or key, long_keys[deletes]))
    if long_keys[False]:
        rows[LONG_KEYS, False] = long_keys[False]
    if long_keys[True]:
        rows[LONG_KEYS, True] = [row[:1] for row in long_keys[True]]
    values: dict[str, Any] = {"number": number}
    for (table, deletes), some in rows.items():
        columns = _columns(table, deletes)
        values.update(zip(_parameters(table, deletes), as_arrays(columns, some), strict=True))
    sql, order = _compile(frozenset(rows), number is not None)
    return sql, [values[name] for name in order]


@lru_cache(maxsize=512)
def _compile(parts: frozenset[_Part], is_counted: bool) -> tuple[str, list[str]]:
    """Returns the SQL, and the names of its parameters in order."""
    whole: Any = update(OWNERSHIP).values(commits=bindparam("number")) if is_counted else select()
    compiled = whole.add_cte(*(_change(*part).cte() for part in parts)).compile(dialect=DIALECT)
    return str(compiled), compiled.positiontup or []


def _change(table: Table, deletes: bool) -> Any:
    columns = _columns(table, deletes)
    arrays = [
        bindparam(name, type_=ARRAY(BigInteger if isinstance(column.type, Integer) else column.type))
        for name, column in zip(_parameters(table, deletes), columns, strict=True)
    ]
    given = select(*map(func.unnest, arrays))
    if deletes:
        return delete(table).where(tuple_(*columns).in_(given))
    return upsert(insert(table).from_select(columns, given))


@cache
def _parameters(table: Table, deletes: bool) -> list[str]:
    return [f"{table.name}_{column.name}_{deletes}" for column in _columns(table, deletes)]


@cache
def _columns(table: Table, deletes: bool) -> list[Column[Any]]:
    return list(table.primary_key if deletes else table.columns)
