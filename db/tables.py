"""SQLAlchemy's description of the tables, derived from rows.py, and what the Stores do alike with them."""

from collections import defaultdict
from collections.abc import Iterable
from types import NoneType
from typing import Annotated, Any, get_args, get_origin, get_type_hints

from sqlalchemy import Boolean, Column, Double, Integer, MetaData, Table, Text

from db.rows import Change, Deletion, Row, Saved

_COLUMN_TYPES: dict[type, Any] = {str: Text, int: Integer, float: Double, bool: Boolean}


def _column(name: str, declared: Any) -> Column[Any]:
    """The column for a field that is declared as `str`, `str | None` or `Key[str]`, or with another type."""
    kind, *rest = get_args(declared) or (declared,)
    is_key = get_origin(declared) is Annotated
    return Column(name, _COLUMN_TYPES[kind], primary_key=is_key, nullable=NoneType in rest)


def _table(name: str, row: type[Row]) -> Table:
    columns = [_column(*field) for field in get_type_hints(row, include_extras=True).items()]
    return Table(name, metadata, *columns, sqlite_with_rowid=False)


metadata = MetaData()
TABLES: dict[type[Any], Table] = {
    row: _table(name, row) for name, rows in get_type_hints(Saved).items() for row in get_args(rows)
}
_KEY_LENGTHS = {row: len(table.primary_key) for row, table in TABLES.items()}


def key_of(row: Row) -> tuple[Any, ...]:
    return row[: _KEY_LENGTHS[type(row)]]


def rows_of(saved: Saved) -> list[Row]:
    return [row for table in TABLES.values() for row in getattr(saved, table.name)]


def saved_of(rows: Iterable[Row]) -> Saved:
    """The reverse of `rows_of`. Each table is in the order of its keys."""
    saved = Saved()
    for row in rows:
        getattr(saved, TABLES[type(row)].name).append(row)
    for table in TABLES.values():
        getattr(saved, table.name).sort(key=key_of)
    return saved


def latest_changes(changes: Iterable[Change]) -> dict[type[Row], dict[tuple[Any, ...], Row | None]]:
    """The last change to each row, by its kind and its key. None stands for a deletion."""
    latest: dict[type[Row], dict[tuple[Any, ...], Row | None]] = defaultdict(dict)
    for change in changes:
        row, kept = (change.row, None) if type(change) is Deletion else (change, change)
        latest[type(row)][key_of(row)] = kept
    return latest


def upsert(insert: Any) -> Any:
    """Make either dialect's insert replace a row that has the same key."""
    table = insert.table
    values = {column.name: insert.excluded[column.name] for column in table.columns if not column.primary_key}
    if values:
        return insert.on_conflict_do_update(index_elements=table.primary_key, set_=values)
    return insert.on_conflict_do_nothing()
