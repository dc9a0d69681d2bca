"""Opens a SQLite file: locks, checks, migrates and reads it. A file that is refused is left unchanged."""

import logging
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from sqlalchemy import Connection, NullPool, Table, create_engine, inspect, select
from sqlalchemy.exc import DBAPIError

from db.rows import Saved
from db.store import DatabaseError, DatabaseInUse
from db.tables import TABLES

log = logging.getLogger(__name__)

_MIGRATIONS = Path(__file__).with_name("migrations")
_DAMAGE = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


@contextmanager
def open_database(path: Path) -> Iterator[Saved]:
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
        yield read_database(path)
    finally:
        lock.release()


def read_database(path: Path) -> Saved:
    """Create or migrate the file if need be, and read all of it. The caller must hold its lock."""
    # Each migration's file starts with its revision.
    known = {file.name.partition("_")[0] for file in (_MIGRATIONS / "versions").glob("[0-9]*.py")}
    revisions: set[str] = set()
    try:
        if path.exists():
            if not path.stat().st_size:
                log.warning("the database %s is an empty file, so a new game starts in it", path)
            revisions = _inspect(path, known)
        else:
            path.touch(mode=0o600)  # it will hold password hashes
        with _connect(path, "rw") as connection:
            connection.exec_driver_sql("PRAGMA journal_mode=WAL")
            # SQLite can roll a schema change back, so a crash leaves no half-migrated file.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            if revisions != {max(known)}:
                _migrate(connection)
            saved = {
                table.name: [row(*values) for values in _rows(path, connection, table)]
                for row, table in TABLES.items()
            }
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


def _migrate(connection: Connection) -> None:
    # Importing Alembic takes a tenth of a start, and most starts have nothing to migrate.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "db:migrations")
    command.upgrade(config, "head")


def _rows(path: Path, connection: Connection, table: Table) -> Sequence[Sequence[Any]]:
    """Read a table and check its types. SQLite lets a hand edit put any type in any column."""
    rows = connection.execute(select(table)).all()
    for index, column in enumerate(table.columns):
        if {type(row[index]) for row in rows} - {column.type.python_type, type(None)}:
            raise _damaged(path, f"{table.name}.{column.name} holds a value of the wrong type")
    return rows


def _inspect(path: Path, known: set[str]) -> set[str]:
    """Refuse a file that is damaged, another program's or too new. Returns the revisions that it is at."""
    with _connect(path, "ro") as connection:
        verdict = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar_one()
        if verdict != "ok":
            raise _damaged(path, verdict)
        tables, revisions = inspect(connection).get_table_names(), set()
        if "alembic_version" in tables:
            revisions = set(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalars())
        if tables and not revisions:
            raise DatabaseError(f"{path} is not an Interspace database; it has not been changed")
        if unknown := revisions - known:
            raise DatabaseError(
                f"the database {path} is from a newer version of Interspace (format {min(unknown)}); "
                "upgrade the server to open it"
            )
    return revisions


def _damaged(path: Path, cause: str) -> DatabaseError:
    cause = cause.splitlines()[-1][:100]
    return DatabaseError(f"the database {path} is damaged ({cause}); it has not been changed")


def _connect(path: Path, mode: str) -> Connection:
    def connect() -> sqlite3.Connection:
        return sqlite3.connect(f"{path.resolve().as_uri()}?mode={mode}", uri=True, isolation_level=None)

    return create_engine("sqlite://", creator=connect, poolclass=NullPool).connect()
