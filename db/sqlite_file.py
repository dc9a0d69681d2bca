"""Opens a SQLite file: locks, checks, migrates and reads it. A file that is refused is left unchanged."""

import logging
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import Connection, NullPool, Table, create_engine, select
from sqlalchemy.exc import DBAPIError

from db.migrating import check_schema, upgrade
from db.rows import Saved
from db.store import DatabaseError, DatabaseInUse
from db.tables import TABLES

log = logging.getLogger(__name__)

_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def require_file(path: Path) -> None:
    if not path.is_file():
        raise DatabaseError(f"there is no database {path}; name it with --db or --config")


@contextmanager
def open_database(path: Path, keep_upgrade: bool = True) -> Iterator[Saved]:
    """Yields everything that is stored, and keeps other servers off the file until the block ends."""
    if path.is_dir():
        raise DatabaseError(f"{path} is a folder, not a database file")
    if not path.resolve().parent.is_dir():
        raise DatabaseError(f"cannot open the database {path}: its folder does not exist")
    lock = FileLock(f"{path.resolve()}.lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise DatabaseInUse(f"the database {path} is in use by another Interspace server") from None
    except OSError as error:
        raise DatabaseError(f"cannot open the database {path}: {error.strerror}") from None
    try:
        yield read_database(path, keep_upgrade)
    finally:
        lock.release()


def read_database(path: Path, keep_upgrade: bool = True) -> Saved:
    """Create or migrate the file if need be, and read all of it. The caller must hold its lock.

    Without `keep_upgrade`, the migrations are rolled back after the reading.
    """
    revision = None
    try:
        if path.exists():
            if not path.stat().st_size:
                log.warning("the database %s is an empty file, so a new game starts in it", path)
            revision = _inspect(path)
        else:
            path.touch(mode=0o600)  # it will hold password hashes
        with _connect(path, "rw") as connection:
            if keep_upgrade:
                connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            # SQLite can roll a schema change back, so a crash leaves no half-migrated file.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            upgrade(connection, revision)
            saved = {
                table.name: [row(*values) for values in _rows(path, connection, table)]
                for row, table in TABLES.items()
            }
            if keep_upgrade:
                connection.commit()
    except OSError as error:
        raise DatabaseError(f"cannot open the database {path}: {error.strerror}") from None
    except DBAPIError as error:
        assert isinstance(error.orig, sqlite3.Error)
        # Python's own complaints, such as text that is not UTF-8, carry no code.
        if getattr(error.orig, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF in _DAMAGE:
            raise _damaged(path, str(error.orig)) from None
        raise DatabaseError(f"cannot open the database {path}: {error.orig}") from None
    return Saved(**saved)


def _rows(path: Path, connection: Connection, table: Table) -> Sequence[Sequence[Any]]:
    """Read a table and check its types. SQLite lets a hand edit put any type in any column."""
    rows = connection.execute(select(table)).all()
    for index, column in enumerate(table.columns):
        if {type(row[index]) for row in rows} - {column.type.python_type, type(None)}:
            raise _damaged(path, f"{table.name}.{column.name} holds a value of the wrong type")
    return rows


def _inspect(path: Path) -> str | None:
    """Refuse a file that is damaged, another program's or too new. Returns the revision that it is at."""
    with _connect(path, "ro") as connection:
        verdict = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar_one()
        if verdict != "ok":
            raise _damaged(path, verdict)
        return check_schema(connection, path)


def _damaged(path: Path, cause: str) -> DatabaseError:
    cause = cause.splitlines()[-1][:100]
    return DatabaseError(f"the database {path} is damaged ({cause}); it has not been changed")


def _connect(path: Path, mode: str) -> Connection:
    def connect() -> sqlite3.Connection:
        return sqlite3.connect(f"{path.resolve().as_uri()}?mode={mode}", uri=True, isolation_level=None)

    return create_engine("sqlite://", creator=connect, poolclass=NullPool).connect()
